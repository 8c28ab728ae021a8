"""The uniform distribution."""

from __future__ import annotations

from relang.laws.deviates.deviate import Deviate, applied
from relang.laws.law import ANY, Argument, Constraint

UNIFORM = Deviate(
    "uniform",
    "uniform(low, high)",
    "any value from `low` to `high`, all equally likely",
    (Argument("low", 1, ANY), Argument("high", 1, ANY)),
    lambda low, high: applied("mean", low, high),
    lambda u, low, high: low + u * (high - low),
    constraints=(Constraint("`low` must not be above `high`", lambda low, high: low > high),),
)
