"""The law that a row gives its component."""

from __future__ import annotations

import re
from collections.abc import Sequence

from relang.diagnostics import Diagnostic, Source
from relang.formats import building
from relang.formats.table.cells import Cell, Row
from relang.formats.table.header import DIMENSIONS, Column, Table
from relang.formats.table.numbers import Quantity, decimal_mark, read_quantity
from relang.formats.table.units import TableUnit, read_unit, unit_mentioned
from relang.syntax import tree

_LAW_OF = {"reliability": "reliability", "probability": "probability", "rate": "exponential", "mttf": "exponential"}


class RowLaws:
    def __init__(self, table: Table, rows: Sequence[Row]) -> None:
        self.table = table
        self._numeric = [place for place, column in table.columns.items() if column.role in DIMENSIONS]
        self._law_column, self._unit_column = table.column("law"), table.column("unit")
        self._mark = decimal_mark(row[place] for row in rows for place in self._numeric if place in row)
        self._title_unit = next(filter(None, (unit_mentioned(title.text) for title in table.titles)), None)
        self._first_bare: dict[int, Cell] = {}
        self._first_in_other_unit: dict[int, Cell] = {}

    def law(self, row: Row) -> tree.Call | None:
        cells = [row[place] for place in self._numeric if place in row]
        written = None if self._law_column is None else row.get(self._law_column)
        if written and not (cells and written.text.casefold() == _LAW_OF[self._role(cells[0])]):
            cells.append(written)
        if len(cells) > 1:
            message = f"{cells[0].address} already gives this component its law"
            raise cells[1].fault("E0646", message, "keep one value in each row")
        if not cells:
            return None
        cell = cells[0]
        if cell is written:
            return _parsed_law(cell)
        role = self._role(cell)
        self._refuse_split_number(cell, row)
        value = self._value(cell, row)
        if role == "mttf":
            return building.call("exponential", cell.span, mttf=value)
        return building.call(_LAW_OF[role], cell.span, value)

    def warnings(self) -> list[Diagnostic]:
        return [
            bare.diagnostic(
                "W0642",
                f"{bare.shown} is read {'in hours' if self._role(bare) == 'mttf' else 'per hour'}, "
                f"though {other.address} is {other.shown}",
                "give it a unit too",
            )
            for place, bare in self._first_bare.items()
            if (other := self._first_in_other_unit.get(place))
        ]

    def _role(self, cell: Cell) -> str:
        return self.table.columns[cell.column].role or ""

    def _value(self, cell: Cell, row: Row) -> tree.Expression:
        column = self.table.columns[cell.column]
        is_chance = DIMENSIONS[self._role(cell)] == 0
        quantity = read_quantity(cell, self._mark, is_chance)
        unit = self._unit(cell, quantity, column, row)
        if is_chance:
            _check_chance(cell, quantity, unit, self._role(cell))
        elif unit is None:
            if self._title_unit:
                message = f"{cell.shown} has no unit, but the title says `{self._title_unit}`"
                raise cell.fault("E0645", message, "put the unit in the heading, as in `rate (FIT)` or `MTTF (y)`")
            self._first_bare.setdefault(cell.column, cell)
        elif unit not in (TableUnit("h"), TableUnit("/h")):
            self._first_in_other_unit.setdefault(cell.column, cell)
        exponent = quantity.exponent + (unit.power if unit else 0)
        number = building.number(f"{quantity.digits}e{exponent}", cell.span, unit.symbol if unit else None)
        assert number is not None
        return number

    def _unit(self, cell: Cell, quantity: Quantity, column: Column, row: Row) -> TableUnit | None:
        """The one unit that the cell, its heading and the `unit` column agree on."""
        stated = [(cell, quantity.unit), (column.heading, column.unit)]
        beside = None if self._unit_column is None else row.get(self._unit_column)
        if beside and beside.text.casefold() not in ("-", "per demand", "/demand"):
            if not (unit := read_unit(beside.text)):
                raise beside.fault("E0645", f"{beside.shown} is not a known unit", "use %, h, d, y, /h, /y or FIT")
            stated.append((beside, unit))
        units = [(place, unit) for place, unit in stated if unit]
        for place, unit in units:
            if unit != units[0][1]:
                message = f"its unit is in doubt: {units[0][0].address} is {units[0][0].shown}, but {place.address} is"
                raise cell.fault("E0645", f"{message} {place.shown}", "state the unit once")
            if unit.dimension != DIMENSIONS[self._role(cell)]:
                raise place.fault("E0645", f"{place.shown} does not fit the column {column.heading.shown}")
        return units[0][1] if units else None

    def _refuse_split_number(self, cell: Cell, row: Row) -> None:
        """Between commas, an unquoted `0,98` or `8,760` spills into the next column."""
        following = row.get(cell.column + 1)
        if self.table.delimiter != "," or not following or following.span.start != cell.span.end + 1:
            return
        rest = re.fullmatch(r"[0-9]+([eE][+-]?[0-9]+| ?%)?(?: ?/?[a-zA-Z]{1,3})?", following.text)
        is_text_column = self._role(following) in ("label", "note") and following.text.isdigit()
        is_group = len(cell.text) <= 3 and len(following.text) == 3 and following.text.isdigit()
        if cell.text.isdigit() and rest and (cell.text == "0" or rest[1] or is_text_column or is_group):
            message = f"`{cell.text},{following.text}` could be one number or two cells"
            raise cell.fault("E0644", message, f"write a decimal point, or for two cells `{cell.text}.0`")


def _check_chance(cell: Cell, quantity: Quantity, unit: TableUnit | None, role: str) -> None:
    size = float(f"{quantity.digits}e{quantity.exponent}")
    if unit is None and 1 < size <= 100:
        hint = f"write `{cell.text} %`, or head the column `{role} (%)`"
        raise cell.fault("E0644", f"a {role} must be from 0 to 1, not {cell.text}", hint)
    if not 0 <= size <= (100 if unit else 1):
        raise cell.fault("E0643", f"a {role} must be from 0 to {'100 %' if unit else 1}, not {cell.shown}")
    if unit and not quantity.unit and role == "reliability" and 0 < size <= 1:
        message = f"under a heading in percent, {cell.shown} could be {size:g} % or {100 * size:g} %"
        raise cell.fault("E0644", message, "write the percent sign in the cell")


def _parsed_law(cell: Cell) -> tree.Call:
    from relang.syntax.parser import parse, parse_arithmetic

    law = parse_arithmetic(cell.span)
    if isinstance(law, tree.Call):
        return law
    hint = "write it as in a model: weibull(shape = 1.5, scale = 4 y)"
    if cell.text.count("(") > cell.text.count(")"):
        hint = "a bracket is not closed; a cell that holds the delimiter must be in quotes"
    elif faults := parse(Source("", f"component x: {cell.text}")).diagnostics:
        hint = "; ".join(filter(None, [faults[0].message, faults[0].hint])) if "(" in cell.text else hint
    raise cell.fault("E0647", f"{cell.shown} is not a law", hint)
