"""The laws of components that are put right again: at once when they fail, or when a proof test finds them failed."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from relang.diagnostics import Diagnostic, LimitError, QueryError
from relang.laws.law import CHANCE, NOT_NEGATIVE, POSITIVE, Argument, Constraint, Law, State
from relang.laws.maths import Maths, Number
from relang.laws.proof_tests import Chain, choose

MOST_TESTS = 1_000_000
"""How many tests of one component an analysis over time will follow."""

SAME_INSTANT = 8 * sys.float_info.epsilon
"""Times this close, relatively, are one instant: in floating point, 3 * 0.1 is not 0.3."""

_PERFECT_TEST = {"mttr": 0, "coverage": 1, "test_duration": 0, "on_test": 0, "bad_repair": 0, "bad_restart": 0}


def _repairable(m: Maths, time: Number, rate: Number, repair_rate: Number, on_demand: Number) -> State:
    total = rate + repair_rate
    exponent = m.product(total, time)
    start, settled = m.exp(-exponent), -m.expm1(-exponent)
    failed = on_demand * start + m.product(settled, m.divide(rate, total))
    working = (1.0 - on_demand) * start + m.product(settled, m.divide(repair_rate, total))
    return State(failed, working, rate * working)


def _repairable_form(sympy: Any, time: Any, rate: Any, repair_rate: Any, on_demand: Any) -> Any:
    total = rate + repair_rate
    if total == 0:
        return 1 - on_demand
    return repair_rate / total + (rate / total - on_demand) * sympy.exp(-total * time)


REPAIRABLE = Law(
    "repairable",
    "availability",
    "failures that show at once and are repaired at `repair_rate`, or in `mttr`; `on_demand` has failed from the start",
    (
        Argument("rate", -1, NOT_NEGATIVE, reciprocal="mttf"),
        Argument("repair_rate", -1, NOT_NEGATIVE, reciprocal="mttr"),
        Argument("on_demand", 0, CHANCE, Fraction(0)),
    ),
    _repairable,
    _repairable_form,
    lambda until, rate, repair_rate, on_demand: [k / (rate + repair_rate) for k in (4, 32) if rate + repair_rate],
    shared=("rate", "on_demand"),
)


def _take_firsts(options: dict[str, Any]) -> list[Any]:
    """The common failure of members with staggered tests has a first test for each: `first`, `first2` and so on."""
    return [options.pop(name) for name in list(options) if name.startswith("first")]


def _in_order(times: list[Number]) -> Sequence[Number]:
    if len(times) == 1 or all(isinstance(time, float) for time in times):
        return times if len(times) == 1 else sorted(times)
    import numpy as np

    return list(np.sort(np.broadcast_arrays(*times), axis=0))


def _tested(m: Maths, time: Number, rate: Number, interval: Number, **options: Number) -> State:
    first, *later = _in_order(_take_firsts(options))
    chain = Chain(m, rate, **options)
    endless = time == math.inf
    time = m.where(endless, 0.0, time)
    slack = SAME_INSTANT * time
    rounds = m.minimum(m.ceil((time - slack - first) / interval), sys.float_info.max)
    completed = m.maximum(rounds - 1.0, 0.0)
    elapsed = m.minimum(m.maximum(time - first - completed * interval, 0.0), interval)
    offsets = [0.0, *(other - first for other in later)]
    if any(m.any(options[name] != value) for name, value in _PERFECT_TEST.items()):
        gaps = [m.where(b - a > SAME_INSTANT * (first + b), b - a, 0.0) for a, b in pairwise([*offsets, interval])]
        shares = chain.wait((1.0, 0.0, 0.0), m.minimum(time, first))
        untested = chain.state_of(shares)
        shares, since = chain.after_cycles(shares, gaps, completed), elapsed
        for gap, offset in zip(gaps, offsets[1:], strict=False):
            reached = elapsed - slack > offset
            shares = choose(m, reached & (gap > 0), chain.test_and_wait(shares, gap), shares)
            since = m.where(reached, elapsed - offset, since)
        state = State(*choose(m, rounds > 0, chain.state_after(shares, since, slack)[:3], untested[:3]))
    else:
        since = elapsed
        for offset in offsets[1:]:
            since = m.where(elapsed - slack > offset, elapsed - offset, since)
        exposure = rate * m.where(rounds > 0, since, time)
        working = m.exp(-exposure)
        state = State(-m.expm1(-exposure), working, rate * working)
    return State(*choose(m, endless, _steady_state(chain), state[:3])) if m.any(endless) else state


def _steady_state(chain: Chain) -> tuple[Number, Number, Number]:
    """There is one only if the component never fails, or if no test ever finds that it has."""
    at_risk_in_test = (chain.test_duration > 0) & ((chain.rate_in_test > 0) | (chain.available_in_test == 0))
    can_fail = (chain.rate > 0) | (chain.on_test > 0) | (chain.bad_restart > 0) | at_risk_in_test
    failed = chain.m.where(can_fail, chain.m.where((chain.coverage == 0) & (chain.rate > 0), 1.0, math.nan), 0.0)
    return failed, 1.0 - failed, 0.0 * failed


def _tested_form(sympy: Any, time: Any, rate: Any, interval: Any, **options: Any) -> Any:
    for name, value in _PERFECT_TEST.items():
        if options[name] != value:
            message = f"`tested` has no formula in time when it is given {'a repair time' if name == 'mttr' else name}"
            raise QueryError(Diagnostic("E0767", message, hint="`relang curve` gives its values"))

    def age(first: Any) -> Any:
        tests = sympy.Max(0, sympy.ceiling((time - first) / interval))
        return sympy.Piecewise((time, time <= first), (time - first - (tests - 1) * interval, True))

    return sympy.exp(-rate * sympy.Min(*map(age, _take_firsts(options))))


def _tested_landmarks(
    until: float, interval: float, test_duration: float, mttr: float, **options: float
) -> list[float]:
    """The start and end of each test, and the end of a repair that is short enough to be overlooked."""
    offsets = {0.0, test_duration}
    if test_duration + 32 * mttr < interval:
        offsets |= {test_duration + 8 * mttr, test_duration + 32 * mttr}
    times = []
    for first in _take_firsts(options):
        if (count := (until - first) / interval) > MOST_TESTS:
            message = f"a test every {interval:g} h comes more than {MOST_TESTS:,} times in {until:g} h"
            raise LimitError(Diagnostic("E0941", message, hint="ask about a shorter time"))
        times += [first + n * interval + offset for n in range(math.ceil(max(count, 0))) for offset in offsets]
    return times


def _too_far_apart(interval: Number, **options: Number) -> Number:
    firsts = _in_order(_take_firsts(options))
    return firsts[-1] * (1 - SAME_INSTANT) - firsts[0] > interval


TESTED = Law(
    "tested",
    "availability",
    "hidden failures that a proof test finds, at `first` and every `interval` after it",
    (
        Argument("rate", -1, NOT_NEGATIVE, reciprocal="mttf"),
        Argument("interval", 1, POSITIVE),
        Argument("first", 1, NOT_NEGATIVE, "interval", repeated=True),
        Argument("mttr", 1, NOT_NEGATIVE, Fraction(0), "repair_rate", named_only=True),
        Argument("coverage", 0, CHANCE, Fraction(1), named_only=True),
        Argument("test_duration", 1, NOT_NEGATIVE, Fraction(0), named_only=True),
        Argument("rate_in_test", -1, NOT_NEGATIVE, "rate", named_only=True),
        Argument("available_in_test", 0, CHANCE, Fraction(1), named_only=True),
        Argument("on_test", 0, CHANCE, Fraction(0), named_only=True),
        Argument("bad_repair", 0, CHANCE, Fraction(0), named_only=True),
        Argument("bad_restart", 0, CHANCE, Fraction(0), named_only=True),
    ),
    _tested,
    _tested_form,
    _tested_landmarks,
    (
        Constraint(
            "`test_duration` must not be longer than `interval`", lambda **a: a["test_duration"] > a["interval"]
        ),
        Constraint("`available_in_test` must be true or false", lambda **a: a["available_in_test"] % 1 != 0),
        Constraint("the first tests of a group's members must lie within one interval", _too_far_apart),
    ),
    shared=("rate", "rate_in_test", "on_test", "bad_restart"),
)
