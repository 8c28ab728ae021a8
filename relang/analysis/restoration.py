"""Whether the subject, once failed, stays so. A lifetime and a hazard mean what they say only if it does."""

from __future__ import annotations

from relang.analysis.study import Study
from relang.diagnostics import Diagnostic, QueryError
from relang.flat.system import Event, Gate, Network

_PLAIN, _NEGATED = 1, 2


def restoring_events(study: Study) -> list[bool]:
    """For each event, whether it fails as time passes and stands under a negation in logic that is not coherent."""
    nodes = study.system.nodes
    places = study.system.below([study.top])
    signs = dict.fromkeys(places, 0) | {study.top: _PLAIN}
    for place in reversed(places):
        if isinstance(node := nodes[place], Gate | Network):
            for position, part in enumerate(node.inputs):
                signs[part] |= _passed_down(node, position, signs[place])
    negated = (signs[place] & _NEGATED for place in places if isinstance(nodes[place], Event))
    restoring = [bool(sign and timed) for sign, timed in zip(negated, study.valuation.timed, strict=True)]
    return [False] * len(restoring) if any(restoring) and study.diagram.coherent else restoring


def _passed_down(node: Gate | Network, position: int, sign: int) -> int:
    if isinstance(node, Network) or node.operator in ("and", "or", "atleast"):
        return sign
    if node.operator in ("xor", "iff", "between") or sign == _PLAIN | _NEGATED:
        return _PLAIN | _NEGATED
    return sign if node.operator == "imply" and position > 0 else sign ^ (_PLAIN | _NEGATED)


def require_lifetime(study: Study) -> None:
    """Refuse a subject whose R(t) is not the chance of lasting until t."""
    valuation = study.valuation
    if valuation.is_availability:
        message = (
            f"`{study.name}` has no MTTF or lifetime here: repairs or tests restore "
            f"{valuation.names(valuation.restored)}, so R(t) is an availability, and its integral is no time to failure"
        )
        span = study.events[valuation.restored.index(True)].span
        raise QueryError(Diagnostic("E0740", message, span, "`curve` and `sil` suit such a model"))
    if any(restoring := restoring_events(study)):
        message = (
            f"`{study.name}` has no MTTF or lifetime here: the logic is non-coherent, and the failure of "
            f"{valuation.names(restoring)} can restore it, so R(t) is not the chance of lasting until t"
        )
        raise QueryError(Diagnostic("E0740", message, study.events[restoring.index(True)].span))


def hazard_warnings(study: Study) -> tuple[str, ...]:
    if not any(restoring := restoring_events(study)):
        return ()
    outcome = "no hazard is given" if study.valuation.is_availability else "its hazard is the net rate -R'/R"
    return (f"the failure of {study.valuation.names(restoring)} can restore `{study.name}`, so {outcome}",)
