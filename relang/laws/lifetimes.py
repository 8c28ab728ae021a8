"""The lifetime laws that need only elementary functions."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

from relang.laws.law import NOT_NEGATIVE, POSITIVE, Argument, Constraint, Law, State, from_hazard
from relang.laws.maths import FLOATS, Maths, Number
from relang.laws.powers import tame_exponent
from relang.laws.tracked import log_of

EXPONENTIAL = Law(
    "exponential",
    "lifetime",
    "a constant failure rate, or its `mttf`",
    (Argument("rate", -1, NOT_NEGATIVE, reciprocal="mttf"),),
    lambda m, time, rate: from_hazard(m, m.product(rate, time), rate),
    lambda sympy, time, rate: sympy.exp(-rate * time),
    shared=("rate",),
)


def _weibull(m: Maths, time: Number, shape: Number, scale: Number, shift: Number) -> State:
    age = m.maximum(time - shift, 0.0) / scale
    return from_hazard(m, m.power(age, shape), m.where(time < shift, 0.0, shape / scale * m.power(age, shape - 1.0)))


def _weibull_form(sympy: Any, time: Any, shape: Any, scale: Any, shift: Any) -> Any:
    # Left to itself, SymPy turns (t/1000)^1.5 into sqrt(10)*t^(3/2)/100000.
    age, shape = (time - shift) / scale, tame_exponent(sympy, shape)
    exponent = -age if shape == 1 else sympy.Mul(-1, sympy.Pow(age, shape, evaluate=False), evaluate=False)
    ageing = sympy.exp(exponent, evaluate=False)
    return ageing if shift == 0 else sympy.Piecewise((1, time < shift), (ageing, True))


def _weibull_transform(sympy: Any, decay: Any, shape: Any, scale: Any, shift: Any) -> Any:
    if decay == 0:
        return shift + scale * sympy.gamma(1 + 1 / shape, evaluate=bool(shape.is_Rational and shape > 0.02))
    return (1 - sympy.exp(-decay * shift) / (1 + decay * scale)) / decay if shape == 1 else None


def _weibull_landmarks(until: float, shape: float, scale: float, shift: float) -> list[float]:
    """The shift; and for a steep law, which a coarse grid would step over, a spread of quantiles."""
    logs = (-32, -16, -8, -4, -2, 0, 1, 2, 4) if shape > 4 or shift > 0 else ()
    return [shift, *(shift + scale * FLOATS.exp(log / shape) for log in logs)]


WEIBULL = Law(
    "weibull",
    "lifetime",
    "a hazard that grows or falls as a power of the age, which counts from `shift`",
    (Argument("shape", 0, POSITIVE), Argument("scale", 1, POSITIVE), Argument("shift", 1, NOT_NEGATIVE, Fraction(0))),
    _weibull,
    _weibull_form,
    _weibull_landmarks,
    transform=_weibull_transform,
)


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
