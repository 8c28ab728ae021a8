"""The numbers in cells, with either decimal mark, groups of thousands and units."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from relang.formats.table.cells import NEVER_CALCULATED, Cell
from relang.formats.table.units import TableUnit, read_unit, with_carets

_NUMBER = re.compile(
    r"([+-]?) ?((?:[0-9.,]|(?<=[0-9])[ '’](?=[0-9]{3})|(?!))++)"
    r"(?:(?: ?[eE]| ?[x×*·] ?10(?:\^|(?=-)))([+-]?[0-9]{1,9}))?(.*)"
)
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")


class Quantity(NamedTuple):
    digits: str  # with a sign if negative, a decimal point, and no groups
    exponent: int
    unit: TableUnit | None

    @property
    def size(self) -> float:
        return float(f"{self.digits}e{self.exponent}")

    @property
    def is_zero(self) -> bool:
        return not self.digits.strip("-0.")


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that the table's numbers show they use, if they agree."""
    marks: set[str] = set()
    for cell in cells:
        match = _parts(cell)
        if match and not cell.stored:
            readings = [mark for mark in ".," if _plain(match[2], mark)]
            marks.update(readings if len(readings) == 1 else ())
    return marks.pop() if len(marks) == 1 else None


def read_quantity(cell: Cell, mark: str | None, is_probability: bool) -> Quantity:
    hint: str | None
    if re.match(r"\d{4}-\d\d-\d\d|\d\d?([./-])\d\d?\1\d{2,4}$", cell.text):
        hint = "a spreadsheet may have made it of a number such as 1.5: format the cell as a number, and type it again"
        raise cell.fault("E0643", f"{cell.shown} is a date, not a number", hint)
    if cell.text == NEVER_CALCULATED:
        hint = "open the workbook in a spreadsheet, recalculate it and save it"
        raise cell.fault("E0643", "its formula has no stored value", hint)
    match = _parts(cell)
    readings = {m: digits for m in ".," if match and (digits := _plain(match[2], m))}
    if not match or not readings:
        hint = "this is a spreadsheet's error value" if cell.text.startswith("#") else None
        hint = hint or "leave the cell empty if there is no data; a formula goes in a `law` column"
        raise cell.fault("E0643", f"{cell.shown} is not a number", hint)
    sign, written, exponent, rest = match.groups()
    unit = read_unit(rest) if rest else None
    # In `5 1000 h` the digits are no scale.
    if rest and (not unit or (unit.power and re.match(r" ?\d", rest))):
        hint = "the units are %, s, min, h, d, y, /h and the like, and FIT"
        raise cell.fault("E0643", f"{cell.shown} is not a number with a known unit", hint)
    if either := _EITHER_WAY.fullmatch(written):
        # No probability is in the thousands, even in percent, and nobody groups the digits before an exponent.
        mark = either[1] if is_probability or exponent or cell.stored else mark
        if mark is None:
            small, large = readings[either[1]], written.replace(either[1], "")
            hint = f"write {large} or {written.rstrip('0').rstrip('.,') if written[-1] == '0' else written + '0'}"
            raise cell.fault("E0644", f"{cell.shown} could be {small} or {large}", hint)
        readings = {mark: readings[mark]}
    return Quantity(sign.strip("+") + next(iter(readings.values())), int(exponent or 0), unit)


def _parts(cell: Cell) -> re.Match[str] | None:
    # An apostrophe in front keeps a spreadsheet from reformatting a cell.
    text = cell.text if cell.text.isascii() else with_carets(cell.narrow).replace("−", "-").replace("–", "-")
    return _NUMBER.fullmatch(text.removeprefix("'"))


def _plain(written: str, mark: str) -> str | None:
    """The number with this as its decimal mark, if it can be read so."""
    whole, _, fraction = written.partition(mark)
    if not re.fullmatch(r"[0-9]*|[1-9][0-9]{0,2}([.,'’ ])[0-9]{3}(?:\1[0-9]{3})*", whole):
        return None
    if not (fraction.isdigit() or (whole and not fraction)):
        return None
    return (re.sub("[^0-9]", "", whole) or "0") + (f".{fraction}" if fraction else "")
