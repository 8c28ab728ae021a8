"""Gates, in layers: each formula has one connective, over events and negated events."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from xml.etree.ElementTree import Element

from relang.flat.system import Event, Gate, House, Substitution, System
from relang.formats.openpsa.remarks import Container, Remarks
from relang.formats.openpsa.writing.names import Names, definition, holding


class Gates:
    """SCRAM takes no repeated input, no `iff`, `imply` or `cardinality`, and no vote that `and` or `or` can say."""

    def __init__(self, system: System, places: Sequence[int], names: Names) -> None:
        self.nodes = system.nodes
        self.names = names
        self.helpers: list[Element] = []  # the gates that formulas have needed, for the writer to take
        self.owners = dict.fromkeys(places, "gate")  # the name of each gate, or of the one that it is part of
        self.identifiers = self._identify(places)
        self._owner = ""

    def _identify(self, places: Sequence[int]) -> Mapping[int, str]:
        """An unnamed gate is called after the named one that it is part of. A plain negation needs no name."""
        identifiers, owners = {}, self.owners
        for place in reversed(places):
            node = self.nodes[place]
            if node.name:
                identifiers[place], owners[place] = self.names[node.name], node.name
            elif not self._is_literal(place):
                identifiers[place] = self.names.fresh(self.names[owners[place]])
            if isinstance(node, Gate):
                owners.update(dict.fromkeys(node.inputs, owners[place]))
        return identifiers

    def _is_literal(self, place: int) -> bool:
        node = self.nodes[place]
        return isinstance(node, Gate) and node.operator == "not" and self.nodes[node.inputs[0]].name is not None

    def reference(self, place: int) -> Element:
        node = self.nodes[place]
        if isinstance(node, Gate) and place not in self.identifiers:
            return holding("not", [self.reference(node.inputs[0])])
        tag = "basic-event" if isinstance(node, Event) else "house-event" if isinstance(node, House) else "gate"
        return Element(tag, name=self.identifiers[place])

    def formula(self, place: int, gate: Gate) -> Element:
        self._owner = self.identifiers[place]
        operator = gate.operator
        places = dict.fromkeys(gate.inputs) if operator in ("and", "or", "nand", "nor") else gate.inputs
        count = len(places)
        match operator:
            case "and" | "or":
                return self._vote(count if operator == "and" else 1, list(places))
            case "nand" | "nor" if count > 1:
                return holding(operator, map(self.reference, places))
            case "nand" | "nor" | "not":
                return self._negated(self._vote(count if operator == "nand" else 1, list(places)))
            case "atleast":
                return self._vote(gate.low, gate.inputs)
            case "between":
                enough, too_many = self._vote(gate.low, gate.inputs), self._vote(gate.high + 1, gate.inputs)
                return holding("and", [self._named(enough), self._negated(too_many)])
            case "imply":
                return holding("or", [self._negated(self.reference(gate.inputs[0])), self.reference(gate.inputs[1])])
        parity = self._parity(self._distinct(gate.inputs))
        return self._negated(parity) if operator == "iff" and count % 2 == 0 else parity

    def _vote(self, needed: int, places: Sequence[int]) -> Element:
        if not 0 < needed <= len(places):
            return constant(needed <= 0)
        inputs = self._distinct(places)
        if len(inputs) == 1:
            return inputs[0]
        if needed in (1, len(inputs)):
            return holding("or" if needed == 1 else "and", inputs)
        return holding("atleast", inputs, min=str(needed))

    def _distinct(self, places: Sequence[int]) -> list[Element]:
        """An input that counts twice comes in the second time through a gate of its own."""
        seen, inputs = set(), []
        for place in places:
            inputs.append(self._helper(self.reference(place)) if place in seen else self.reference(place))
            seen.add(place)
        return inputs

    def _parity(self, inputs: list[Element]) -> Element:
        """SCRAM's `xor` takes exactly two inputs."""
        if len(inputs) < 2:
            return inputs[0] if inputs else constant(False)
        halves = inputs[: len(inputs) // 2], inputs[len(inputs) // 2 :]
        return holding("xor", [half[0] if len(half) == 1 else self._helper(self._parity(half)) for half in halves])

    def _negated(self, formula: Element) -> Element:
        return holding("not", [self._named(formula)])

    def _named(self, formula: Element) -> Element:
        return formula if "name" in formula.attrib else self._helper(formula)

    def _helper(self, formula: Element) -> Element:
        name = self.names.fresh(self._owner)
        self.helpers.append(gate := definition("define-gate", name, None))
        gate.append(formula)
        return Element("gate", name=name)


def constant(value: bool) -> Element:
    return Element("constant", value="true" if value else "false")


def fault_trees(gates: Iterable[tuple[str, list[Element]]], remarks: Remarks, default: str) -> Iterator[Element]:
    """Gates, by their owners' names, go back into the fault trees that they came from. SCRAM finds tops in each."""
    unnamed = Container(default)
    members: dict[Container, list[Element]] = {}
    for owner, elements in gates:
        members.setdefault(remarks.homes.get(owner, unnamed), []).extend(elements)
    names = Names([])
    for home in (*remarks.fault_trees.values(), unnamed):
        if home in members or home.label or home.attributes:
            element = definition("define-fault-tree", names.fresh(home.name or ""), home.label, home.attributes)
            element.extend(members.get(home, []))
            yield element


def substitution(edit: Substitution, names: Names) -> Element:
    def references(events: Iterable[str]) -> list[Element]:
        return [Element("basic-event", name=names[event]) for event in sorted(events)]

    events = references(frozenset[str]().union(*edit.hypotheses))
    hypothesis = [holding("or" if len(edit.hypotheses) > 1 else "and", events)] if len(events) > 1 else events
    target = references([edit.target]) if edit.target else [constant(True)]
    parts = holding("hypothesis", hypothesis), holding("source", references(edit.sources)), holding("target", target)
    return holding("define-substitution", parts, name=names[edit.name])
