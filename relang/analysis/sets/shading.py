"""A subject with dependence, as the static study that has its minimal sets."""

from __future__ import annotations

from functools import cached_property

from relang.analysis.sets.families import DiagramFamily, minimal_sets
from relang.analysis.sets.weighing import Weighing
from relang.analysis.subject.study import Study
from relang.diagnostics import Diagnostic, QueryError, listing
from relang.dynamic.orders.ceilings import ceilings
from relang.dynamic.orders.shadow import Purpose, for_sets, shadow_of
from relang.logic.compiler import Compiler


class ShadowStudy(Study):
    """Its events are the failures and tosses of the `original`, by name and with no laws."""

    def __init__(self, original: Study, purpose: Purpose = "cut") -> None:
        assert original.reduction
        self.original, self._reduction = original, original.reduction
        if original.system.substitutions and purpose != "path":
            raise self.refusal("a substitution in cut sets")
        self.shadow = shadow_of(for_sets(original.reduction, original.top, original.first_failure), purpose)
        system = self.shadow.system
        super().__init__(system, Compiler(system), system.tops[0], original.time)

    @property
    def name(self) -> str:
        return self.original.name

    @property
    def label(self) -> str | None:
        return self.original.label

    @property
    def rivals(self) -> list[list[bool]]:
        """Of the events that one list marks, a possible cut set holds one at most."""
        groups = (set(names) for names in self.shadow.rivals if names[1:])
        return [[event.name in names for event in self.events] for names in groups]

    @cached_property
    def cut_sets(self) -> DiagramFamily:
        family = minimal_sets(self.diagram)
        for rivals in self.rivals:
            family = family.with_one_at_most(rivals)
        return family

    @property
    def warnings(self) -> list[str]:
        if not self.shadow.loose:
            return []
        return [
            f"the failures in {listing(self.shadow.loose)} can come in too many orders to try, so some sets may be "
            "impossible, or lack a member; every true cut set holds one of the cut sets found"
        ]

    def bounding(self) -> Weighing:
        """By an upper bound on each cut set's probability. Raises a QueryError that says why there is none."""
        by_name = ceilings(self._reduction, self.original.top, self.time)
        return Weighing([weight for event in self.events for weight in (by_name[event.name], 1.0)])

    def refusal(self, wanted: str) -> QueryError:
        message = f"{wanted} needs independent events, but order or history matters in `{self.name}`"
        return QueryError(Diagnostic("E1024", message, self.original.system.nodes[self.original.top].span))
