"""The periodic-test forms and the common-cause models, each written twice: for SCRAM in XML, and in .rel."""

import re
import subprocess

import pytest
from running import needs

import relang

pytestmark = needs("scram")

SIX_DIGITS = 1e-5


def floats(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def scram(tmp_path, formula, definitions, time=8760):
    path = tmp_path / "model.xml"
    gate = f'<define-gate name="top">{formula}</define-gate>'
    path.write_text(f'<opsa-mef><define-fault-tree name="t">{gate}{definitions}</define-fault-tree></opsa-mef>')
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "--mission-time", str(time), path]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return pytest.approx(float(re.search(r'<sum-of-products[^>]* probability="([^"]+)"', report)[1]), rel=SIX_DIGITS)


def periodic_test(tmp_path, arguments, time):
    law = f"<periodic-test>{floats(*arguments)}<system-mission-time/></periodic-test>"
    return scram(tmp_path, '<basic-event name="c"/>', f'<define-basic-event name="c">{law}</define-basic-event>', time)


def failure(law, time):
    return relang.loads(f"event c: {law}\ntop c").failure_probability(time=time)


FULL = (
    "tested(2e-3, 200, 50, rate_in_test = 5e-3, repair_rate = 0.01, on_test = 0.03, test_duration = 12, coverage = 0.8"
)
FORMS = [
    ("tested(2e-3, 200, 50)", (2e-3, 200, 50)),
    ("tested(2e-3, 200, 50, repair_rate = 0.01)", (2e-3, 0.01, 200, 50)),
    ("tested(2e-3, 200, 50, repair_rate = 2e-3)", (2e-3, 2e-3, 200, 50)),
    (f"{FULL}, bad_repair = 0.05)", (2e-3, 5e-3, 0.01, 200, 50, 0.03, 12, 1, 0.8, 0.05)),
    (f"{FULL}, available_in_test = false)", (2e-3, 5e-3, 0.01, 200, 50, 0.03, 12, 0, 0.8, 0)),
]


@pytest.mark.parametrize(("law", "arguments"), FORMS)
@pytest.mark.parametrize("time", [20, 50, 55, 62, 100, 457, 8760])
def test_periodic_tests(tmp_path, law, arguments, time):
    assert failure(law, time) == periodic_test(tmp_path, arguments, time)


@pytest.mark.parametrize(("law", "arguments"), FORMS[:3])
def test_the_short_forms_agree_at_a_test_instant(tmp_path, law, arguments):
    assert failure(law, 450) == periodic_test(tmp_path, arguments, 450)


@pytest.mark.parametrize(("law", "arguments"), FORMS[3:])
def test_scram_takes_the_long_form_just_after_a_test_begins(tmp_path, law, arguments):
    assert failure(law, 450 + 1e-9) == periodic_test(tmp_path, arguments, 450)
    assert failure(law, 450) == periodic_test(tmp_path, arguments, 450 - 1e-9)


@pytest.mark.parametrize(
    ("ours", "theirs", "levels", "factors"),
    [
        ("beta_factor", "beta-factor", [4], [0.15]),
        ("mgl", "MGL", [2, 3, 4], [0.1, 0.3, 0.6]),
        ("mgl", "MGL", [2, 3], [0.1, 0.3]),
        ("alpha_factor", "alpha-factor", [1, 2, 3, 4], [0.9, 0.06, 0.03, 0.01]),
        ("phi_factor", "phi-factor", [1, 2, 3, 4], [0.9, 0.06, 0.03, 0.01]),
    ],
)
@pytest.mark.parametrize("votes", [2, 3])
def test_common_causes(tmp_path, ours, theirs, levels, factors, votes):
    members = "".join(f'<basic-event name="m{n}"/>' for n in range(4))
    listed = "".join(f'<factor level="{n}">{floats(f)}</factor>' for n, f in zip(levels, factors, strict=True))
    law = f"<distribution><exponential>{floats(2e-5)}<system-mission-time/></exponential></distribution>"
    group = f'<define-CCF-group name="g" model="{theirs}"><members>{members}</members>{law}<factors>{listed}</factors>'
    model = relang.loads(f"""
        event m[1..4]: exponential(2e-5)
        common_cause g(m[*]): {ours}({", ".join(map(str, factors))}, split = "probability")
        gate t = atleast({votes}, m[*])
    """)
    expected = scram(tmp_path, f'<atleast min="{votes}">{members}</atleast>', f"{group}</define-CCF-group>")
    assert model.failure_probability(time=8760) == expected
