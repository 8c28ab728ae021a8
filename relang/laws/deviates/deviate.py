"""What a deviate is: its arguments, its mean and its draws."""

from __future__ import annotations

from collections.abc import Callable
from types import ModuleType
from typing import Any, NamedTuple

from relang.flat.expressions import Apply, Expression
from relang.laws.law import Argument, Constraint
from relang.numerics.elementary import Number


class Deviate(NamedTuple):
    """An argument of dimension 1 has the dimension of the parameter, whatever that is; the others are pure numbers.

    `mean(...)` takes and gives flat expressions, so that it stays exact. `quantile(u, ...)` is the inverse of the
    distribution function. `draw(generator, size, ...)` is a quicker way to independent draws, where there is one.
    """

    name: str
    signature: str
    help: str
    arguments: tuple[Argument, ...]
    mean: Callable[..., Expression]
    quantile: Callable[..., Number]
    draw: Callable[..., Number] | None = None
    constraints: tuple[Constraint, ...] = ()

    @property
    def accepted(self) -> dict[str, Argument]:
        return {argument.name: argument for argument in self.arguments}


def applied(function: str, *operands: Expression) -> Expression:
    return operands[0] if function == "add" and len(operands) == 1 else Apply(function, operands)


def mended_special() -> ModuleType:
    from relang.numerics import special

    return special


def scipy_special() -> Any:
    from scipy import special

    return special
