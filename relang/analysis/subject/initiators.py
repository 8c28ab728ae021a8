"""What initiators mean for a subject: they give it a frequency, and add nothing to its probability."""

from __future__ import annotations

from relang.analysis.subject.study import Study
from relang.diagnostics import Diagnostic, QueryError


def needs_initiator(study: Study) -> bool:
    """Whether the subject has initiators, and cannot fail without one whatever its other events do."""
    initiators = study.variables.initiators
    if not any(initiators):
        return False
    failed = [0.0 if initiator else 0.5 for initiator in initiators]
    return study.diagram.probability(failed, [1 - q for q in failed])[0] == 0


def require_probability(study: Study) -> None:
    """Refuse a subject whose probability is 0 only because its failures take no time."""
    if needs_initiator(study):
        initiators = study.variables.initiators
        message = (
            f"`{study.name}` has a frequency but no probability: it fails only when an initiator occurs "
            f"({study.variables.names(initiators)}), and that takes no time"
        )
        hint = f"ask `analyze`, `--measure frequency`, `formula --of frequency` or `frequency({study.name})`"
        raise QueryError(Diagnostic("E1101", message, study.events[initiators.index(True)].span, hint))


def initiator_warnings(study: Study) -> tuple[str, ...]:
    """For a result that is a probability."""
    if not any(initiators := study.variables.initiators):
        return ()
    return (
        f"the probability of `{study.name}` leaves out {study.variables.names(initiators)}: an initiator takes no "
        "time, so it counts only in the frequency, which `analyze` gives",
    )
