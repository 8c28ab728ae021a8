"""Where text needs backticks and brackets to be read back as the tree that it came from."""

from __future__ import annotations

from relang.syntax import tree
from relang.syntax.vocabulary import COMPARISONS, CONTEXTUAL_WORDS, UNITS, spell_name

LEADING_COUNTS = {"kofn": 1, "atleast": 1, "between": 2}  # arguments that are arithmetic, in the midst of logic

_LEVELS = (["or"], ["xor"], ["and"], ["not"], COMPARISONS, ["+", "-"], ["*", "/"], ["sign"], ["^"])
_TIGHTNESS = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators}


def spell_part(part: tree.Part, in_logic: bool) -> str:
    """Without the backticks that make no difference. A part that has them is never a word or a subtraction."""
    if part.quoted and (part.name in CONTEXTUAL_WORDS or (part.name in UNITS and not in_logic)):
        return f"`{part.name}`"
    return spell_name(part.name, dashes=in_logic or not part.quoted)


def spell_function(name: str) -> str:
    return name if name in ("and", "or", "xor", "not") else spell_name(name, dashes=False)


def needs_brackets(operand: tree.Expression, parent: tree.Infix | tree.Prefix) -> bool:
    if not isinstance(operand, tree.Infix | tree.Prefix):
        return False
    inner, outer = _tightness(operand), _tightness(parent)
    return inner < outer or (inner == outer and isinstance(parent, tree.Infix))


def joins_into_rate(infix: tree.Infix, index: int) -> bool:
    """Whether the operator at `index` divides a number by a name such as `h`, which on one line would be its unit."""
    if infix.operators[index] != "/":
        return False
    left, right = infix.operands[index : index + 2]
    while isinstance(left, tree.Infix | tree.Prefix):
        left = left.operands[-1] if isinstance(left, tree.Infix) else left.operand
    while isinstance(right, tree.Infix):
        right = right.operands[0]
    if not isinstance(left, tree.Number) or left.unit or not isinstance(right, tree.Name):
        return False
    part = right.parts[0]
    return not part.quoted and "/" + part.name.partition("-")[0] in UNITS


def _tightness(operation: tree.Infix | tree.Prefix) -> int:
    if isinstance(operation, tree.Infix):
        return _TIGHTNESS[operation.operators[0]]
    return _TIGHTNESS["not" if operation.operator == "not" else "sign"]
