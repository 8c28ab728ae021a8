"""What supplies a cluster's variables to the diagram."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

from relang.arithmetic.law_arguments import OnClamp
from relang.dynamic.clusters.finding import Cluster
from relang.flat.expressions import Expression
from relang.flat.system import System
from relang.numerics.elementary import Number
from relang.variables.independent import IndependentEvents


class Reading(NamedTuple):
    """Of a cluster at a time, or at an array of points."""

    outcomes: Sequence[Number]  # the probability of each
    flows: Sequence[Number]  # the frequency of each of the source's `flows`
    unknown: Number = 0.0  # the probability of the states that were not explored


class Source(Protocol):
    @property
    def cluster(self) -> Cluster: ...
    @property
    def laws(self) -> IndependentEvents:
        """Of the events inside."""

    @property
    def outcomes(self) -> Sequence[Sequence[bool]]:
        """The values that the outputs can have together."""

    @property
    def flows(self) -> Sequence[tuple[int, int]]:
        """The pairs of outcomes of which the first can turn into the second."""

    @property
    def expressions(self) -> Iterable[Expression]: ...
    @property
    def is_timed(self) -> bool: ...
    def at(self, system: System, time: float | None) -> Reading:
        """With the parameters of that system."""

    def at_points(
        self, system: System, times: Number | None, overrides: Mapping[str, Number], on_clamp: OnClamp | None
    ) -> Reading: ...
    def breakpoints(self, system: System, until: float, most: int) -> Iterable[float]: ...
