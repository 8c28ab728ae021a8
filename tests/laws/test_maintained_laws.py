"""`repairable` and `tested`, against matrix exponentials in 60 digits."""

import math

import mpmath as mp
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import relang


def single(law):
    return relang.loads(f"component c: {law}\nblock s = series(c)")


def close(value, rel=1e-12):
    return pytest.approx(float(value), rel=rel, abs=0)


def chain(time, *, rate, interval, first, mttr, coverage, test_duration, rate_in_test, available_in_test, **chances):
    """Q and R, one test after another. The states: working, hidden, under repair, tested sound, tested broken."""
    on_test, bad_repair, bad_restart, coverage = map(mp.mpf, (*chances.values(), coverage))
    generator = mp.zeros(5)
    flows = {(0, 1): rate, (2, 0): (1 - bad_repair) / mttr, (2, 1): bad_repair / mttr, (3, 4): rate_in_test}
    for (source, target), flow in flows.items():
        generator[source, target] += flow
        generator[source, source] -= flow
    state, now, start = mp.matrix([[1, 0, 0, 0, 0]]), 0, first
    while start < time:
        working, hidden, repair, _, _ = state * mp.expm(generator * (start - now))
        now = min(start + test_duration, time)
        state = mp.matrix([[0, 0, repair, working * (1 - on_test), hidden + working * on_test]])
        state *= mp.expm(generator * (now - start))
        if now < time:
            working, hidden, repair, sound, broken = state
            hidden += sound * bad_restart + broken * (1 - coverage)
            state = mp.matrix([[working + sound * (1 - bad_restart), hidden, repair + broken * coverage, 0, 0]])
        start += interval
    state *= mp.expm(generator * (time - now))
    working = state[0] + available_in_test * state[3]
    return 1 - working, working


powers = st.integers(-14, -1).map(lambda power: 10.0**power)
chances = st.sampled_from([0, 0, 1e-9, 0.25])


@settings(max_examples=25, deadline=None)
@given(
    time=st.integers(0, 50).map(lambda n: 5 * n),
    options=st.fixed_dictionaries(
        {
            "rate": powers,
            "interval": st.sampled_from([60, 100]),
            "first": st.sampled_from([0, 35, 100]),
            "mttr": st.sampled_from([0.5, 10, 1000, 1e9]),
            "coverage": st.sampled_from([1, 0.75, 0]),
            "test_duration": st.sampled_from([0, 10, 55]),
            "rate_in_test": powers,
            "available_in_test": st.integers(0, 1),
            "on_test": chances,
            "bad_repair": chances,
            "bad_restart": chances,
        }
    ),
)
def test_tested_is_the_phased_markov_chain_to_full_precision(time, options):
    model = single(f"tested({', '.join(f'{name} = {value}' for name, value in options.items())})")
    ordered = {name: options.pop(name) for name in ("on_test", "bad_repair", "bad_restart")}
    with mp.workdps(60):
        failed, working = chain(time, **options, **ordered)
    assert model.failure_probability(time=time) == pytest.approx(float(failed), rel=1e-11, abs=1e-55)
    assert model.availability(time=time) == close(working, 1e-11)
    assert model.availability(time=np.array([1.0, time, 777.0]))[1] == close(working, 1e-11)


@pytest.mark.parametrize(("rate", "repair", "on_demand"), [(1e-3, 0.1, 0.02), (1e-18, 1e-9, 0), (5.0, 1e-22, 0.5)])
@pytest.mark.parametrize("time", [0, 1e-3, 5, 1e4])
def test_repairable_keeps_the_digits_of_both_chances(rate, repair, on_demand, time):
    model = single(f"repairable({rate}, {repair}, {on_demand})")
    with mp.workdps(80):
        total = mp.mpf(rate) + repair
        failed = rate / total - (rate - on_demand * total) / total * mp.exp(-total * time)
        assert (model.failure_probability(time=time), model.availability(time=time)) == (
            close(failed),
            close(1 - failed),
        )


@pytest.mark.parametrize("options", ["", ", coverage = 1 - 1e-15"])
@pytest.mark.parametrize(
    ("interval", "time"), [("0.1 h", 0.3), ("0.1 h", 3 * 0.1), ("0.7 h", 2.1), ("1 min", "1 y"), ("0.1 h", 100000.3)]
)
def test_a_test_instant_has_the_value_just_before_the_test(interval, time, options):
    hours = {"0.1 h": 0.1, "0.7 h": 0.7, "1 min": 1 / 60}[interval]
    model = single(f"tested(1e-3, {interval}{options})")
    assert model.failure_probability(time=time) == close(-math.expm1(-1e-3 * hours), 1e-9)


def test_just_after_a_test_the_component_is_new():
    assert single("tested(1e-3, 100 h, first = 30 h)").failure_probability(time=130 + 1e-6) == close(1e-9, 1e-6)


def test_a_billion_imperfect_tests_settle_on_the_fixed_point():
    survives, missed = math.exp(-1e-3), 0.5
    before_test = (1 - survives) / (1 - survives * missed)
    assert single("tested(1e-3, 1 h, coverage = 0.5)").failure_probability(time=1e9) == close(before_test)


def test_a_slow_drift_is_not_taken_for_a_steady_state():
    model = single("tested(1e-20, 1 h, coverage = 0)")
    assert model.failure_probability(time=1e12) == close(-math.expm1(-1e-8))


@pytest.mark.parametrize(
    ("law", "failed"),
    [
        ("repairable(1e-3, mttr = 8 h, on_demand = 0.5)", 1e-3 / (1e-3 + 1 / 8)),
        ("repairable(1e-3, 0)", 1),
        ("repairable(0, 0, 0.25)", 0.25),
        ("tested(0, 1 y)", 0),
        ("tested(1e-6, 1 y, coverage = 0)", 1),
    ],
)
def test_steady_states(law, failed):
    assert single(law).failure_probability(time="inf") == close(failed)


def test_a_saw_tooth_has_no_steady_state():
    with pytest.raises(relang.RelangError, match="`c` tends to no steady value"):
        single("tested(1e-6, 1 y)").failure_probability(time="inf")


@pytest.mark.parametrize("law", ["repairable(1e-3, mttr = 8 h, on_demand = 0.02)", "tested(1e-3, 100 h, 30 h)"])
@pytest.mark.parametrize("time", [10, 30, 130, 275])
def test_the_formula_in_time_has_the_same_values(law, time):
    formula = single(law).formula("time")
    assert float(formula.subs({symbol: sympy.Integer(time) for symbol in formula.free_symbols})) == close(
        single(law).availability(time=time)
    )


@pytest.mark.parametrize(
    ("law", "message"),
    [
        ("tested(1e-3, 0 h)", "`interval` of `tested` must be above 0"),
        ("tested(1e-3, 10 h, test_duration = 11 h)", "must not be longer than `interval`"),
        ("tested(1e-3, 10 h, available_in_test = 0.5)", "must be true or false"),
        ("tested(1e-3, 10 h, coverage = 90)", "`coverage` of `tested` must be from 0 to 1"),
        ("repairable(1e-3, mttr = 0 h)", "`mttr` of `repairable` must be above 0"),
    ],
)
def test_illegal_arguments(law, message):
    with pytest.raises(relang.RelangError, match=message):
        single(law)
