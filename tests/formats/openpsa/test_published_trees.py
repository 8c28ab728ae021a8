"""Trees that were made elsewhere: the samples that SCRAM installs, and the Aralia set."""

import subprocess
import sys
from pathlib import Path

import pytest
from openpsa import given, scram
from pytest import approx
from running import ROOT, aralia, needs

import relang

SAMPLES = Path("/usr/share/scram/input")
MODELS = [
    "BSCU/BSCU", "HIPPS/HIPPS", "Lift/lift", "SmallTree/SmallTree", "Theatre/theatre", "ne574/ne574",
    "Baobab/baobab1 Baobab/baobab1-basic-events", "Baobab/baobab2 Baobab/baobab2-basic-events",
    *(f"Chinese/chinese Chinese/{q}" for q in ("chinese-basic-events", "high-prob", "mcs_prob", "mixed_mcs_prob")),
    "ThreeMotor/three_motor", "TwoTrain/two_train", "TwoTrain/common_cause", "TwoTrain/substitutions",
]  # fmt: skip


@needs("scram")
@pytest.mark.skipif(not SAMPLES.is_dir(), reason="SCRAM's samples are not installed")
@pytest.mark.parametrize("names", MODELS)
def test_scrams_samples(tmp_path, names):
    paths = [SAMPLES / f"{name}.xml" for name in names.split()]
    expected = scram(*paths)
    model = relang.load(*paths)
    converted = relang.loads(model.to_rel().text)
    converted.to_openpsa().save(tmp_path / "back.xml")
    for form in model, converted:
        assert {top: form.failure_probability(top=top) for top in expected} == approx(expected, rel=1e-5)
    assert scram(tmp_path / "back.xml") == approx(expected, rel=1e-5)


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="SCRAM's samples are not installed")
@pytest.mark.parametrize(
    ("names", "key", "expected"),
    [
        ("EventTrees/bcd", "Failure I", 0.406),
        ("EventTrees/attack EventTrees/attack_alignment", "AttackSucceeds Attack", 0.772),
        ("EventTrees/gas_leak/gas_leak_reactive", "S1 Gas-Leak-Detection", 0.810439),
        ("EventTrees/gas_leak/gas_leak EventTrees/gas_leak/gas_leak_reactive", "S8 Gas-Leak", 0.04739),
        ("ThreeMotor/event_tree ThreeMotor/three_motor", "S3 ExternalEvent", 0.00308863),
        ("TwoTrain/event_tree TwoTrain/two_train", "S I", 1),
        ("TwoTrain/two_train_alignment", "TopEvent.PumpOne PumpOne.TopEvent", 0.0333694),
    ],
)
def test_scrams_event_trees(names, key, expected):
    assert given(relang.load(*(SAMPLES / f"{name}.xml" for name in names.split())))[key] == approx(expected, rel=1e-5)


@pytest.mark.parametrize("name", ["chinese", "baobab1", "das9201", "das9601", "isp9605"])
def test_aralia_trees_survive_the_round_trip(name):
    model = relang.load(aralia(name))
    back = relang.loads(relang.loads(model.to_rel().text).to_openpsa().text)
    assert back.failure_probability() == approx(model.failure_probability(), rel=1e-12)


@needs("scram")
def test_random_trees_agree_with_scram():
    script = ROOT / "benchmarks" / "compare_with_scram.py"
    outcome = subprocess.run([sys.executable, script, "--count", "12"], capture_output=True, text=True)
    assert outcome.returncode == 0, outcome.stdout + outcome.stderr
