"""The distribution whose logarithm is uniform."""

from __future__ import annotations

from relang.flat.expressions import Expression
from relang.laws.deviates.deviate import Deviate, applied
from relang.laws.law import POSITIVE, Argument, Constraint
from relang.numerics.elementary import Number, arrays


def _mean(low: Expression, high: Expression) -> Expression:
    spread = applied("div", applied("sub", high, low), applied("log", applied("div", high, low)))
    return applied("if", applied("eq", low, high), low, spread)


def _quantile(u: Number, low: Number, high: Number) -> Number:
    return arrays().power(low, 1 - u) * arrays().power(high, u)


LOGUNIFORM = Deviate(
    "loguniform",
    "loguniform(low, high)",
    "any value from `low` to `high`, with each decade equally likely",
    (Argument("low", 1, POSITIVE), Argument("high", 1, POSITIVE)),
    _mean,
    _quantile,
    constraints=(Constraint("`low` must not be above `high`", lambda low, high: low > high),),
)
