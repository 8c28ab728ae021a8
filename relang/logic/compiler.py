"""From a system to its diagrams, each built once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from relang.flat.system import System
from relang.kernel import _native
from relang.kernel.guard import guarded
from relang.limits import stage
from relang.logic.diagram import Diagram, JointDiagram
from relang.logic.graph import LEAF, Graph
from relang.logic.modules import Module, find_modules
from relang.logic.race import Circuit, Effort, race
from relang.logic.rewriting import simplify
from relang.logic.translation import may_negate, translate


class Plan(NamedTuple):
    """A subject's simplified logic, cut into modules."""

    events: int
    modules: list[Module]
    root: int


class Compiler:
    def __init__(self, system: System) -> None:
        self._system = system
        self._plans: dict[int, Plan] = {}
        self._diagrams: dict[int, Diagram] = {}

    def __reduce__(self) -> tuple[type[Compiler], tuple[System]]:
        return Compiler, (self._system,)

    def plan(self, top: int) -> Plan:
        if top not in self._plans:
            with stage("simplifying the logic"):
                graph, (root,) = translate(self._system, [top])
                graph, root = simplify(graph, root)
                self._plans[top] = Plan(graph.events, find_modules(graph, [root]), root)
        return self._plans[top]

    def diagram(self, top: int, effort: Effort | None = None) -> Diagram:
        """Raises `LimitError` if it does not fit the limits in force, or takes more than `effort`."""
        if top not in self._diagrams:
            events, modules, root = self.plan(top)
            program, (literal,) = _build(events, modules, [root], effort)
            nodes = self._system.nodes
            negates = any(may_negate(nodes[place]) for place in self._system.below([top]))
            self._diagrams[top] = Diagram(program, literal, negation_free=not negates)
            self._plans.pop(top, None)
        return self._diagrams[top]

    def joint(self, places: Sequence[int]) -> JointDiagram:
        """One diagram with a root for each place. It is not simplified, since that would merge gates away."""
        graph: Graph
        graph, roots = translate(self._system, places)
        return JointDiagram(*_build(graph.events, find_modules(graph, roots), roots, None))


class Assembly:
    """A program that grows by a module at a time."""

    def __init__(self, events: int) -> None:
        self.program = _native.Program(events)
        self._literals: dict[int, int] = {}
        self.constants: dict[int, bool] = {}  # modules that turned out never or always to fail

    def literal(self, literal: int) -> int:
        """The program's literal for one of the graph."""
        return self._literals.get(literal >> 1, literal & ~1) ^ (literal & 1)

    def add(self, module: Module, outputs: Iterable[int], effort: Effort | None) -> None:
        outputs = list(outputs)
        builder, order = race(Circuit(module, outputs, self.constants), effort)
        with guarded() as budget:
            results = self.program.append(builder, [self.literal(node * 2) for node in order], budget)
        self._literals.update(zip(outputs, results, strict=True))
        self.constants.update((node, bool(result)) for node, result in zip(outputs, results, strict=True) if result < 2)


def _build(
    events: int, modules: list[Module], roots: Sequence[int], effort: Effort | None
) -> tuple[_native.Program, list[int]]:
    assembly = Assembly(events)
    wanted = {root >> 1 for root in roots}
    with stage("building the diagram") as budget:
        for module in modules:
            budget.check()
            outputs = [
                node
                for node, gate in module.gates.items()
                if node in wanted or (node == module.root and gate.kind != LEAF)
            ]
            if outputs:
                assembly.add(module, outputs, effort)
    return assembly.program, [assembly.literal(root) for root in roots]
