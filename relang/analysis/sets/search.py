"""Minimal cut sets, minimal path sets and prime implicants."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from relang.analysis.sets.families import Family, ListedFamily, literal_weights, minimal_sets
from relang.analysis.sets.result import Sets
from relang.analysis.study import Study
from relang.diagnostics import Diagnostic, QueryError
from relang.logic.diagrams.assembly import Remainder

Engine: TypeAlias = Literal["native", "pyeda"]


class SetOptions(NamedTuple):
    kind: Literal["cut", "path"] = "cut"
    max_order: int | None = None
    cutoff: float | None = None
    prime: bool = False
    engine: Engine = "native"
    shown: int | None = 20


def cut_sets(study: Study) -> Sets:
    return find_sets(study, SetOptions(), exact_only=True)


def find_sets(study: Study, options: SetOptions, exact_only: bool) -> Sets:
    _check(options)
    weights, warnings = _weights(study, required=options.cutoff is not None)
    paths, prime = options.kind == "path", options.prime
    whole: Family
    if options.engine == "pyeda":
        from relang.logic.pyeda.minimisation import pyeda_sets

        sets, coherent = pyeda_sets(study.system, study.top, paths, prime)
        whole = ListedFamily(sets)
    elif not (exact_only or paths or prime) and (remainder := study.compiler.attempt(study.top)):
        return leading_sets(study, remainder, options)
    else:
        whole, coherent = minimal_sets(study.diagram, paths=paths, prime=prime), study.diagram.coherent
    if not (coherent or prime):
        warnings.append(f"the logic is not coherent: {_meaning(study, paths)}; --prime gives the prime implicants")
    return _result(study, options, weights, warnings, whole, whole, whole)


def leading_sets(study: Study, remainder: Remainder, options: SetOptions, enough: int | None = None) -> Sets:
    """All the cut sets within the cut-offs. With none asked for, one is lowered as far as fits, or to `enough`."""
    from relang.analysis.sets.truncated import LeadingSets

    weights, warnings = _weights(study, required=options.cutoff is not None)
    if study.compiler.has_negation(study.top):
        warnings.append(f"the logic has negations: {_meaning(study, paths=False)}")
    leading = LeadingSets(remainder, len(study.events))
    smallest = leading.up_to_order(1)
    exact = bool(options.cutoff) or options.max_order is not None
    if weights is not None and options.cutoff:
        found = leading.above(weights[::2], options.cutoff)
    elif options.max_order is not None:
        found = leading.up_to_order(options.max_order)
    else:
        found, cutoff, max_order = leading.as_many_as_fit(None if weights is None else weights[::2], enough)
        options = options._replace(cutoff=cutoff, max_order=max_order)
        kept = f"of order {max_order} or less" if cutoff is None else f"of probability {cutoff:g} or more"
        warnings.append(f"these are only the cut sets {kept}, since {remainder.reason}")
    return _result(study, options, weights, warnings, found, None, smallest, exact)


def _result(
    study: Study,
    options: SetOptions,
    weights: list[float] | None,
    warnings: list[str],
    found: Family,
    whole: Family | None,
    smallest: Family,
    exact: bool = True,
) -> Sets:
    if options.max_order is not None:
        found = found.up_to_order(options.max_order)
    if options.cutoff is not None and weights is not None:
        found = found.at_least(weights, options.cutoff)
    names = ["", ""]
    for event in study.events:
        names += [event.name, f"not {event.name}"] if options.kind == "cut" else [f"not {event.name}", event.name]
    time = None if weights is None else study.time
    return Sets(
        top=study.name,
        label=study.label,
        time=time,
        kind=options.kind,
        prime=options.prime,
        max_order=options.max_order,
        cutoff=options.cutoff,
        exact=exact,
        shown=options.shown,
        warnings=tuple(warnings),
        _family=found,
        _whole=whole,
        _smallest=smallest,
        _names=names,
        _weights=weights,
        _timed=time is not None and study.variables.depends_on_time,
    )


def _meaning(study: Study, paths: bool) -> str:
    change, rest = ("working parts that save", "failed") if paths else ("failures that fail", "working")
    return f"these are the smallest sets of {change} `{study.name}` with everything else {rest}"


def _check(options: SetOptions) -> None:
    _, max_order, cutoff, _, engine, shown = options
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
        return literal_weights(*study.probabilities), []
    except QueryError as error:
        if required:
            raise
        has_some = any(event.law for event in study.events)
        return None, [f"the sets have no probabilities: {error.diagnostics[0].message}"] if has_some else []
