"""A sweep, and how it is shown."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from relang.analysis.subject_result import SubjectResult, probability_names
from relang.numerics.decimals import complement
from relang.tables.parts import Cell, Chance, Heading, Part, Table

if TYPE_CHECKING:
    from relang.numerics.arrays import Array


_KEYS = ("value", "reliability", "failure_probability")


@dataclass(frozen=True, eq=False)
class Sweep(SubjectResult):
    """Arrays with an entry for each value. With repairs or tests, `reliability` holds the availability."""

    parameter: str
    unit: str | None
    time: float | None  # None also where the mission follows the parameter
    value: Array
    reliability: Array
    failure_probability: Array
    availability: bool
    warnings: tuple[str, ...] = ()

    @property
    def display_heading(self) -> str:
        if self.time == math.inf:
            return f"{self.title}, in the long run"
        return self.title if self.time is None else f"{self.title}, at {self.time:g} h"

    @property
    def display_parameter(self) -> str:
        return f"{self.parameter} ({self.unit})" if self.unit else self.parameter

    def _points(self) -> Iterator[tuple[float, ...]]:
        return zip(*(getattr(self, key).tolist() for key in _KEYS), strict=True)

    def json_fields(self) -> dict[str, Any]:
        fields = self._fields("parameter", "unit", "time", "availability")
        return fields | {"points": (dict(zip(_KEYS, point, strict=True)) for point in self._points())}

    def display_parts(self) -> Iterator[Part]:
        rows: Iterator[tuple[Cell, ...]] = (
            (value if self.unit else Chance(value, complement(value)), Chance(r, q), Chance(q, r))
            for value, r, q in self._points()
        )
        yield Heading(self.display_heading)
        yield Table((self.display_parameter, *probability_names(self.availability)), rows)

    def csv_table(self) -> Table:
        return Table(_KEYS, self._points())
