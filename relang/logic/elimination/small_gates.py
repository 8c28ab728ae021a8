"""The same logic in gates of a few inputs, since a gate's table doubles with each one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import NamedTuple, TypeAlias

from relang.logic.graph.boolean import AND, AT_LEAST, FALSE, TRUE, Operation

Gates: TypeAlias = Mapping[int, Operation]

_MOST_VOTERS = 6


class Pin(NamedTuple):
    """Where a wide gate meets the rest of the logic."""

    gate: int
    literal: int
    is_output: bool = False


def _unused_nodes(gates: Gates) -> Iterator[int]:
    return count(1 + max(*gates, *(literal >> 1 for gate in gates.values() for literal in gate.inputs)))


def is_wide(gate: Operation) -> bool:
    return gate.kind != AT_LEAST and len(gate.inputs) > 2


def with_small_votes(gates: Gates) -> dict[int, Operation]:
    """A large vote becomes a count, input by input."""
    small, unused = dict(gates), _unused_nodes(gates)
    for node, gate in gates.items():
        if gate.kind == AT_LEAST and len(gate.inputs) > _MOST_VOTERS:
            reached = {0: TRUE}  # by each number that still matters: whether the inputs so far come to it
            for seen, voter in enumerate(gate.inputs, 1):
                before, reached = reached, {0: TRUE}
                for number in range(max(1, gate.threshold - len(gate.inputs) + seen), min(seen, gate.threshold) + 1):
                    # Whatever reached the number also reached the one below it.
                    voters = (before.get(number, FALSE), before[number - 1], voter)
                    small[step := next(unused)] = Operation(AT_LEAST, voters, 2)
                    reached[number] = 2 * step
            small[node] = Operation(AND, (reached[gate.threshold],))
    return small


def pins_of(gates: Gates) -> list[Pin]:
    wide = ((node, gate.inputs) for node, gate in gates.items() if is_wide(gate))
    return [pin for node, inputs in wide for pin in (Pin(node, 2 * node, True), *(Pin(node, i) for i in inputs))]


def in_pairs(gates: Gates, pins: Iterable[Pin | None], joins: Iterable[tuple[int, int]]) -> dict[int, Operation]:
    """Each wide gate as gates of two inputs, which take its pins in the order in which the joins bring them together.

    So wherever the tree of joins is cut, one variable stands for all of the gate that lies beyond the cut.
    """
    small, unused = {node: gate for node, gate in gates.items() if not is_wide(gate)}, _unused_nodes(gates)

    def joined(one: Pin, other: Pin) -> Pin:
        node, kind = next(unused), gates[one.gate].kind
        output, other = (other, one) if other.is_output else (one, other)
        if output.is_output:  # The new node is the rest of the gate, whose inputs are yet to come.
            small[output.literal >> 1] = Operation(kind, (other.literal, 2 * node))
        else:
            small[node] = Operation(kind, (output.literal, other.literal))
        return Pin(one.gate, 2 * node, output.is_output)

    sides = [{pin.gate: pin} if pin else {} for pin in pins]
    for pair in joins:
        fewer, more = sorted((sides[number] for number in pair), key=len)
        more.update({gate: joined(pin, more[gate]) if gate in more else pin for gate, pin in fewer.items()})
        sides.append(more)
    return small | {rest.literal >> 1: Operation(gates[gate].kind) for gate, rest in sides[-1].items()}
