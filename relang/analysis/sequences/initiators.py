"""What it means that an initiator has occurred, and how often it does."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from relang.analysis.sequences.joint import Figures, figures_of
from relang.analysis.subject.initiators import any_of, causes, needs_initiator, rate_of, refuse_initiators_with_history
from relang.analysis.subject.study import Study
from relang.dynamic.simulation.intervals import Estimate
from relang.dynamic.simulation.sampling import Sampling
from relang.flat.system import Event, House, Node, has_dependence

NEVER = Estimate.exactly(0.0)


class Given(NamedTuple):
    """For each of some nodes, after one initiator."""

    probabilities: Sequence[Estimate | None]  # None if the initiator cannot occur
    frequencies: Sequence[Estimate | None]  # None if it has no frequency
    parts: Sequence[Figures]  # that they were worked out from


def given(study: Study, initiator: int | None, roots: Sequence[int], sampling: Sampling | None) -> Given:
    """Each root implies the initiator. Two initiators never coincide, so those without a law have not occurred."""
    system, nothing = study.system, [None] * len(roots)
    if initiator is None:
        return _as_found(figures_of(study, roots, {}, sampling), nothing)
    assert system.event_trees
    node, others = system.nodes[initiator], (place for tree in system.event_trees.trees for place in tree.initiators)
    known = {place: False for place in others if _has_no_law(system.nodes[place])}
    if (places := causes(system, initiator)) == [initiator] or (places and needs_initiator(study.about(initiator))):
        return _recurring(study, initiator, roots, known, sampling)
    if _has_no_law(node):
        return _as_found(figures_of(study, roots, known | {initiator: True}, sampling), nothing)
    alone = figures_of(study, [initiator], known, None)
    frequencies = [NEVER] * len(roots) if alone.probabilities == [NEVER] and alone.is_steady else nothing
    if type(node) is House or (type(node) is Event and not has_dependence(system)):
        return _as_found(figures_of(study, roots, known | {initiator: True}, sampling), frequencies)
    figures = figures_of(study, [*roots, initiator], known, sampling)
    return Given(_over_the_last(figures.probabilities), frequencies, [figures])


def _as_found(figures: Figures, frequencies: Sequence[Estimate | None]) -> Given:
    return Given(figures.probabilities, frequencies, [figures])


def _recurring(
    study: Study, initiator: int, roots: Sequence[int], known: dict[int, bool], sampling: Sampling | None
) -> Given:
    """Sums over the causes, each weighted by its rate."""
    refuse_initiators_with_history(any_of(study, roots))
    now, over_time = [NEVER] * (len(roots) + 1), [NEVER] * (len(roots) + 1)
    places, parts = causes(study.system, initiator), []
    for place in places:
        rate = rate_of(study.about(place))
        parts.append(figures := figures_of(study, [*roots, initiator], known | {place: True}, sampling, means=True))
        weight = rate if len(places) > 1 else 1.0
        now = [total.plus(each.scaled(weight)) for total, each in zip(now, figures.probabilities, strict=True)]
        over_time = [total.plus(each.scaled(rate)) for total, each in zip(over_time, figures.means, strict=True)]
    return Given(_over_the_last(now), over_time[:-1], parts)


def _over_the_last(probabilities: Sequence[Estimate]) -> list[Estimate | None]:
    """The last is the initiator's own, and is exact."""
    *parts, (whole, _, _) = probabilities
    return [Estimate(*(min(end / whole, 1.0) for end in part)) if whole else None for part in parts]


def _has_no_law(node: Node) -> bool:
    return type(node) is Event and node.law is None and node.state is None
