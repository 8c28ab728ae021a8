"""Substitutions. One with no source is a constraint on the logic; one with a source edits cut sets."""

from __future__ import annotations

from collections.abc import Sequence

from relang.flat.system import Substitution
from relang.formats import building
from relang.formats.openpsa.elements import Element
from relang.formats.openpsa.formulas import Formulas, constant_of
from relang.formats.openpsa.parameters import body_of
from relang.formats.openpsa.symbols import last_name, name_of
from relang.syntax import tree

_PARTS = ("hypothesis", "source", "target")


def parts_of_substitution(definition: Element) -> tuple[Element, list[Element], Element]:
    """The hypothesis, the sources and the target."""
    if "type" in definition.attributes:
        definition.choice("type", ("delete-terms", "recovery-rule", "exchange-event"))
    body = body_of(definition)
    for child in body:
        if child.tag not in _PARTS:
            raise child.unexpected("in a substitution", _PARTS)
        child.allow()
    if [child.tag for child in body] not in (["hypothesis", "target"], list(_PARTS)):
        raise definition.fault("E0613", "a substitution takes a <hypothesis>, perhaps a <source>, and a <target>")
    sources = body[1].expect(1, None) if len(body) == 3 else []
    return body[0].expect(1, 1)[0], sources, body[-1].expect(1, 1)[0]


def those_that_apply(definitions: Sequence[Element], used: set[str]) -> list[Element]:
    """Not those whose hypothesis needs an event that neither the logic nor the target of another brings in."""
    found: dict[Element, None] = {}
    used = set(used)
    while more := [each for each in definitions if each not in found and _can_hold(each, used)]:
        found.update(dict.fromkeys(more))
        used.update(last_name(parts_of_substitution(each)[2]) for each in more)
    return [each for each in definitions if each in found]


def _can_hold(definition: Element, used: set[str]) -> bool:
    return any(
        last_name(part) in used
        if part.tag in ("event", "basic-event")
        else part.tag not in ("and", "or", "atleast") or part.attributes.get("min") == "0"
        for part in parts_of_substitution(definition)[0].walk()
    )


def constraint_of(definition: Element, formulas: Formulas) -> tree.Expression:
    """The hypothesis implies the target."""
    hypothesis, _, target = parts_of_substitution(definition)
    ruled_out = tree.Prefix("not", formulas.read(hypothesis, ""), hypothesis.span)
    if "name" not in target.attributes and not constant_of(target):
        return ruled_out
    return building.infix("or", definition.span, ruled_out, formulas.read(target, ""))


def edit_of(definition: Element, formulas: Formulas, grouped: set[str]) -> Substitution:
    """`grouped` holds the members of common-cause groups, which are no events of a cut set."""
    hypothesis, sources, target = parts_of_substitution(definition)

    def event(element: Element) -> str:
        symbol = formulas.symbols.events.find(element.attributes.get("name", "").strip(), "")
        if element.tag not in ("event", "basic-event") or (symbol and symbol.kind != "basic-event"):
            message = "a substitution with a <source> takes only basic events, and one <and> or <or> of them"
            raise element.fault("E1303", message)
        name = formulas.reference(element, "").parts[0].name
        if name in grouped:
            raise element.fault("E1303", f"`{name}` is in a common-cause group, so no cut set holds it as it is")
        return name

    is_connective = hypothesis.tag in ("and", "or")
    events = [event(each) for each in (hypothesis.expect(1, None) if is_connective else [hypothesis])]
    hypotheses = [frozenset([each]) for each in events] if hypothesis.tag == "or" else [frozenset(events)]
    if "name" not in target.attributes and not constant_of(target):
        raise target.fault("E1303", "a substitution whose target is false deletes the cut set, and takes no <source>")
    added = event(target) if "name" in target.attributes else None
    return Substitution(name_of(definition), tuple(hypotheses), frozenset(map(event, sources)), added, definition.span)
