"""A network whose links and vertices fail by literals of a Boolean graph, and the reductions that keep its meaning."""

from __future__ import annotations

from collections.abc import Callable

from relang.logic.graph.boolean import FALSE, TRUE, Graph


class Mesh:
    def __init__(self, graph: Graph, failures: list[int], terminals: list[int], directed: bool) -> None:
        """If `directed`, the two terminals are a source and a target. Terminals are taken never to fail."""
        self._graph = graph
        self.terminals = terminals
        self.directed = directed
        self._is_terminal = set(terminals)
        self.failures = [FALSE if vertex in self._is_terminal else failure for vertex, failure in enumerate(failures)]
        # links[a][b] is the failure of the way from a to b. Neighbours list each other, with TRUE for no way back.
        self.links: dict[int, dict[int, int]] = {vertex: {} for vertex in range(len(failures))}

    def join(self, tail: int, head: int, failure: int) -> None:
        """Add a one-way link, in parallel with any that is there."""
        leads_back = self.directed and (head == self.terminals[0] or tail == self.terminals[1])
        if tail == head or leads_back or TRUE in (failure, self.failures[tail], self.failures[head]):
            return
        self.links[tail][head] = self._graph.all_of([self.links[tail].get(head, TRUE), failure])
        self.links[head].setdefault(tail, TRUE)

    def is_two_way(self, a: int, b: int) -> bool:
        """Whether one two-way link would do. A way into the source or out of the target is never of use."""
        at_an_end = self.directed and (a in self._is_terminal or b in self._is_terminal)
        return at_an_end or self.links[a][b] == self.links[b][a]

    def reduce(self) -> bool:
        """Drop what lies on no route, and fold vertices of two neighbours into links. False if there is no route."""
        useful = self._reached(self.terminals[0], lambda a, b: self.links[a][b])
        if not useful >= self._is_terminal:
            return False
        useful &= self._reached(self.terminals[1], lambda a, b: self.links[b][a])
        for vertex in [vertex for vertex in self.links if vertex not in useful]:
            self._remove(vertex)
        pending = list(reversed(self.links))
        while pending:
            vertex = pending.pop()
            if vertex in self.links and vertex not in self._is_terminal and len(self.links[vertex]) <= 2:
                pending += self.links[vertex]
                self._bypass(vertex)
        return True

    def _reached(self, start: int, failure: Callable[[int, int], int]) -> set[int]:
        reached, pending = {start}, [start]
        while pending:
            vertex = pending.pop()
            for other in self.links[vertex]:
                if other not in reached and failure(vertex, other) != TRUE:
                    reached.add(other)
                    pending.append(other)
        return reached

    def _bypass(self, vertex: int) -> None:
        for tail in self.links[vertex]:
            for head, onward in self.links[vertex].items():
                if tail != head:
                    self.join(tail, head, self._graph.any_of([self.links[tail][vertex], self.failures[vertex], onward]))
        self._remove(vertex)

    def _remove(self, vertex: int) -> None:
        for other in self.links.pop(vertex):
            del self.links[other][vertex]
