"""The short cut for large models: runs of plain definitions are matched as text, and never become elements.

A plain gate is one connective over names. A plain basic event has a number for its law, or the same text as an earlier
event. Nothing here reports a fault: at the first doubt, the model is read again element by element.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from relang.diagnostics import Source, Span
from relang.formats.openpsa.symbols import NameSpace, Symbol
from relang.syntax import tree

# These accept only what is well-formed XML, since Expat does not see it. A space stands for any white space.
_HEAD = r"""
(<define-(?:gate()|basic-event)\s+name="([\w.-]{1,99})"(?:\s+role="(private|public)")? >)
 (?:<label>([^<>&\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]*+)</label> )?"""
_FORMULA = r"""
<(?P<operator>and|or|not|atleast)(?:\s+min="([0-9]{1,9})")? >
((?: <(?:gate|basic-event|house-event|event)\s+name="[\w.-]++" />)++) </(?P=operator)> </define-gate>"""
_NUMBER = r"""<float\s+value="([0-9]{1,20}(?:\.[0-9]{1,40})?(?:[eE][+-]?0?[0-9]{1,2})?)" />"""
_LAW = rf"""
(?:({_NUMBER})|(<exponential>) {_NUMBER} <(?:system-)?mission-time /> </exponential>
|((?:</?(?!define-|label|attributes)\w[^<>]*+> )++)) </define-basic-event>"""
_HIDDEN = r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)"
_PATTERN = f"{_HEAD}(?(2){_FORMULA}|{_LAW}) |{_HIDDEN}"
_DEFINITION = re.compile(_PATTERN.replace("\n", "").replace(" ", r"\s*+").replace(r"\s", r"[ \t\n]"), re.A | re.S)
_REFERENCE = re.compile(r'<([a-z-]+)\s+name="([^"]+)')
_ONE = re.compile(r"1(\.0+)?([eE][+-]?0+)?")
_DRAW = re.compile("deviate|histogram")  # each event has its own draw of these

_new = tuple.__new__

Formula: TypeAlias = tuple[str, int, str]  # the connective, its `min`, and the text of its inputs
Likeness: TypeAlias = tuple[int, Span]  # where an earlier event with the same law begins, and this one's law
Row: TypeAlias = tuple[str, str | None, str | None, Span, Formula | None, tree.Stated | Likeness | None]
"""The name, the role, the label, the start tag, and a gate's formula or an event's law."""


class NotPlainError(Exception):
    """The short cut cannot vouch for this model."""


class Run:
    """Plain definitions with nothing between them."""

    def __init__(self, start: int) -> None:
        self.start = self.end = start
        self.rows: list[Row] = []
        self.symbols: Sequence[Symbol] = ()  # of the rows, once the container is known


def find_runs(source: Source) -> list[Run]:
    runs: list[Run] = []
    run = Run(-1)
    firsts: dict[str, int] = {}
    for match in _DEFINITION.finditer(source.text):
        head, _, name, role, label, operator, least, inputs, _, chance, _, rate, other = match.groups()
        start, end = match.span()
        formula = None
        law: tree.Stated | Likeness | None = None
        if operator and (operator == "atleast") == (least is not None):
            formula = operator, int(least or 0), inputs
        elif chance and (float(chance) < 1 or _ONE.fullmatch(chance)):
            law = _new(tree.Stated, ("probability", chance, _new(Span, (source, match.start(9), match.end(9)))))
        elif rate:
            law = _new(tree.Stated, ("exponential", rate, _new(Span, (source, match.start(11), match.end(11)))))
        elif other and firsts.setdefault(other, start) < start and not _DRAW.search(other):
            law = firsts[other], Span(source, match.start(13), match.start(13) + other.index(">") + 1)
        else:
            continue
        if start != run.end:
            runs.append(run := Run(start))
        run.end = end
        run.rows.append((name, role, label, _new(Span, (source, start, start + len(head))), formula, law))
    return runs


def translate_run(run: Run, events: NameSpace, laws: Mapping[int, tuple[tree.Call, Span]]) -> tree.Plain:
    """`laws` holds the law of each event that was read as an element, and where it is written, by the event's start."""
    declared, values = [], []
    scope = run.symbols[0].scope
    value: tree.Connective | tree.Stated | tree.Call
    for symbol, (_, _, label, span, formula, law) in zip(run.symbols, run.rows, strict=True):
        text = _new(tree.Text, (label, span)) if label and (label := " ".join(label.split())) else None
        declared.append(_new(tree.Declared, (_new(tree.Part, (symbol.name, (), True, span)), text)))
        if formula:
            value = _connective(formula, scope, events)
        elif type(law) is tree.Stated:
            value = law
        elif law and law[0] in laws:
            value, written_at = laws[law[0]]
            if value.span == written_at:  # and not in a parameter that names the law
                value = _new(tree.Call, (value.function, value.arguments, law[1]))
        else:
            raise NotPlainError
        values.append(value)
    return tree.Plain(tuple(declared), tuple(values), Span(span.source, run.start, run.end))


def _connective(formula: Formula, scope: str, events: NameSpace) -> tree.Connective:
    operator, least, text = formula
    inputs = []
    for kind, name in _REFERENCE.findall(text):
        symbol = events.find(name, scope, kind)
        if symbol is None or (kind != symbol.kind and kind != "event"):
            raise NotPlainError
        symbol.is_used = True
        inputs.append(symbol.name)
    count = len(inputs)
    if (operator == "not" and count > 1) or (operator == "atleast" and not 1 <= least <= count):
        raise NotPlainError
    if len(set(inputs)) < count:
        raise NotPlainError
    return _new(tree.Connective, ("or" if operator == "and" and count == 1 else operator, least, inputs))
