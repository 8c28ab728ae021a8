"""The probabilities of many nodes at once, from one diagram."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from relang.analysis.subject.caveats import order_warnings
from relang.analysis.subject.study import Study
from relang.flat.system import Event, Gate, House, System, has_dependence
from relang.limits import stage
from relang.logic.compiler import Compiler


class Joint:
    def __init__(self, study: Study, roots: Sequence[int], known: Mapping[int, bool]) -> None:
        """`known` says of some events whether they have occurred."""
        system = _over(study.system, roots)
        whole = _study_of(study, _with_known(system, known))
        self._study = whole if has_dependence(system) else _study_of(study, _with_known(whole.system, _flags(whole)))
        self._diagram, self._variables, reduction = self._study.joint(roots)
        self.warnings = order_warnings(reduction)
        chances = self._variables.probabilities(self._study.time)
        self.probabilities = [q for q, _ in self._diagram.root_probabilities(*chances)]

    @property
    def is_steady(self) -> bool:
        return self._study.time in (None, 0, math.inf) or not self._variables.depends_on_time

    def means(self) -> tuple[list[float], bool]:
        """The mean of each probability from 0 to the time, and whether all of them converged."""
        if self.is_steady:
            return self.probabilities, True
        import numpy as np

        from relang.numerics.arrays import Array
        from relang.numerics.piecewise import Owners, Spans, means

        variables, until, count = self._variables, self._study.time or 0.0, len(self.probabilities)

        def of_owners(times: Array, owners: Owners) -> Array:
            distinct, columns = np.unique(times, return_inverse=True)
            rows = []
            for first in range(0, len(distinct), variables.chunk):
                state = variables.at_points(distinct[first : first + variables.chunk])
                points = zip(np.transpose(state.failed).tolist(), np.transpose(state.working).tolist(), strict=True)
                rows += [[q for q, _ in self._diagram.root_probabilities(*point)] for point in points]
            return np.array(rows, dtype=np.float64)[columns, owners]

        with stage("integrating over the mission"):
            found, converged = means(of_owners, Spans.between([variables.breakpoints(until)] * count, [until] * count))
        return found.tolist(), bool(converged.all())


def refuse_initiators_with_history(study: Study, roots: Sequence[int]) -> None:
    """An event that is known has occurred from the start, which is not so of an initiator that a cluster can see."""
    if has_dependence(study.system) and (reduction := _study_of(study, _over(study.system, roots)).reduction):
        from relang.dynamic.reduction import refuse_visible_initiators

        for cluster in reduction.clusters:
            refuse_visible_initiators(reduction.subject, cluster)


def _over(system: System, roots: Sequence[int]) -> System:
    return system._replace(nodes=(*system.nodes, Gate(None, "or", tuple(roots))))


def _study_of(study: Study, system: System) -> Study:
    return Study(system, Compiler(system), len(system.nodes) - 1, study.time, study.default_reliability)


def _with_known(system: System, known: Mapping[int, bool]) -> System:
    nodes = list(system.nodes)
    for place, occurred in known.items():
        nodes[place] = House(nodes[place].name or "", occurred)
    return system._replace(nodes=tuple(nodes))


def _flags(study: Study) -> dict[int, bool]:
    """The events of probability 0 or 1. Plant models switch whole hazards with them, and as variables they keep all
    of that logic alive."""
    places = (place for place in study.system.below([study.top]) if type(study.system.nodes[place]) is Event)
    states = zip(places, *study.probabilities, study.variables.timed, strict=True)
    return {place: not r for place, q, r, timed in states if not (timed or (q and r))}
