"""Each answer exactly if that can be done, and else as an estimate. The simulator is imported only if needed."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from relang.analysis.subject.study import Study
from relang.diagnostics import NeedsEstimate
from relang.dynamic.simulation.sampling import Sampling

if TYPE_CHECKING:
    from relang.analysis.availability.result import Availability
    from relang.analysis.measures.registry import Measure, RangedFigure
    from relang.analysis.probability.result import Probability
    from relang.analysis.safety.result import Sil
    from relang.analysis.time.curve_result import Curve
    from relang.analysis.time.lifetime_result import Lifetime
    from relang.numerics.arrays import Array

T = TypeVar("T")

USUAL = Sampling()


def exact_or_estimate(exact: Callable[[], T], estimate: Callable[[str | None], T], sampling: Sampling) -> T:
    """`estimate` is told why there is no exact answer, or None if none was wanted."""
    if sampling.is_forced:
        return estimate(None)
    try:
        return exact()
    except NeedsEstimate as lack:
        reason = lack.diagnostics[0].message
    return estimate(reason)


def probability_of(study: Study, sampling: Sampling = USUAL) -> Probability:
    from relang.analysis.probability.top_event import probability

    def estimate(reason: str | None) -> Probability:
        from relang.analysis.estimates.probability import estimated_probability

        return estimated_probability(study, sampling, reason)

    return exact_or_estimate(lambda: probability(study), estimate, sampling)


def figure_of(study: Study, measure: Measure) -> RangedFigure:
    from relang.analysis.measures.registry import RangedFigure

    def estimate(reason: str | None) -> RangedFigure:
        from relang.analysis.estimates.figures import estimated_figure

        return estimated_figure(study, measure.name, reason)

    return exact_or_estimate(lambda: RangedFigure(*measure.of(study)), estimate, USUAL)


def curve_of(
    study: Study, times: Array, parts: Sequence[int] = (), sampling: Sampling = USUAL, exact_only: bool = False
) -> Curve:
    from relang.analysis.estimates.bounds.curve import curve_or_bounds
    from relang.analysis.time.curve import check_parts, curve

    def estimate(reason: str | None) -> Curve:
        from relang.analysis.estimates.over_time import simulated_curve
        from relang.analysis.estimates.running import Takeover

        check_parts(parts)
        curves = tuple(curve_of(study.about(part), times, (), sampling, exact_only) for part in dict.fromkeys(parts))
        own = simulated_curve(Takeover(study, sampling, reason), times)
        warnings = dict.fromkeys(warning for each in (own, *curves) for warning in each.warnings)
        return replace(own, parts=curves, warnings=tuple(warnings))

    return exact_or_estimate(
        lambda: (curve if exact_only else curve_or_bounds)(study, times, parts), estimate, sampling
    )


def lifetime_of(study: Study, sampling: Sampling = USUAL) -> Lifetime:
    from relang.analysis.subject.restoration import may_recover
    from relang.analysis.time.lifetime import lifetime

    def estimate(reason: str | None) -> Lifetime:
        from relang.analysis.estimates.over_time import simulated_lifetime
        from relang.analysis.estimates.running import Takeover

        lasting = study.until_first_failure() if may_recover(study) else study
        return simulated_lifetime(Takeover(lasting, sampling, reason))

    return exact_or_estimate(lambda: lifetime(study), estimate, sampling)


def availability_of(study: Study, sampling: Sampling = USUAL) -> Availability:
    from relang.analysis.availability.means import availability

    def estimate(reason: str | None) -> Availability:
        from relang.analysis.estimates.means import simulated_availability
        from relang.analysis.estimates.running import Takeover

        return simulated_availability(Takeover(study, sampling, reason))

    return exact_or_estimate(lambda: availability(study), estimate, sampling)


def sil_of(study: Study, sampling: Sampling = USUAL) -> Sil:
    from relang.analysis.safety.sil import sil

    def estimate(reason: str | None) -> Sil:
        from relang.analysis.estimates.means import simulated_sil
        from relang.analysis.estimates.running import Takeover

        return simulated_sil(Takeover(study, sampling, reason))

    return exact_or_estimate(lambda: sil(study), estimate, sampling)
