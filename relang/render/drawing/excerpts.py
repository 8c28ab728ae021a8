"""Cutting a large network, or a large Markov block, down to what can be laid out and read."""

from collections import deque

from relang.flat.system import Chain, Network

MOST_PARTS = 800  # vertices and links


def network_part(network: Network, columns: int) -> Network:
    """As much of a network as one sheet holds, nearest its first terminal first."""
    most = min(MOST_PARTS, 3 * columns**2)
    if len(network.vertices) + len(network.links) <= most:
        return network
    touching: dict[int, list[int]] = {}
    for number, link in enumerate(network.links):
        touching.setdefault(link.tail, []).append(number)
        touching.setdefault(link.head, []).append(number)
    moved, kept, pending = {network.terminals[0]: 0}, set[int](), deque(network.terminals[:1])
    while pending:
        for number in touching.get(pending.popleft(), ()):
            if len(moved) + len(kept) < most:
                kept.add(number)
                for vertex in network.links[number][:2]:
                    if vertex not in moved:
                        moved[vertex] = len(moved)
                        pending.append(vertex)
    links = (network.links[number] for number in sorted(kept))
    return network._replace(
        vertices=tuple(network.vertices[vertex] for vertex in moved),
        links=tuple(link._replace(tail=moved[link.tail], head=moved[link.head]) for link in links),
        terminals=tuple(moved[vertex] for vertex in network.terminals if vertex in moved),
    )


def chain_part(chain: Chain, columns: int) -> list[int]:
    """The states that one sheet holds, nearest the initial one first, and then any that cannot be reached."""
    most = min(MOST_PARTS, 3 * columns**2)
    neighbours: list[set[int]] = [set() for _ in chain.states]
    for source, target, *_ in chain.transitions:
        neighbours[source].add(target)
        neighbours[target].add(source)
    order, seen = [0], {0}
    for state in order:
        order += sorted(neighbours[state] - seen)
        seen |= neighbours[state]
    kept: dict[int, None] = {}
    for state in [*order, *(state for state in range(len(chain.states)) if state not in seen)]:
        most -= 1 + 2 * len(neighbours[state] & kept.keys())
        if most < 0:
            break
        kept[state] = None
    return list(kept)
