"""Between floats and exact fractions."""

from __future__ import annotations

import math
from fractions import Fraction


def to_float(number: Fraction) -> float:
    try:
        return number.numerator / number.denominator
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def decimal(number: float) -> Fraction:
    """The decimal that a float prints as, which is what was typed to make it."""
    return Fraction(repr(float(number)))


def complement(value: float) -> float:
    """Taken on the decimal, as --set takes it: that of 0.999999999999 is 1e-12."""
    return float(1 - decimal(value))
