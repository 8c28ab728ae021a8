"""Which vertices of a network can matter."""

from __future__ import annotations

from collections.abc import Collection

from relang.flat.system import Network


def vertices_on_routes(network: Network) -> set[int]:
    """Empty if the terminals cannot be joined. With one-way links, a few that cannot matter may be left in.

    Deciding that exactly is the problem of two disjoint paths in a directed graph, which is NP-complete.
    """
    onward: list[list[int]] = [[] for _ in network.vertices]
    backward: list[list[int]] = [[] for _ in network.vertices]
    for tail, head, two_way, _ in network.links:
        for one, other in ((tail, head), (head, tail))[: 1 + two_way]:
            onward[one].append(other)
            backward[other].append(one)
    first, last = network.terminals[0], network.terminals[-1]
    if network.connecting:
        reached = _reached(onward, first, None)
    else:
        reached = _reached(onward, first, last) & _reached(backward, last, first)
    if not reached.issuperset(network.terminals):
        return set()
    neighbours = {vertex: reached.intersection([*onward[vertex], *backward[vertex]]) for vertex in reached}
    return _between_terminals(neighbours, network.terminals)


def _reached(following: list[list[int]], origin: int, stop: int | None) -> set[int]:
    seen, pending = {origin}, [origin]
    while pending:
        for vertex in following[pending.pop()]:
            if vertex not in seen:
                seen.add(vertex)
                pending += [vertex] if vertex != stop else []
    return seen


def _between_terminals(neighbours: dict[int, set[int]], terminals: Collection[int]) -> set[int]:
    """Those on a simple path between two terminals: the biconnected component of a vertex joined to all terminals.

    The low points are Hopcroft and Tarjan's (1973). The added vertex is the root, numbered 0.
    """
    root, ends = next(iter(terminals)), set(terminals)
    number, low, parent = {root: 1}, {root: 0}, {}
    path = [(root, iter(neighbours[root]))]
    while path:
        vertex, others = path[-1]
        for other in others:
            if other not in number:
                number[other] = len(number) + 1
                low[other] = 0 if other in ends else number[other]
                parent[other] = vertex
                path.append((other, iter(neighbours[other])))
                break
            low[vertex] = min(low[vertex], number[other])
        else:
            path.pop()
            if path:
                low[parent[vertex]] = min(low[parent[vertex]], low[vertex])
    useful = {root}
    for vertex, above in parent.items():
        if above in useful and low[vertex] < number[above]:
            useful.add(vertex)
    return useful
