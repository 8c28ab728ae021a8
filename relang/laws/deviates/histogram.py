"""A distribution given as bins with weights."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any

from relang.flat.expressions import Expression
from relang.laws.deviates.deviate import Deviate, applied
from relang.laws.law import ANY, NOT_NEGATIVE, Argument, Constraint
from relang.numerics.elementary import Number, arrays


def _bins(low: Any, **others: Any) -> list[tuple[Any, Any, Any]]:
    """The lower bound, upper bound and weight of each bin."""
    numbers = range(1, len(others) // 2 + 1)
    bounds = pairwise([low, *(others[f"bound{number}"] for number in numbers)])
    return [(lower, upper, others[f"weight{number}"]) for number, (lower, upper) in zip(numbers, bounds, strict=True)]


def _histogram_mean(**arguments: Expression) -> Expression:
    bins = _bins(**arguments)
    moments = (applied("mul", applied("mean", lower, upper), weight) for lower, upper, weight in bins)
    return applied("div", applied("add", *moments), applied("add", *(weight for _, _, weight in bins)))


def _histogram(u: Number, **arguments: Number) -> Number:
    m, bins = arrays(), _bins(**arguments)
    target, before, value = u * sum(weight for _, _, weight in bins), 0.0, math.nan
    for lower, upper, weight in bins:
        within = m.minimum(m.divide(target - before, weight), 1.0)
        value = m.where((target >= before) & (weight > 0), lower + within * (upper - lower), value)
        before = before + weight
    return value


def histogram_of(bins: int) -> Deviate:
    pairs = ((Argument(f"bound{n}", 1, ANY), Argument(f"weight{n}", 0, NOT_NEGATIVE)) for n in range(1, bins + 1))
    return Deviate(
        "histogram",
        "histogram(low, bound1, weight1, bound2, weight2, ...)",
        "bins from `low` to each bound in turn; a bin is chosen by its weight, and a value evenly within it",
        (Argument("low", 1, ANY), *(argument for pair in pairs for argument in pair)),
        _histogram_mean,
        _histogram,
        constraints=(
            Constraint("the bounds must rise", lambda **a: sum(lower >= upper for lower, upper, _ in _bins(**a)) > 0),
            Constraint("some weight must be above 0", lambda **a: sum(weight for _, _, weight in _bins(**a)) == 0),
        ),
    )
