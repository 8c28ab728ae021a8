"""Elementary functions under one set of names for floats and for arrays, so that a law is written once for both."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any, TypeAlias

Number: TypeAlias = Any
"""A float, or a NumPy array of floats."""


class Maths:
    """The functions for floats. As in NumPy, a fault gives an infinity or NaN and never raises.

    Python's own `/` and `**` do raise: write `divide` and `power` where the operands could be at fault.
    """

    def call(self, name: str, x: Number) -> Number:
        """A function of one argument that `math` and NumPy both have."""
        try:
            return float(getattr(math, name)(x))
        except OverflowError:
            return math.inf if name in ("exp", "expm1", "cosh") else math.copysign(math.inf, x)
        except ValueError:
            return -math.inf if (name, x) in (("log", 0), ("log10", 0), ("log1p", -1)) else math.nan

    def exp(self, x: Number) -> Number:
        return self.call("exp", x)

    def expm1(self, x: Number) -> Number:
        return self.call("expm1", x)

    def log(self, x: Number) -> Number:
        return self.call("log", x)

    def log1p(self, x: Number) -> Number:
        return self.call("log1p", x)

    def sqrt(self, x: Number) -> Number:
        return self.call("sqrt", x)

    def floor(self, x: Number) -> Number:
        return self.call("floor", x)

    def ceil(self, x: Number) -> Number:
        return self.call("ceil", x)

    def divide(self, a: Number, b: Number) -> Number:
        return a / b if b else a * math.inf

    def power(self, a: Number, b: Number) -> Number:
        try:
            return math.pow(a, b)
        except OverflowError:
            return -math.inf if a < 0 and b % 2 == 1 else math.inf
        except ValueError:
            return math.inf if a == 0 else math.nan

    def modulo(self, a: Number, b: Number) -> Number:
        return a % b if b else math.nan

    def minimum(self, a: Number, b: Number) -> Number:
        return min(a, b)

    def maximum(self, a: Number, b: Number) -> Number:
        return max(a, b)

    def where(self, condition: Number, if_true: Number, if_false: Number) -> Number:
        return if_true if condition else if_false

    def product(self, a: Number, b: Number) -> Number:
        """A product in which zero outweighs infinity: no failure rate for ever gives no failures."""
        return self.where((a == 0) | (b == 0), 0.0, a * b)

    def any(self, condition: Number) -> bool:
        return bool(condition)

    def first(self, x: Number, condition: Number) -> float:
        """The first of the values at which the condition holds, for a message."""
        return float(x)

    def quiet(self) -> AbstractContextManager[Any]:
        return nullcontext()


class _ArrayMaths(Maths):
    def __init__(self) -> None:
        import numpy

        self._numpy = numpy

    def call(self, name: str, x: Number) -> Number:
        function: Callable[[Number], Number] = getattr(self._numpy, name)
        return function(x)

    def divide(self, a: Number, b: Number) -> Number:
        return self._numpy.divide(a, b)

    def power(self, a: Number, b: Number) -> Number:
        return self._numpy.power(a, b)

    def modulo(self, a: Number, b: Number) -> Number:
        return self._numpy.mod(a, b)

    def minimum(self, a: Number, b: Number) -> Number:
        return self._numpy.minimum(a, b)

    def maximum(self, a: Number, b: Number) -> Number:
        return self._numpy.maximum(a, b)

    def where(self, condition: Number, if_true: Number, if_false: Number) -> Number:
        return self._numpy.where(condition, if_true, if_false)

    def any(self, condition: Number) -> bool:
        return bool(self._numpy.any(condition))

    def first(self, x: Number, condition: Number) -> float:
        values, chosen = self._numpy.broadcast_arrays(x, condition)
        return float(values[chosen][0])

    def quiet(self) -> AbstractContextManager[Any]:
        return self._numpy.errstate(all="ignore")


FLOATS = Maths()


@cache
def arrays() -> Maths:
    """The functions for arrays. Use them inside `with maths.quiet()`."""
    return _ArrayMaths()
