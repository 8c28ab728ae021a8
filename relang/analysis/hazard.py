"""The hazard w / R, also where R is too small for a float."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from relang.analysis.pointwise import chunks, frequencies_at
from relang.analysis.restoration import restoring_events
from relang.analysis.study import Study
from relang.diagnostics import Diagnostic, QueryError
from relang.laws.evaluation import TIME_HINT
from relang.laws.law import State
from relang.laws.maths import Number
from relang.limits import current_budget

if TYPE_CHECKING:
    from relang.logic.diagram import Array

_NEAR_UNDERFLOW = 1e-290
_SMALL = 1e-200  # over an R this small, a frequency that has underflowed may still be a hazard that matters
MOST_SCALED_STEPS = 200_000
"""Scaled arithmetic runs in Python, so it is tried only while decisions times chunks of points stay below this."""


def hazard(study: Study) -> float:
    """The hazard at the study's time, per hour; NaN where it is not defined."""
    if study.time is None:
        raise QueryError(Diagnostic("E0734", "a hazard needs a time, and the model has no mission", hint=TIME_HINT))
    return float(hazards_at(study, np.array([study.time]))[2][0])


def hazards_at(study: Study, times: Array) -> tuple[Array, Array, Array]:
    """Q, R and the hazard."""
    failed, working, frequency = frequencies_at(study, times)
    if study.valuation.is_availability and any(restoring_events(study)):
        # Repairs can then cause failures, which the sum over failure frequencies leaves out.
        return failed, working, np.full(len(times), math.nan)
    faint = (working < _NEAR_UNDERFLOW) | ((working < _SMALL) & (np.abs(frequency) < _NEAR_UNDERFLOW))
    with np.errstate(all="ignore"):
        hazards = np.where(faint, math.nan, frequency / working)
        points = np.flatnonzero(faint & np.isfinite(times))
        if 0 < study.diagram.size * math.ceil(points.size / study.valuation.chunk) <= MOST_SCALED_STEPS:
            for chunk in chunks(study, points.size):
                hazards[points[chunk]] = _scaled_hazards(study, times[points[chunk]])
    return failed, working, hazards


class _Scaled(NamedTuple):
    """A chance `value * exp(scale)`, with its derivative in time `slope * exp(scale)`."""

    scale: Array
    value: Array
    slope: Array

    def times(self, other: _Scaled) -> _Scaled:
        slope = self.slope * other.value + self.value * other.slope
        return _normalised(self.scale + other.scale, self.value * other.value, slope)

    def plus(self, other: _Scaled) -> _Scaled:
        scale = np.maximum(self.scale, other.scale)
        mine, theirs = (np.exp(np.where(side.scale == scale, 0.0, side.scale - scale)) for side in (self, other))
        return _Scaled(scale, mine * self.value + theirs * other.value, mine * self.slope + theirs * other.slope)


def _normalised(scale: Array, value: Array, slope: Array) -> _Scaled:
    size = np.maximum(value, np.abs(slope))
    nothing = (size == 0) | (scale == -math.inf)
    parts = (np.where(nothing, 0.0, part / size) for part in (value, slope))
    return _Scaled(np.where(nothing, -math.inf, scale + np.log(size)), *parts)


def _scaled_event(state: State, event: int, working: bool) -> _Scaled:
    ones = np.ones(state.failed.shape[1])
    if working:
        assert state.cumulative_hazard is not None and state.hazard is not None
        return _normalised(-state.cumulative_hazard[event], ones, -state.hazard[event])
    return _normalised(0 * ones, state.failed[event], state.frequency[event])


def _scaled_hazards(study: Study, times: Array) -> Array:
    state = study.valuation.at_points(times, hazards=True)
    decisions, first = study.diagram.decisions(), len(study.events) + 1
    goal = study.diagram.root ^ 1

    def operands(literal: int) -> tuple[int, ...]:
        if literal >> 1 < first:
            return ()
        test, if_true, if_false = decisions[(literal >> 1) - first]
        return test, if_true ^ (literal & 1), test ^ 1, if_false ^ (literal & 1)

    last_user = {goal: goal}
    for literal in range(goal, 2 * first - 1, -1):
        if literal in last_user:
            for part in operands(literal):
                last_user.setdefault(part, literal)
    zeros = np.zeros(len(times))
    known: dict[int, _Scaled] = {}
    for literal in sorted(last_user):
        current_budget().check()
        if literal < 2:
            known[literal] = _normalised(zeros, zeros + literal, zeros)
        elif not (parts := operands(literal)):
            known[literal] = _scaled_event(state, (literal >> 1) - 1, working=bool(literal & 1))
        else:
            test, if_true, not_test, if_false = (known[part] for part in parts)
            known[literal] = test.times(if_true).plus(not_test.times(if_false))
            for part in set(parts):
                if last_user[part] == literal:
                    del known[part]
    hazards = -known[goal].slope / known[goal].value
    return np.where(np.isinf(hazards) | _lost_chance(study, state), math.nan, hazards)


def _lost_chance(study: Study, state: State) -> Number:
    """Where a chance given as a formula has underflowed. It has no logarithm to say how it compares with the others."""
    behaviours, valuation = study.valuation.behaviours, study.valuation
    formulas = np.array([behaviours[place].law.kind == "chance" for place in valuation.places]) & valuation.timed
    return (state.working[formulas] < 1e-300).any(axis=0)
