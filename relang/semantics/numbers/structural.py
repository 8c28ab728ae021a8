"""Numbers that shape the model. They must be known while it is read, and changing one means reading it again."""

from __future__ import annotations

from fractions import Fraction
from operator import add, mul, sub

from relang.diagnostics import QueryError
from relang.flat.expressions import Constant, ParameterUse, walk
from relang.semantics.dimensions import BARE, OPEN
from relang.semantics.names.scopes import Frame, Quantity, Variable
from relang.semantics.numbers.quantities import fits, is_timeless
from relang.semantics.value_checks import value_of
from relang.syntax import tree

_LARGEST_WHOLE = 10**15
_QUICK_DEPTH = 6
_QUICK_OPERATORS = {"+": add, "-": sub, "*": mul}


def quick_whole(expression: tree.Expression, frame: Frame, depth: int = 0) -> int | None:
    """A short cut for the indices that loops repeat: `+ - *` of whole numbers. For anything else, None."""
    if type(expression) is tree.Name:
        name, indices, _, _ = expression.parts[-1]
        if indices or len(expression.parts) > 1:
            return None
        return frame.loops[name] if name in frame.loops else _known_whole(name, frame)
    if type(expression) is tree.Number:
        digits = expression.digits
        return int(digits) if digits.isdigit() and len(digits) < 15 and not expression.unit else None
    if depth < _QUICK_DEPTH and type(expression) is tree.Infix:
        total = quick_whole(expression.operands[0], frame, depth + 1)
        for place, sign in enumerate(expression.operators, 1):
            operand = quick_whole(expression.operands[place], frame, depth + 1)
            if total is None or operand is None or sign not in _QUICK_OPERATORS or place > _QUICK_DEPTH:
                return None
            total = _QUICK_OPERATORS[sign](total, operand)
        return total if total is not None and abs(total) <= _LARGEST_WHOLE else None
    if depth < _QUICK_DEPTH and type(expression) is tree.Group and len(expression.items) == 1:
        return quick_whole(expression.items[0], frame, depth + 1)
    return None


def _known_whole(name: str, frame: Frame) -> int | None:
    """A parameter or an argument, once it has shaped the model by the long way, with all of its checks."""
    context, found = frame.scope.context, frame.visible(name)
    if type(found) is not Variable or not found.quantity or found.declared.name.quoted or "-" in name:
        return None
    expression = found.quantity.expression
    has_shaped = type(expression) is ParameterUse and expression.name in context.structural
    if not (has_shaped or type(expression) is Constant) or found.quantity.dimension not in (BARE, OPEN):
        return None
    value = value_of(expression, context.evaluator)
    return int(value) if type(value) is Fraction and value.denominator == 1 and abs(value) <= _LARGEST_WHOLE else None


def fixed_value(quantity: Quantity, written: tree.Expression, frame: Frame, what: str) -> Fraction | float | None:
    context = frame.scope.context
    if not (fits(quantity, 0, what, written, frame) and is_timeless(quantity, what, written.span, frame)):
        return None
    pending, met = [quantity.expression], set()
    while pending:
        for part in walk(pending.pop()):
            if type(part) is ParameterUse and part.name not in context.structural and part.name not in met:
                parameter = context.parameters[part.name]
                if parameter.value is None:
                    why = "is uncertain" if parameter.deviate else "has no value"
                    message = f"{what} must be known when the model is read, but `{part.name}` {why}"
                    frame.fault("E0306", message, written.span, f"give it a value, or pass --set {part.name}=VALUE")
                    return None
                met.add(part.name)
                pending.append(parameter.value)
    context.structural |= met
    try:
        value: Fraction | float = context.evaluator.value(quantity.expression)
    except QueryError as error:
        context.faults.extend(frame, error.diagnostics)
        return None
    return value


def fixed_whole(quantity: Quantity, written: tree.Expression, frame: Frame, what: str) -> int | None:
    value = fixed_value(quantity, written, frame, what)
    if value is None:
        return None
    if not -_LARGEST_WHOLE <= value <= _LARGEST_WHOLE:
        frame.fault("E0917", f"{what} cannot be beyond {_LARGEST_WHOLE:.0e}", written.span)
    elif value != int(value):
        hint = "round it with `floor` or `ceil`" if type(written) is not tree.Number else None
        frame.fault("E0305", f"{what} must be a whole number, but is {float(value)!r}", written.span, hint)
    else:
        return int(value)
    return None
