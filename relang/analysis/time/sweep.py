"""The subject as one parameter goes over a range."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from relang.analysis.pointwise import probabilities_at
from relang.analysis.study import Study
from relang.analysis.time.grids import check_points
from relang.analysis.time.sweep_result import Sweep
from relang.arithmetic.depends_on import DependsOn
from relang.arithmetic.evaluation import Evaluator
from relang.arithmetic.mission import mission_hours
from relang.diagnostics import Diagnostic, QueryError, did_you_mean
from relang.flat.expressions import ParameterUse
from relang.flat.system import Setting, System
from relang.limits import current_budget, stage
from relang.numerics.decimals import complement, decimal
from relang.numerics.tracked import Tracked

if TYPE_CHECKING:
    from relang.numerics.arrays import Array

_UNITS: dict[int | None, str] = {1: "h", -1: "/h"}


class Sweeper:
    def __init__(self, system: System, name: str, study_with: Callable[[Setting], Study]) -> None:
        """`study_with` sets the parameter as --set does, with all of its checks."""
        if name not in system.parameters:
            hint = "`curve` varies the time" if name == "time" else did_you_mean(name, system.parameters)
            raise QueryError(Diagnostic("E0743", f"the model has no parameter named `{name}`", hint=hint))
        self._name = name
        self._study_with = study_with
        self._system = system

    def grid(self, low: Setting, high: Setting, points: int, log: bool) -> Array:
        """Values from one end to the other. For a parameter that shapes the model, whole ends give whole values."""
        check_points(points)
        first, last = self._read(low), self._read(high)
        if log and min(first, last) <= 0:
            raise QueryError(Diagnostic("E0742", "on a log scale, both ends of the range must be above 0"))
        if log:
            inner = [float(f"{value:.14g}") for value in np.geomspace(float(first), float(last), points)[1:-1].tolist()]
        else:
            step = (last - first) / (points - 1)
            inner = [float(first + step * place) for place in range(1, points - 1)]
        if self._name in self._system.structural and first.denominator == last.denominator == 1:
            return np.array(list(dict.fromkeys([float(first), *np.round(inner).tolist(), float(last)])))
        return np.array([float(first), *inner, float(last)])

    def _read(self, setting: Setting) -> Fraction:
        return decimal(Evaluator(self._study_with(setting).system.parameters).number(ParameterUse(self._name)))

    def at(self, given: Any, time: float | None) -> Sweep:
        """`time` is None for the mission, which may itself follow the parameter."""
        values = np.ravel(list(given) if isinstance(given, Iterator) else given)
        is_numeric = values.dtype.kind in "iuf"
        values = values.astype(float) if is_numeric else np.array([float(self._read(v)) for v in values.tolist()])
        if not (values.size and np.isfinite(values).all()):
            raise QueryError(Diagnostic("E0742", f"`{self._name}` must be given one or more finite values"))
        if self._name in self._system.structural:
            return self._rebuilding(values)
        follows = DependsOn(self._system.parameters, lambda part: part == ParameterUse(self._name))
        # The factors of a group have rules of their own, which a value between two sound ones can break.
        factors = (factor for group in self._system.common_causes for factor in group.factors)
        for value in values.tolist() if follows(factors) else (values.min(), values.max()):
            current_budget().check()
            study = self._study_with(decimal(value))
        overrides = {self._name: Tracked(values, np.array([complement(value) for value in values.tolist()]))}
        variables = study.variables
        times: Any = mission_hours(study.system, overrides) if time is None else time
        with stage("evaluating the sweep"):
            result = self._result(study, times, values, *probabilities_at(study, times, overrides))
        if follows(variables.expressions) or (np.ndim(times) and variables.depends_on_time):
            return result
        return replace(result, warnings=(f"`{study.name}` does not depend on `{self._name}`",))

    def _rebuilding(self, values: Array) -> Sweep:
        """A parameter that shapes the model needs a diagram for each value."""
        rows = []
        for value in values.tolist():
            current_budget().check()
            study = self._study_with(decimal(value))
            chances = study.probabilities
            rows.append((study.time, *study.diagram.probability(*chances)))
        times, failed, working = zip(*rows, strict=True)
        return self._result(
            study, times[0] if len(set(times)) == 1 else None, values, np.array(failed), np.array(working)
        )

    def _result(self, study: Study, times: Any, values: Array, failed: Array, working: Array) -> Sweep:
        time = None if times is None or np.ndim(times) else float(times)
        unit, restored = _UNITS.get(study.system.parameters[self._name].dimension), study.variables.is_availability
        return Sweep(study.name, study.label, self._name, unit, time, values, working, failed, restored)
