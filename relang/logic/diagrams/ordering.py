"""Variable orders for a module. No one rule suits every structure, so several are offered to the race."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property

from relang.kernel import _native
from relang.kernel.guard import guarded
from relang.logic.graph.boolean import TABLE
from relang.logic.graph.modules import Module

_HEAVIEST = 1e300
_DEEP = 12
_MOST_SUPPORT = 3_000_000  # variables under each gate, summed over the gates
_FORCE_ROUNDS = 24
_FORCE_EFFORT = 2_000_000  # inputs times rounds


class Orders:
    """Each order lists the module's variables from the root of the diagram down."""

    def __init__(self, module: Module) -> None:
        self._root = module.root
        self._gates = module.gates
        self._inputs = {
            node: [literal >> 1 for literal in gate.inputs if literal > 1] for node, gate in module.gates.items()
        }
        self.size = sum(map(len, self._inputs.values()))

    def first(self) -> list[int]:
        """Light inputs first, so that a gate's own events lie above what it builds on. Linear on any tree."""
        if len(self._inputs) == 1:
            return list(dict.fromkeys(self._inputs[self._root]))
        return self._depth_first(self._weights.__getitem__)

    def as_written(self) -> list[int]:
        """Depth first, so that the barriers of an event tree come in the order in which it asks about them."""
        return self._walk(lambda node: iter(self._inputs[node]))

    def others(self) -> Iterator[list[int]]:
        """Those that win most often come first."""
        weights, parents = self._weights, self._parents
        heavy_first = self._depth_first(lambda node: (-weights[node], -parents[node]))
        yield self._depth_first(lambda node: (-parents[node], -weights[node]))
        if overlapping := self._most_overlap():
            yield overlapping
        yield self._centres_of_gravity(heavy_first)
        yield self._centres_of_gravity(self.first())
        yield heavy_first
        yield from self._by_depth()

    @cached_property
    def _weights(self) -> dict[int, float]:
        """The number of leaves under each node, were the graph unfolded into a tree."""
        weights: dict[int, float] = {}
        for node, inputs in self._inputs.items():
            weights[node] = min(_HEAVIEST, sum([weights.setdefault(child, 1.0) for child in inputs]))
        return weights

    @cached_property
    def _parents(self) -> Counter[int]:
        return Counter(child for inputs in self._inputs.values() for child in inputs)

    def _depth_first(self, key: Callable[[int], float | tuple[float, float]]) -> list[int]:
        return self._walk(lambda node: iter(sorted(self._inputs[node], key=key)))

    def _walk(self, visit: Callable[[int], Iterator[int]], place: Callable[[int], None] | None = None) -> list[int]:
        """A network's inputs keep their order, which its frontier was chosen for."""
        order, seen, path = [], set(), [iter([self._root])]
        while path:
            for node in path[-1]:
                if node in seen:
                    continue
                seen.add(node)
                if node in self._gates:
                    path.append(iter(self._inputs[node]) if self._gates[node].kind == TABLE else visit(node))
                    break
                order.append(node)
                if place:
                    place(node)
            else:
                path.pop()
        return order

    def _by_depth(self) -> Iterator[list[int]]:
        """Layer by layer, for long structures such as ladders, which a depth-first walk takes one rail at a time."""
        depths = {self._root: 0}
        for node in reversed(self._inputs):
            for child in self._inputs[node]:
                depths[child] = max(depths.get(child, 0), depths[node] + 1)
        if max(depths.values()) > _DEEP:
            yield sorted(self.first(), key=depths.__getitem__)

    def _most_overlap(self) -> list[int] | None:
        """Depth first, taking next the input with the largest share of its variables already placed."""
        supports = self._supports()
        if supports is None:
            return None
        holders: dict[int, list[int]] = {}
        for node, support in supports.items():
            for variable in support:
                holders.setdefault(variable, []).append(node)
        unplaced = {node: len(support) for node, support in supports.items()}
        queues: dict[int, list[tuple[float, int, int, int]]] = {}  # the queue of the innermost gate that awaits a node
        changed: set[int] = set()

        def rank(node: int) -> tuple[float, int, int, int]:
            size = len(supports[node])
            if unplaced[node] == size:
                return 1, size, -self._parents[node], node
            return unplaced[node] / size, -self._parents[node], -unplaced[node], node

        def place(variable: int) -> None:
            changed.update(holders[variable])
            for node in holders[variable]:
                unplaced[node] -= 1

        def visit(gate: int) -> Iterator[int]:
            queue = sorted(map(rank, self._inputs[gate]))
            queues.update(dict.fromkeys(self._inputs[gate], queue))
            while queue:
                node = heapq.heappop(queue)[-1]
                if queues.pop(node, None) is None:
                    continue
                yield node
                for other in changed & queues.keys():
                    heapq.heappush(queues[other], rank(other))
                changed.clear()

        return self._walk(visit, place)

    def _supports(self) -> dict[int, set[int]] | None:
        supports: dict[int, set[int]] = {}
        total = 0
        for node, inputs in self._inputs.items():
            supports[node] = set().union(*[supports.setdefault(child, {child}) for child in inputs])
            total += len(supports[node])
            if total > _MOST_SUPPORT:
                return None
        return supports

    def _centres_of_gravity(self, start: list[int]) -> list[int]:
        nets = [[node, *inputs] for node, inputs in self._inputs.items()]
        with guarded() as budget:
            return _native.centres_of_gravity(
                start, nets, max(1, min(_FORCE_ROUNDS, _FORCE_EFFORT // max(1, self.size))), budget
            )
