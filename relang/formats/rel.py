"""The syntax trees of a model's files, in whichever format they came, as the text of one .rel file."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from inspect import cleandoc

from relang.diagnostics import Diagnostic, QueryError, Source, Span
from relang.editing.formatter.formatting import format_statements
from relang.formats import building
from relang.syntax import tree
from relang.syntax.parser import parse

_NOWHERE = Span(Source("", ""), 0, 0)


def write_rel(
    files: Sequence[tree.File], settings: Mapping[str, tree.Expression], top: str | None, hours: float | None
) -> str:
    """`top` is written in place of the files' own, of which an imported one may not count. So are `hours`, if given."""
    dropped: set[type] = {tree.Import, tree.Query, tree.Top}
    statements: list[tree.Statement] = []
    notes = []
    if hours is not None:
        dropped.add(tree.Mission)
        statements.append(tree.Mission(tree.Number(repr(float(hours)).removesuffix(".0"), "h", _NOWHERE), _NOWHERE))
    unset = dict(settings)
    for file in files:
        places = []
        for statement in file.statements:
            places.append(len(statements))
            if type(statement) not in dropped:
                statements += [_with_setting(each, unset) for each in building.unpacked(statement)]
        places.append(len(statements))
        notes += [(places[index], note) for index, note in _notes(file)]
    for name in unset:
        message = f"`{name}` is declared in an array, a loop or a template, so its setting cannot be written"
        raise QueryError(Diagnostic("E0663", message, hint="convert without it, and edit the result"))
    if top:
        statements.append(tree.Top(_name(top, statements), _NOWHERE))
    return format_statements(statements, notes)


def _notes(file: tree.File) -> Iterator[tuple[int, str]]:
    """A comment goes above the statement on whose lines it stood, or else above the next."""
    for index, note in file.notes:
        yield index, cleandoc(note).strip()
    if file.comments:
        source = file.source
        last_lines = [source.position(statement.span.end)[0] for statement in file.statements]
        for comment in file.comments:
            line = source.position(comment.start)[0]
            yield bisect_right(last_lines, line - 1), comment.text.removeprefix("#").removeprefix(" ")


def _with_setting(statement: tree.Statement, unset: dict[str, tree.Expression]) -> tree.Statement:
    if not isinstance(statement, tree.Param | tree.House) or statement.declared.name.name not in unset:
        return statement
    value = unset.pop(statement.declared.name.name)
    if isinstance(statement, tree.House):
        return statement._replace(value=value)
    return statement._replace(value=value, uncertain=False)


def _name(spelled: str, statements: Sequence[tree.Statement]) -> tree.Name:
    """A name as results spell it: either one that was declared so, or a path such as `train[1].pump`."""
    if spelled not in building.declared_names(statements):
        match parse(Source("", f"top {spelled}")).statements:
            case (tree.Top(name),):
                return name
    return building.name(spelled, _NOWHERE)
