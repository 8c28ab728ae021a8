"""The figures of a lifetime, and how they are shown."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from relang.analysis.subject_result import SubjectResult
from relang.flat.expressions import HOURS_IN_YEAR
from relang.tables.parts import Heading, Note, Part, Table

TOLERANCE = 1e-7


@dataclass(frozen=True)
class Lifetime(SubjectResult):
    """Times in hours. `mttf_error` estimates the relative error of `mttf`; `exact` is false if that passes 1e-7."""

    mttf: float
    median: float
    b10: float
    mttf_error: float
    never_fails: float  # the chance of it
    warnings: tuple[str, ...] = ()

    @property
    def exact(self) -> bool:
        return self.mttf_error <= TOLERANCE

    def json_fields(self) -> dict[str, Any]:
        return self._fields("mttf", "median", "b10", "mttf_error", "exact", "never_fails")

    def display_parts(self) -> Iterator[Part]:
        yield Heading(self.title)
        times = {"MTTF" if self.exact else "MTTF (inexact)": self.mttf, "median": self.median, "B10": self.b10}
        yield Table(("", "hours", "years"), [(name, hours, hours / HOURS_IN_YEAR) for name, hours in times.items()])
        if self.never_fails:
            yield Note(f"The MTTF is infinite because, with probability {self.never_fails:.6g}, it never fails.")
