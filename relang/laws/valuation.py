"""The chances of a list of events, at any time."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from relang.diagnostics import Diagnostic, QueryError, listing
from relang.flat.expressions import Apply, Constant, Expression, Time
from relang.flat.system import Event, System, Use
from relang.laws.arguments import OnClamp
from relang.laws.behaviour import Behaviour, likeness
from relang.laws.dependence import Dependence
from relang.laws.evaluation import TIME_HINT, Evaluator
from relang.laws.law import State
from relang.laws.maths import FLOATS, Number, arrays
from relang.laws.registry import LAWS
from relang.laws.tracked import Tracked
from relang.limits import current_budget

if TYPE_CHECKING:
    from relang.laws.batches import Batches

_CELLS_AT_ONCE = 1 << 21


def decimal(number: float) -> Fraction:
    """The decimal that a float prints as, which is what was typed to make it."""
    return Fraction(repr(float(number)))


class Valuation:
    """Events that behave alike are evaluated once: `behaviours[places[i]]` is that of event i."""

    def __init__(self, system: System, events: Sequence[Event], default_reliability: float | None = None) -> None:
        self.system = system
        self.events = events
        self.behaviours: list[Behaviour] = []
        self.places: list[int] = []  # -1 for an event with no law
        self._batches: dict[frozenset[str], Batches] = {}
        default = None
        if default_reliability is not None:
            default = Use("reliability", {"r": Constant(decimal(default_reliability))})
        known: dict[Hashable, int] = {}
        for event in events:
            use, share = event.law or default, event.share
            if use is None:
                self.places.append(-1)
                continue
            place = known.setdefault(likeness(use, share), len(known))
            if place == len(self.behaviours):
                self.behaviours.append(Behaviour(LAWS[use.name], use, share, event))
            self.places.append(place)

    def mission(self, overrides: Mapping[str, Number] | None = None) -> Number | None:
        """The model's mission time in hours: a float, or an array if it depends on an array among `overrides`."""
        if self.system.mission is None:
            return None
        maths = arrays() if overrides else FLOATS
        hours = Evaluator(self.system.parameters, None, overrides, maths=maths).number(self.system.mission)
        if maths.any(hours < 0):
            message = f"the mission must be 0 or more, but is {maths.first(hours, hours < 0):g} h"
            raise QueryError(Diagnostic("E0735", message, getattr(self.system.mission, "span", None)))
        return hours

    @cached_property
    def uses_time(self) -> Dependence:
        return Dependence(self.system.parameters, lambda part: isinstance(part, Time))

    @cached_property
    def timed(self) -> list[bool]:
        """For each event, whether its chance depends on the time."""
        timed = [b.law.kind != "chance" or self.uses_time(b.expressions) for b in self.behaviours]
        return [place >= 0 and timed[place] for place in self.places]

    @property
    def depends_on_time(self) -> bool:
        return any(self.timed)

    @cached_property
    def restored(self) -> list[bool]:
        """For each event, whether repairs or tests undo it."""

        def is_restored(part: Expression) -> bool:
            return isinstance(part, Apply) and part.function in LAWS and LAWS[part.function].kind == "availability"

        holds_one = Dependence(self.system.parameters, is_restored)
        restored = [b.law.kind == "availability" or holds_one(b.expressions) for b in self.behaviours]
        return [place >= 0 and restored[place] for place in self.places]

    @property
    def is_availability(self) -> bool:
        return any(self.restored)

    def names(self, chosen: Sequence[bool]) -> str:
        """The chosen events, as a message lists them: a common cause by its members, which the model declares."""
        events = (event for event, is_chosen in zip(self.events, chosen, strict=True) if is_chosen)
        return listing(dict.fromkeys(name for e in events for name in (e.share.members if e.share else [e.name])))

    def require_data(self, has_time: bool = True) -> None:
        """Raise a `QueryError` that names what lacks a law or a time, or uses the time where it may not."""
        if -1 in self.places:
            message = f"no failure data for {self.names([place < 0 for place in self.places])}"
            hint = "give each a law, as in `: reliability(0.99)`, or pass --default-reliability"
            raise QueryError(Diagnostic("E0737", message, self.events[self.places.index(-1)].span, hint))
        if not has_time and self.depends_on_time:
            message = f"a time is needed for {self.names(self.timed)}, and the model has no mission"
            raise QueryError(Diagnostic("E0734", message, self.events[self.timed.index(True)].span, TIME_HINT))
        self.check_uses_of_time()

    def check_uses_of_time(self) -> None:
        if self._misplaced_time:
            raise QueryError(self._misplaced_time)

    @cached_property
    def _misplaced_time(self) -> Diagnostic | None:
        for behaviour in self.behaviours:
            law, use, share, event = behaviour
            if law.kind != "chance" and self.uses_time(use.arguments.values()):
                hint = "only `reliability(...)` and `probability(...)` may use it"
                return Diagnostic("E0736", f"the arguments of `{law.name}` cannot depend on `time`", use.span, hint)
            if share and self.uses_time([share.fraction]):
                return Diagnostic("E0736", f"the factors of `{share.group}` cannot depend on `time`", event.span)
        return None

    def chances(self, time: float | None) -> tuple[list[float], list[float]]:
        """Each event's chance of having failed, and of working."""
        self.require_data(time is not None)
        evaluator, budget = Evaluator(self.system.parameters, time), current_budget()
        failed, working = [], []
        for behaviour in self.behaviours:
            budget.check()
            state = self.limit(behaviour) if time == math.inf else behaviour.state(evaluator)
            if math.isnan(state.failed + state.working):
                raise no_value(behaviour, time)
            failed.append(float(state.failed))
            working.append(float(state.working))
        return [failed[place] for place in self.places], [working[place] for place in self.places]

    def limit(self, behaviour: Behaviour) -> State:
        """The state that an endless time leads to."""
        try:
            return behaviour.state(Evaluator(self.system.parameters, math.inf))
        except QueryError as error:
            if error.diagnostics[0].code not in ("E0731", "E0732") or not self.uses_time(behaviour.expressions):
                raise
        # A form such as time / (1 + time) has a limit that arithmetic on infinities cannot find.
        from relang.laws.symbolic import limiting_state

        return limiting_state(self.system.parameters, behaviour)

    @property
    def chunk(self) -> int:
        """How many points to ask of `at_points` at once, for the arrays to stay small."""
        return max(4, min(1 << 14, _CELLS_AT_ONCE // max(1, len(self.events))))

    def at_points(
        self,
        times: Number | None,
        overrides: Mapping[str, Number] | None = None,
        *,
        frequencies: bool = False,
        hazards: bool = False,
        on_clamp: OnClamp | None = None,
        saturate: bool = False,
    ) -> State:
        """Arrays with a row for each event and a column for each point. Fields not asked for are None.

        The times, and the values that override parameters, are each a float or an array with one entry for each point.
        A frequency may be infinite, or NaN where it is not known.
        """
        from relang.laws.batches import Batches

        self.require_data(times is not None)
        varied = frozenset(overrides or ())
        if varied not in self._batches:
            self._batches[varied] = Batches(self, varied)
        slopes = frequencies or hazards
        evaluator = Evaluator(
            self.system.parameters, times, overrides, maths=arrays(), slopes=slopes, saturate=saturate
        )
        numbers = (v.value if isinstance(v, Tracked) else v for v in (times, *evaluator.overrides.values()))
        points = max(getattr(values, "size", 1) for values in numbers)
        fields = 5 if hazards else 3 if frequencies else 2
        return self._batches[varied].evaluate(evaluator, points, fields, on_clamp)


def no_value(behaviour: Behaviour, time: float | None) -> QueryError:
    name, span = behaviour.event.name, behaviour.use.span
    if time == math.inf:
        return QueryError(Diagnostic("E0738", f"`{name}` tends to no steady value", span, "ask about a finite time"))
    return QueryError(Diagnostic("E0731", f"the law of `{name}` is beyond the range of floating point here", span))
