"""Minimal cut sets, minimal path sets and prime implicants."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeAlias

from relang.analysis.initiators import initiator_warnings, needs_initiator, require_probability
from relang.analysis.measures.registry import FREQUENCY, PROBABILITY, Measure, measure_for
from relang.analysis.measures.uncounted_failures import uncounted_failures
from relang.analysis.sets.families import Family, ListedFamily, literal_weights, minimal_sets
from relang.analysis.sets.result import Sets
from relang.analysis.sets.weighing import Weighing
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
    measure: str | None = None


def cut_sets(study: Study) -> Sets:
    return find_sets(study, SetOptions(), exact_only=True)


def find_sets(study: Study, options: SetOptions, exact_only: bool) -> Sets:
    _check(options)
    study.require_static("a list of sets")
    if options.cutoff is not None:
        study.variables.require_data(study.time is not None)  # before any long work
    paths, prime = options.kind == "path", options.prime
    if study.system.substitutions and not (paths or prime):
        from relang.analysis.sets.substitution import substituted

        study = substituted(study)
    whole: Family
    if options.engine == "pyeda":
        from relang.logic.pyeda.minimisation import pyeda_sets

        sets, coherent = pyeda_sets(study.system, study.top, paths, prime)
        whole = ListedFamily(sets)
    elif not (exact_only or paths or prime) and (remainder := study.attempt()):
        return leading_sets(study, remainder, options)
    else:
        whole, coherent = minimal_sets(study.diagram, paths=paths, prime=prime), study.diagram.coherent
    weighing, warnings = _weighing(study, options, has_diagram=True)
    if not (coherent or prime):
        warnings.append(f"the logic is not coherent: {_meaning(study, paths)}; --prime gives the prime implicants")
    return _result(study, options, weighing, warnings, whole, whole, whole)


def leading_sets(study: Study, remainder: Remainder, options: SetOptions, enough: int | None = None) -> Sets:
    """All the cut sets within the cut-offs. With none asked for, one is lowered as far as fits, or to `enough`."""
    from relang.analysis.sets.truncated import LeadingSets

    weighing, warnings = _weighing(study, options, has_diagram=False)
    if study.logic.compiler.has_negation(study.logic.top):
        warnings.append(f"the logic has negations: {_meaning(study, paths=False)}")
    leading = LeadingSets(remainder, len(study.events))
    smallest = leading.up_to_order(1)
    exact = bool(options.cutoff) or options.max_order is not None
    if weighing and options.cutoff:
        found = leading.above(weighing.weights[::2], options.cutoff * weighing.scale)
    elif options.max_order is not None:
        found = leading.up_to_order(options.max_order)
    else:
        found, cutoff, max_order = leading.as_many_as_fit(weighing.weights[::2] if weighing else None, enough)
        cutoff = cutoff / weighing.scale if cutoff and weighing else cutoff
        options = options._replace(cutoff=cutoff, max_order=max_order)
        kept = (
            f"of order {max_order} or less"
            if cutoff is None
            else f"of {_measure(study, options).name} {cutoff:g} or more"
        )
        warnings.append(f"these are only the cut sets {kept}, since {remainder.reason}")
    return _result(study, options, weighing, warnings, found, None, smallest, exact)


def _result(
    study: Study,
    options: SetOptions,
    weighing: Weighing | None,
    warnings: list[str],
    found: Family,
    whole: Family | None,
    smallest: Family,
    exact: bool = True,
) -> Sets:
    if options.kind == "cut":
        found = found.with_one_at_most(study.variables.initiators)
        whole = whole and whole.with_one_at_most(study.variables.initiators)
    if options.max_order is not None:
        found = found.up_to_order(options.max_order)
    if options.cutoff is not None and weighing:
        found = weighing.at_least(found, options.cutoff)
    names = ["", ""]
    for event in study.events:
        names += [event.name, f"not {event.name}"] if options.kind == "cut" else [f"not {event.name}", event.name]
    time = study.time if weighing else None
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
        measure=_measure(study, options).name,
        _family=found,
        _whole=whole,
        _smallest=smallest,
        _names=names,
        _weighing=weighing,
        _timed=time is not None and study.variables.depends_on_time,
    )


def _meaning(study: Study, paths: bool) -> str:
    change, rest = ("working parts that save", "failed") if paths else ("failures that fail", "working")
    return f"these are the smallest sets of {change} `{study.name}` with everything else {rest}"


def _check(options: SetOptions) -> None:
    _, max_order, cutoff, _, engine, shown, measure = options
    for is_wrong, message in (
        (max_order is not None and max_order < 0, f"the largest order must be 0 or more, not {max_order}"),
        (cutoff is not None and not 0 <= cutoff <= 1, f"the cut-off must be from 0 to 1, not {cutoff}"),
        (engine not in ("native", "pyeda"), f"the engine must be `native` or `pyeda`, not `{engine}`"),
        (shown is not None and shown < 0, f"the number of sets to show must be 0 or more, not {shown}"),
        (measure == "mttf", "a cut set has no share of the MTTF; `importance --measure mttf` ranks the events"),
    ):
        if is_wrong:
            raise QueryError(Diagnostic("E0706", message))


def _measure(study: Study, options: SetOptions) -> Measure:
    return PROBABILITY if options.kind == "path" else measure_for(study, options.measure)


def _weighing(study: Study, options: SetOptions, has_diagram: bool) -> tuple[Weighing | None, list[str]]:
    """Sets need no numbers, so a lack of them is at most a warning, unless a cut-off or a measure was asked for."""
    measure, variables = _measure(study, options), study.variables
    warnings = [] if measure is FREQUENCY else [*initiator_warnings(study)]
    if measure is not FREQUENCY and options.kind == "cut" and has_diagram:
        require_probability(study)
    try:
        if measure is PROBABILITY:
            return Weighing(literal_weights(*study.probabilities)), warnings
        from relang.analysis.sets.mean_weighing import mean_weighing

        if measure is not FREQUENCY:
            return mean_weighing(study, None), warnings
        if has_diagram and needs_initiator(study):
            return mean_weighing(study, variables.initiators), warnings
        return mean_weighing(study, [True] * len(study.events)), [*uncounted_failures(study, "the frequency")]
    except QueryError as error:
        if options.cutoff is not None or options.measure:
            raise
        has_some = any(event.law for event in study.events)
        return None, [f"the sets have no probabilities: {error.diagnostics[0].message}"] if has_some else []
