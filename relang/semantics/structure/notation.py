"""Keeping the two notations apart: a block says when something works, a gate when it has failed."""

from __future__ import annotations

from typing import Literal

from relang.semantics.names import lookup
from relang.semantics.names.binding import report_comma
from relang.semantics.names.scopes import Array, Entry, Frame, Thing, Variable
from relang.syntax import tree
from relang.syntax.vocabulary import BLOCK_OPERATORS, GATE_OPERATORS

_IN_A_BLOCK = {
    "or": "write `parallel(a, b)` if either is enough to work, or `series(a, b)` if either failure fails it",
    "and": "write `series(a, b)` if both must work, or `parallel(a, b)` if it fails only when both have",
    "atleast": "write `kofn(k, ...)`, whose k counts the parts that must work",
    "spare": "write `standby(...)`, which is the same",
    "cuts": "write `paths(...)`, whose sets hold the parts that must work",
}
_IN_A_GATE = {
    "series": "write `or(a, b)`: a series has failed when any part has",
    "parallel": "write `and(a, b)`: a parallel block has failed when all of its parts have",
    "kofn": "write `atleast(k, ...)`, whose k counts the inputs that have failed",
    "standby": "write `spare(...)`, which is the same",
    "paths": "write `cuts(...)`, whose sets hold the inputs that have failed",
}


def _operator(value: tree.Expression) -> str | None:
    if type(value) is tree.Call:
        return value.function
    if type(value) is tree.Infix:
        return value.operators[0]
    if type(value) is tree.Prefix:
        return value.operator
    return "network" if type(value) is tree.Network else None


def check(value: tree.Expression, kind: str, frame: Frame) -> None:
    operator = _operator(value)
    if kind == "block" and operator in GATE_OPERATORS:
        hint = _IN_A_BLOCK.get(operator, "declare it as a `gate`, whose name a block can use")
        frame.fault("E0401", f"`{operator}` is an operator of gates, but this is a block", value.span, hint)
    elif kind == "gate" and (operator in BLOCK_OPERATORS or operator == "network"):
        hint = _IN_A_GATE.get(operator, "declare it as a `block`, whose name a gate can use")
        frame.fault("E0401", f"`{operator}` is an operator of blocks, but this is a gate", value.span, hint)


def kind_of_logic(
    value: tree.Expression, frame: Frame, truths: bool = False, unknown: bool = True
) -> Literal["block", "gate"] | None:
    """Where a thing or a number could stand: the notation of the expression, or None if it is a number.

    `truths` and `unknown` say whether `true` and `false`, and names that are not declared, count as things.
    """
    kind: Literal["block", "gate"] | None = None
    while True:
        operator = _operator(value)
        if operator in BLOCK_OPERATORS or operator == "network":
            return kind or "block"
        if type(value) is tree.Group:
            value = value.items[0]
        elif type(value) is tree.Name:
            if word := lookup.builtin(value, frame):
                return "gate" if truths and word in ("true", "false") else None
            found = _example(value, frame)
            if type(found) is not Variable or found.kind != "argument":
                return "gate" if (unknown if found is None else type(found) is Thing) else None
            if found.value is None:  # of a template that is checked without an instance
                return "gate" if unknown else None
            value, frame = found.value, found.frame
        elif operator not in GATE_OPERATORS:
            return None
        elif type(value) is tree.Infix or type(value) is tree.Prefix:
            # `and`, `or` and `not` also join comparisons, so their first operand decides.
            kind, value = "gate", value.operands[0] if type(value) is tree.Infix else value.operand
        else:
            return "gate"


def _example(name: tree.Name, frame: Frame) -> Entry | int | None:
    """What a name refers to, without working out its indices or reporting anything."""
    word = name.parts[0].name
    found = frame.visible(word.partition("-")[0] if lookup.is_subtraction(name, frame) else word)
    for part in name.parts:
        if part is not name.parts[0]:
            found = found.inner.names.get(part.name) if type(found) is Thing and found.inner else None
            found = None if isinstance(found, Entry) and found.kind == "argument" else found
        if isinstance(found, Array):
            found = next(iter(found.elements.values()), None)
    assert not isinstance(found, Array)
    return None if type(found) is Thing and lookup.is_subtraction(name, frame) else found


def report_no_logic(value: tree.Expression, kind: str, frame: Frame) -> None:
    joiners = "`series(...)` or `parallel(...)`" if kind == "block" else "`and` or `or`"
    what, hint = {
        tree.Number: ("a number", "declare a component with this chance, and use its name"),
        tree.Text: ("text", "a name goes in backticks, and a label before the `=`"),
        tree.Set: ("a set", f"leave out the braces, which are for `{'paths' if kind == 'block' else 'cuts'}(...)`"),
        tree.Group: ("a list", f"join them with {joiners}"),
    }.get(type(value), ("arithmetic", f"join things with {joiners}; a dash in a name has no spaces round it"))
    if not (type(value) is tree.Group and report_comma(value.items, frame)):
        frame.fault("E0205", f"this is {what}, but something that can fail belongs here", value.span, hint)


def report_array(name: tree.Name, target: Array | list[Entry], kind: str, spreads: bool, frame: Frame) -> None:
    text = name.span.text
    whole = f"{text}[{', '.join('*' * len(target.declared.name.indices))}]" if isinstance(target, Array) else text
    one, other = ("series", "parallel") if kind == "block" else ("or", "and")
    hint = f"write `{whole}` for all of its elements" if spreads else f"write `{one}({whole})` or `{other}({whole})`"
    frame.fault("E0409", f"`{text}` stands for several things, but one belongs here", name.span, hint)
