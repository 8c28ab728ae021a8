"""What it means that an initiator has occurred, and how often it does."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from relang.analysis.sequences.joint import Joint, refuse_initiators_with_history
from relang.analysis.subject.initiators import needs_initiator
from relang.analysis.subject.study import Study
from relang.arithmetic.evaluation import Evaluator
from relang.flat.system import Event, House, Node, System, has_dependence
from relang.laws.initiator import FREQUENCY


class Given(NamedTuple):
    """For each of some nodes, after one initiator."""

    probabilities: Sequence[float | None]  # None if the initiator cannot occur
    frequencies: Sequence[float | None]  # None if it has no frequency
    warnings: tuple[str, ...]
    are_means: bool = False  # the frequencies change over the mission
    converged: bool = True


def causes(system: System, initiator: int) -> list[int]:
    """The events with a frequency that an initiator rests on."""
    return [place for place in system.below([initiator]) if _recurs(system.nodes[place])]


def given(study: Study, initiator: int, roots: Sequence[int]) -> Given:
    """Each root implies the initiator. Two initiators never coincide, so those without a law have not occurred."""
    system, node = study.system, study.system.nodes[initiator]
    assert system.event_trees
    others = (place for tree in system.event_trees.trees for place in tree.initiators)
    known = {place: False for place in others if _has_no_law(system.nodes[place])}
    if _recurs(node) or (causes(system, initiator) and needs_initiator(study.about(initiator))):
        return _recurring(study, initiator, roots, known)
    nothing = [None] * len(roots)
    if _has_no_law(node):
        joint = Joint(study, roots, known | {initiator: True})
        return Given(joint.probabilities, nothing, joint.warnings)
    alone = Joint(study, [initiator], known)
    frequencies = [0.0] * len(roots) if alone.probabilities == [0] and alone.is_steady else nothing
    if type(node) is House or (type(node) is Event and not has_dependence(system)):
        joint = Joint(study, roots, known | {initiator: True})
        return Given(joint.probabilities, frequencies, joint.warnings)
    *both, whole = (joint := Joint(study, [*roots, initiator], known)).probabilities
    return Given([min(part / whole, 1.0) for part in both] if whole else nothing, frequencies, joint.warnings)


def _recurring(study: Study, initiator: int, roots: Sequence[int], known: dict[int, bool]) -> Given:
    """Sums over the causes, each weighted by its rate."""
    refuse_initiators_with_history(study, roots)
    now, over_time = [0.0] * (len(roots) + 1), [0.0] * (len(roots) + 1)
    places, are_means, converged = causes(study.system, initiator), False, True
    for place in places:
        rate = _rate(study.about(place))
        joint = Joint(study, [*roots, initiator], known | {place: True})
        means, is_sound = joint.means()
        weight = rate if len(places) > 1 else 1.0
        now = [total + weight * value for total, value in zip(now, joint.probabilities, strict=True)]
        over_time = [total + rate * value for total, value in zip(over_time, means, strict=True)]
        are_means, converged = are_means or not joint.is_steady, converged and is_sound
    *both, whole = now
    chances = [min(part / whole, 1.0) if whole else None for part in both]
    return Given(chances, over_time[:-1], joint.warnings, are_means, converged)


def _rate(cause: Study) -> float:
    """That of its law, or its share of that in a common-cause group."""
    cause.laws.require_data()
    return float(cause.laws.behaviours[0].state(Evaluator(cause.system.parameters, 0.0)).frequency)


def _recurs(node: Node) -> bool:
    return type(node) is Event and node.law is not None and node.law.name == FREQUENCY.name


def _has_no_law(node: Node) -> bool:
    return type(node) is Event and node.law is None and node.state is None
