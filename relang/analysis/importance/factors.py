"""How much each basic event matters to the subject's failure."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from relang.analysis.probability.top_event import SMALLEST_PRECISE
from relang.analysis.sets.families import literal_weights, minimal_sets
from relang.analysis.study import Study
from relang.analysis.subject_result import SubjectResult, probability_names
from relang.diagnostics import did_you_mean
from relang.limits import stage
from relang.tables.parts import Facts, Heading, Measure, Part, Table

# By key: the column's heading, and what the legend says of it.
_COLUMNS = {
    "name": ("event", None),
    "probability": ("probability", None),
    "criticality": ("criticality", "the part of the risk that goes if the event is ruled out"),
    "birnbaum": ("Birnbaum", "the chance that the event decides the outcome"),
    "diagnosis": ("diagnosis", "the chance that it has occurred, given a failure"),
    "fussell_vesely": ("Fussell-Vesely", "the chance, given a failure, that a cut set which holds it has failed"),
    "raw": ("RAW", "the factor by which the risk rises if it is certain"),
    "rrw": ("RRW", "the factor by which the risk falls if it is ruled out"),
    "structural": ("structural", "Birnbaum with every probability at 1/2"),
    "occurrences": ("cut sets", "how many minimal cut sets hold it"),
}


@dataclass(frozen=True, slots=True)
class EventImportance:
    """A ratio is NaN where it is 0 / 0. A measure that was not asked for is None."""

    name: str
    probability: float
    occurrences: int | None
    birnbaum: float
    criticality: float
    diagnosis: float
    raw: float
    rrw: float
    structural: float | None
    fussell_vesely: float | None


@dataclass(frozen=True)
class Importance(SubjectResult):
    """Iterates over the events, the most critical first, and is indexed by name."""

    time: float | None
    failure_probability: float
    availability: bool
    events: tuple[EventImportance, ...]
    warnings: tuple[str, ...]

    def __iter__(self) -> Iterator[EventImportance]:
        return iter(self.events)

    def __len__(self) -> int:
        return len(self.events)

    def __contains__(self, name: object) -> bool:
        return name in self._by_name

    def __getitem__(self, name: str) -> EventImportance:
        if name not in self._by_name:
            hint = did_you_mean(str(name), self._by_name)
            raise KeyError(f"`{self.top}` depends on no event `{name}`" + (f"; {hint}" if hint else ""))
        return self._by_name[name]

    @cached_property
    def _by_name(self) -> dict[str, EventImportance]:
        return {event.name: event for event in self.events}

    @property
    def _keys(self) -> list[str]:
        keys = [entry.name for entry in fields(EventImportance)]
        return [key for key in keys if not self.events or getattr(self.events[0], key) is not None]

    def _json(self) -> dict[str, Any]:
        keys = self._keys
        rows = [{key: getattr(event, key) for key in keys} for event in self.events]
        return self._fields("time", "failure_probability", "availability") | {"importance": rows}

    def _records(self) -> Table:
        keys = self._keys
        return Table(tuple(keys), [tuple(getattr(event, key) for key in keys) for event in self.events])

    def _parts(self) -> Iterator[Part]:
        yield Heading(self._title)
        risk = (probability_names(self.availability)[1].capitalize(), self.failure_probability)
        yield Facts((risk,) if self.time is None else (risk, ("Time", Measure(self.time, "h"))))
        yield self._table("Importance, the most critical first", [key for key in _COLUMNS if key in self._keys])

    def _table(self, title: str, keys: list[str]) -> Table:
        legend = "; ".join(f"{heading}: {meaning}" for heading, meaning in map(_COLUMNS.__getitem__, keys) if meaning)
        rows = [tuple(getattr(event, key) for key in keys) for event in self.events]
        return Table(tuple(_COLUMNS[key][0] for key in keys), rows, title, legend + ".")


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
