"""A short cut for the indices that loops repeat, which are nearly always sums and products of whole numbers."""

from __future__ import annotations

from fractions import Fraction
from operator import add, mul, sub

from relang.flat.expressions import Constant, ParameterUse
from relang.semantics.checks.values import value_of
from relang.semantics.dimensions import BARE, OPEN
from relang.semantics.names.scopes import Frame, Variable
from relang.syntax import bounds, tree

_QUICK_DEPTH = 6
_QUICK_OPERATORS = {"+": add, "-": sub, "*": mul}


def quick_whole(expression: tree.Expression, frame: Frame, depth: int = 0) -> int | None:
    """The value of `+ - *` of whole numbers. For anything else, None."""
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
        return total if total is not None and abs(total) <= bounds.WHOLE_NUMBER else None
    if depth < _QUICK_DEPTH and type(expression) is tree.Group and len(expression.items) == 1:
        return quick_whole(expression.items[0], frame, depth + 1)
    return None


def _known_whole(name: str, frame: Frame) -> int | None:
    """A parameter or an argument, once it has shaped the model by the long way, with all of its checks."""
    found = frame.visible(name)
    if type(found) is not Variable or not found.quantity or found.declared.name.quoted or "-" in name:
        return None
    expression = found.quantity.expression
    has_shaped = type(expression) is ParameterUse and expression.name in frame.scope.parameters.structural
    if not (has_shaped or type(expression) is Constant) or found.quantity.dimension not in (BARE, OPEN):
        return None
    value = value_of(expression, frame.scope.parameters.evaluator)
    return (
        int(value) if type(value) is Fraction and value.denominator == 1 and abs(value) <= bounds.WHOLE_NUMBER else None
    )
