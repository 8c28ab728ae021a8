"""Telling the rows that declare components from sub-headings, footnotes and totals."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Container
from typing import Literal

from relang.formats.table.cells import Cell, Row
from relang.formats.table.columns import DIMENSIONS, FAILURE_DATA
from relang.formats.table.header import Table, is_words
from relang.formats.table.units import mentions, read_unit
from relang.syntax import tree

_SUMMARIES = ("total", "totals", "subtotal", "grand total", "sum", "average")
_LIKE_A_SUMMARY = re.compile(r"(?:(?:sub.?)?total[es]?|summe|gesamt\w*|somme|suma|итого|合计|合計)(?:[ :].*)?|.* total")
_CALL = re.compile(r"[a-z_]+\(")
_LEAD_IN = re.compile(r"(?:notes?|nb|sources?|remarks?|legend)(?: ?\d+)?|.*:|[*†‡#].*|[(\[]\w[)\]]")


class RowKinds:
    """`used` gives the words of the rest of the model: whatever it refers to is a component."""

    def __init__(self, table: Table, used: Callable[[], Container[str]]) -> None:
        self._used = used
        self._has_data = table.has_data
        self._name_column = table.column("name") or 0
        self._headings = {place: column.heading.text for place, column in table.columns.items()}
        self._values = [place for place, column in table.columns.items() if column.role in (*DIMENSIONS, *FAILURE_DATA)]

    def of(self, row: Row) -> Literal["component", "either", "headings", "summary", "text"]:
        """`either` is a lone word in lower case, which is declared, but could also be about units."""
        if all(self._headings.get(place) == cell.text for place, cell in row.items()) and (
            len(row) > 1 or len(self._headings) == 1
        ):
            return "headings"  # repeated on each page, or by pasting tables together
        if len(row) == 1 and next(iter(row.values())).text.startswith("# "):
            return "text"
        name = row.get(self._name_column)
        values = [row[place] for place in self._values if place in row]
        if name is None:
            if any(_LIKE_A_SUMMARY.fullmatch(cell.text.casefold()) for cell in row.values()):
                return "summary"
            return "text" if all(is_words(value) and not _CALL.match(value.text) for value in values) else "component"
        text = name.text.casefold()
        if text.rstrip(":") in _SUMMARIES or (_LIKE_A_SUMMARY.fullmatch(text) and not self._is_used(name)):
            return "summary"
        has_value = any(
            value.is_blank or value.text[0].isdigit() or not is_words(value) or _CALL.match(value.text)
            for value in values
        )
        if has_value or not self._has_data or self._is_used(name):
            return "component"
        if _LEAD_IN.fullmatch(text) or mentions(name.text) or (len(text) > 1 and read_unit(text)):
            return "text"
        if values or re.fullmatch(r"`.*`|.*\[[0-9., ]+\]|[\w./-]*[\d_-][\w./-]*", name.text):
            return "component"
        return "either" if re.fullmatch("[a-z]+", name.text) else "text"

    def _is_used(self, name: Cell) -> bool:
        return unicodedata.normalize("NFC", name.text) in self._used()


def name_in(cell: Cell, guessed: bool) -> tree.Part:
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
