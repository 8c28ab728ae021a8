"""A constant failure rate."""

from __future__ import annotations

from relang.laws.law import NOT_NEGATIVE, Argument, Law, from_hazard

EXPONENTIAL = Law(
    "exponential",
    "lifetime",
    "a constant failure rate, or its `mttf`",
    (Argument("rate", -1, NOT_NEGATIVE, reciprocal="mttf"),),
    lambda m, time, rate: from_hazard(m, m.product(rate, time), rate),
    lambda sympy, time, rate: sympy.exp(-rate * time),
    shared=("rate",),
)
