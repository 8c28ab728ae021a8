"""The questions of functional safety and risk."""

from __future__ import annotations

from typing import TYPE_CHECKING

from relang.api.base import Hours, ModelBase

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from relang.analysis.requirements import RequirementsResult
    from relang.analysis.sil import SilResult
    from relang.analysis.uncertainty import Method, UncertaintyResult


class SafetyQueries(ModelBase):
    def sil(self, *, top: str | None = None, time: Hours | None = None) -> SilResult:
        """PFDavg, PFH and the safety integrity levels that they reach, over the mission or from 0 to `time`."""
        from relang.analysis.sil import sil

        return sil(self._study(top, time))

    def uncertainty(
        self,
        *,
        top: str | None = None,
        time: Hours | None = None,
        samples: int = 10_000,
        seed: int = 0,
        method: Method = "monte-carlo",
        jobs: int | None = None,
        executor: Executor | None = None,
    ) -> UncertaintyResult:
        """The spread of the failure probability that the uncertain parameters cause.

        The work runs on `jobs` threads (by default one for each core), or on `executor`. Neither changes the result.
        """
        from relang.analysis.uncertainty import uncertainty

        return uncertainty(self._study(top, time), samples, seed, method, jobs, executor)

    def requirements(self, *, top: str | None = None, time: Hours | None = None) -> RequirementsResult:
        """Every `require` statement with its value and margin. `top` and `time` serve queries that name neither."""
        from relang.analysis.requirements import requirements

        return requirements(self._system, lambda: self._study(top, time))
