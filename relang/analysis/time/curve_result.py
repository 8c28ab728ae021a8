"""A curve, and how it is shown."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from relang.analysis.subject_result import SubjectResult, probability_names
from relang.tables.parts import Cell, Chance, Heading, Part, Table

if TYPE_CHECKING:
    from relang.numerics.arrays import Array


_KEYS = ("time", "reliability", "failure_probability", "hazard")


@dataclass(frozen=True, eq=False)
class Curve(SubjectResult):
    """Arrays with an entry for each time. With repairs or tests, `reliability` holds the availability."""

    time: Array
    reliability: Array
    failure_probability: Array
    hazard: Array  # per hour; NaN where it is not defined
    availability: bool
    parts: tuple[Curve, ...] = ()
    warnings: tuple[str, ...] = ()

    def _points(self) -> Iterator[tuple[float, ...]]:
        return zip(*(getattr(self, key).tolist() for key in _KEYS), strict=True)

    def json_fields(self) -> dict[str, Any]:
        parts = [{"name": part.top, "label": part.label, **part._series()} for part in self.parts]
        return self._fields() | self._series() | ({"parts": parts} if parts else {})

    def _series(self) -> dict[str, Any]:
        points = (dict(zip(_KEYS, point, strict=True)) for point in self._points())
        return {"availability": self.availability, "points": points}

    def display_parts(self) -> Iterator[Part]:
        for curve in (self, *self.parts):
            rate = "failure intensity (/h)" if curve.availability else "hazard (/h)"
            rows: Iterator[tuple[Cell, ...]] = ((t, Chance(r, q), Chance(q, r), h) for t, r, q, h in curve._points())
            yield Heading(curve.title)
            yield Table(("time (h)", *probability_names(curve.availability), rate), rows)

    def csv_table(self) -> Table:
        if not self.parts:
            return Table(_KEYS, self._points())
        return Table(("name", *_KEYS), ((c.top, *point) for c in (self, *self.parts) for point in c._points()))
