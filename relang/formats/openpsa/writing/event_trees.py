"""Event trees. Each at which sequences begin is written whole, with what it transfers to as named branches."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from xml.etree.ElementTree import Element

from relang.diagnostics import Diagnostic, QueryError, listing
from relang.flat.event_trees import EventTree, EventTrees, Fork, Outcome, Path
from relang.flat.expressions import Expression
from relang.flat.system import Event, Gate, System
from relang.formats.openpsa.remarks import Attribute
from relang.formats.openpsa.vocabulary import CONSEQUENCE_ATTRIBUTE, INCLUDES_ATTRIBUTE, INITIATOR_ATTRIBUTE
from relang.formats.openpsa.writing.expressions import Expressions
from relang.formats.openpsa.writing.gates import Gates, constant
from relang.formats.openpsa.writing.names import Names, definition, holding
from relang.formats.openpsa.writing.terms import literal, within
from relang.limits import current_budget

_TALLEST = 30  # XML parsers limit nesting, so forks deeper than this go into a named branch


class Needs:
    """What the event trees need of the rest of the file.

    SCRAM refuses a tree that collects both formulas and expressions. So split fractions are written as such only in a
    tree that asks nothing else, and in others as the events that stand for them.
    """

    def __init__(self, system: System, trees: EventTrees) -> None:
        self.trees = trees
        self.places: list[int] = []
        self.values: list[Expression] = [each.consequence for each in trees.outcomes.values() if each.consequence]
        self.by_fractions: set[str] = set()
        self._nodes = system.nodes
        for tree in trees.roots:
            paths = [path for place in trees.reached([tree.start]) for path in trees.forks[place].paths]
            if any(path.fraction for path in paths) and all(self.is_true(path.condition) for path in paths):
                self.by_fractions.add(tree.name)
                self.values += [path.fraction for path in paths if path.fraction]
            else:
                self.places += [path.taken for path in paths if not self.is_true(path.taken)]
        paths = [path for fork in trees.forks for path in fork.paths]
        tosses = {*system.below(path.taken for path in paths)} - {*system.below(path.condition for path in paths)}
        self.implied = tosses | {system.names[name] for name in trees.outcomes}  # written only if a gate uses them
        for place in (place for tree in trees.trees for place in tree.initiators):
            node = system.nodes[place]
            if type(node) is Event and not node.state and (node.law is None or node.law.name == "frequency"):
                self.implied.add(place)
                self.values += node.law.arguments.values() if node.law else ()
            else:
                self.places.append(place)

    def is_true(self, place: int) -> bool:
        node = self._nodes[place]
        return type(node) is Gate and node.operator == "and" and not node.inputs and not node.name


class EventTreeWriter:
    """`define` makes a definition from its tag, its name in the model, its label and further attributes."""

    def __init__(
        self,
        needs: Needs,
        gates: Gates,
        expressions: Expressions,
        define: Callable[[str, str, str | None, dict[str, Attribute]], Element],
    ) -> None:
        self._needs, self._trees = needs, needs.trees
        self._gates, self._names = gates, gates.names
        self._expressions = expressions
        self._define = define
        self._unwritten = dict(self._trees.outcomes)
        self._in_attributes: dict[str, None] = {}

    def elements(self) -> list[Element]:
        started: dict[int, EventTree] = {}
        for tree in self._trees.roots:
            for place in tree.initiators:
                if (other := started.setdefault(place, tree)) is not tree:
                    name = self._gates.nodes[place].name
                    message = f"Open-PSA has no form for `{name}` starting two trees, `{other.name}` and `{tree.name}`"
                    raise QueryError(Diagnostic("E1310", message, tree.span, "give each an initiator of its own"))
        *others, last = self._trees.roots
        initiators = [self._initiator(place, tree) for place, tree in started.items()]
        return [*initiators, *(self._tree(tree, False) for tree in others), self._tree(last, True)]

    def warnings(self) -> Iterator[str]:
        if kept := self._in_attributes:
            yield f"{', '.join(kept)} are kept in attributes, which only relang reads: SCRAM refuses them as elements"
        if idle := [tree.name for tree in self._trees.roots if not tree.initiators]:
            yield f"no initiating event starts {listing(idle)}, which SCRAM will therefore pass over"

    def _initiator(self, place: int, tree: EventTree) -> Element:
        node, held = self._gates.nodes[place], {}
        assert node.name
        if place in self._gates.identifiers:
            held[INITIATOR_ATTRIBUTE] = Attribute(self._names[node.name], self._gates.reference(place).tag)
        elif type(node) is Event and node.law:
            rate = self._expressions.parameter(f"{node.name}-frequency", node.law.arguments["rate"], "hours-1")
            held[INITIATOR_ATTRIBUTE] = Attribute(rate, "parameter")
        if held:
            self._in_attributes["the initiators' own figures"] = None
        element = self._define("define-initiating-event", node.name, node.label, held)
        element.set("event-tree", self._names[tree.name])
        return element

    def _sequence(self, outcome: Outcome) -> Element:
        attributes = {}
        if outcome.consequence:
            value = self._expressions.parameter(f"{outcome.name}-consequence", outcome.consequence, None)
            attributes[CONSEQUENCE_ATTRIBUTE] = Attribute(value)
        for number, (part, initiator) in enumerate(outcome.members, 1):
            after = None if initiator is None else self._names[self._gates.nodes[initiator].name or ""]
            attributes[f"{INCLUDES_ATTRIBUTE}{number}"] = Attribute(self._names[part], after)
        if attributes:
            self._in_attributes["the outcomes' consequences and members"] = None
        return self._define("define-sequence", outcome.name, outcome.label, attributes)

    def _tree(self, tree: EventTree, is_last: bool) -> Element:
        """An outcome is defined in the first tree that reaches it, since SCRAM's sequences belong to the model."""
        forks = {place: self._trees.forks[place] for place in self._trees.reached([tree.start])}
        arrivals = Counter(path.sequel for fork in forks.values() for path in fork.paths)
        headings = _Headings(forks)
        targets = {each.start: each for each in self._trees.trees if each is not tree}
        names, branches = Names([]), []
        bodies: dict[int | str, list[Element]] = {}
        heights: Counter[int | str] = Counter()
        collects: dict[int | str, bool] = {}  # whether every way on from here collects something
        for place, fork in reversed(forks.items()):
            current_budget().check()
            steps = [self._collected(path, tree) for path in fork.paths]
            collects[place] = all(own or collects.get(path.sequel) for own, path in zip(steps, fork.paths, strict=True))
            heights[place] = 1 + max(heights[path.sequel] for path in fork.paths)
            ways = [[*own, *self._onward(path, bodies)] for own, path in zip(steps, fork.paths, strict=True)]
            body = [_fork(headings.of[place], fork, ways)] if fork.name else ways[0]
            if place in targets or arrivals[place] > 1 or heights[place] > _TALLEST:
                name, label = names.fresh(fork.tree), targets[place].label if place in targets else None
                branches.append(definition("define-branch", name, label))
                branches[-1].extend(body)
                body, heights[place] = [Element("branch", name=name)], 0
            bodies[place] = body
        # SCRAM drops a path that collects nothing.
        start = [*([] if collects[tree.start] else [self._certainty(tree)]), *bodies[tree.start]]
        ends = [name for name in self._unwritten if name in arrivals or is_last]
        element = self._define("define-event-tree", tree.name, tree.label, {})
        element.extend([*headings.elements, *(self._sequence(self._unwritten.pop(name)) for name in ends)])
        element.extend([*branches, holding("initial-state", start)])
        return element

    def _onward(self, path: Path, bodies: dict[int | str, list[Element]]) -> list[Element]:
        return [Element("sequence", name=self._names[path.sequel])] if type(path.sequel) is str else bodies[path.sequel]

    def _collected(self, path: Path, tree: EventTree) -> list[Element]:
        if tree.name in self._needs.by_fractions:
            term = path.fraction and within(self._expressions.term(path.fraction), 0, 1)
            return [holding("collect-expression", [term.element])] if term else []
        return (
            [] if self._needs.is_true(path.taken) else [holding("collect-formula", [self._gates.reference(path.taken)])]
        )

    def _certainty(self, tree: EventTree) -> Element:
        if tree.name in self._needs.by_fractions:
            return holding("collect-expression", [literal(1).element])
        return holding("collect-formula", [constant(True)])


class _Headings:
    """The functional events of a tree. Every path must meet them in their order, so one may have to come twice."""

    def __init__(self, forks: dict[int, Fork]) -> None:
        """Each fork comes before those that follow it."""
        self.elements: list[Element] = []
        self.of: dict[int, str] = {}
        names = Names([])
        columns: dict[str, list[int]] = {}
        earliest: Counter[int | str] = Counter()
        for place, fork in forks.items():
            column = earliest[place] - 1
            if fork.name:
                own = columns.setdefault(fork.name, [])
                if not own or own[-1] < earliest[place]:
                    own.append(len(self.elements))
                    self.elements.append(definition("define-functional-event", names.fresh(fork.name), fork.label))
                column = next(each for each in own if each >= earliest[place])
                self.of[place] = self.elements[column].attrib["name"]
            for path in fork.paths:
                earliest[path.sequel] = max(earliest[path.sequel], column + 1)


def _fork(heading: str, fork: Fork, ways: list[list[Element]]) -> Element:
    states = Names([])
    paths = (holding("path", way, state=states.fresh(p.answer)) for p, way in zip(fork.paths, ways, strict=True))
    return holding("fork", paths, **{"functional-event": heading})
