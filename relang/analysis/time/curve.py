"""Reliability, failure probability and hazard over time."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from relang.analysis.restoration import hazard_warnings
from relang.analysis.study import Study
from relang.analysis.subject_result import SubjectResult, probability_names
from relang.analysis.time.hazard import hazards_at
from relang.diagnostics import Diagnostic, LimitError, QueryError
from relang.flat.system import Gate, House, Network
from relang.limits import stage
from relang.tables.parts import Cell, Chance, Heading, Part, Table

if TYPE_CHECKING:
    from relang.numerics.arrays import Array

MOST_POINTS = 1_000_000
MOST_PARTS = 100
_KEYS = ("time", "reliability", "failure_probability", "hazard")
_POINTS_DRAWN = 400
_MOST_CORNERS_DRAWN = 2_000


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

    def _json(self) -> dict[str, Any]:
        parts = [{"name": part.top, "label": part.label, **part._series()} for part in self.parts]
        return self._fields() | self._series() | ({"parts": parts} if parts else {})

    def _series(self) -> dict[str, Any]:
        points = (dict(zip(_KEYS, point, strict=True)) for point in self._points())
        return {"availability": self.availability, "points": points}

    def _parts(self) -> Iterator[Part]:
        for curve in (self, *self.parts):
            rate = "failure intensity (/h)" if curve.availability else "hazard (/h)"
            rows: Iterator[tuple[Cell, ...]] = ((t, Chance(r, q), Chance(q, r), h) for t, r, q, h in curve._points())
            yield Heading(curve._title)
            yield Table(("time (h)", *probability_names(curve.availability), rate), rows)

    def _records(self) -> Table:
        if not self.parts:
            return Table(_KEYS, self._points())
        return Table(("name", *_KEYS), ((c.top, *point) for c in (self, *self.parts) for point in c._points()))


def check_points(points: int) -> None:
    if points < 2:
        raise QueryError(Diagnostic("E0742", f"at least 2 points are needed, one for each end, not {points}"))
    if points > MOST_POINTS:
        raise LimitError(Diagnostic("E0931", f"{points:,} points are more than the limit of {MOST_POINTS:,}"))


def read_times(times: Any, to_hours: Callable[[Any], float]) -> Array:
    """A flat array of hours. `to_hours` reads text, and refuses what is no time."""
    given = np.ravel(times)
    if given.dtype.kind == "m":  # or else a duration would count as so many hours as it has units
        given = given / np.timedelta64(1, "h")
    if given.dtype.kind in "iuf" and (given >= 0).all():
        return given.astype(np.float64)
    return np.array([to_hours(time) for time in given.tolist()])


def time_grid(start: float | None, until: float | None, points: int, log: bool) -> Array:
    check_points(points)
    if until is None:
        hint = "pass --until, or add a line such as `mission 1000 h`"
        raise QueryError(Diagnostic("E0734", "a curve needs an end, and the model has no mission", hint=hint))
    if start is None:
        start = until / 1e4 if log else 0.0
    if not start < until < math.inf:
        raise QueryError(Diagnostic("E0742", f"a curve must end at a finite time after {start:g} h, not {until:g} h"))
    if log and start == 0:
        raise QueryError(Diagnostic("E0742", "times on a log scale must start above 0"))
    times = np.geomspace(start, until, points) if log else np.linspace(start, until, points)
    # The fourth of eleven times up to 1 h should be the 0.3 that --time would give, not 0.30000000000000004.
    tidy = np.array([start, *(float(f"{time:.15g}") for time in times[1:-1].tolist()), until])
    return tidy if (np.diff(tidy) > 0).all() else times


def drawing_grid(study: Study, times: Array, log: bool) -> Array:
    """Times enough for a smooth picture, with both sides of each jump."""
    start, until = float(times.min()), float(times.max())
    if not start < until < math.inf:
        return np.sort(times)
    corners = np.array(study.variables.breakpoints_if_few(until, _MOST_CORNERS_DRAWN))
    sides = np.clip([corners * (1 - 1e-9), corners * (1 + 1e-9)], start, until).ravel()
    smooth = time_grid(start, until, _POINTS_DRAWN + 1, log and start > 0)
    return np.unique(np.concatenate([times, smooth, sides]))


def direct_parts(study: Study) -> list[int]:
    """The named things that the subject is made of."""
    nodes, parts = study.system.nodes, []
    pending, seen = [study.top], {study.top}
    while pending:
        node = nodes[place := pending.pop()]
        if node.name and place != study.top:
            if not isinstance(node, House):
                parts.append(place)
        elif isinstance(node, Gate | Network):
            pending.extend(part for part in reversed(dict.fromkeys(node.inputs)) if part not in seen)
            seen.update(node.inputs)
    return parts


def curve(study: Study, times: Array, parts: Sequence[int] = ()) -> Curve:
    if len(parts) > MOST_PARTS:
        message = f"{len(parts):,} parts are more than the {MOST_PARTS} that a curve shows"
        raise LimitError(Diagnostic("E0931", message, hint="choose some with --part"))
    study.variables.require_data()
    with stage("evaluating the curve"):
        failed, working, hazards = hazards_at(study, times)
    curves = tuple(curve(study.about(part), times) for part in dict.fromkeys(parts))
    warnings = [*hazard_warnings(study), *(warning for part in curves for warning in part.warnings)]
    if not warnings and (undefined := np.isnan(hazards)).any():
        reason = "R is 0 or too small to follow" if working[undefined][0] < 1e-200 else "its slope is not known"
        warnings.append(f"`{study.name}` has no hazard at {times[undefined][0]:g} h, where {reason}")
    is_availability = study.variables.is_availability
    return Curve(study.name, study.label, times, working, failed, hazards, is_availability, curves, (*warnings,))
