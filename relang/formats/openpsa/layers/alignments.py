"""Alignments. The phases are the paths of a fork: each has its fraction of the time, and sets its houses."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from relang.formats import building
from relang.formats.openpsa.elements import Element
from relang.formats.openpsa.formulas import Formulas
from relang.formats.openpsa.layers.catalogue import Catalogue
from relang.formats.openpsa.layers.instructions import switch_of
from relang.formats.openpsa.outline import parts_of
from relang.formats.openpsa.parameters import body_of
from relang.formats.openpsa.symbols import name_of
from relang.syntax import tree

_SUM_TOLERANCE = Decimal("0.001")


class Phase(NamedTuple):
    definition: Element
    fraction: tree.Expression
    switches: tuple[tree.Switch, ...]


class Alignment:
    def __init__(self, definition: Element, catalogue: Catalogue, formulas: Formulas) -> None:
        self.definition = definition
        self.name = name_of(definition)
        self._catalogue = catalogue
        self.phases = [_phase(child, formulas) for child in body_of(definition)]
        total = sum((Decimal(phase.definition.required("time-fraction")) for phase in self.phases), Decimal(0))
        if abs(total - 1) > _SUM_TOLERANCE:
            raise definition.fault("E1302", f"the time fractions of `{self.name}` add up to {total}, and not to 1")
        if total != 1:  # by rounding
            whole = tree.Number(str(total), None, definition.span)
            self.phases = [
                phase._replace(fraction=building.infix("/", phase.definition.span, phase.fraction, whole))
                for phase in self.phases
            ]

    def fork(self, target: str) -> tree.Level:
        """Every phase goes on to the same tree."""
        cases = []
        for definition, fraction, switches in self.phases:
            span = definition.span
            head = building.name(name_of(definition), span)
            cases.append(tree.Case(head, (fraction, *switches), building.name(target, span), span))
        span, label = self.definition.span, parts_of(self.definition, self._catalogue.faults).label
        return tree.Level(building.declared(self.name, label, span), tuple(cases), span)

    def of_gate(self, gate: str) -> Iterator[tree.Outcomes | tree.EventTree]:
        """An outcome for the mean of the gate over the phases, which comes first, and one for the gate in each."""
        span, fresh = self.definition.span, self._catalogue.symbols.free_name
        fails = tree.Condition(building.name(gate, span), "fails", span)
        mean = fresh(f"{gate}.{self.name}", "outcome")
        asking = fresh(f"{self.name}.any.{gate}", "tree")
        yield tree.Outcomes((building.declared(mean, f"{gate}, the mean over the phases", span),), None, (), span)
        yield _tree(fresh(f"{self.name}.{gate}", "tree"), (), self.fork(asking))
        yield _tree(asking, (fails,), building.name(mean, span))
        for definition, _, switches in self.phases:
            phase, span = name_of(definition), definition.span
            outcome = fresh(f"{gate}.{phase}", "outcome")
            yield tree.Outcomes((building.declared(outcome, f"{gate}, during {phase}", span),), None, (), span)
            yield _tree(fresh(f"{phase}.{gate}", "tree"), (*switches, fails), building.name(outcome, span))


def _tree(name: str, steps: tuple[tree.PathStep, ...], sequel: tree.Name | tree.Level) -> tree.EventTree:
    return tree.EventTree(building.declared(name, None, sequel.span), (), steps, sequel, sequel.span)


def _phase(element: Element, formulas: Formulas) -> Phase:
    if element.tag != "define-phase":
        raise element.unexpected("where a <define-phase> belongs", ["define-phase"])
    element.allow("name", "time-fraction")
    text = element.required("time-fraction")
    fraction = building.number(text, element.span)
    if fraction is None or not 0 < float(text) <= 1:
        raise element.fault("E0612", f"`time-fraction` must be above 0 and at most 1, not `{text}`")
    for child in body_of(element):
        if child.tag != "set-house-event":
            raise child.fault("E0631", f"a phase can only set house events, and <{child.tag}> is not supported there")
    return Phase(element, fraction, tuple(switch_of(child, formulas) for child in body_of(element)))
