"""Delimited text to rows of cells. The `csv` module would not say where a cell stands."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from relang.diagnostics import Diagnostic, LimitError, ModelError, Source, Span

MOST_CELLS = 2_000_000  # that are not empty
MOST_COLUMNS = 1_000

_NARROW = {0xFEE0 + code: code for code in range(0x21, 0x7F)}


class Cell(NamedTuple):
    text: str  # unquoted, with each run of spaces of any kind as one plain space
    row: int  # from 1, as a spreadsheet counts
    column: int  # from 0
    span: Span  # inside any quotes

    @property
    def address(self) -> str:
        letters, rest = "", self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row}"

    @property
    def narrow(self) -> str:
        """The text with ASCII for the full-width letters, digits and signs that East Asian keyboards type."""
        return self.text if self.text.isascii() else self.text.translate(_NARROW)

    @property
    def shown(self) -> str:
        return f"`{self.text[:60]}{'...' * (len(self.text) > 60)}`"

    def diagnostic(self, code: str, message: str, hint: str | None = None) -> Diagnostic:
        return Diagnostic(code, f"cell {self.address}: {message}", self.span, hint)

    def fault(self, code: str, message: str, hint: str | None = None) -> ModelError:
        return ModelError(self.diagnostic(code, message, hint))


Row: TypeAlias = dict[int, Cell]
"""The cells that are not empty, by column."""


def rows_of(source: Source, delimiter: str, start: int = 0) -> Iterator[Row]:
    """The rows that hold anything."""
    mark = re.escape(delimiter)
    pattern = re.compile(rf'([\s{mark}]*+)(?:"((?:[^"]++|"")*+)")?([^\n{mark}]*+)')
    row: Row = {}
    number, column = 1, 0
    for count, match in enumerate(pattern.finditer(source.text, start)):
        gap, quoted, plain = match.groups()
        if count > MOST_CELLS:
            raise LimitError(Diagnostic("E0953", f"{source.name} has more than {MOST_CELLS:,} cells"))
        if "\n" in gap:
            if row:
                yield row
            row, number, column = {}, number + gap.count("\n"), 0
        column += gap.count(delimiter, gap.rfind("\n") + 1)
        if quoted is None:
            text, span = plain, Span(source, match.start(3), match.start(3) + len(plain.rstrip()))
        else:
            text, span = quoted.replace('""', '"'), Span(source, *match.span(2))
        cell = Cell(" ".join(text.replace("\u200b", "").replace("\ufeff", "").split()), number, column, span)
        if plain.startswith('"') or (quoted is not None and plain.strip()):
            hint = 'put the whole cell in quotes, and double each quote inside it: "2"" valve"'
            raise cell.fault("E0641", "its opening quote is not closed at the end of the cell", hint)
        if cell.text and column >= MOST_COLUMNS:
            raise cell.fault("E0953", f"a table may have up to {MOST_COLUMNS:,} columns")
        if cell.text:
            row[column] = cell
    if row:
        yield row
