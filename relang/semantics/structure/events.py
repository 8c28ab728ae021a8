"""Components and events with their laws, houses, and the mission."""

from __future__ import annotations

from collections.abc import Mapping

from relang.diagnostics import ModelError
from relang.flat.expressions import Expression
from relang.flat.system import Event, House, Use
from relang.laws.registry import LAWS
from relang.semantics import value_checks
from relang.semantics.names.scopes import Frame, Thing
from relang.semantics.names.unknown_names import report_unknown_call
from relang.semantics.numbers import quantities
from relang.semantics.numbers.expressions import law_arguments, quantity_of, use_of
from relang.semantics.numbers.given_values import setting_expression
from relang.semantics.numbers.structural import fixed_value
from relang.semantics.numbers.unlikely_arguments import doubt_arguments
from relang.semantics.structure.node_table import NodeTable
from relang.syntax import tree
from relang.trampoline import run


class Events:
    def __init__(self, table: NodeTable, model: Frame) -> None:
        self._table = table
        self._model = model
        self._sound: dict[object, Mapping[str, Expression]] = {}  # laws of literals, which large trees repeat

    def define(self, statement: tree.Components, frame: Frame, things: list[Thing]) -> None:
        drafts = self._table.drafts
        law = statement.law and self._law(statement.law, frame)
        unknown = statement.law is not None and statement.law.function not in LAWS  # it may be a misspelt template
        for thing in things:
            part, label = thing.declared
            drafts[thing.node] = Event(thing.name, law, statement.keyword, label and label.value, part.span)
            thing.broken = unknown

    def _law(self, call: tree.Call, frame: Frame) -> Use | None:
        if call.function not in LAWS:
            report_unknown_call(call, frame, "law or template", LAWS, frame.scope.namespace.templates)
            return None
        literals = [(name, *value[:2]) for name, value, _ in call.arguments if type(value) is tree.Number]
        key = (call.function, *literals) if len(literals) == len(call.arguments) and frame is self._model else None
        if key in self._sound:
            return Use(call.function, self._sound[key], call.span)
        given = run(law_arguments(LAWS[call.function], call, frame))
        if given is None:
            return None
        use = use_of(call, given)
        doubt_arguments(call, use, frame)
        if faults := value_checks.law_faults(use, frame.scope.parameters.evaluator):
            frame.report(faults)
            return None
        if key:
            self._sound[key] = use.arguments
        return use


def define_houses(statement: tree.House, table: NodeTable, frame: Frame, things: list[Thing]) -> None:
    declared = truth_of(statement.value, frame, "a house")
    for thing in things:
        failed = declared
        if thing.name in frame.scope.parameters.settings:
            try:
                written = setting_expression(thing.name, frame.scope.parameters.settings[thing.name])
                failed = truth_of(written, frame.scope.apart(), f"the house `{thing.name}`")
            except ModelError as error:
                frame.scope.faults.extend(error.diagnostics)
        part, label = thing.declared
        table.drafts[thing.node] = House(thing.name, bool(failed), label and label.value, part.span)


def truth_of(written: tree.Expression, frame: Frame, what: str) -> bool | None:
    quantity = quantity_of(written, frame)
    value = None if quantity is None else fixed_value(quantity, written, frame, what)
    if value not in (None, 0, 1):
        frame.fault("E0311", f"{what} must be `true` or `false`", written.span)
        return None
    return None if value is None else bool(value)


def read_mission(written: tree.Expression, frame: Frame) -> Expression | None:
    quantity = quantity_of(written, frame)
    if not (quantity and quantities.fits(quantity, 1, "the mission", written, frame)):
        return None
    if not quantities.is_timeless(quantity, "the mission", written.span, frame):
        return None
    frame.report(value_checks.mission_faults(quantity.expression, frame.scope.parameters.evaluator, written.span))
    return quantity.expression
