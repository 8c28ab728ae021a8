"""A kernel program that grows by one module at a time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from relang.diagnostics import LimitError
from relang.kernel import _native
from relang.kernel.guard import guarded
from relang.logic.diagrams.race import Circuit, Runner, race
from relang.logic.graph.modules import Module


class Assembly:
    def __init__(self, events: int) -> None:
        self.program = _native.Program(events)
        self.constants: dict[int, bool] = {}  # modules that turned out never or always to fail
        self._literals: dict[int, int] = {}

    def literal(self, literal: int) -> int:
        """The program's literal for one of the graph."""
        return self._literals.get(literal >> 1, literal & ~1) ^ (literal & 1)

    def add(self, module: Module, outputs: Sequence[int], effort: float) -> None:
        tables = {node: gate.network.table(effort) for node, gate in module.gates.items() if gate.network}
        results = self.append(race(Circuit(module, [node * 2 for node in outputs], self.constants, tables), effort))
        for node, result in zip(outputs, results, strict=True):
            self._literals[node] = result
            if result < 2:
                self.constants[node] = bool(result)

    def append(self, finished: Runner) -> list[int]:
        with guarded() as budget:
            return self.program.append(finished.builder, self.tests(finished.variables), budget)

    def tests(self, variables: Sequence[int]) -> list[int]:
        return [self.literal(node * 2) for node in variables]


class Remainder(NamedTuple):
    """The modules that did not fit and those above them, as one. Its variables are events and finished modules."""

    assembly: Assembly
    module: Module
    root: int  # the literal of the subject's failure
    cause: LimitError

    @property
    def reason(self) -> str:
        """Ends a sentence after "since"."""
        fault = self.cause.diagnostics[0]
        return (
            "the exact diagram did not fit in its share of the time limit" if fault.code == "E0901" else fault.message
        )
