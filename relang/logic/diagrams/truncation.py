"""Truncated diagrams: functions that lie below, or above, one whose own diagram does not fit.

Every gate is built as a bound. A negated input takes the opposite bound, so this holds for any logic.
A bound may be wrong in some states, whose chance is at most the builder's `excess`.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from relang.kernel.guard import guarded
from relang.logic.diagrams.assembly import Remainder
from relang.logic.diagrams.ordering import Orders
from relang.logic.diagrams.race import Circuit, Runner, run_to_finish
from relang.logic.graph.boolean import AND, XOR, Operation
from relang.logic.graph.modules import Module

Weights: TypeAlias = Mapping[int, tuple[float, float]]

_FIRST_QUOTA = 10_000
_SETTLING_WORK = 1_000_000  # an order that wins a race this long is kept for the finer ones


class Truncated:
    def __init__(self, remainder: Remainder, one_way: bool = False) -> None:
        """With `one_way`, no bound is wrong in any state."""
        self._one_way = one_way
        self.assembly = remainder.assembly
        self.module = _without_parity(remainder.module)
        self._root = remainder.root
        orders = Orders(self.module)
        self._orders = list(dict.fromkeys(map(tuple, [*orders.others(), orders.first()])))
        self.variables = self._orders[0]

    @property
    def is_settled(self) -> bool:
        return len(self._orders) == 1

    def runners(
        self, upward: bool, weights: Weights, tolerance: float, influences: Mapping[int, float], by_best_path: bool
    ) -> list[Runner]:
        """A runner for each order still in the race. A gate of little influence gets a looser tolerance."""
        bound, senses = self._one_sided(upward)
        tolerances = [(-1) ** (sense & 1) * tolerance / influences.get(sense, 1) for sense in senses]
        tables = {
            node: gate.network.bound(
                _input_weights(gate, bound, weights, by_best_path), abs(allowed), not sense & 1, by_best_path
            )
            for (node, gate), sense, allowed in zip(bound.gates.items(), senses, tolerances, strict=True)
            if gate.network
        }
        circuit = Circuit(bound, [bound.root * 2 + (self._root & 1)], self.assembly.constants, tables)
        runners = [Runner(circuit, order) for order in self._orders]
        for runner in runners:
            in_order = [weights[node] for node in runner.variables]
            runner.builder.truncate(in_order, by_best_path, tolerances, 0 if self._one_way else tolerance)
        return runners

    def race(self, runners: Sequence[Runner]) -> Runner:
        with guarded() as budget:
            winner = run_to_finish(runners, _FIRST_QUOTA, math.inf, budget)
        if winner.work > _SETTLING_WORK:
            self._orders = [tuple(winner.order)]
        return winner

    def _one_sided(self, upward: bool) -> tuple[Module, list[int]]:
        """The gates that one bound needs, and for each the literal that it may overstate."""
        gates = self.module.gates
        offset = max([*gates, *self.variables]) + 1
        root = self._root ^ (not upward)
        needed = {root}
        for node in reversed(gates):
            for flip in (0, 1):
                if node * 2 + flip in needed:
                    needed.update(literal ^ flip for literal in gates[node].inputs)

        def bound_of(literal: int) -> int:
            return (literal >> 1) + offset * (literal & 1) if literal >> 1 in gates else literal >> 1

        senses = [node * 2 + flip for node in gates for flip in (0, 1) if node * 2 + flip in needed]
        bounds = {}
        for sense in senses:
            gate = gates[sense >> 1]
            inputs = tuple(bound_of(literal ^ (sense & 1)) * 2 + (literal & 1) for literal in gate.inputs)
            bounds[bound_of(sense)] = gate._replace(inputs=inputs)
        return Module(bound_of(root), bounds), senses


def _input_weights(
    network: Operation, module: Module, weights: Weights, by_best_path: bool
) -> list[tuple[float, float]]:
    """The weights of each input's failing and working. Those of gates are guesses, which no bound depends on.

    A best path must not be made too light by counting an event twice, so only lone variables weigh in it.
    """
    known = {0: (0.0, 1.0), **weights}

    def weight(literal: int) -> tuple[float, float]:
        yes, no = known[literal >> 1]
        return (no, yes) if literal & 1 else (yes, no)

    if by_best_path:
        uses = Counter(literal >> 1 for literal in network.inputs)
        return [weight(i) if i >> 1 in known and uses[i >> 1] == 1 else (1.0, 1.0) for i in network.inputs]
    for node, gate in module.gates.items():
        chance = math.prod(weight(literal)[0] for literal in gate.inputs) if gate.kind == AND else 0.5
        known[node] = chance, 1 - chance
    return [weight(literal) for literal in network.inputs]


def _without_parity(module: Module) -> Module:
    """Exclusive or has no bound in terms of one bound of each input, but its spelling in conjunctions has."""
    gates: dict[int, Operation] = {}
    free = 1 + max(max(module.gates), max(literal >> 1 for gate in module.gates.values() for literal in gate.inputs))
    for node, gate in module.gates.items():
        if gate.kind == XOR:
            odd = gate.inputs[0]
            for other in gate.inputs[1:]:
                gates[free], gates[free + 1] = Operation(AND, (odd, other)), Operation(AND, (odd ^ 1, other ^ 1))
                gates[free + 2] = Operation(AND, (free * 2 + 1, free * 2 + 3))
                odd, free = free * 2 + 4, free + 3
            gate = Operation(AND, (odd,))
        gates[node] = gate
    return Module(module.root, gates)
