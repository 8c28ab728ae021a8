"""FTREX files."""

import csv
import os
from pathlib import Path

import pytest
from openpsa import faults
from pytest import approx

import relang

TREE = """\
**CHAR32
TOP * 1/2-PUMPS -true
1/2-PUMPS 2 A B
        C
SEQUENCE * LOSS TOP
ENDTREE
PROCESS TOP
IMPORT
     1.000000E-01 A
     2.000000E-01 B
     3.000000E-01 C
     2.5E-1 true
     2.700000E+01 LOSS I
LIMIT    1.000000E-01
*XEQ
"""
TOP = (0.1 * 0.2 + 0.1 * 0.3 + 0.2 * 0.3 - 2 * 0.1 * 0.2 * 0.3) * 0.75


def per_year(model, top):
    return 8760 * model.analyze(top=top).to_dict()["frequency"]


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="ascii", name="TREE.FTP"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


def test_gates_votes_negations_and_initiators(saved):
    model = relang.load(saved(TREE))
    for each in (model, relang.loads(model.to_rel().text), relang.loads(TREE)):
        assert each.failure_probability() == approx(TOP)
        assert per_year(each, "SEQUENCE") == approx(27 * TOP)


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_as_windows_saves_it(saved, encoding):
    text = TREE.replace("\n", " \r\n").replace("     ", "\t") + "\x1a"
    assert relang.load(saved(text, encoding)).failure_probability() == approx(TOP)


@pytest.mark.parametrize(
    ("old", "new", "code", "place"),
    [
        ("ENDTREE\n", "", "E1220", "1.000000E-01"),
        ("TOP * 1/2-PUMPS -true", "TOP *", "E1220", "TOP"),
        ("-true", "- true", "E1220", ""),
        ("2.5E-1", "2,5E-1", "E1220", "2,5E-1"),
        ("TOP *", "TOP XOR", "E1221", "XOR"),
        ("LOSS I", "LOSS F", "E1221", "F"),
        ("LIMIT ", "TRUE A\nLIMIT ", "E1221", "TRUE"),
        ("IMPORT", "FALSE A\nIMPORT", "E1221", "FALSE"),
        ("2.5E-1 true", "2.5E-1 true\n 0.5 TOP", "E0201", "TOP"),
    ],
)
def test_what_is_not_known_is_refused_by_name(saved, old, new, code, place):
    (fault,) = faults(saved(TREE.replace(old, new)))
    assert (fault.code, fault.span.text) == (code, place)


def test_an_event_without_a_value_is_not_taken_for_zero(saved):
    model = relang.load(saved(TREE.replace("E-01 C", "E-01 c")))
    assert ("W1220", "did you mean `c`?") in [(each.code, each.hint) for each in model.diagnostics]
    with pytest.raises(relang.QueryError):
        model.failure_probability()


def test_minus_one_is_no_value(saved):
    model = relang.load(saved(TREE.replace("3.000000E-01 C", "-1.000000E+00 C")))
    assert "W1220" in [each.code for each in model.diagnostics]
    with pytest.raises(relang.QueryError, match="`C`"):
        model.failure_probability()


def test_the_mhtgr_trees():
    folder = Path(os.environ.get("RELANG_MHTGR", ""))
    if not (folder / "expected.csv").is_file():
        pytest.skip("set RELANG_MHTGR to a folder of the generic MHTGR fault trees")
    rows = list(csv.DictReader((folder / "expected.csv").read_text().splitlines()))
    models = {name: relang.load(folder / name) for name in {row["file"] for row in rows}}
    for row in rows:
        model, top = models[row["file"]], row["top"]
        if row["failure_probability"]:
            assert model.failure_probability(top=top) == approx(float(row["failure_probability"]), rel=1e-9, abs=0)
        else:
            assert per_year(model, top) == approx(float(row["frequency_per_year"]), rel=1e-9, abs=0)
