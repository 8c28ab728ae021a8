"""The probabilistic targets of IEC 61508: PFDavg in low demand, and PFH in high demand."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from relang.analysis.restoration import restoring_events
from relang.analysis.safety.mission_means import PFD_LIMITS, PFH_LIMITS, Means, level_of, mission_means, steady_means
from relang.analysis.safety.uncounted_failures import uncounted_failures
from relang.analysis.study import Study
from relang.analysis.subject_result import SubjectResult
from relang.diagnostics import Diagnostic, QueryError
from relang.tables.parts import Cell, Facts, Heading, Measure, Note, Part, Table

SCOPE = (
    "These levels are the probabilistic targets only. IEC 61508 also sets architectural constraints "
    "(hardware fault tolerance, safe failure fraction) and asks for systematic capability; neither is checked here."
)
_UNCONVERGED = "the integrals over the mission did not converge everywhere, so these figures are approximate"
_MOSTLY_WORKING = 0.1


@dataclass(frozen=True)
class Sil(SubjectResult):
    """`pfh` and what follows from it are None where the model gives no failure frequency; a warning says why.

    The time fractions map each level, 0 to 4, to the part of the mission spent in its band.
    """

    time: float | None
    pfd_avg: float
    pfd_max: float
    pfh: float | None
    sil_low_demand: int
    sil_high_demand: int | None
    pfd_time_fractions: Mapping[int, float]
    pfh_time_fractions: Mapping[int, float] | None
    exact: bool  # false if the integrals did not converge
    warnings: tuple[str, ...]
    _study: Study = field(repr=False, compare=False)

    @property
    def risk_reduction_factor(self) -> float:
        return 1 / self.pfd_avg if self.pfd_avg else math.inf

    def _json(self) -> dict[str, Any]:
        means = "time pfd_avg pfd_max risk_reduction_factor pfh exact"
        levels = "sil_low_demand sil_high_demand pfd_time_fractions pfh_time_fractions"
        return self._fields(*means.split(), *levels.split()) | {"scope": SCOPE}

    def _records(self) -> Table:
        fields = self._json()
        for measure in ("pfd", "pfh"):
            fractions = fields.pop(f"{measure}_time_fractions") or {}
            fields |= {f"{measure}_time_fraction_{level}": fractions.get(level) for level in self.pfd_time_fractions}
        return Table(tuple(fields), [tuple(fields.values())])

    def __getstate__(self) -> dict[str, Any]:
        """The study serves only the plot, and cannot be pickled."""
        return vars(self) | {"_study": None}

    def _parts(self) -> Iterator[Part]:
        yield Heading(self._title)
        mission: Cell = "steady state" if self.time == math.inf else Measure(self.time, "h") if self.time else None
        rows: list[tuple[str, Cell]] = [
            *([("Mission", mission)] if mission else []),
            ("PFDavg", self.pfd_avg),
            ("Peak PFD", self.pfd_max),
            ("Risk reduction factor", self.risk_reduction_factor),
            ("PFH", "undefined" if self.pfh is None else Measure(self.pfh, "/h")),
            ("Low demand (PFDavg)", _verdict(self.sil_low_demand)),
            ("High demand (PFH)", _verdict(self.sil_high_demand)),
        ]
        yield Facts(tuple(rows))
        yield Table(("Band", "PFD below", "Time", "PFH below", "Time"), list(self._bands()), "Time in each band")
        yield Note(SCOPE)

    def _bands(self) -> Iterator[tuple[Cell, ...]]:
        for level in sorted(self.pfd_time_fractions, reverse=True):
            pfd_limit, pfh_limit = (f"1e-{level}", f"1e-{level + 4} /h") if level else (None, None)
            pfd, pfh = (
                None if fractions is None else Measure(100 * fractions[level], "%")
                for fractions in (self.pfd_time_fractions, self.pfh_time_fractions)
            )
            yield _verdict(level), pfd_limit, pfd, pfh_limit, pfh


def _verdict(level: int | None) -> str:
    return "not assessed" if level is None else f"SIL {level}" if level else "no SIL"


def sil(study: Study) -> Sil:
    means = _means(study)
    pfh, warnings = means.pfh, []
    if any(restoring := restoring_events(study)):
        pfh = None
        warnings.append(
            f"there is no PFH: the logic is not coherent, and the failure of {study.variables.names(restoring)} "
            f"may restore `{study.name}`, so its failures do not follow from those of its events"
        )
    elif pfh is None:
        warnings.append("there is no PFH: an event's probability falls over time, or has no known slope")
    elif pfh.mean == 0 and means.peak > 0:
        warnings.append(
            f"PFH is 0 only because nothing with a failure rate can still fail `{study.name}`, "
            "so no SIL is given for high demand; a fixed probability has no frequency"
        )
    else:
        warnings += _doubts_about_frequency(study, means)
    assessed = None if pfh is None or (pfh.mean == 0 and means.peak > 0) else pfh
    return Sil(
        top=study.name,
        label=study.label,
        time=study.time,
        pfd_avg=means.pfd.mean,
        pfd_max=means.peak,
        pfh=pfh and pfh.mean,
        sil_low_demand=level_of(means.pfd.mean, PFD_LIMITS),
        sil_high_demand=assessed and level_of(assessed.mean, PFH_LIMITS),
        pfd_time_fractions=dict(enumerate(means.pfd.fractions)),
        pfh_time_fractions=assessed and dict(enumerate(assessed.fractions)),
        exact=means.converged,
        warnings=(*([] if means.converged else [_UNCONVERGED]), *warnings),
        _study=study,
    )


def demand_warnings(result: Sil, high: bool) -> tuple[str, ...]:
    """The warnings that bear on one mode of demand."""
    return tuple(warning for warning in result.warnings if high or warning == _UNCONVERGED)


def _means(study: Study) -> Means:
    until = study.time
    if until is None or until == math.inf or not study.variables.depends_on_time:
        return steady_means(study)
    if until == 0:
        message = "PFDavg and PFH are means over a mission, which must be longer than 0"
        raise QueryError(Diagnostic("E0770", message, hint="give its length with `mission` or --time"))
    return mission_means(study, until)


def _doubts_about_frequency(study: Study, means: Means) -> Iterator[str]:
    if means.initial > 0:
        yield f"PFH leaves out the chance, {means.initial:.3g}, that `{study.name}` has failed from the start"
    if means.pfd.mean > _MOSTLY_WORKING and means.pfh and level_of(means.pfh.mean, PFH_LIMITS):
        yield (
            f"`{study.name}` is failed for {means.pfd.mean:.0%} of the time and cannot fail again then, "
            "so its PFH is lower than its failure rate"
        )
    yield from uncounted_failures(study)
