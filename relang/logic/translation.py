"""From the flat system to the Boolean graph."""

from collections.abc import Sequence

from relang.flat.system import MONOTONE, Event, Gate, House, Node, System
from relang.logic.graph.boolean import Graph


def translate(system: System, places: Sequence[int]) -> tuple[Graph, list[int]]:
    """The graph of what lies under the places, and the literal of each place's failure."""
    below = system.below(places)
    graph = Graph(sum(isinstance(system.nodes[place], Event) for place in below))
    literals: dict[int, int] = {}
    last_event = 0
    for place in below:
        node = system.nodes[place]
        if isinstance(node, Event):
            literals[place] = last_event = last_event + 2
        elif isinstance(node, House):
            literals[place] = int(node.failed)
        elif isinstance(node, Gate):
            literals[place] = _gate(graph, node, [literals[input] for input in node.inputs])
        else:
            from relang.logic.networks.failure import network_failure

            literals[place] = network_failure(graph, node, literals)
    return graph, [literals[place] for place in places]


def may_negate(node: Node) -> bool:
    return isinstance(node, Gate) and node.operator not in MONOTONE


def _gate(graph: Graph, gate: Gate, inputs: list[int]) -> int:
    match gate.operator:
        case "or":
            return graph.any_of(inputs)
        case "and":
            return graph.all_of(inputs)
        case "atleast":
            return graph.at_least(gate.low, inputs)
        case "not" | "nor":
            return graph.any_of(inputs) ^ 1
        case "nand":
            return graph.all_of(inputs) ^ 1
        case "xor":
            return graph.parity(inputs)
        case "iff":
            return graph.parity([literal ^ 1 for literal in inputs]) ^ 1
        case "imply":
            premise, conclusion = inputs
            return graph.any_of([premise ^ 1, conclusion])
        case "between":
            return graph.all_of([graph.at_least(gate.low, inputs), graph.at_least(gate.high + 1, inputs) ^ 1])
    raise AssertionError(f"`{gate.operator}` must be given to a Markov cluster first")
