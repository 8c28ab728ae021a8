"""The standby blocks and dependencies that bear on a subject, which need not lie under it."""

from __future__ import annotations

from typing import NamedTuple

from relang.flat.system import Dependency, Event, Gate, System


class Reach(NamedTuple):
    places: set[int]  # of all the nodes that bear on the subject
    couplings: list[tuple[int | Dependency, set[int]]]  # each, by its place if it is a standby block, with its events


def reach_of(system: System, top: int) -> Reach:
    nodes = system.nodes
    spares = [place for place, node in enumerate(nodes) if isinstance(node, Gate) and node.operator == "spare"]
    waiting: list[tuple[int | Dependency, list[int]]] = [(place, system.below([place])) for place in spares]
    for dependency in system.dependencies:
        waiting.append((dependency, system.below(p for p in (*dependency.members, dependency.cause) if p is not None)))
    events = [{place for place in below if isinstance(nodes[place], Event)} for _, below in waiting]
    places, met = set(system.below([top])), set[int]()
    while fresh := [n for n in range(len(waiting)) if n not in met and not places.isdisjoint(events[n])]:
        met.update(fresh)
        places.update(place for n in fresh for place in waiting[n][1])
    return Reach(places, [(waiting[n][0], events[n]) for n in sorted(met)])
