"""Members take up the load of those that have failed."""

from fractions import Fraction

from relang.flat.expressions import Apply, Constant
from relang.flat.system import Dependency
from relang.laws.dependencies.kind import Effects, Kind, given
from relang.laws.law import NOT_NEGATIVE, Argument

_EXPONENT = Argument("exponent", 0, NOT_NEGATIVE, Fraction(1))


def _apply(effects: Effects, dependency: Dependency) -> None:
    total, exponent = len(dependency.members), given(dependency, _EXPONENT)
    one, span = Constant(Fraction(1)), dependency.kind.span
    loads = [Apply("pow", (Constant(Fraction(total, total - failed)), exponent), span) for failed in range(1, total)]
    # With no member working there is no load, and what is left of the blocks ages as usual.
    effects.scale_ageing(dependency.members, [one, *loads, one])


LOAD_SHARING = Kind(
    "load_sharing",
    "with m of the n members working, each ages (n / m)^exponent times as fast",
    _apply,
    arguments=(_EXPONENT,),
    least_members=2,
)
