"""The numbers of a machine. The kernel knows each by its place, and only that equal places are equal numbers."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from typing import NamedTuple

from relang.arithmetic.evaluation import Evaluator
from relang.arithmetic.law_arguments import OnClamp, in_range
from relang.dynamic.clusters.subject import fixed_number
from relang.dynamic.machines.blueprint import ONE, ZERO, Quantity
from relang.flat.expressions import Apply, Constant, Expression
from relang.flat.system import Use
from relang.laws.common_cause.expansion import shape_of
from relang.laws.law import CHANCE, NOT_NEGATIVE, Argument
from relang.numerics.elementary import Number


class Entry(NamedTuple):
    expression: Expression
    argument: Argument  # its name and its range
    use: Use  # where it stands


class Quantities:
    """Each comes with its complement, at the next place."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self._known: dict[Hashable, Quantity] = {(0, 1): ZERO, (1, 1): ONE}

    def of(self, expression: Expression, argument: Argument, use: Use) -> Quantity:
        fixed = fixed_number(expression)
        key = (argument.range, shape_of(expression)) if fixed is None else fixed.as_integer_ratio()
        if key not in self._known:
            self._known[key] = 2 * len(self.entries) + 2
            self.entries.append(Entry(expression if fixed is None else Constant(fixed), argument, use))
        return self._known[key]

    def expression(self, quantity: Quantity) -> Expression:
        if quantity <= ONE:
            return Constant(Fraction(quantity))
        stated = self.entries[quantity // 2 - 1].expression
        return Apply("sub", (Constant(Fraction(1)), stated)) if quantity & 1 else stated

    def values(self, evaluator: Evaluator, on_clamp: OnClamp | None = None) -> list[Number]:
        values: list[Number] = [0.0, 1.0]
        for expression, argument, use in self.entries:
            values += in_range(argument, expression, use, evaluator, on_clamp)[:2]
        return values


RATE = Argument("rate", -1, NOT_NEGATIVE)
PROBABILITY = Argument("probability", 0, CHANCE)
