"""Tests and jumps that fall on one instant. The simulator takes them one by one, which some gates would notice."""

from __future__ import annotations

import math
from itertools import pairwise, product
from typing import TYPE_CHECKING, NamedTuple

from relang.diagnostics import Diagnostic, QueryError
from relang.dynamic.machines.blueprint import Kind
from relang.dynamic.machines.building import Machine

if TYPE_CHECKING:
    from relang.dynamic.simulation.ageing import Ageing
    from relang.dynamic.simulation.experiment import Experiment, Testing

_MOST_TESTS = 1000  # of one part, that are compared


class _Instants(NamedTuple):
    """Times to nine digits, at which an event has more than a density of doing so."""

    failing: set[str]
    changing: set[str]  # failing, or being restored


def refuse_coincidence(machine: Machine, experiment: Experiment) -> None:
    elements = experiment.blueprint.elements
    orders = [each.inputs for each in elements if each.kind in (Kind.ORDER, Kind.FIRST)]
    negations = {n for n, e in enumerate(elements) if e.kind == Kind.PARITY or (e.kind == Kind.AT_LEAST and e.flag)}
    if not (orders or negations):
        return
    until = experiment.times[-1] if experiment.times else math.inf
    instants = {number: _of_tests(testing, until) for number, testing in experiment.testing.items()}
    for number, is_formula in zip(machine.events, machine.laws.formulas, strict=True):
        if is_formula and number in experiment.ageing:
            instants[number] = _of_jumps(experiment.ageing[number])
    below: list[set[int]] = []  # the negations, and the events that have instants
    for number, element in enumerate(elements):
        own = {number} if number in instants or number in negations else set()
        below.append(own.union(*(below[part] for part in element.inputs)))

    def check(left: set[int], right: set[int], only_failing: bool) -> None:
        for pair in product(sorted(left & instants.keys()), sorted(right & instants.keys())):
            one, other = (instants[n].failing if only_failing else instants[n].changing for n in pair)
            if pair[0] != pair[1] and (shared := one & other):
                raise _coincide(machine, pair, min(shared, key=float))

    for first, second in orders:
        check(below[first], below[second], only_failing=True)
    for element in elements:
        if element.kind in (Kind.EVER, Kind.TRIGGER, Kind.ORDER, Kind.FIRST):
            for seen in (below[part] for part in element.inputs if below[part] & negations):
                check(seen, seen, only_failing=False)


def _of_tests(testing: Testing, until: float) -> _Instants:
    starts = [first + count * testing.interval for first in testing.firsts for count in range(_MOST_TESTS)]
    begin, end = ({f"{t + lag:.9g}" for t in starts if t + lag < until} for lag in (0.0, testing.duration))
    is_out = testing.duration > 0 and not testing.available
    failing = (begin if testing.on_test or is_out else set()) | (end if testing.bad_restart else set())
    return _Instants(failing, failing | (end if is_out or math.isinf(testing.repair_rate) else set()))


def _of_jumps(ageing: Ageing) -> _Instants:
    points = pairwise(zip(ageing.ages, (-math.expm1(-hazard) for hazard in ageing.hazards), strict=True))
    jumps = {
        f"{b:.9g}" for (a, before), (b, after) in points if b < a * (1 + 1e-10) and after > before * (1 + 1e-6) + 1e-9
    }
    return _Instants(jumps, jumps)


def _coincide(machine: Machine, pair: tuple[int, int], time: str) -> QueryError:
    names = machine.laws.names([number in pair for number in machine.events])
    message = (
        f"`{machine.cluster.name}` cannot be simulated: {names} can change at the same instant, {time} h, "
        "under an order gate, or under a negation whose history matters"
    )
    hint = "move one of the tests or jumps a little, so that the model says which comes first"
    return QueryError(Diagnostic("E1050", message, machine.cluster.span, hint))
