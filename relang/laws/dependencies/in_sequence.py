"""Members can fail only one after another: the SEQ of dynamic fault trees."""

from relang.laws.dependencies.kind import Kind

IN_SEQUENCE = Kind(
    "in_sequence",
    "a member cannot fail before the one to its left; an event's clock starts then",
    lambda effects, _: effects.forbid("out of order"),
    least_members=2,
)
