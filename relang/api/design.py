"""Choosing between designs."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from relang.api.base import Hours, ModelBase, to_hours
from relang.diagnostics import Diagnostic, QueryError
from relang.semantics.elaborate import elaborate

if TYPE_CHECKING:
    from relang.analysis.design.optimization.choices import Offer
    from relang.analysis.design.optimization.result import Optimum
    from relang.files import PathLike
    from relang.flat.system import Setting


class Decisions(ModelBase):
    def optimize(
        self,
        vary: Mapping[str, Offer],
        *,
        minimize: str | Iterable[str] = (),
        maximize: str | Iterable[str] = (),
        top: str | None = None,
        time: Hours | None = None,
        plot: PathLike | None = None,
    ) -> Optimum:
        """The best values of some parameters and houses that meet the model's requirements.

        `vary` gives each name a range as text (`"1..6"`, `"30 d..2 y"`), or a list of values. Two objectives give the
        trade-off between them, which `plot` draws in a .svg, .png or .pdf file.
        """
        from relang.analysis.design.optimization.choices import read_choices
        from relang.analysis.design.optimization.optimum import objective_file, optimize
        from relang.analysis.design.optimization.trials import Goal, Problem
        from relang.analysis.requirements.queries import QueryDefaults

        goals = [
            Goal(text.strip(), sign)
            for sign, texts in ((1, minimize), (-1, maximize))
            for text in ([texts] if isinstance(texts, str) else texts)
        ]
        if not 0 < len(goals) <= 2 or (plot is not None and len(goals) < 2):
            wanted = "one or two objectives" if plot is None else "two objectives to plot their trade-off"
            hint = "state each with --minimize or --maximize; anything else can be a `require` statement"
            raise QueryError(Diagnostic("E1602", f"there must be {wanted}, not {len(goals)}", hint=hint))
        if plot is not None:
            from relang.render.plots import check_plot_path

            check_plot_path(plot)
        files = [objective_file(goal.text, "--minimize" if goal.sign > 0 else "--maximize") for goal in goals]
        asking = copy.copy(self)
        asking._inputs = self._inputs._replace(files=(*self._inputs.files, *files))
        asking._adopt(elaborate(asking._inputs, self._settings))
        hours = None if time is None else to_hours(time)

        def model_with(values: Mapping[str, Setting]) -> QueryDefaults:
            model = asking.with_values(values)
            subject = None if top is None else model._study(top).top
            return QueryDefaults(model._system, model._compiler, subject, hours, model._default_reliability)

        problem = Problem(read_choices(vary, asking._declared), goals, model_with)
        result = optimize(problem, asking._system, [each for file in asking._inputs.files for each in file.statements])
        if plot is None:
            return result
        from relang.render.trade_off_plot import save_trade_off

        return save_trade_off(result, plot)
