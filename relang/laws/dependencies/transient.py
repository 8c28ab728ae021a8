"""Faults that pass at once, unless they have done harm by then."""

from relang.laws.dependencies.kind import Kind

TRANSIENT = Kind(
    "transient",
    "a member's failure passes at once, unless it fails x at that very moment",
    lambda effects, _: effects.forbid("without cause"),
    cause="unless",
    is_mutual=False,
    takes_blocks=False,
)
