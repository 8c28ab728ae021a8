"""At most one member has failed: the MUTEX of dynamic fault trees."""

from relang.laws.dependencies.kind import Kind

EXCLUSIVE = Kind(
    "exclusive",
    "at most one member has failed; lifetimes compete, and fixed probabilities stay as stated",
    lambda effects, _: effects.forbid("second failure"),
    least_members=2,
)
