"""The times at which laws jump, bend or change fast: where an integral over time should be cut into pieces."""

from __future__ import annotations

from relang.diagnostics import LimitError
from relang.laws.arguments import argument_values
from relang.laws.corners import Corners, too_many
from relang.laws.evaluation import Evaluator
from relang.laws.valuation import Valuation
from relang.limits import current_budget

MOST_LANDMARKS = 5_000_000
_TOO_MANY = ("E0935", "E0941")


def landmarks(valuation: Valuation, until: float, most: int = MOST_LANDMARKS) -> list[float]:
    """Those between 0 and `until`, in order."""
    valuation.require_data()
    parameters = valuation.system.parameters
    evaluator, corners = Evaluator(parameters), Corners(parameters, until, most)
    times: set[float] = set()
    for law, use, _, _ in valuation.behaviours:
        current_budget().check()
        if law.landmarks:
            times.update(law.landmarks(until, **argument_values(law, use, evaluator)))
        elif law.kind == "chance":
            times.update(*(corners.of(formula).tolist() for formula in use.arguments.values()))
        if len(times) > most:
            raise too_many(most, until)
    return sorted(float(time) for time in times if 0 < time < until)


def landmarks_if_few(valuation: Valuation, until: float, most: int) -> list[float]:
    """None at all if there are more than `most`, for work that they only make better."""
    try:
        return landmarks(valuation, until, most)
    except LimitError as error:
        if error.diagnostics[0].code not in _TOO_MANY:
            raise
        return []
