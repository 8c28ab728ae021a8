"""How much each basic event matters to the subject's failure."""

from __future__ import annotations

import math

from relang.analysis.importance.result import EventImportance, Importance
from relang.analysis.probability.top_event import SMALLEST_PRECISE
from relang.analysis.sets.families import literal_weights, minimal_sets
from relang.analysis.study import Study
from relang.limits import stage


def importance(study: Study, fussell_vesely: bool = False, structural: bool = True) -> Importance:
    """Without `structural`, the measures that ignore the probabilities are left out, and no cut set is needed."""
    failed, working = study.probabilities
    diagram, size = study.diagram, len(failed)
    with stage("working out importance"):
        top, _ = diagram.probability(failed, working)
        if_failed, if_working, birnbaum = diagram.sensitivities(failed, working)
        halves = diagram.sensitivities([0.5] * size, [0.5] * size)[2] if structural else None
    occurrences = minimal_sets(diagram).occurrences() if structural else None
    unions = minimal_sets(diagram).union_chances(literal_weights(failed, working)) if fussell_vesely else None
    events = [
        EventImportance(
            name=event.name,
            probability=failed[i],
            occurrences=occurrences[i] if occurrences else None,
            birnbaum=birnbaum[i] + 0.0,
            criticality=min(_ratio(failed[i] * birnbaum[i], top), 1.0),
            diagnosis=min(_ratio(failed[i] * if_failed[i], top), 1.0),
            raw=_ratio(if_failed[i], top),
            rrw=_ratio(top, if_working[i]),
            structural=halves[i] + 0.0 if halves else None,
            fussell_vesely=_ratio(unions[i], top) if unions else None,
        )
        for i, event in enumerate(study.events)
    ]
    # Rounding makes alike events tie, so that they stay in the model's order.
    events.sort(key=lambda event: (-float(f"{event.criticality if top else 0:.10e}"), -float(f"{event.birnbaum:.10e}")))
    warnings = []
    if top < SMALLEST_PRECISE:
        warnings.append(
            "the failure probability is 0, or too small to hold, so the measures that divide by it mean nothing"
        )
    if fussell_vesely and not diagram.coherent:
        warnings.append(
            "the logic is not coherent: a failed cut set need not fail the top, so Fussell-Vesely may pass 1"
        )
    availability = study.variables.is_availability
    return Importance(study.name, study.label, study.time, top, availability, tuple(events), tuple(warnings))


def _ratio(part: float, whole: float) -> float:
    return part / whole + 0.0 if whole else math.copysign(math.inf, part) if part else math.nan
