"""Building a module under several variable orders at once, and keeping the first to finish.

Effort is counted in the kernel's units of work, not in seconds, so the same order wins on every machine.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from relang.diagnostics import Diagnostic, LimitError
from relang.kernel import _native
from relang.kernel.guard import guarded
from relang.kernel.threads import run_all
from relang.limits import Budget
from relang.logic.graph import LEAF
from relang.logic.modules import Module
from relang.logic.ordering import Orders

_HEAD_START = 60_000  # work for the first order before any other is worked out
_GROWTH = 1.3
_SHARES = (1, 1 / 2, 1 / 4, 1 / 8, 1 / 16)  # of the quota, by rank; later ranks get the last


class Effort(NamedTuple):
    """The most work to spend on the leading order of any one module."""

    work: int


class Circuit(NamedTuple):
    module: Module
    outputs: list[int]
    constants: Mapping[int, bool]

    def builder(self, order: list[int]) -> tuple[_native.Builder, list[int]]:
        """A builder, and the order without the modules that are constant."""
        gates = {node: gate for node, gate in self.module.gates.items() if gate.kind != LEAF}
        fixed = [(node, self.constants[node]) for node in order if node in self.constants]
        variables = [node for node in order if node not in self.constants]
        outputs = [node * 2 for node in self.outputs]
        return _native.make_builder(variables, fixed, list(gates), list(gates.values()), outputs, 0), variables


class _Runner:
    def __init__(self, circuit: Circuit, order: list[int]) -> None:
        self.builder, self.order = circuit.builder(order)
        self.finished = False

    def run(self, quota: float, budget: Budget) -> None:
        self.finished = self.builder.run(int(quota), budget)


def race(circuit: Circuit, effort: Effort | None) -> tuple[_native.Builder, list[int]]:
    orders = Orders(circuit.module)
    most = effort.work if effort else 1 << 62
    quota: float = min(most, _HEAD_START + 10 * orders.size)
    with guarded() as budget:
        runners = [_Runner(circuit, orders.first())]
        runners[0].run(quota, budget)
        if runners[0].finished:
            return runners[0].builder, runners[0].order
        runners += [_Runner(circuit, order) for order in orders.others()]
        while True:
            shares = [_SHARES[min(rank, len(_SHARES) - 1)] for rank in range(len(runners))]
            run_all(
                [lambda b, r=runner, q=quota * share: r.run(q, b) for runner, share in zip(runners, shares)], budget
            )
            for runner in runners:
                if runner.finished:
                    return runner.builder, runner.order
            if quota >= most:
                raise LimitError(Diagnostic("E0904", "the exact diagram takes more effort than was allowed"))
            quota = min(most, quota * _GROWTH)
            runners.sort(key=lambda runner: -runner.builder.gates_done)
