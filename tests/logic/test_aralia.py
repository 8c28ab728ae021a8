"""Industrial fault trees, against published values and against SCRAM."""

import csv
import math
import subprocess
from xml.etree import ElementTree

import pytest
from running import aralia, needs

import relang


def test_every_probability_and_count():
    with aralia("expected.csv").open() as table:
        for row in csv.DictReader(table):
            model = relang.load(aralia(row["tree"]))
            expected = pytest.approx(float(row["failure_probability"]), rel=1e-9, abs=0), int(row["cut_sets"])
            assert (model.failure_probability(), model.cut_sets().count) == expected, row["tree"]


@needs("scram")
@pytest.mark.parametrize("tree", ["chinese", "baobab2", "das9203", "das9205", "ftr10", "isp9603", "isp9605", "isp9606"])
def test_importance_agrees_with_scram(tree):
    report = subprocess.check_output(["scram", "--bdd", "--importance", "true", aralia(tree)])
    theirs = ElementTree.fromstring(report).findall(".//importance/basic-event")
    ours = relang.load(aralia(tree)).importance()
    assert {row.get("name") for row in theirs} == {event.name for event in ours if event.occurrences}
    for row in theirs:
        event = ours[row.get("name")]
        found = {"MIF": event.birnbaum, "CIF": event.criticality, "DIF": event.diagnosis, "RAW": event.raw}
        found |= {"RRW": event.rrw} if event.rrw < math.inf else {}  # SCRAM has no infinity
        assert found == pytest.approx({key: float(row.get(key)) for key in found}, rel=1e-5, abs=0)
        assert event.occurrences == int(row.get("occurrence"))
