"""What of a model goes into the file, and in what form."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from relang.arithmetic.evaluation import Evaluator
from relang.diagnostics import QueryError, listing
from relang.flat.expressions import Expression, ParameterUse, walk
from relang.flat.system import CommonCause, Event, Gate, System
from relang.formats.building import FreshNames
from relang.laws.common_cause.expansion import expand_common_causes, split_of

_SUM_TOLERANCE = 5e-5  # SCRAM refuses phi factors whose sum is further than 1e-4 from 1


class Selection(NamedTuple):
    system: System
    places: list[int]  # each after its inputs
    parameters: list[str]  # each after those that it uses
    groups: list[CommonCause]  # the others have become events and gates
    top: int | None
    has_other_tops: bool
    declared_names: Container[str]
    warnings: list[str]

    def from_the_top(self) -> Iterator[int]:
        """The places in the order in which a reader meets them."""
        pending, seen = [*self.places, *([] if self.top is None else [self.top])], set()
        while pending:
            if (place := pending.pop()) not in seen:
                seen.add(place)
                yield place
                node = self.system.nodes[place]
                pending += reversed(node.inputs) if isinstance(node, Gate) else ()


def select(declared: System, top: str | None) -> Selection:
    """Everything, or with `top` only what that depends on."""
    kept = [group for group in declared.common_causes if _has_a_form(declared, group)]
    kept_names = {group.name for group in kept}
    expanded = tuple(group for group in declared.common_causes if group.name not in kept_names)
    system = expand_common_causes(declared._replace(common_causes=expanded))
    groups = [
        group._replace(members=tuple(system.names[declared.nodes[member].name or ""] for member in group.members))
        for group in kept
    ]
    subject = system.names[top] if top else system.tops[0] if len(system.tops) == 1 else None
    # A member that has become a gate is written only if it is used, or it would count as a top.
    members = {member for group in system.common_causes for member in group.members}
    named = [] if top else [place for name in declared.names if (place := system.names[name]) not in members]
    places = set(system.below([*named, *([] if subject is None else [subject])]))
    groups = [group for group in groups if not places.isdisjoint(group.members)]
    places.update(member for group in groups for member in group.members)
    used = {
        place for node in (system.nodes[place] for place in places) if isinstance(node, Gate) for place in node.inputs
    }
    warnings = []
    if subject is not None and (subject in used or not isinstance(system.nodes[subject], Gate)):
        # Other tools analyse the gates that nothing uses.
        node = system.nodes[subject]
        above = Gate(
            FreshNames([*system.names, *system.parameters, *kept_names], "-").like(f"{node.name}-top"),
            "or",
            (subject,),
            label=node.label,
        )
        system, subject = system._replace(nodes=(*system.nodes, above)), len(system.nodes)
        places.add(subject)
        warnings.append(f"Open-PSA's top must be a gate that nothing uses, so `{above.name}` stands for `{node.name}`")
    if groups:
        warnings.append("SCRAM leaves out common causes unless it is run with `--ccf true`")
    if dissolved := [group.name for group in system.common_causes if not places.isdisjoint(group.members)]:
        warnings.append(f"no Open-PSA group has the meaning of {listing(dissolved)}; events and gates say it exactly")
    events = [node for place in sorted(places) if isinstance(node := system.nodes[place], Event)]
    if lawless := [event.name for event in events if not event.law]:
        warnings.append(f"no failure data is written for {listing(lawless)}")
    needed = [factor for group in groups for factor in group.factors]
    needed += [value for event in events if event.law for value in event.law.arguments.values()]
    needed += [event.share.fraction for event in events if event.share and event.law]
    parameters = _parameters(system, needed, everything=top is None)
    tops = sum(isinstance(system.nodes[place], Gate) for place in places - used)
    names = {*declared.names, *declared.parameters, *kept_names}
    return Selection(system, sorted(places), parameters, groups, subject, tops > 1, names, warnings)


def _has_a_form(system: System, group: CommonCause) -> bool:
    """Open-PSA's groups share out the probability, and know no staggered tests."""
    first = system.nodes[group.members[0]]
    if not isinstance(first, Event) or not first.law or group.staggered or split_of(group, first.law) == "hazard":
        return False
    if group.model != "phi_factor":
        return True
    try:
        return bool(abs(sum(map(Evaluator(system.parameters).number, group.factors)) - 1) < _SUM_TOLERANCE)
    except QueryError:
        return False


def _parameters(system: System, needed: Iterable[Expression], everything: bool) -> list[str]:
    """Those that are needed and, for `everything`, the others that have a value and do not shape the model."""
    uses = {}
    free: set[str] = set()
    for name, parameter in system.parameters.items():
        values = parameter.deviate.arguments.values() if parameter.deviate else filter(None, [parameter.value])
        uses[name] = _names_in(values)
        if (parameter.value is None and parameter.deviate is None) or uses[name] & free:
            free.add(name)
    wanted = _names_in(needed) | (set(uses) - free - system.structural if everything else set())
    for name in reversed(uses):
        if name in wanted:
            wanted |= uses[name]
    return [name for name, p in system.parameters.items() if name in wanted and (p.value is not None or p.deviate)]


def _names_in(expressions: Iterable[Expression]) -> set[str]:
    return {part.name for expression in expressions for part in walk(expression) if isinstance(part, ParameterUse)}
