"""The one-screen answer. No part that is costly or does not apply may hold back the probability."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

from relang.analysis.importance.factors import Importance, importance
from relang.analysis.probability.top_event import Probability, attempt_diagram, exact_probability, interval_probability
from relang.analysis.restoration import without_restoration
from relang.analysis.sets.result import Sets
from relang.analysis.sets.search import SetOptions, find_sets, leading_sets
from relang.analysis.study import Study
from relang.diagnostics import LimitError, QueryError, RelangError
from relang.limits import current_budget, limited
from relang.logic.diagrams.assembly import Remainder
from relang.tables.parts import Facts, Measure, Part, Table
from relang.tables.result import Result

if TYPE_CHECKING:
    from relang.analysis.requirements.verdicts import Requirements

T = TypeVar("T")

SECONDS_FOR_A_PART = 5
_INTERVAL_SHARE = 0.6  # of a time limit; the rest is for the cut sets
_SETS_SHOWN = 5
_EVENTS_SHOWN = 5


@dataclass(frozen=True)
class Overview(Result):
    """A part that is None does not apply, or was left out for a reason that `warnings` gives."""

    probability: Probability
    cut_sets: Sets | None
    importance: Importance | None  # of the leading events
    mttf: float | None
    requirements: Requirements | None
    unchecked: RelangError | None  # why the model's requirements could not be evaluated
    warnings: tuple[str, ...]

    @property
    def reliability(self) -> float:
        return self.probability.reliability

    @property
    def failure_probability(self) -> float:
        return self.probability.failure_probability

    def _json(self) -> dict[str, Any]:
        sets = self.cut_sets._json() if self.cut_sets else None
        return {
            **self.probability._json(),
            "mttf": self.mttf,
            "cut_sets": sets
            and {key: value for key, value in sets.items() if key not in ("top", "label", "time", "prime")},
            "importance": None if self.importance is None else self.importance._json()["importance"],
            "requirements": None if self.unchecked else self._verdicts(),
        }

    def _verdicts(self) -> list[Any]:
        return [] if self.requirements is None else self.requirements._json()["requirements"]

    def _records(self) -> Table:
        extra = {
            "mttf": self.mttf,
            "cut_sets": self.cut_sets.count if self.cut_sets else None,
            "requirements_hold": None if self.requirements is None else self.requirements.holds,
        }
        table = self.probability._records()
        return Table((*table.columns, *extra), [(*row, *extra.values()) for row in table.rows])

    def _parts(self) -> Iterator[Part]:
        heading, *_ = self.probability._parts()
        facts = list(self.probability._facts())
        if self.mttf is not None:
            facts.append(("MTTF", Measure(self.mttf, "h")))
        if self.cut_sets:
            facts += self.cut_sets._facts()
        yield heading
        yield Facts(tuple(facts))
        if self.cut_sets:
            yield from self.cut_sets._details()
        if self.importance:
            yield self.importance._table("Most important events", ["name", "probability", "criticality", "birnbaum"])
        if self.requirements is not None:
            yield from self.requirements._parts()


def overview(study: Study, check_requirements: Callable[[], Requirements]) -> Overview:
    remainder = attempt_diagram(study)
    answer = exact_probability(study) if remainder is None else interval_probability(study, remainder, _INTERVAL_SHARE)
    warnings = list(answer.warnings)

    def attempt(part: str, command: str, work: Callable[[], T]) -> T | None:
        try:
            with limited(seconds=min(SECONDS_FOR_A_PART, current_budget().seconds_left / 2)):
                return work()
        except (LimitError, MemoryError):
            warnings.append(f"left out for its cost: {part}; `relang {command}` takes the time that it needs")
        except RelangError as error:
            warnings.append(f"left out: {part}, since {error.diagnostics[0].message}")
        return None

    requirements = unchecked = events = mttf = None
    if study.system.requirements:
        try:
            with limited(seconds=None if remainder is None else SECONDS_FOR_A_PART):
                requirements = check_requirements()
        except RelangError as error:
            unchecked = error
            warnings.append(f"the requirements were NOT checked: {error}")
    sets = attempt("the cut sets", "cutsets", lambda: _leading_sets(study, remainder))
    if remainder is None:
        events = attempt("importance", "importance", lambda: _leading_events(study))
        mttf = attempt("the MTTF", "lifetime", lambda: _mttf(study))
    warnings += [warning for part in (sets, events, requirements) if part is not None for warning in part.warnings]
    return Overview(answer, sets, events, mttf, requirements, unchecked, tuple(dict.fromkeys(warnings)))


def _leading_sets(study: Study, remainder: Remainder | None) -> Sets:
    options = SetOptions(shown=_SETS_SHOWN)
    if remainder is None:
        sets = find_sets(study, options, exact_only=True)
    else:
        sets = leading_sets(study, remainder, options, enough=_SETS_SHOWN)
    sets.to_dict()  # Sets are lazy: do the work now, under the limit.
    return sets


def _leading_events(study: Study) -> Importance:
    ranked = importance(study, structural=False)
    return replace(ranked, events=ranked.events[:_EVENTS_SHOWN])


def _mttf(study: Study) -> float | None:
    if not study.variables.depends_on_time:
        return None
    try:
        without_restoration(study)
    except QueryError:  # repairs, tests or negations: it has none, which needs no warning
        return None
    from relang.analysis.time.lifetime import mttf

    return mttf(study)
