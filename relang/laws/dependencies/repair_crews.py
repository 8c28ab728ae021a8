"""Members wait for one of a few repair crews."""

from relang.flat.expressions import Constant
from relang.flat.system import Dependency
from relang.laws.dependencies.kind import Effects, Kind


def _apply(effects: Effects, dependency: Dependency) -> None:
    crews = dependency.kind.arguments["n"]
    assert isinstance(crews, Constant)
    effects.limit_repairs(int(crews.value))


REPAIR_CREWS = Kind(
    "repair_crews",
    "at most n members are under repair; those listed first go first, and interrupt the others",
    _apply,
    whole="n",
    takes_blocks=False,
    takes_common_causes=True,
)
