"""What a kind of dependency is: its arguments, and the effects that it is made of."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, Protocol

from relang.flat.expressions import Constant, Expression
from relang.flat.system import Dependency
from relang.laws.law import Argument, Constraint


class Effects(Protocol):
    """What the engine can do to a dependency's members. Nodes are places in `System.nodes`."""

    def trigger(self, probability: Expression) -> None:
        """As the cause fails, toss once, and then fail the members in their order."""

    def scale_ageing(self, counted: Sequence[int], factors: Sequence[Expression]) -> None:
        """While k of the counted nodes are failed, the members age `factors[k]` times as fast."""

    def forbid(self, rule: Literal["out of order", "second failure", "without cause"]) -> None:
        """A failure of a member that would break the rule does not happen."""

    def limit_repairs(self, crews: int) -> None:
        """Only so many members are repaired at once, those listed first before the others."""


class Kind(NamedTuple):
    name: str
    help: str
    apply: Callable[[Effects, Dependency], None]
    cause: str | None = None  # the name of the first argument, if that is something that can fail
    arguments: tuple[Argument, ...] = ()
    whole: str | None = None  # the name of an argument that is a whole number, 1 or more
    least_members: int = 1
    is_mutual: bool = True  # the members act on each other; otherwise only the cause acts, on each by itself
    takes_blocks: bool = True  # as members; otherwise only components and events
    takes_common_causes: bool = False  # a member may also be in a common-cause group
    constraints: tuple[Constraint, ...] = ()

    @property
    def accepted(self) -> dict[str, Argument]:
        return {argument.name: argument for argument in self.arguments}

    @property
    def names(self) -> tuple[str, ...]:
        return (*filter(None, [self.cause, self.whole]), *self.accepted)

    @property
    def signature(self) -> str:
        numbers = (each.name if each.default is None else f"{each.name} = {each.default}" for each in self.arguments)
        return f"{self.name}({', '.join([*filter(None, [self.cause and f'{self.cause} = x', self.whole]), *numbers])})"


def given(dependency: Dependency, argument: Argument) -> Expression:
    if argument.name in dependency.kind.arguments:
        return dependency.kind.arguments[argument.name]
    assert argument.default is not None and not isinstance(argument.default, str)
    return Constant(argument.default)
