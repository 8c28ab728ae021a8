"""The syntax tree. Logic and arithmetic share one expression form; the semantic checks tell them apart."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple, TypeAlias

from relang.diagnostics import Diagnostic, Source, Span


class Number(NamedTuple):
    digits: str  # as written, without a sign
    unit: str | None  # without spaces: "h", "/h", "FIT", "%"
    span: Span


class Text(NamedTuple):
    value: str
    span: Span


class Part(NamedTuple):
    """One step of a name, such as `train[2]` in `train[2].pump`."""

    name: str  # without backticks, in Unicode form NFC
    indices: tuple[Expression, ...]
    quoted: bool
    span: Span


class Name(NamedTuple):
    """Also `true`, `false` and `time`, which are not reserved."""

    parts: tuple[Part, ...]
    span: Span


class Range(NamedTuple):
    low: Expression
    high: Expression
    span: Span


class Star(NamedTuple):
    span: Span


class Argument(NamedTuple):
    name: str | None
    value: Expression
    span: Span


class Call(NamedTuple):
    function: str
    arguments: tuple[Argument, ...]
    span: Span


class Prefix(NamedTuple):
    operator: Literal["not", "-", "+"]
    operand: Expression
    span: Span


class Infix(NamedTuple):
    """A run of operators of one precedence, held flat so that a long one is not deep."""

    operands: tuple[Expression, ...]
    operators: tuple[str, ...]
    span: Span


class Group(NamedTuple):
    """Round brackets: one item in an expression, one or more in a network's route."""

    items: tuple[Expression, ...]
    span: Span


class Set(NamedTuple):
    items: tuple[Expression, ...]
    span: Span


class Network(NamedTuple):
    connecting: tuple[Expression, ...] | None
    body: tuple[Statement, ...]
    span: Span


Expression: TypeAlias = Number | Text | Name | Range | Star | Call | Prefix | Infix | Group | Set | Network


class Declared(NamedTuple):
    name: Part
    label: Text | None


class Mission(NamedTuple):
    time: Expression
    span: Span


class Param(NamedTuple):
    declared: Declared
    value: Expression | None
    uncertain: bool  # `~`: the value is a call of a deviate
    span: Span


class Components(NamedTuple):
    keyword: Literal["component", "event"]
    declared: tuple[Declared, ...]
    law: Call | None  # or a template
    span: Span


class House(NamedTuple):
    declared: Declared
    value: Expression
    span: Span


class Definition(NamedTuple):
    keyword: Literal["block", "gate"]
    declared: Declared
    value: Expression
    span: Span


class Top(NamedTuple):
    name: Name
    span: Span


class CommonCause(NamedTuple):
    declared: Declared
    members: tuple[Expression, ...]
    model: Call
    span: Span


class Require(NamedTuple):
    condition: Expression
    label: Text | None
    span: Span


class Import(NamedTuple):
    path: Text
    span: Span


class Template(NamedTuple):
    declared: Declared
    parameters: tuple[Part, ...]
    body: tuple[Statement, ...]
    span: Span


class For(NamedTuple):
    variable: Part
    range: Range
    body: tuple[Statement, ...]
    span: Span


class Junctions(NamedTuple):
    names: tuple[Part, ...]
    span: Span


class Hop(NamedTuple):
    arrow: Literal["->", "--"]
    target: Expression
    via: Expression | None


class Route(NamedTuple):
    origin: Expression
    hops: tuple[Hop, ...]
    span: Span


class Query(NamedTuple):
    """A bare expression, typed at the prompt."""

    value: Expression
    span: Span


Statement: TypeAlias = (
    Mission
    | Param
    | Components
    | House
    | Definition
    | Top
    | CommonCause
    | Require
    | Import
    | Template
    | For
    | Junctions
    | Route
    | Query
)


class File(NamedTuple):
    """All that could be read of one input, and what was wrong with the rest."""

    source: Source
    statements: tuple[Statement, ...]
    comments: tuple[Span, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    default_mission: Expression | None = None  # what the format assumes when no file states a mission
    notes: tuple[tuple[int, str], ...] = ()  # remarks of another format, each with the statement that it precedes
    damaged: tuple[Span, ...] = ()  # the statements that could not be read
    lost_names: frozenset[str] = frozenset()  # what those may declare; ANY_NAME if it could be anything


ANY_NAME = ""


def unreadable(source: Source, *diagnostics: Diagnostic) -> File:
    return File(source, (), diagnostics=diagnostics, lost_names=frozenset([ANY_NAME]))


def through_loops(statements: Iterable[Statement]) -> Iterator[Statement]:
    """The statements in order, with each loop's body once in the place of the loop."""
    pending = list(statements)[::-1]
    while pending:
        statement = pending.pop()
        if type(statement) is For:
            pending += statement.body[::-1]
        else:
            yield statement


def declared_by(statement: Statement) -> tuple[Declared, ...]:
    """The names that expressions can refer to. Templates and common-cause groups have names of another kind."""
    if type(statement) is Junctions:
        return tuple(Declared(part, None) for part in statement.names)
    if type(statement) is Components:
        return statement.declared
    return (statement.declared,) if isinstance(statement, Definition | Param | House) else ()


def word_span(part: Part) -> Span:
    """Where a part's name stands, with its backticks and without its indices."""
    text = part.span.text if part.indices else ""
    if not text or (part.quoted and text.count("`") < 2):  # another format's spans do not hold .rel text
        return part.span
    length = text.index("`", 1) + 1 if part.quoted else len(text.partition("[")[0].partition("#")[0].rstrip())
    return part.span._replace(end=part.span.start + length)


def outline(node: object) -> list[object]:
    """A tree, or a tuple of trees, as a flat list without spans: equal for trees that differ only in layout."""
    flat: list[object] = []
    pending = [node.statements if isinstance(node, File) else node]
    while pending:
        part = pending.pop()
        if not isinstance(part, tuple):
            flat.append(part)
        elif not isinstance(part, Span):
            flat.append((type(part).__name__, len(part)))
            pending.extend(reversed(part))
    return flat
