"""The model's `require` statements, each with its value and margin. No verdict rests on a rounding error."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from relang.analysis.requirements.comparison import Comparison, borderline_warning, compare
from relang.analysis.requirements.queries import Answers, QueryDefaults, plain_number
from relang.flat.expressions import Expression, Query, walk
from relang.flat.system import Requirement
from relang.limits import current_budget
from relang.syntax.vocabulary import COMPARISONS
from relang.tables.parts import Cell, Chance, Measure, Note, Part, Table
from relang.tables.result import Result

_UNITS = {"mttf": "h", "hazard": "/h", "pfh": "/h"}


@dataclass(frozen=True)
class Verdict:
    """`value` is the side that asks the model, and `limit` the other. `margin` is the room left, negative if none is.

    `borderline` says that the sides were too close to tell apart, and were taken as equal.
    """

    text: str
    label: str | None
    value: int | float
    limit: int | float
    margin: int | float
    holds: bool
    borderline: bool
    file: str | None
    line: int | None
    _cells: tuple[Cell, Cell] = field(repr=False, compare=False)  # the value and the margin, as people see them


_KEYS = ("text", "label", "value", "limit", "margin", "holds", "borderline", "file", "line")


@dataclass(frozen=True)
class Requirements(Result):
    requirements: tuple[Verdict, ...]
    warnings: tuple[str, ...]

    @property
    def holds(self) -> bool:
        return all(verdict.holds for verdict in self.requirements)

    def __bool__(self) -> bool:
        """So that `assert model.requirements()` cannot pass while one fails."""
        return self.holds

    def _json(self) -> dict[str, Any]:
        verdicts = [{key: getattr(verdict, key) for key in _KEYS} for verdict in self.requirements]
        return {"holds": self.holds, "requirements": verdicts}

    def _records(self) -> Table:
        return Table(_KEYS, [tuple(getattr(verdict, key) for key in _KEYS) for verdict in self.requirements])

    def _parts(self) -> Iterator[Part]:
        if not self.requirements:
            yield Note("The model has no requirements.")
            return
        columns = ("Verdict", "Requirement", "Value", "Margin", "Label")
        shown = len(columns) - all(verdict.label is None for verdict in self.requirements)
        rows = [("holds" if v.holds else "FAILS", v.text, *v._cells, v.label or "")[:shown] for v in self.requirements]
        count, failed = len(rows), sum(not verdict.holds for verdict in self.requirements)
        outcome = f"{failed:,} of {count:,} not met" if failed else f"{count:,} of {count:,} met"
        yield Table(columns[:shown], rows, f"Requirements: {outcome}")


def requirements(context: QueryDefaults) -> Requirements:
    if not context.system.requirements:
        return Requirements((), ())
    answers = Answers(context)
    verdicts, warnings = [], list[str]()
    for requirement in context.system.requirements:
        current_budget().check()
        comparison = compare(requirement.left, requirement.right, answers)
        verdicts.append(_verdict(requirement, comparison))
        warnings += comparison.warnings
        if comparison.borderline:
            warnings.append(borderline_warning(f"`{requirement.text}`"))
    return Requirements(tuple(verdicts), tuple(dict.fromkeys(warnings)))


def _verdict(requirement: Requirement, comparison: Comparison) -> Verdict:
    text, left, sign, right, label, span = requirement
    asked, value, limit = left, comparison.left, comparison.right
    if _asks(right) and not _asks(left):
        asked, value, limit = right, limit, value
    number = plain_number(value, comparison.exact)
    difference = plain_number(comparison.difference, comparison.exact)
    room = {"<": -difference, "<=": -difference, "==": -abs(difference), "!=": abs(difference)}
    margin = room.get(sign, difference) + 0  # never a negative zero
    cells: tuple[Cell, Cell] = (Chance(number, float(1 - value)) if 0.5 < value < 1 else number, margin)
    if isinstance(asked, Query) and (unit := _UNITS.get(asked.function)):
        cells = Measure(float(number), unit), Measure(float(margin), unit)
    file, line = (span.source.name, span.source.position(span.start)[0]) if span else (None, None)
    holds = comparison.holds(COMPARISONS[sign])
    return Verdict(
        text, label, number, plain_number(limit, True), margin, holds, comparison.borderline, file, line, cells
    )


def _asks(expression: Expression) -> bool:
    return any(isinstance(part, Query) for part in walk(expression))
