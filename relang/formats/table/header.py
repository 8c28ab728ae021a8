"""Finding the row of headings, and what each column holds."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from relang.diagnostics import Diagnostic, ModelError, Source, did_you_mean
from relang.formats.table.cells import Cell, Row, rows_of
from relang.formats.table.units import TableUnit, read_unit

MOST_TITLE_ROWS = 100

DIMENSIONS = {"reliability": 0, "probability": 0, "rate": -1, "mttf": 1}
"""The columns that hold a number, with its power of time."""

_HEADINGS = {
    "name": "name, component name, event name, tag, component, event, basic event, id, identifier, part, item",
    "label": "label, description",
    "reliability": "reliability, r",
    "probability": "probability, failure probability, probability of failure, unreliability, q",
    "rate": "rate, failure rate, lambda, λ, fit, fpmh",
    "mttf": "mttf, mtbf, mean time to failure",
    "law": "law, failure law, distribution",
    "unit": "unit, units",
    "note": "note, notes, comment, comments, remark, remarks, source, reference, manufacturer, supplier, location",
}
_ROLE_OF = {heading: role for role, headings in _HEADINGS.items() for heading in headings.split(", ")}
_LONGEST_FIRST = sorted((word for word, role in _ROLE_OF.items() if role in DIMENSIONS), key=len, reverse=True)
_WANTED = "a `name` column, and one or more of `reliability`, `probability`, `rate`, `mttf` and `law`"


class Column(NamedTuple):
    heading: Cell
    role: str | None  # None if the heading is not known
    word: str = ""  # the known part of the heading
    rest: str = ""  # what follows it, such as a unit

    @property
    def unit(self) -> TableUnit | None:
        return read_unit(self.rest or self.word)


class Table(NamedTuple):
    delimiter: str
    titles: list[Cell]
    columns: dict[int, Column]
    rows: Iterator[Row]

    def column(self, role: str) -> int | None:
        return next((place for place, column in self.columns.items() if column.role == role), None)


def find_table(source: Source) -> Table:
    """The table under the first row that reads as headings, with whichever delimiter finds most of them there."""
    stated = re.match(r'"?sep=([^\w\n"])"?.*\n', source.text)
    found, faults = [], []
    for delimiter in stated[1] if stated else ",;\t|":
        try:
            found += _tables(source, delimiter, stated.end() if stated else 0)
        except ModelError as error:
            faults.append(error)
    if not found:
        message = f"{source.name} has no row of headings" if source.text.strip() else f"{source.name} is empty"
        no_headings = ModelError(Diagnostic("E0640", message, source.line_span(1), f"a table needs {_WANTED}"))
        raise faults[0] if len(faults) == (1 if stated else 4) else no_headings
    table = max(found, key=lambda table: (_has_data(table.columns), sum(bool(c.role) for c in table.columns.values())))
    return table._replace(columns=_settled(table.columns))


def _tables(source: Source, delimiter: str, start: int) -> list[Table]:
    """A row with names and data is the headings. Failing that, one with names alone: a title could look like it."""
    best = None
    titles: list[Cell] = []
    for index, row in enumerate(islice(rows_of(source, delimiter, start), MOST_TITLE_ROWS + 1)):
        columns = {place: _column(cell) for place, cell in row.items()}
        if any(column.role == "name" for column in columns.values()) and (best is None or _has_data(columns)):
            best = Table(delimiter, list(titles), columns, islice(rows_of(source, delimiter, start), index + 1, None))
            if _has_data(columns):
                break
        titles += row.values()
    return [best] if best else []


def _has_data(columns: dict[int, Column]) -> bool:
    return any(column.role in (*DIMENSIONS, "law") for column in columns.values())


def _column(heading: Cell) -> Column:
    text = " ".join(re.sub(r"_|(?<=[a-z])-(?=[a-z])", " ", heading.narrow[:200].casefold()).strip("#*: ").split())
    if text in _ROLE_OF:
        return Column(heading, _ROLE_OF[text], text)
    for word in _LONGEST_FIRST:
        rest = text.removeprefix(word)
        # A lone letter is a subscript, as in MTTF_D for dangerous failures, unless it can only be a unit.
        if rest != text and not rest[0].isalnum() and rest not in (" d", " s", " a"):
            unit = re.sub(r"[()\[\]]", "", rest).strip(" ,").removeprefix("in ")
            if read_unit(unit):
                return Column(heading, _ROLE_OF[word], word, unit)
            # Other words in brackets must be refused if they are no synonym. Without, they make another heading.
            if len(word) > 1 and rest.strip()[0] in "([/":
                says_nothing = unit == "-" or _ROLE_OF.get(unit) == _ROLE_OF[word]
                return Column(heading, _ROLE_OF[word], word, "" if says_nothing else unit)
    return Column(heading, None)


def _settled(columns: dict[int, Column]) -> dict[int, Column]:
    """Refuse headings that leave a doubt."""
    names = [column for column in columns.values() if column.role == "name"]
    first = min(names, key=lambda column: list(_ROLE_OF).index(column.word))
    # Beside `name`, a column such as `id` or `part` is just more information.
    columns = {p: c._replace(role="note") if c in names and c.word != first.word else c for p, c in columns.items()}
    faults = []
    seen: dict[object, Column] = {}
    for column in columns.values():
        heading, role = column.heading, column.role
        if role in DIMENSIONS and column.rest and (not column.unit or column.unit.dimension != DIMENSIONS[role]):
            example = {0: "%", -1: "/h, /y or FIT", 1: "h, d or y"}[DIMENSIONS[role]]
            faults.append(heading.diagnostic("E0642", f"`{column.rest}` is not a unit of `{role}`", f"use {example}"))
        elif role not in (None, "note") and (other := seen.setdefault((role, column.unit), column)) is not column:
            faults.append(heading.diagnostic("E0642", f"{other.heading.address} is already the `{role}` column"))
        elif role is None and not _has_data(columns):
            hint = did_you_mean(heading.text, _ROLE_OF) or f"a table needs {_WANTED}"
            faults.append(heading.diagnostic("E0642", f"the heading {heading.shown} is not understood", hint))
    if faults:
        raise ModelError(*faults)
    return columns


def unread_columns(table: Table) -> Iterator[Diagnostic]:
    for column in table.columns.values():
        if column.role is None:
            hint = did_you_mean(column.heading.text, (*DIMENSIONS, "law", "label", "unit"))
            if re.search("repair|mttr|test|interval|shape|scale", column.heading.text.casefold()):
                hint = "such data goes in a `law` column, as in repairable(1e-4 /h, mttr = 8 h)"
            yield column.heading.diagnostic("W0640", f"the column {column.heading.shown} is not read", hint)
