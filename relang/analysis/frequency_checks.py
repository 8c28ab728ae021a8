"""When the sum of Birnbaum importances times failure frequencies is not the whole frequency of a subject's failures."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from relang.analysis.study import Study
from relang.laws.behaviour import Behaviour
from relang.laws.evaluation import Evaluator


def uncounted_failures(study: Study) -> Iterator[str]:
    """A warning for each kind of event whose failures the frequency misses, or may miss."""
    valuation, evaluator = study.valuation, Evaluator(study.system.parameters)

    def events(is_chosen: Callable[[Behaviour], bool]) -> str:
        chosen = [is_chosen(behaviour) for behaviour in valuation.behaviours]
        return valuation.names([chosen[place] for place in valuation.places])

    def is_failed_by_tests(behaviour: Behaviour) -> bool:
        if behaviour.law.name != "tested":
            return False
        given = behaviour.values(evaluator)
        return bool(
            given["on_test"] or given["bad_restart"] or (given["test_duration"] and not given["available_in_test"])
        )

    if names := events(is_failed_by_tests):
        yield f"PFH leaves out the failures and outages that the tests of {names} themselves cause; PFD includes them"
    if names := events(lambda behaviour: behaviour.law.kind == "chance" and valuation.uses_time(behaviour.expressions)):
        yield (
            f"PFH takes the slope of the probability of {names} as its failure frequency, "
            "which is right only if it never jumps and is never repaired"
        )
