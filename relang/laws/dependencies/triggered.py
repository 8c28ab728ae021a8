"""One failure takes others with it: the FDEP and PDEP of dynamic fault trees."""

from fractions import Fraction

from relang.laws.dependencies.kind import Kind, given
from relang.laws.law import CHANCE, Argument

_CHANCE = Argument("chance", 0, CHANCE, Fraction(1))

TRIGGERED = Kind(
    "triggered",
    "when x fails, the members fail just after it; one toss decides for all",
    lambda effects, dependency: effects.trigger(given(dependency, _CHANCE)),
    cause="by",
    is_mutual=False,
    arguments=(_CHANCE,),
    takes_blocks=False,
    takes_common_causes=True,
)
