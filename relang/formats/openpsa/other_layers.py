"""The parts of Open-PSA that relang does not support, and whether a fault tree's answers could depend on them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from relang.diagnostics import Diagnostic, listing
from relang.formats.openpsa.elements import Element
from relang.formats.openpsa.symbols import EVENT_KINDS, Symbols, last_name
from relang.formats.openpsa.vocabulary import EVENT_TREE_LAYER


def judge(elements: Sequence[Element], symbols: Symbols) -> Iterator[Diagnostic]:
    """An error for each that could change an answer, and a warning for the others."""
    # An event tree draws on fault trees, and sets houses only within its own sequences.
    if trees := [element for element in elements if element.tag in EVENT_TREE_LAYER]:
        tags = ", ".join(dict.fromkeys(f"<{element.tag}>" for element in trees))
        names = listing(element.attributes.get("name", "") for element in trees)
        message = f"event trees are not supported, so {names} ({tags}) {'are' if len(trees) > 1 else 'is'} left out"
        yield Diagnostic("W0630", message, trees[0].span, "the answers are about gates alone, not about sequences")
    spaces = (symbols.events, symbols.parameters, symbols.groups)
    parts = [part for space in spaces for symbol in space.symbols for part in list(symbol.element.walk())[1:]]
    # Files in other formats may use anything.
    used = None if symbols.outside else {last_name(part) for part in parts if part.tag in ("event", *EVENT_KINDS)}
    uses_time = used is None or any(part.tag == "system-mission-time" for part in parts)
    for element in elements:
        if element.tag == "define-substitution":
            yield _verdict(element, "substitutions", _substitution_effect(element, used))
        elif element.tag not in EVENT_TREE_LAYER:
            yield _verdict(element, "alignments", _alignment_effect(element, used, uses_time))


def _verdict(element: Element, what: str, effect: str | None) -> Diagnostic:
    subject = f"<{element.tag}> `{element.attributes.get('name', '')}`".removesuffix(" ``")
    if effect is None:
        return Diagnostic(
            "W0630", f"{what} are not supported; {subject} changes nothing, and is left out", element.span
        )
    remedy = (
        "write its condition into the gates" if what == "substitutions" else "ask for each phase with --set and --time"
    )
    hint = f"remove it, and {remedy}"
    return Diagnostic("E0631", f"{what} are not supported, and {subject} {effect}", element.span, hint)


def _substitution_effect(substitution: Element, used: set[str] | None) -> str | None:
    """It is harmless if its hypothesis can hold only when an event occurs that no gate uses."""
    parts = [part for child in substitution.children if child.tag == "hypothesis" for part in child.walk()][1:]
    for part in parts:
        is_unused = used is not None and part.tag in ("event", "basic-event") and last_name(part) not in used
        if not is_unused and (part.tag not in ("and", "or", "atleast") or part.attributes.get("min") == "0"):
            return "can change the cut sets and the probability"
    return None if parts else "has no hypothesis"


def _alignment_effect(alignment: Element, used: set[str] | None, uses_time: bool) -> str | None:
    phases = [child for child in alignment.children if child.tag not in ("label", "attributes")]
    for phase in phases:
        for instruction in (child for child in phase.children if child.tag not in ("label", "attributes")):
            if instruction.tag != "set-house-event" or used is None or last_name(instruction) in used:
                return f"changes `{last_name(instruction) or instruction.tag}` in one of its phases"
    return "divides the mission time among its phases" if uses_time and len(phases) > 1 else None
