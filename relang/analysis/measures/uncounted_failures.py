"""When the sum of Birnbaum importances times failure frequencies is not the whole frequency of a subject's failures."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from relang.analysis.subject.study import Study


def uncounted_failures(study: Study, frequency: str) -> Iterator[str]:
    """A warning for each kind of event whose failures the frequency, so named, misses or may miss."""
    variables = study.variables

    def starting(chosen: Sequence[bool]) -> list[bool]:
        return [is_chosen and not enabler for is_chosen, enabler in zip(chosen, variables.enablers, strict=True)]

    if names := variables.names(starting(variables.failed_by_tests)):
        yield (
            f"{frequency} leaves out the failures and outages that the tests of {names} themselves cause; "
            "PFD includes them"
        )
    if names := variables.names(starting(variables.formulas)):
        yield (
            f"{frequency} takes the slope of the probability of {names} as its failure frequency, "
            "which is right only if it never jumps and is never repaired"
        )
    if study.reduction and (names := study.reduction.opening_later()):
        yield f"{frequency} leaves out what has already failed when a window opens in {names}"
