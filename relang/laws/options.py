"""What may be said of a component beside its law, as in `exponential(1e-3 /h, dormancy = 0.1)`."""

from __future__ import annotations

from fractions import Fraction

from relang.laws.law import CHANCE, NOT_NEGATIVE, Argument

DORMANCY = Argument("dormancy", 0, NOT_NEGATIVE, Fraction(0), named_only=True)
FAIL_TO_START = Argument("fail_to_start", 0, CHANCE, Fraction(0), named_only=True)
ENABLER = Argument("enabler", 0, CHANCE, Fraction(0), named_only=True)

OPTIONS = {option.name: option for option in (DORMANCY, FAIL_TO_START, ENABLER)}
