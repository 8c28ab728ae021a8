import re
from html import unescape
from math import exp

import relang

SUPPLY = """
mission 2 h
component main: exponential(0.5 /h)
component diesel: exponential(0.5 /h, dormancy = 0)
block supply = standby(main, diesel)
markov tank { state full, dry; full -> dry at 0.5 /h }
event relay: probability(0)
dependency surge(relay): triggered(by = tank.dry)
gate dark = supply and relay
"""


def words(model, **options):
    page = model.report(**options).render("html").decode()
    return " ".join(unescape(re.sub(r"(?s)<(script|style).*?</\1>|<[^>]*>", " ", page)).split())


def test_a_report_lists_the_dependence_and_has_no_sliders():
    text = words(relang.loads(SUPPLY))
    assert f"Failure probability {(1 - 2 * exp(-1)) * (1 - exp(-1)):.6g} exact, at 2 h" in text
    assert "no explorer: its sliders need independent events" in text
    listed = ["dormancy = 0", "supply main diesel", "surge triggered(by = tank.dry) relay", "tank full dry 0.5 /h"]
    assert [each for each in listed if each not in text] == []


def test_a_report_on_the_first_failure_says_so():
    model = relang.loads("mission 2 h\ncomponent a: repairable(0.5 /h, mttr = 1 h)\nblock s = a")
    text = words(model, first_failure=True)
    assert f"Failure probability {1 - exp(-1):.6g} exact" in text
    assert "counts as failed for good" in text


def test_a_repaired_subject_has_a_section_on_its_availability():
    text = words(relang.loads("component a: repairable(0.1 /h, mttr = 2.5 h)\nblock s = a"), time="inf")
    assert "Mean availability 0.8 " in text and "MTBF 12.5 h" in text


def test_what_has_no_exact_solution_is_simulated_and_says_so():
    # The factor changes nothing, but keeps the lifetime tied to a repaired component.
    model = relang.loads("""
    mission 1 h
    param factor = 1
    component a: weibull(2, 1 h)
    component r: repairable(1 /h, mttr = 1 h)
    dependency d(a): stressed(when = r, factor = factor)
    block s = a
    """)
    found = re.search(r"Failure probability \S+ simulated, not exact: (\S+) to (\S+),", text := words(model))
    assert "‘Curves’ was left out" not in text
    assert float(found[1]) < 1 - exp(-1) < float(found[2])
