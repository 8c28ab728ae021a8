"""A table to a syntax tree: each row declares one component."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence

from relang.diagnostics import Diagnostic, ModelError, Source
from relang.formats.faults import Faults, HopelessError
from relang.formats.table.cells import Cell, Row
from relang.formats.table.header import Table, find_table, unread_columns
from relang.formats.table.laws import RowLaws
from relang.garbage import collector_paused
from relang.limits import current_budget
from relang.syntax import tree
from relang.syntax.decoding import decode

_SUMMARIES = ("total", "totals", "subtotal", "grand total", "sum", "average")


def read_table(data: bytes, name: str, options: Sequence[tree.Argument] = ()) -> tree.File:
    source = Source(name, "")
    try:
        source, _, guessed = decode(data, name)
        with collector_paused():
            table = find_table(source)
            if not (rows := list(table.rows)):
                heading = next(iter(table.columns.values())).heading
                return tree.File(source, (), diagnostics=(heading.diagnostic("W0643", "the table has no rows"),))
            return _translate(source, table, rows, guessed)
    except (ModelError, HopelessError) as error:
        return tree.unreadable(source, *error.diagnostics)


def _translate(source: Source, table: Table, rows: Sequence[Row], guessed: bool) -> tree.File:
    laws = RowLaws(table, rows)
    statements: list[tree.Statement] = []
    notes = [(0, title.text) for title in table.titles]
    faults, summaries = Faults(), []
    headings = {place: column.heading.text for place, column in table.columns.items()}
    name_column, label_column = table.column("name") or 0, table.column("label")
    budget = current_budget()
    for row in rows:
        budget.check()
        texts = {place: cell.text for place, cell in row.items()}
        first = next(iter(row.values()))
        if texts == headings:  # repeated on each page, or by pasting tables together
            continue
        if len(row) == 1 and first.text.startswith("# "):
            notes.append((len(statements), first.text[2:]))
            continue
        if texts.get(name_column, "").casefold().rstrip(":") in _SUMMARIES:
            hint = "if it is a component, put its name in backticks"
            summaries.append(
                row[name_column].diagnostic("W0643", "this row is taken for a summary, and is not read", hint)
            )
            continue
        declared = law = None
        try:
            if name_column not in row:
                raise first.fault("E0648", "this row has no name", "remove the row, or name its component")
            label = None if label_column is None else row.get(label_column)
            declared = tree.Declared(_name(row[name_column], guessed), label and tree.Text(label.text, label.span))
            _refuse_stray_cells(row, table)
            law = laws.law(row)
        except ModelError as error:
            faults.take(error)
        if declared:
            spare = [place for place in row if place in headings and table.columns[place].role in (None, "note")]
            notes += [(len(statements), f"{headings[place]}: {texts[place]}") for place in spare]
            statements.append(tree.Components("component", (declared,), law, declared.name.span))
    faults += [*summaries, *unread_columns(table), *laws.warnings(), *(_guess_warning(rows) if guessed else ())]
    lost = frozenset([tree.ANY_NAME] if any(fault.code == "E0649" for fault in faults) else [])
    return tree.File(source, tuple(statements), diagnostics=tuple(faults), notes=tuple(notes), lost_names=lost)


def _name(cell: Cell, guessed: bool) -> tree.Part:
    """Any text is a name; only `pump[2]` and `cell[1..3, 2]` are taken apart, as elements of an array."""
    text = unicodedata.normalize("NFC", cell.text)
    # Western words do not run to three accented letters in a row; Cyrillic or Greek read as Windows-1252 does.
    if guessed and re.search("[^\0-\x7f]{3}|\ufffd", text):
        raise cell.fault("E0649", f"{cell.shown} is in a code page that cannot be told", "save the table as CSV UTF-8")
    if re.fullmatch("`[^`]+`", text):
        return tree.Part(text[1:-1], (), True, cell.span)
    if "`" in text or not text.replace("\u200c", "").replace("\u200d", "").isprintable():
        raise cell.fault("E0649", f"the name {text[:60]!r} holds a backtick or a character that cannot be shown")
    array = re.fullmatch(r"([^\[\]]*[^\[\] ]) ?\[([0-9., ]+)\]", text)
    bounds_of = [re.fullmatch(r" ?([0-9]+)(?: ?\.\. ?([0-9]+))? ?", i) for i in array[2].split(",")] if array else []
    if not array or not all(bounds_of):
        return tree.Part(text, (), True, cell.span)
    indices = []
    for match in filter(None, bounds_of):
        low, *high = (tree.Number(digits, None, cell.span) for digits in match.groups() if digits)
        indices.append(tree.Range(low, high[0], cell.span) if high else low)
    return tree.Part(array[1], tuple(indices), True, cell.span)


def _refuse_stray_cells(row: Row, table: Table) -> None:
    """Columns in front of the table may number its rows. A cell behind it is a sign that the row has slipped."""
    first = min(table.columns)
    for place, cell in row.items():
        if place > first and place not in table.columns:
            hint = f"give the column a heading; a cell that holds a {table.delimiter!r} must be in quotes"
            raise cell.fault("E0648", f"{cell.shown} stands under no heading", hint)


def _guess_warning(rows: Sequence[Row]) -> Iterator[Diagnostic]:
    if cell := next((cell for row in rows for cell in row.values() if not cell.text.isascii()), None):
        message = f"the table is not UTF-8, so it is read as Windows-1252, which gives {cell.shown}"
        yield cell.diagnostic("W0641", message, "if that is wrong, save it as CSV UTF-8")
