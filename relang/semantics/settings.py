"""Changing the parameters of a model that is already flat, and reading a time."""

from __future__ import annotations

import math
from collections.abc import Mapping

from relang.arithmetic.evaluation import Evaluator
from relang.diagnostics import Diagnostic, ModelError, QueryError
from relang.flat.expressions import Expression
from relang.flat.system import Event, Setting, System
from relang.semantics import value_checks
from relang.semantics.faults import Faults
from relang.semantics.names.scopes import Frame, Scope
from relang.semantics.numbers.expressions import quantity_of
from relang.semantics.numbers.given_values import by_flat_name, outside_expression, setting_expression, unknown_setting
from relang.semantics.numbers.quantities import fits
from relang.semantics.parameter_table import ParameterTable
from relang.syntax import bounds, tree


def apply_settings(system: System, settings: Mapping[str, Setting]) -> System:
    """The system with parameters that do not shape it changed. Raises ModelError if a value is then out of range.

    A unit is checked against `Parameter.dimension`. Only `elaborate` can follow it through arithmetic.
    """
    parameters = dict(system.parameters)
    faults = Faults(())
    for name, value in by_flat_name(settings, parameters).items():
        if name not in parameters:
            raise ModelError(unknown_setting(name, parameters, None, faults))
        if name in system.structural:
            raise ValueError(f"`{name}` shapes the model, which must be elaborated again")
        expression = _closed(setting_expression(name, value), parameters[name].dimension, f"`{name}`")
        parameters[name] = parameters[name]._replace(value=expression, deviate=None)
    changed = system._replace(parameters=parameters)

    known = value_checks.ParameterValues()
    found = [fault for parameter in parameters.values() for fault in known.add(parameter)]
    laws = {id(node.law): node.law for node in system.nodes if type(node) is Event and node.law}
    found += [fault for use in laws.values() for fault in value_checks.law_faults(use, known.evaluator)]
    found += value_checks.mission_faults(system.mission, known.evaluator, None) if system.mission else ()
    faults.extend((found or value_checks.system_faults(changed, known.evaluator))[: bounds.FAULTS])
    if faults.any_error:
        raise bounds.refusal(faults.in_order())
    return changed._replace(warnings=tuple(dict.fromkeys([*system.warnings, *faults.in_order()])))


def read_time(text: str) -> float:
    """Hours, from `1000`, `1000h`, `2 y` or `inf`. Raises QueryError."""
    if text.strip().lower() in ("inf", "infinity", "∞"):
        return math.inf
    try:
        written = outside_expression(text, "--time", "a time such as `1000h` or `2y`, or `inf`")
        return float(Evaluator({}).number(_closed(written, 1, "this value")))
    except ModelError as error:
        raise QueryError(*error.diagnostics) from None


def _closed(written: tree.Expression, power: int | None, what: str) -> Expression:
    """An expression that uses no names."""
    frame = Frame(Scope(Faults(()), ParameterTable({})))
    quantity = quantity_of(written, frame)
    if quantity is None or not (power is None or fits(quantity, power, what, written, frame)):
        raise ModelError(*frame.scope.faults.in_order() or [Diagnostic("E0211", "this is not a value", written.span)])
    return quantity.expression
