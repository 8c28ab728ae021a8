"""Weibull's law, with an optional shift."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from relang.laws.law import NOT_NEGATIVE, POSITIVE, Argument, Law, State, from_hazard
from relang.numerics.elementary import FLOATS, Maths, Number
from relang.numerics.symbolic_powers import tame_exponent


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


def _weibull_breakpoints(until: float, shape: float, scale: float, shift: float) -> list[float]:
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
    _weibull_breakpoints,
    transform=_weibull_transform,
)
