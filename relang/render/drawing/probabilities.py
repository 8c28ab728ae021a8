"""The probabilities that a picture shows. A model with none is drawn all the same."""

from __future__ import annotations

import math

from relang.analysis.study import Study
from relang.diagnostics import LimitError, QueryError
from relang.flat.system import Event
from relang.render.allowance import allowance, reason
from relang.render.drawing.plan import Plan
from relang.render.drawing.sheets.cards import Readings
from relang.tables.parts import Chance, format_cell


def take_readings(study: Study, plan: Plan, digits: int, with_gates: bool) -> tuple[Readings, str, list[str]]:
    """The readings, the time that they are for (if that matters), and warnings."""
    try:
        failed, working = study.probabilities
    except QueryError as error:
        has_data = any(event.law for event in study.events)
        return {}, "", [f"drawn without probabilities: {reason(error)}"] if has_data else []
    events = (place for place in study.system.below([study.top]) if isinstance(plan.nodes[place], Event))
    chances, warnings = dict(zip(events, zip(failed, working, strict=True), strict=True)), []
    drawn = {item.place for item in plan.items if item.place < len(study.system.nodes)}
    if with_gates and (gates := sorted(drawn - chances.keys())):
        try:
            with allowance():
                pairs = study.compiler.joint(gates).root_probabilities(failed, working)
            chances.update(zip(gates, pairs, strict=True))
        except LimitError as error:
            warnings.append(f"gates and blocks are drawn without probabilities: {reason(error)}")
    readings = {
        place: (format_cell(Chance(q, r), digits), format_cell(Chance(r, q), digits))
        for place, (q, r) in chances.items()
        if place in drawn
    }
    hours = "the long run" if study.time == math.inf else f"{format_cell(study.time)} h"
    return readings, f"t = {hours}" if study.variables.depends_on_time else "", warnings
