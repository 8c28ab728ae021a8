"""The triangular distribution."""

from __future__ import annotations

from relang.laws.deviates.deviate import Deviate, applied
from relang.laws.law import ANY, Argument, Constraint
from relang.numerics.elementary import Number, arrays


def _triangular(u: Number, low: Number, mode: Number, high: Number) -> Number:
    m, width = arrays(), high - low
    rising = low + m.sqrt(u * (mode - low)) * m.sqrt(width)
    falling = high - m.sqrt((1 - u) * (high - mode)) * m.sqrt(width)
    return m.where(u * width < mode - low, rising, falling)


TRIANGULAR = Deviate(
    "triangular",
    "triangular(low, mode, high)",
    "a density that rises from `low` to `mode` and falls to `high`",
    (Argument("low", 1, ANY), Argument("mode", 1, ANY), Argument("high", 1, ANY)),
    lambda low, mode, high: applied("mean", low, mode, high),
    _triangular,
    constraints=(
        Constraint("`mode` must lie from `low` to `high`", lambda low, mode, high: (mode < low) | (mode > high)),
    ),
)
