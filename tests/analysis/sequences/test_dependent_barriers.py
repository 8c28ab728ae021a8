"""Barriers with spares, order and states, against closed forms."""

from math import exp

import pytest

import relang

HEAD = "mission 2 h\nevent start: frequency(3 /h)\ncomponent a, b: exponential(0.5 /h)\noutcome safe, lost\n"
Q = 1 - exp(-1)


@pytest.mark.parametrize(
    ("logic", "expected"),
    [
        ("block x = standby(a, b)", 1 - 2 * exp(-1)),
        ("gate x = pand(a, b)", Q**2 / 2),
        ("markov m { state up, down; up -> down at 0.5 /h }\ngate x = m.down and a", Q**2),
        ("dependency d(b): triggered(by = a)\ngate x = b", 1 - exp(-2)),
        ("dependency d(a, b): exclusive()\ngate x = a", (1 - exp(-2)) / 2),
    ],
)
def test_a_barrier_may_depend_on_history(logic, expected):
    tree = "\nevent_tree t after start { x fails -> lost; else -> safe }\nrequire frequency(lost) > 0"
    model = relang.loads(HEAD + logic + tree)
    result = model.sequences()
    assert [each.probability for each in result.sequences] == pytest.approx([1 - expected, expected])
    assert result.outcome("lost").frequency == pytest.approx(model.requirements().requirements[0].value)


def test_a_unit_and_its_standby_block_are_asked_about_together():
    tree = "block x = standby(a, b)\nevent_tree t after start { a works -> safe; x works -> safe; else -> lost }"
    result = relang.loads(HEAD + tree).sequences()
    assert [each.probability for each in result.sequences] == pytest.approx([exp(-1), exp(-1), 1 - 2 * exp(-1)])
    assert result.outcome("lost").frequency == pytest.approx(3 * (3 * exp(-1) - 1))


def test_another_initiator_may_leave_traces_but_not_the_one_that_starts_the_tree():
    text = HEAD + "event storm: frequency(0.5 /h)\nevent_tree t after start { a fails -> lost; else -> safe }\n"
    result = relang.loads(text + "dependency d(a): triggered(by = storm)").sequences()
    assert result.outcome("lost").given["start"] == pytest.approx(1 - exp(-2))
    with pytest.raises(relang.QueryError, match="E1022"):
        relang.loads(text + "dependency d(a): triggered(by = start)").sequences()


@pytest.mark.parametrize("method", ["draw", "report"])
def test_event_trees_have_no_first_failure(method):
    with pytest.raises(relang.QueryError, match="E1723"):
        getattr(relang.loads(f"{HEAD}event_tree t after start -> lost"), method)(first_failure=True)


def test_an_order_of_simultaneous_failures_that_matters_is_told():
    model = relang.loads("""
        mission 1 h
        event leak: frequency(1 /y)
        event cause, a, b: exponential(1 /h)
        dependency both(a, b): triggered(by = cause)
        gate ordered = pand(a, b)
        outcome harm
        outcome safe
        event_tree t after leak { ordered occurs -> harm; else -> safe }
    """)
    assert any("another order may change the answer" in warning for warning in model.sequences().warnings)
