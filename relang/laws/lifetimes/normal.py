"""A normal lifetime."""

from __future__ import annotations

import math
from typing import Any

from relang.laws.law import POSITIVE, Argument, Law, State
from relang.laws.lifetimes.special_functions import DEVIATIONS, with_scipy
from relang.numerics.elementary import Maths, Number


def gaussian(m: Maths, special: Any, z: Number, slope: Number) -> State:
    """The law whose chance of failure is that of a standard normal variable lying below `z`."""
    density = m.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
    failed, working = special.ndtr(z), special.ndtr(-z)
    return State(failed, working, m.product(density, slope), -special.log_ndtr(-z), m.product(hazard, slope))


@with_scipy
def _normal(m: Maths, special: Any, time: Number, mean: Number, std: Number) -> State:
    return gaussian(m, special, (time - mean) / std, 1.0 / std)


def normal_form(sympy: Any, time: Any, mean: Any, std: Any) -> Any:
    return sympy.erfc((time - mean) / (std * sympy.sqrt(2))) / 2


def _normal_transform(sympy: Any, decay: Any, mean: Any, std: Any) -> Any:
    at_start = normal_form(sympy, 0, mean, std)
    if decay == 0:
        return mean * at_start + std * sympy.exp(-((mean / std) ** 2) / 2) / sympy.sqrt(2 * sympy.pi)
    tilted = normal_form(sympy, 0, mean - decay * std**2, std)
    return (at_start - sympy.exp((decay * std) ** 2 / 2 - decay * mean) * tilted) / decay


NORMAL = Law(
    "normal",
    "lifetime",
    "a normal lifetime; whatever part of it lies below 0 has failed from the start",
    (Argument("mean", 1, POSITIVE), Argument("std", 1, POSITIVE)),
    _normal,
    normal_form,
    lambda until, mean, std: [mean + z * std for z in DEVIATIONS],
    transform=_normal_transform,
)
