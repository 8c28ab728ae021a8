"""The times at which laws jump, bend or change fast: where an integral over time should be cut into pieces."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

from relang.diagnostics import Diagnostic, LimitError, QueryError
from relang.flat.expressions import Apply, Expression, ParameterUse, Time, walk
from relang.flat.system import Parameter
from relang.laws.arguments import argument_values
from relang.laws.behaviour import Behaviour
from relang.laws.evaluation import Evaluator, definition
from relang.laws.functions import FUNCTIONS
from relang.laws.registry import LAWS
from relang.limits import current_budget

MOST_LANDMARKS = 5_000_000


def find_landmarks(parameters: Mapping[str, Parameter], behaviours: Iterable[Behaviour], until: float) -> list[float]:
    evaluator = Evaluator(parameters)
    times: set[float] = set()
    formulas: list[Expression] = []
    for law, use, _, _ in behaviours:
        current_budget().check()
        if law.landmarks:
            times.update(law.landmarks(until, **argument_values(law, use, evaluator)))
            if len(times) > MOST_LANDMARKS:
                message = f"the laws have more than {MOST_LANDMARKS:,} tests and other corners in {until:g} h"
                raise LimitError(Diagnostic("E0935", message, hint="ask about a shorter time"))
        elif law.kind == "chance":
            formulas.extend(use.arguments.values())
    lines = _Lines(parameters)
    for call in _calls(parameters, formulas):
        with suppress(QueryError):
            times.update(lines.landmarks(call, until))
    return sorted(float(time) for time in times if 0 < time < until)


def _calls(parameters: Mapping[str, Parameter], pending: list[Expression]) -> Iterator[Apply]:
    followed: set[str] = set()
    while pending:
        for part in walk(pending.pop()):
            if isinstance(part, Apply):
                yield part
            elif isinstance(part, ParameterUse) and part.name not in followed:
                followed.add(part.name)
                if (expression := definition(parameters[part.name])) is not None:
                    pending.append(expression)


class _Lines:
    """Finds the corners of a formula by taking the parts that decide them as straight lines in time.

    A part that is not straight gives a time that marks nothing, which does no harm.
    """

    def __init__(self, parameters: Mapping[str, Parameter]) -> None:
        self._fixed = Evaluator(parameters)
        self._early, self._late = Evaluator(parameters, 0.0), Evaluator(parameters, 1.0, slopes=True)

    def landmarks(self, call: Apply, until: float) -> Iterator[float]:
        if (law := LAWS.get(call.function)) and law.landmarks:
            start, slope = self._line(call.arguments[0])
            values = {a.name: self._fixed.number(e) for a, e in zip(law.arguments, call.arguments[1:], strict=True)}
            if slope > 0:
                yield from ((time - start) / slope for time in law.landmarks(start + slope * until, **values))
        elif call.function in ("abs", "min", "max") or (not law and FUNCTIONS[call.function].dimensions == "compare"):
            lines = [self._line(argument) for argument in call.arguments[:16]]
            lines += [(0.0, 0.0)] * (call.function == "abs")
            yield from ((b - a) / (rise - fall) for a, rise in lines for b, fall in lines if rise > fall)

    def _line(self, expression: Expression) -> tuple[float, float]:
        if isinstance(expression, Time):
            return 0.0, 1.0
        return self._early.number(expression), getattr(self._late.evaluate(expression), "slope", None) or 0.0
