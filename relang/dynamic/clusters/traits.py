"""What can be said of a node's behaviour over time, from the logic and the kinds of law alone."""

from __future__ import annotations

from collections.abc import Sequence

from relang.dynamic.clusters.subject import Subject
from relang.flat.system import MONOTONE, Chain, Event, Gate
from relang.laws.registry import is_initiator
from relang.variables.independent import IndependentEvents


class Traits:
    """Sets of places, among those given. They must come each after its inputs."""

    def __init__(self, subject: Subject, places: Sequence[int]) -> None:
        self.empty: set[int] = set()  # there is no event under it
        self.constant: set[int] = set()  # it has failed from the start, or never does
        self.lasting: set[int] = set()  # once failed, it stays so
        events = {place: node for place in places if type(node := subject.nodes[place]) is Event}
        laws = IndependentEvents(subject.system, list(events.values()))
        acted_on = {place for each in subject.dependencies for place, _ in subject.events(each.members)}
        for (place, event), timed, restored, periodic in zip(
            events.items(), laws.timed, laws.restored, laws.periodic, strict=True
        ):
            if event.state:
                restored, timed = _can_be_left(subject.system.chains[event.state.chain], event.state.state), True
            if not (restored or periodic or is_initiator(event.law)):
                self.lasting.add(place)
                if not (timed or place in acted_on or "fail_to_start" in event.options):
                    self.constant.add(place)
        for place in places:
            if place not in events:
                self._add_gate(subject, place)

    def _add_gate(self, subject: Subject, place: int) -> None:
        node, inputs = subject.nodes[place], subject.inputs(place)
        operator = node.operator if type(node) is Gate else "or"
        has_window = type(node) is Gate and node.window[0] > 0
        if self.empty.issuperset(inputs) and not subject.is_dynamic(place):
            self.empty.add(place)
        if self.constant.issuperset(inputs) and operator != "spare" and not has_window:
            self.constant.add(place)
        keeps_failures = operator in (*MONOTONE, "spare", "pand") and self.lasting.issuperset(inputs)
        if (
            keeps_failures
            or operator == "ever"
            or place in self.constant
            or (operator == "por" and inputs[0] in self.lasting)
        ):
            self.lasting.add(place)


def _can_be_left(chain: Chain, state: int) -> bool:
    return any(transition.source == state for transition in chain.transitions)
