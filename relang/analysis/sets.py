"""Minimal cut sets, minimal path sets and prime implicants."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal, TypeAlias

from relang.analysis.families import Family, ListedFamily, literal_weights, minimal_sets
from relang.analysis.study import Study
from relang.diagnostics import Diagnostic, QueryError, listing
from relang.tables.parts import Cell, Facts, Heading, Measure, Note, Part, Table, format_count
from relang.tables.result import Result

Engine: TypeAlias = Literal["native", "pyeda"]

_MOST_ORDERS_SHOWN = 12


@dataclass(frozen=True, slots=True)
class EventSet:
    members: tuple[str, ...]  # sorted; in a prime implicant, "not x" is x in the opposite state
    probability: float | None  # that all members have failed or, for a path set, that all work
    share: float | None  # of the sum of that over all the sets, before any filter


@dataclass(frozen=True)
class Sets(Result):
    """Counted without being listed. Iterating yields every set, the most probable first."""

    top: str
    time: float | None
    kind: Literal["cut", "path"]
    prime: bool
    shown: int | None  # how many sets the table and `to_dict` hold; None for all
    warnings: tuple[str, ...]
    _family: Family = field(repr=False)
    _unfiltered: Family = field(repr=False)
    _names: list[str] = field(repr=False)  # by literal
    _weights: list[float] | None = field(repr=False)
    _title: str = field(repr=False)

    @property
    def count(self) -> int:
        return self._family.count

    @property
    def by_order(self) -> Mapping[int, int] | None:
        return self._family.by_order

    @property
    def least_order(self) -> int | None:
        """The size of the smallest set; None if there is no set."""
        return self._family.least_order

    @property
    def single_points_of_failure(self) -> tuple[str, ...]:
        """The events that are a cut set alone, whatever the filters."""
        if self.kind == "path" or self._unfiltered.least_order != 1:
            return ()
        singles = self._unfiltered.up_to_order(1).listed(self._ranking)
        return tuple(self._names[member] for (member,), _ in singles if not member & 1)

    def __iter__(self) -> Iterator[EventSet]:
        total = self._unfiltered.total(self._weights) if self._weights is not None else math.nan
        name = self._names.__getitem__
        for members, product in self._family.listed(self._ranking):
            yield EventSet(
                tuple(sorted(map(name, members))),
                None if self._weights is None else product,
                product / total if 0 < total < math.inf else None,
            )

    @property
    def _ranking(self) -> list[float]:
        return [0.5] * (len(self._names) - 2) if self._weights is None else self._weights

    @property
    def _noun(self) -> str:
        if self.prime:
            return f"prime implicants of {'failure' if self.kind == 'cut' else 'success'}"
        return f"minimal {self.kind} sets"

    def _listed(self) -> Iterator[EventSet]:
        return islice(self, None if self.shown is None else min(self.shown, 1 << 62))

    def _json(self) -> dict[str, Any]:
        singles = {"single_points_of_failure": self.single_points_of_failure} if self.kind == "cut" else {}
        return {
            "top": self.top,
            "time": self.time,
            "prime": self.prime,
            "count": self.count,
            "by_order": self.by_order,
            **singles,
            "sets": ({"members": s.members, "probability": s.probability, "share": s.share} for s in self._listed()),
        }

    def _records(self) -> Table:
        rows = ((len(s.members), s.probability, s.share, "; ".join(s.members)) for s in self._listed())
        return Table(("order", "probability", "share", "members"), rows)

    def _parts(self) -> Iterator[Part]:
        yield Heading(self._title)
        yield Facts(tuple(self._facts()))
        yield from self._details()

    def _facts(self) -> Iterator[tuple[str, Cell]]:
        count = format_count(self.count)
        if self._family is not self._unfiltered:
            count += f" of {format_count(self._unfiltered.count)}, after the cut-offs"
        yield self._noun.capitalize(), count
        if self.by_order:
            orders = [
                f"{order}: {format_count(number)}"
                for order, number in islice(self.by_order.items(), _MOST_ORDERS_SHOWN)
            ]
            rest = [f"... up to order {max(self.by_order)}"] if len(self.by_order) > _MOST_ORDERS_SHOWN else []
            yield "By order", "  ".join(orders + rest)
        if singles := self.single_points_of_failure:
            yield "Single points of failure", listing(singles).replace("`", "")

    def _details(self) -> Iterator[Part]:
        if self._unfiltered.least_order in (None, 0):
            yield Note(self._extreme())
        if not self.count or self.shown == 0:
            return
        title = self._noun.capitalize()
        if self.shown is not None and self.shown < self.count:
            title = f"The {self.shown:,} {'smallest' if self._weights is None else 'most probable'} {self._noun}"
        if self._weights is None:
            yield Table(("order", "members"), ((len(s.members), _members(s)) for s in self._listed()), title)
            return
        rows = ((s.probability, _percent(s.share), _members(s)) for s in self._listed())
        yield Table(("probability", "share", "members"), rows, title)

    def _extreme(self) -> str:
        is_empty_set = self._unfiltered.least_order == 0
        if is_empty_set and not self.prime:
            state = (
                "has failed even with everything working" if self.kind == "cut" else "works even with everything failed"
            )
            return f"{self.top} {state}: its one minimal {self.kind} set is empty."
        return f"{self.top} {'has always failed' if is_empty_set == (self.kind == 'cut') else 'never fails'}."


def _members(found: EventSet) -> str:
    return ", ".join(found.members) or "(empty)"


def _percent(share: float | None) -> Cell:
    return None if share is None else Measure(float(f"{share * 100:.3g}"), "%")


def cut_sets(study: Study) -> Sets:
    return find_sets(study, "cut")


def find_sets(
    study: Study,
    kind: Literal["cut", "path"],
    max_order: int | None = None,
    cutoff: float | None = None,
    prime: bool = False,
    engine: Engine = "native",
    shown: int | None = 20,
) -> Sets:
    _check_options(max_order, cutoff, engine, shown)
    weights, warnings = _weights(study, required=cutoff is not None)
    unfiltered: Family
    if engine == "pyeda":
        from relang.logic.second_opinion import pyeda_sets

        sets, coherent = pyeda_sets(study.system, study.top, paths=kind == "path", prime=prime)
        unfiltered = ListedFamily(sets)
    else:
        unfiltered, coherent = minimal_sets(study.diagram, paths=kind == "path", prime=prime), study.diagram.coherent
    if not (coherent or prime):
        change, rest = ("failures that fail", "working") if kind == "cut" else ("working parts that save", "failed")
        warnings.append(
            f"the logic is not coherent: these are the smallest sets of {change} `{study.name}` with everything else "
            f"{rest}; --prime gives the prime implicants"
        )
    family = unfiltered if max_order is None else unfiltered.up_to_order(max_order)
    if cutoff is not None and weights is not None:
        family = family.at_least(weights, cutoff)
    names = ["", ""]
    for event in study.events:
        names += [event.name, f"not {event.name}"] if kind == "cut" else [f"not {event.name}", event.name]
    time = None if weights is None else study.time
    title = study.title if time is None or not study.valuation.depends_on_time else f"{study.title}, at {time:g} h"
    return Sets(study.name, time, kind, prime, shown, tuple(warnings), family, unfiltered, names, weights, title)


def _check_options(max_order: int | None, cutoff: float | None, engine: str, shown: int | None) -> None:
    for is_wrong, message in (
        (max_order is not None and max_order < 0, f"the largest order must be 0 or more, not {max_order}"),
        (cutoff is not None and not 0 <= cutoff <= 1, f"the cut-off must be from 0 to 1, not {cutoff}"),
        (engine not in ("native", "pyeda"), f"the engine must be `native` or `pyeda`, not `{engine}`"),
        (shown is not None and shown < 0, f"the number of sets to show must be 0 or more, not {shown}"),
    ):
        if is_wrong:
            raise QueryError(Diagnostic("E0706", message))


def _weights(study: Study, required: bool) -> tuple[list[float] | None, list[str]]:
    """Sets need no numbers, so a lack of them is at most a warning."""
    try:
        return literal_weights(*study.chances), []
    except QueryError as error:
        if required:
            raise
        has_some = any(event.law for event in study.events)
        return None, [f"the sets have no probabilities: {error.diagnostics[0].message}"] if has_some else []
