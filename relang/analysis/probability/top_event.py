"""The probability that a subject has failed, and that it has not."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from relang.analysis.study import Study
from relang.analysis.subject_result import SubjectResult, probability_names
from relang.diagnostics import Diagnostic, QueryError
from relang.flat.system import Gate, Network
from relang.tables.parts import Bound, Cell, Chance, Facts, Heading, Measure, Note, Part, Table

if TYPE_CHECKING:
    from fractions import Fraction

    from relang.analysis.probability.approximations import Bounds
    from relang.logic.diagrams.assembly import Remainder

Method: TypeAlias = Literal["exact", "rare-event", "mcub"]

SMALLEST_PRECISE = 1e-300
_METHOD_NAMES = {
    "exact": "exact",
    "rare-event": "rare-event approximation, not exact",
    "mcub": "min cut upper bound (MCUB), not exact",
    "interval": "truncated diagrams: a guaranteed interval, not an exact value",
}


class GateProbability(NamedTuple):
    name: str
    failure_probability: float
    reliability: float
    label: str | None


@dataclass(frozen=True)
class Probability(SubjectResult):
    time: float | None
    reliability: float
    failure_probability: float
    availability: bool  # with repairs or tests, `reliability` is the availability
    method: Method | Literal["interval"] = "exact"
    lower: float | None = None  # of an interval, whose `failure_probability` is its upper end
    upper: float | None = None
    exact_failure_probability: float | None = None  # beside an approximation
    rational: Fraction | None = None
    bounds: Bounds | None = None
    gates: tuple[GateProbability, ...] | None = None
    warnings: tuple[str, ...] = ()

    @property
    def exact(self) -> bool:
        return self.method == "exact"

    @property
    def relative_error(self) -> float | None:
        """Of an approximation: how far it lies above the exact failure probability, as a part of that."""
        exact = self.exact_failure_probability
        return (self.failure_probability - exact) / exact if exact else None

    def _json(self) -> dict[str, Any]:
        keys = ["time", "reliability", "failure_probability", "exact", "method", "availability"]
        keys += ["lower", "upper"] if self.method == "interval" else []
        keys += [] if self.exact_failure_probability is None else ["exact_failure_probability", "relative_error"]
        fields = self._fields(*keys)
        if self.rational is not None:
            fields["rational"] = _fraction_text(self.rational)
        if self.bounds:
            fields["bounds"] = asdict(self.bounds)
        if self.gates is not None:
            fields["gates"] = [gate._asdict() for gate in self.gates]
        return fields

    def _records(self) -> Table:
        if self.gates is not None and self.exact and self.rational is None and not self.bounds:
            return Table(GateProbability._fields, self.gates)
        fields = self._json()
        gates = fields.pop("gates", None)
        fields.update(fields.pop("bounds", {}))
        extra = [{"top": gate.pop("name"), **gate, "exact": True, "method": "exact"} for gate in gates or ()]
        return Table(tuple(fields), [tuple(map(row.get, fields)) for row in [fields, *extra]])

    def _parts(self) -> Iterator[Part]:
        yield Heading(self._title)
        yield Facts(tuple(self._facts()))
        if self.rational is not None:
            yield Note(f"Exactly, the {self._words[0].lower()} is {_fraction_text(self.rational)}", verbatim=True)
        if self.bounds:
            yield self._bounds_table(self.bounds)
        if self.gates:
            labelled = any(gate.label for gate in self.gates)
            columns = ("name", *(word.lower() for word in self._words), "label")[: 3 + labelled]
            rows = [(name, Chance(q, r), Chance(r, q), label or "")[: 3 + labelled] for name, q, r, label in self.gates]
            yield Table(columns, rows, "Blocks and gates, each exact")

    @property
    def _words(self) -> tuple[str, str]:
        success, failure = probability_names(self.availability)
        return failure.capitalize(), success.capitalize()

    def _facts(self) -> Iterator[tuple[str, Cell]]:
        failure, success = self._words
        q, r = self.failure_probability, self.reliability
        if self.lower is None:
            yield failure, Chance(q, r)
            yield success, Chance(r, q)
        else:
            yield f"{failure}, at least", Bound(self.lower, is_upper=False)
            yield f"{failure}, at most", Bound(q, is_upper=True)
            yield f"{success}, at least", Bound(r, is_upper=False)
        if self.time is not None:
            yield "Time", "the steady state" if self.time == math.inf else Measure(self.time, "h")
        yield "Method", _METHOD_NAMES[self.method]
        if self.exact_failure_probability is not None:
            yield f"Exact {failure.lower()}", self.exact_failure_probability
        if self.relative_error is not None:
            yield "Error of the approximation", f"{self.relative_error * 100:+.3g} %"

    def _bounds_table(self, bounds: Bounds) -> Table:
        values = [
            ("best path", "lower", bounds.best_path),
            ("independent cuts", "lower", bounds.independent_cuts),
            ("independent paths", "upper", bounds.independent_paths),
            ("sum of paths", "upper", bounds.path_sum),
        ]
        rows = [(name, side, Chance(value, 1 - value)) for name, side, value in values]
        return Table(("bound", "side", self._words[1].lower()), rows, f"Bounds on the {self._words[1].lower()}")


def _fraction_text(fraction: Fraction) -> str:
    from decimal import Decimal

    return f"{Decimal(fraction.numerator)}/{Decimal(fraction.denominator)}"


def probability(
    study: Study,
    method: Method = "exact",
    rational: bool = False,
    bounds: bool = False,
    gates: bool = False,
    exact_only: bool = False,
) -> Probability:
    """An interval stands in for a plain probability that is too costly. Every option needs the exact diagram."""
    if method not in ("exact", "rare-event", "mcub"):
        raise QueryError(Diagnostic("E0706", f"the method must be `exact`, `rare-event` or `mcub`, not `{method}`"))
    is_plain = method == "exact" and not (rational or bounds or gates or exact_only)
    if is_plain and (remainder := attempt_diagram(study)):
        return interval_probability(study, remainder)
    result = exact_probability(study)
    if method != "exact":
        result = _approximated(study, result, method)
    if rational:
        from relang.analysis.probability.rational import rational_probability

        result = replace(result, rational=rational_probability(study))
    if bounds:
        from relang.analysis.probability import approximations

        doubts = () if study.diagram.coherent else ("the logic is not coherent, so the bounds need not hold",)
        result = replace(result, bounds=approximations.bounds(study), warnings=result.warnings + doubts)
    return replace(result, gates=gate_probabilities(study)) if gates else result


def attempt_diagram(study: Study) -> Remainder | None:
    _ = study.probabilities  # a lack of data is reported before any long work
    return study.compiler.attempt(study.top)


def exact_probability(study: Study) -> Probability:
    failed, working = study.probabilities
    q, r = study.diagram.probability(failed, working)
    result = Probability(study.name, study.label, study.time, r, q, study.variables.is_availability)
    small = min(q, r)
    if small < SMALLEST_PRECISE and study.diagram.root > 1 and (small or (all(failed) and all(working))):
        word = result._words[r < q].lower()
        return replace(
            result, warnings=(f"the {word} is above 0, but below 1e-300, where floating point loses its digits",)
        )
    return result


def interval_probability(study: Study, remainder: Remainder, share_of_time: float = 0.95) -> Probability:
    from relang.analysis.probability.interval import failure_interval

    lower, upper, least_reliability = failure_interval(remainder, *study.probabilities, share_of_time)
    warning = (
        f"the answer is an interval, not an exact value, since {remainder.reason}; "
        "a longer --time-limit narrows it, and --exact-only keeps trying for the exact value"
    )
    result = Probability(study.name, study.label, study.time, least_reliability, upper, study.variables.is_availability)
    return replace(result, method="interval", lower=lower, upper=upper, warnings=(warning,))


def _approximated(study: Study, exact: Probability, method: Method) -> Probability:
    from relang.analysis.probability.approximations import min_cut_upper_bound, rare_event

    q, r, warnings = rare_event(study) if method == "rare-event" else min_cut_upper_bound(study)
    return replace(
        exact,
        method=method,
        failure_probability=q,
        reliability=r,
        exact_failure_probability=exact.failure_probability,
        warnings=(*exact.warnings, *warnings),
    )


def gate_probabilities(study: Study) -> tuple[GateProbability, ...]:
    """Every named block and gate under the subject, each before those that it uses."""
    nodes = study.system.nodes
    places: Sequence[int] = [
        place
        for place in reversed(study.system.below([study.top]))
        if isinstance(nodes[place], Gate | Network) and nodes[place].name
    ]
    if not places:
        return ()
    chances = study.compiler.joint([*places, study.top]).root_probabilities(*study.probabilities)
    return tuple(
        GateProbability(nodes[place].name or "", q, r, nodes[place].label)
        for place, (q, r) in zip(places, chances[:-1], strict=True)
    )
