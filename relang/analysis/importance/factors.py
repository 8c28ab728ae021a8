"""How much each basic event matters to the subject's failure."""

from __future__ import annotations

import math
from contextlib import suppress

from relang.analysis.importance.effects import Effects, on_probability
from relang.analysis.importance.result import EventImportance, Importance
from relang.analysis.initiators import needs_initiator
from relang.analysis.measures.registry import (
    FREQUENCY,
    MTTF,
    PFD_AVG,
    PROBABILITY,
    Measure,
    instant_warnings,
    measure_for,
)
from relang.analysis.probability.top_event import SMALLEST_PRECISE
from relang.analysis.sets.families import possible_cut_sets
from relang.analysis.study import Study
from relang.diagnostics import Diagnostic, QueryError
from relang.limits import stage


def importance(
    study: Study, fussell_vesely: bool = False, structural: bool = True, measure: str | None = None
) -> Importance:
    """Without `structural`, the factors that ignore the probabilities are left out, and no cut set is needed."""
    study.require_static("importance")
    chosen = measure_for(study, measure)
    whole, doubts = chosen.of(study)
    diagram, size, initiators = study.diagram, len(study.events), study.variables.initiators
    with stage("working out importance"):
        effects = _effects(study, chosen, whole, fussell_vesely)
        halves = diagram.sensitivities([0.5] * size, [0.5] * size)[2] if structural else None
    occurrences = possible_cut_sets(diagram, initiators).occurrences() if structural else None
    events = [
        EventImportance(
            name=event.name,
            probability=None if chosen is MTTF else effects.probability[i],
            occurrences=occurrences[i] if occurrences else None,
            birnbaum=math.nan if initiators[i] else effects.span[i] + 0.0,
            criticality=min(_ratio(effects.drop[i], whole), 1.0),
            diagnosis=min(_ratio(effects.present[i], whole), 1.0) if effects.present else None,
            raw=math.nan if initiators[i] else _ratio(effects.certain[i], whole),
            rrw=_ratio(whole, effects.ruled_out[i]),
            structural=halves[i] + 0.0 if halves else None,
            fussell_vesely=_ratio(effects.in_failed_set[i], whole) if effects.in_failed_set else None,
        )
        for i, event in enumerate(study.events)
    ]
    sign = 1 if chosen.higher_is_better else -1
    events.sort(key=lambda event: (sign * _rounded(event.criticality if whole else 0), sign * _rounded(event.birnbaum)))
    warnings = [*doubts, *instant_warnings(study, measure)]
    if not SMALLEST_PRECISE <= whole < math.inf:
        extreme = "infinite" if whole == math.inf else "0, or too small to hold"
        warnings.append(f"the {chosen.noun} is {extreme}, so the measures that divide by it mean nothing")
    shared = zip(study.events, study.variables.formulas, strict=True)
    if chosen is MTTF and (names := study.variables.names([is_formula and bool(e.share) for e, is_formula in shared])):
        warnings.append(
            f"the formula of {names} cannot be followed below 1e-308, so the MTTF with one of its causes ruled out "
            "may be too low if the share of the others is under 3 %"
        )
    if fussell_vesely and not diagram.coherent:
        warnings.append(
            "the logic is not coherent: a failed cut set need not fail the top, so Fussell-Vesely may pass 1"
        )
    failed = None
    with suppress(QueryError):
        failed = whole if chosen is PROBABILITY else PROBABILITY.of(study).value
    time, restored = study.time, study.variables.is_availability
    return Importance(study.name, study.label, time, failed, restored, (*events,), (*warnings,), chosen.name, whole)


def _effects(study: Study, measure: Measure, whole: float, unions: bool) -> Effects:
    if measure is PROBABILITY:
        return on_probability(study.diagram, *study.probabilities, unions)
    from relang.analysis.importance import over_time

    if measure is PFD_AVG:
        return over_time.on_pfd_avg(study, unions)
    if measure is FREQUENCY and needs_initiator(study):
        return over_time.on_initiated_frequency(study, unions)
    if unions:
        message = f"Fussell-Vesely importance is a ratio of probabilities, and the {measure.noun} here is none"
        raise QueryError(Diagnostic("E1105", message, hint="the criticality ranks the events for every measure"))
    return over_time.on_frequency(study) if measure is FREQUENCY else over_time.on_mttf(study, whole)


def _rounded(value: float) -> float:
    """Rounding makes alike events tie, so that they stay in the model's order."""
    return 0.0 if math.isnan(value) else float(f"{value:.10e}")


def _ratio(part: float, whole: float) -> float:
    return part / whole + 0.0 if whole else math.copysign(math.inf, part) if part else math.nan
