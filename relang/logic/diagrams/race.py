"""Building a module under several variable orders at once, and keeping the first to finish.

Effort is counted in the kernel's units of work, not in seconds, so the same order wins on every machine.
"""

from __future__ import annotations

import gc
import math
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from relang.diagnostics import LimitError
from relang.kernel import _native
from relang.kernel.guard import TOO_MUCH_WORK, guarded
from relang.limits import Budget
from relang.logic.diagrams.ordering import Orders
from relang.logic.graph.boolean import LEAF
from relang.logic.graph.modules import Module

_HEAD_START = 10_000  # work for the first order, beyond some for each input, before any other order is worked out
_GROWTH = 1.2
_MOST_HANDICAP = 8  # an order that looks bad early may yet be the only one to get through the last gates
_UNBOUNDED = 1 << 62


class Circuit(NamedTuple):
    module: Module
    outputs: list[int]  # literals
    constants: Mapping[int, bool]  # modules that turned out never or always to fail
    tables: Mapping[int, _native.Table] = {}  # by the node of each network


class Runner:
    """One order, and as much of the diagram as has been built in it."""

    def __init__(self, circuit: Circuit, order: Sequence[int]) -> None:
        module, outputs, constants, tables = circuit
        gates = {node: (*gate[:3], tables.get(node)) for node, gate in module.gates.items() if gate.kind != LEAF}
        fixed = [(node, constants[node]) for node in order if node in constants]
        self.order = order
        self.variables = [node for node in order if node not in constants]
        self.builder = _native.make_builder(self.variables, fixed, list(gates), list(gates.values()), outputs)
        self.finished = False
        self._rows = sum(table.size for table in tables.values())

    @property
    def work(self) -> int:
        """With that of the networks' tables, which is the same in any order."""
        return self.builder.work + self._rows

    def run(self, quota: float, budget: Budget) -> None:
        self.finished = self.builder.run(int(min(quota, _UNBOUNDED)), budget)


def race(circuit: Circuit, effort: float = math.inf) -> Runner:
    """The finished runner. Raises `LimitError` once the orders together have done `effort` work."""
    orders = Orders(circuit.module)
    head_start = min(effort, _HEAD_START + 10 * orders.size)
    with guarded() as budget:
        runners = [Runner(circuit, orders.first())]
        runners[0].run(head_start, budget)
        if runners[0].finished:
            return runners[0]
        try:
            runners += [Runner(circuit, order) for order in orders.others()]
            return run_to_finish(runners, head_start, effort, budget)
        except (_native.MemoryLimit, MemoryError):
            leader = max(runners, key=lambda runner: (runner.builder.gates_done, -runner.builder.work)).order
            effort -= sum(runner.builder.work for runner in runners)
        # Together they did not fit. Alone, the leader still may.
        runners.clear()
        gc.collect()
        return run_to_finish([Runner(circuit, leader)], head_start, effort, budget)


def run_to_finish(runners: Sequence[Runner], quota: float, effort: float, budget: Budget) -> Runner:
    from relang.kernel.threads import run_all

    while sum(runner.builder.work for runner in runners) < effort:
        shares = sorted(((quota / _handicap(runner, runners), runner) for runner in runners), key=lambda s: -s[0])
        run_all([partial(runner.run, share) for share, runner in shares], budget)
        if finished := [runner for runner in runners if runner.finished]:
            return min(finished, key=lambda runner: runner.builder.work)
        quota *= _GROWTH
    raise LimitError(TOO_MUCH_WORK)


def _handicap(runner: Runner, runners: Sequence[Runner]) -> float:
    """How many times more work this order has needed than the best that has finished the gate which it is on."""
    gate = runner.builder.gates_done
    passed = [other.builder.work_at(gate) for other in runners if other.builder.gates_done > gate]
    ratio = (runner.builder.work + _HEAD_START) / (min(passed, default=math.inf) + _HEAD_START)
    return min(max(1, ratio), _MOST_HANDICAP)
