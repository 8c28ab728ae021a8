"""One subject of one model at one time: what every analysis starts from."""

from __future__ import annotations

from functools import cached_property

from relang.arithmetic.mission import mission_hours
from relang.diagnostics import Diagnostic, QueryError, did_you_mean, listing
from relang.flat.system import Event, System
from relang.logic.compiler import Compiler
from relang.logic.diagrams.diagram import Diagram
from relang.variables.independent import IndependentEvents
from relang.variables.interface import Variables


class Study:
    def __init__(
        self,
        system: System,
        compiler: Compiler,
        top: int,
        time: float | None = None,
        default_reliability: float | None = None,
    ) -> None:
        """`system` has its common causes expanded. `compiler` keeps the diagrams of any system of its structure."""
        self.system = system
        self.compiler = compiler
        self.top = top
        self.default_reliability = default_reliability
        self._time = time

    def about(self, top: int) -> Study:
        return Study(self.system, self.compiler, top, self._time, self.default_reliability)

    def at(self, time: float) -> Study:
        return Study(self.system, self.compiler, self.top, time, self.default_reliability)

    def of(self, system: System) -> Study:
        """The same question of a system with this structure, but other laws or parameters."""
        return Study(system, self.compiler, self.top, self._time, self.default_reliability)

    @property
    def name(self) -> str:
        return self.system.nodes[self.top].name or "(unnamed)"

    @property
    def label(self) -> str | None:
        return self.system.nodes[self.top].label

    @property
    def title(self) -> str:
        return f"{self.name}: {self.label}" if self.label else self.name

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """The basic events under the subject. The diagram numbers them in this order."""
        nodes = self.system.nodes
        return tuple(node for place in self.system.below([self.top]) if isinstance(node := nodes[place], Event))

    @cached_property
    def laws(self) -> IndependentEvents:
        """The events with their own laws, for what needs more than numbers: formulas and exact fractions."""
        return IndependentEvents(self.system, self.events, self.default_reliability)

    @property
    def variables(self) -> Variables:
        return self.laws

    @cached_property
    def time(self) -> float | None:
        """The time asked for, or else the mission, in hours."""
        return self._time if self._time is not None else mission_hours(self.system)

    @cached_property
    def probabilities(self) -> tuple[list[float], list[float]]:
        """Q and R of each variable at `time`."""
        return self.variables.probabilities(self.time)

    @property
    def diagram(self) -> Diagram:
        return self.compiler.diagram(self.top)


def find_subject(system: System, name: str | None) -> int:
    """The node of that name, or the model's top."""
    if name is not None:
        return _find_named(system, name)
    if len(system.tops) == 1:
        return system.tops[0]
    if not system.tops:
        hint = "declare one, or name a component with --top"
        raise QueryError(Diagnostic("E0701", "the model has no block or gate to analyse", hint=hint))
    names = listing((system.nodes[top].name or "" for top in system.tops), most=30)
    hint = "choose one with `top NAME` in the model, or with --top"
    hint += "; `relang sequences` gives every outcome" if system.event_trees else ""
    raise QueryError(Diagnostic("E0702", f"several could be the top: {names}", hint=hint))


def _find_named(system: System, name: str) -> int:
    import unicodedata

    name = unicodedata.normalize("NFC", name)
    if name in system.names:
        return system.names[name]
    tight = name.replace("`", "").replace(", ", ",")
    for known, place in system.names.items():
        if known.replace(", ", ",") == tight:
            return place
    if system.event_trees and any(tree.name == name for tree in system.event_trees.trees):
        hint = "name one of its outcomes; `relang sequences` gives them all"
        raise QueryError(Diagnostic("E0703", f"`{name}` is an event tree, which has no one failure", hint=hint))
    raise QueryError(
        Diagnostic("E0703", f"the model has nothing named `{name}`", hint=did_you_mean(name, system.names))
    )
