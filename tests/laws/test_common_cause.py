import math
from collections import defaultdict
from itertools import combinations

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import relang

MODELS = {
    "beta_factor(0.2)": [0.8, 0, 0, 0.2],
    "mgl(0.2, 0.5, 0.25)": [0.8, 0.1 / 3, 0.075 / 3, 0.025],
    "alpha_factor(0.8, 0.1, 0.06, 0.04)": [0.8 / 1.34, 0.2 / 3 / 1.34, 0.18 / 3 / 1.34, 0.16 / 1.34],
    "alpha_factor(0.8, 0.1, 0.06, 0.04, staggered = true)": [0.8, 0.1 / 3, 0.02, 0.04],
    "phi_factor(0.8, 0.1, 0.06, 0.04)": [0.8, 0.1, 0.06, 0.04],
}


def close(value):
    return pytest.approx(value, rel=1e-12, abs=0)


def failed_sets(chances):
    """The chance of each set of failed members, given that of one event of each size."""
    states = {frozenset(): 1.0}
    for size, chance in enumerate(chances, 1):
        for subset in combinations(range(len(chances)), size):
            following = defaultdict(float)
            for state, weight in states.items():
                following[state] += weight * (1 - chance)
                following[state.union(subset)] += weight * chance
            states = following
    return states


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("law", "event"),
    [
        ("probability(0.1)", lambda share: 0.1 * share),
        ("reliability(0.9)", lambda share: 0.1 * share),
        ("weibull(2, 100 h)", lambda share: -math.expm1(-share * 0.49)),
        ("tested(1e-2, 50 h)", lambda share: -math.expm1(-share * 0.2)),
        ("repairable(1e-2, 0, 0.1)", lambda share: 1 - (1 - 0.1 * share) * math.exp(-share * 0.7)),
        ("repairable(1e-2, 10)", lambda share: share * 1e-2 / (share * 1e-2 + 10)),
    ],
)
def test_the_models_against_enumeration(model, law, event):
    loaded = relang.loads(f"event m[0..3]: {law}\ncommon_cause g(m[*]): {model}\ngate t = m[0] and (m[1] or m[3])")
    states = failed_sets([event(share) for share in MODELS[model]])
    expected = sum(weight for state, weight in states.items() if 0 in state and state & {1, 3})
    assert loaded.failure_probability(time=70) == close(expected)


@settings(max_examples=20, deadline=None)
@given(st.lists(st.integers(0, 100), min_size=1, max_size=5))
def test_a_member_keeps_its_own_lifetime(percents):
    factors = ", ".join(f"{percent} %" for percent in percents)
    model = relang.loads(f"event m[0..{len(percents)}]: weibull(2, 100 h)\ncommon_cause g(m[*]): mgl({factors})")
    assert model.reliability(top="m[1]", time=70) == close(math.exp(-0.49))


def test_names_in_cut_sets_and_importance():
    model = relang.loads("event a, b: probability(0.1)\ncommon_cause g(a, b): beta_factor(0.2)\ngate t = a and b")
    assert [set(found.members) for found in model.cut_sets()] == [{"g{a,b}"}, {"g{a}", "g{b}"}]
    assert model.importance()["g{a,b}"].birnbaum == close(1 - 0.08**2)
    assert model.events == ("a", "b")


def test_a_name_of_the_model_is_never_taken():
    model = relang.loads("""
        event a, b: probability(0.1)
        event `g{a,b}`: probability(0.5)
        common_cause g(a, b): beta_factor(1)
        gate t = a and `g{a,b}`
    """)
    assert model.failure_probability() == close(0.05)
    assert model.failure_probability(top="g{a,b}") == 0.5
    assert model.failure_probability(top="g{a,b}'") == close(0.1)


def test_networks_and_requirements_follow_the_members():
    model = relang.loads("""
        component x: reliability(0.5)
        component a, b: reliability(0.9)
        component y: reliability(0.25)
        common_cause g(b, a): beta_factor(1)
        block n = network {
          junction j
          start -> a -> j
          start -> j via b
          j -> y -> end
        }
        require reliability(n) + reliability(y) * reliability(x) == 0.35
    """)
    assert model.reliability(top="n") == close(0.225)
    assert model.requirements().holds


def test_formulas_hold_the_factor_as_a_symbol():
    model = relang.loads("""
        param rate; param beta
        component p[1..2]: exponential(rate)
        common_cause g(p[*]): beta_factor(beta)
        block s = parallel(p[*])
    """)
    mttf = model.formula("mttf")
    values = {symbol: sympy.Rational(1, 1000 if "rate" in str(symbol) else 10) for symbol in mttf.free_symbols}
    assert mttf.subs(values) == 2000 - sympy.Rational(10000, 19)


def test_a_large_group_under_the_beta_factor():
    text = "component c[1..2000]: reliability(0.99)\ncommon_cause g(c[*]): beta_factor(0.1)\nblock s = parallel(c[*])"
    model = relang.loads(text)
    assert model.failure_probability() == close(1e-3)
    assert next(iter(model.cut_sets())).members == ("g{*}",)


STAGGERED = """
    event a: tested(1e-3, 90 h, first = 20 h{0})
    event b: tested(1e-3, 90 h{0})
    event c: tested(1e-3, 90 h, first = 110 h{0})
    common_cause g(a, b, c): beta_factor(0.1)
"""


@pytest.mark.parametrize("options", ["", ", coverage = 1 - 1e-15"])
@pytest.mark.parametrize(("time", "age"), [(10, 10), (20, 20), (50, 30), (90, 70), (100, 10), (110, 20), (381, 1)])
def test_any_test_of_staggered_members_finds_their_common_failure(time, age, options):
    model = relang.loads(STAGGERED.format(options))
    assert model.failure_probability(top="g{a,b,c}", time=time) == close(-math.expm1(-1e-4 * age))
    assert [warning.code for warning in model.diagnostics if "tested at different times" in warning.message] == [
        "W0761"
    ]


def test_evenly_staggered_tests_are_one_schedule_at_half_the_interval():
    options = "mttr = 20 h, coverage = 0.7, test_duration = 4 h"
    model = relang.loads(f"""
        event a: tested(1e-3, 100 h, 50 h, {options})
        event b: tested(1e-3, 100 h, {options})
        event reference: tested(1e-4, 50 h, {options})
        common_cause g(a, b): beta_factor(0.1)
    """)
    times = [30, 52, 100, 103, 449, 1000.5, 1075]
    assert model.availability(top="g{a,b}", time=times) == close(model.availability(top="reference", time=times))


def test_the_test_of_one_member_does_not_take_out_the_other():
    model = relang.loads("""
        event a: tested(0, 100 h, 50 h, test_duration = 4 h, available_in_test = false)
        event b: tested(0, 100 h, test_duration = 4 h, available_in_test = false)
        common_cause g(a, b): beta_factor(0.1)
    """)
    assert [model.failure_probability(top=name, time=52) for name in "ab"] == [1, 0]


EVENTS = """
    event a, b, c: probability(0.1)
    event d: probability(0.2)
    event e: exponential(0.1)
    param p ~ beta(1, 9)
    param q ~ beta(1, 9)
    event u: probability(p)
    event v: probability(q)
    event x: tested(1e-3, 10 h, 1 h)
    event y: tested(1e-3, 10 h, 2 h)
    gate t = a and b
"""


@pytest.mark.parametrize(
    ("group", "message"),
    [
        ("g(a): beta_factor(0.1)", "needs at least two members"),
        ("g(a, t): beta_factor(0.1)", "`t` .* not a component or an event"),
        ("g(a, b, a): beta_factor(0.1)", "`a` is listed twice"),
        ("g(a, b): beta_factor(0.1); common_cause h(b, c): mgl(0.1)", "`b` is a member of two .* `g` and `h`"),
        ("g(a, d): beta_factor(0.1)", "`a` and `d` differ in their `q`"),
        ("g(a, e): beta_factor(0.1)", "differ in their laws"),
        ("g(u, v): beta_factor(0.1)", "`u` and `v` differ"),
        ('g(x, y): beta_factor(0.1, split = "probability")', "differ in their `first`"),
        ("g(a, b): beta_factor(10)", "must be from 0 to 1, not 10"),
        ("g(a, b): beta_factor(0.1, 0.2)", "takes 1 factor"),
        ("g(a, b, c): mgl(0.1, 0.2, 0.3)", "takes 2 factors for the 3 members"),
        ("g(a, b, c): alpha_factor(0.9, 0.04, 0.01)", "must add up to 1, but their sum is 0.95"),
        ("g(a, b, c): phi_factor(0.9, 0.1, 0.1)", "their sum is 1.1"),
        ("g(a, b): beta_factor(time / 1 y)", "`time`"),
    ],
)
def test_unsound_groups(group, message):
    with pytest.raises(relang.RelangError, match=message):
        relang.loads(f"{EVENTS}common_cause {group}")


def test_laws_that_are_only_spelled_differently_are_alike():
    text = "event a: exponential(1e-3)\nevent b: exponential(mttf = 1000 h)\ncommon_cause g(a, b): beta_factor(1)"
    assert relang.loads(f"{text}\ngate t = a and b").reliability(time=1000) == close(math.exp(-1))


def test_missing_factors_are_warned_of():
    model = relang.loads("event m[1..3]: probability(0.1)\ncommon_cause g(m[*]): mgl(0.1)\ngate t = and(m[*])")
    assert [warning.message for warning in model.diagnostics] == [
        "the factors of `g` let no cause fail more than 2 of its 3 members"
    ]


def test_the_size_limit():
    with pytest.raises(relang.LimitError, match="more than 4,095 events of the 13 members"):
        relang.loads(f"event m[1..13]\ncommon_cause g(m[*]): mgl({'0.5, ' * 12})")


def test_a_factor_is_checked_again_whenever_it_changes():
    model = relang.loads("""
        param common = 0.1
        event a, b: probability(0.1)
        common_cause g(a, b): phi_factor(0.9, common)
        gate t = a and b
    """)
    with pytest.raises(relang.RelangError, match="must add up to 1"):
        model.with_values(common=0.2)
    with pytest.raises(relang.RelangError, match="must add up to 1"):
        model.sweep("common", [0.1, 0.2, 0.1])


def test_a_factor_of_zero_leaves_the_structure_ready_for_another():
    text = "param beta = 0\nevent a, b: probability(0.1)\ncommon_cause g(a, b): beta_factor(beta)\ngate t = a and b"
    model = relang.loads(text)
    assert model.failure_probability() == close(0.01)
    assert model.with_values(beta=1).failure_probability() == close(0.1)
