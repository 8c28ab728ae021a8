"""A lifetime that is equally likely to end at any time in a range."""

from __future__ import annotations

import math
from typing import Any

from relang.laws.law import NOT_NEGATIVE, POSITIVE, Argument, Constraint, Law, State
from relang.numerics.elementary import Maths, Number
from relang.numerics.tracked import log_of


def _uniform(m: Maths, time: Number, low: Number, high: Number) -> State:
    within = m.minimum(m.maximum(time, low), high)
    failed, working = (within - low) / (high - low), (high - within) / (high - low)
    density = m.where((low <= time) & (time < high), 1.0 / (high - low), 0.0)
    hazard = m.where(time < high, m.divide(density, working), math.inf)
    return State(failed, working, density, -log_of(m, working, failed), hazard)


def _uniform_transform(sympy: Any, decay: Any, low: Any, high: Any) -> Any:
    if decay == 0:
        return (low + high) / 2
    return (1 - (sympy.exp(-decay * low) - sympy.exp(-decay * high)) / (decay * (high - low))) / decay


UNIFORM = Law(
    "uniform",
    "lifetime",
    "a lifetime equally likely to end at any time from `low` to `high`",
    (Argument("low", 1, NOT_NEGATIVE), Argument("high", 1, POSITIVE)),
    _uniform,
    lambda s, time, low, high: s.Piecewise((1, time < low), ((high - time) / (high - low), time < high), (0, True)),
    lambda until, low, high: (low, high),
    (Constraint("`low` must be less than `high`", lambda low, high: low >= high),),
    transform=_uniform_transform,
)
