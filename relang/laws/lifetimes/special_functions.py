"""Support for the laws that need special functions. They import SciPy when first evaluated."""

from __future__ import annotations

import functools
from collections.abc import Callable

from relang.laws.law import State
from relang.numerics.elementary import FLOATS, Maths, Number, arrays

DEVIATIONS = (-32, -16, -8, -4, -2, 0, 2, 4, 8, 16, 32)  # from the mean, where a law's breakpoints lie


def with_scipy(law: Callable[..., State]) -> Callable[..., State]:
    @functools.wraps(law)
    def numeric(m: Maths, time: Number, **arguments: Number) -> State:
        from scipy import special

        with arrays().quiet():
            state = law(arrays(), special, time, **arguments)
        return State(*map(float, state)) if m is FLOATS else state  # type: ignore[arg-type]

    return numeric
