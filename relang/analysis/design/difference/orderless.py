"""A model with dependence as plain logic, which says what must fail but not when."""

from __future__ import annotations

from relang.flat.renumbering import with_moved_inputs
from relang.flat.system import Event, Gate, Node, System
from relang.limits import current_budget


def orderless(system: System, top: int) -> System:
    """Its one top is the subject. A trigger may set off another, so the logic is laid down once for each."""
    triggers = [each for each in system.dependencies if each.kind.name == "triggered" and each.cause is not None]
    nodes: list[Node] = [
        node._replace(state=None) if isinstance(node, Event) else _plain(node) for node in system.nodes
    ]
    moved = list(range(len(nodes)))
    for _ in triggers:
        current_budget().check()
        causes: dict[int, list[int]] = {}
        for trigger in triggers:
            for member in trigger.members:
                causes.setdefault(member, []).append(moved[trigger.cause or 0])
        for place, node in enumerate(nodes[: len(moved)]):
            if not isinstance(node, Event):
                nodes.append(with_moved_inputs(node, moved))
                moved[place] = len(nodes) - 1
            if place in causes:
                nodes.append(Gate(None, "or", (moved[place], *causes[place])))
                moved[place] = len(nodes) - 1
    return System(tuple(nodes), {}, system.parameters, (moved[top],), system.mission)


def _plain(node: Node) -> Node:
    match node:
        case Gate(operator="spare"):
            return node._replace(operator="atleast", low=len(node.inputs) - node.low + 1)
        case Gate(operator="pand"):
            return node._replace(operator="and")
        case Gate(operator="por" | "ever"):
            return node._replace(operator="or", inputs=node.inputs[:1])
    return node
