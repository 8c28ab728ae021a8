"""Members age faster while something else is failed."""

from fractions import Fraction

from relang.flat.expressions import Constant
from relang.flat.system import Dependency
from relang.laws.dependencies.kind import Effects, Kind, given
from relang.laws.law import NOT_NEGATIVE, Argument

_FACTOR = Argument("factor", 0, NOT_NEGATIVE)


def _apply(effects: Effects, dependency: Dependency) -> None:
    assert dependency.cause is not None
    effects.scale_ageing([dependency.cause], [Constant(Fraction(1)), given(dependency, _FACTOR)])


STRESSED = Kind(
    "stressed",
    "the members age `factor` times as fast while x is failed",
    _apply,
    cause="when",
    is_mutual=False,
    arguments=(_FACTOR,),
)
