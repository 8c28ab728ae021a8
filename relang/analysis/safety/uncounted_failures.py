"""When the sum of Birnbaum importances times failure frequencies is not the whole frequency of a subject's failures."""

from __future__ import annotations

from collections.abc import Iterator

from relang.analysis.study import Study


def uncounted_failures(study: Study) -> Iterator[str]:
    """A warning for each kind of event whose failures the frequency misses, or may miss."""
    variables = study.variables
    if names := variables.names(variables.failed_by_tests):
        yield f"PFH leaves out the failures and outages that the tests of {names} themselves cause; PFD includes them"
    if names := variables.names(variables.formulas):
        yield (
            f"PFH takes the slope of the probability of {names} as its failure frequency, "
            "which is right only if it never jumps and is never repaired"
        )
