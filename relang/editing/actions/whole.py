"""What belongs to the model as a whole: its first diagram, its top, its mission and its requirements."""

from __future__ import annotations

import re

from relang.editing.actions.declaring import all_names, empty_logic, new_name, spell_existing
from relang.editing.actions.draft import Draft
from relang.editing.actions.given import Given, read_name, read_value, spell
from relang.editing.actions.sites import Refusal, extent_of
from relang.syntax import tree

CLAIMS = {"probability": "<=", "reliability": ">=", "availability": ">=", "mttf": ">=", "pfd_avg": "<=", "sil": ">="}

_COMPONENT = re.compile(r"(.+?)[\s,;:=]+([-+]?[0-9.]+(?:,[0-9]+)?(?:[eE][-+]?[0-9]+)? ?%?)")


def begin(draft: Draft, given: Given) -> None:
    keyword, value = empty_logic(given)
    draft.add_at_end(f"{keyword} {new_name(draft, given)}{given.label()} = {value}")


def from_paths(draft: Draft, given: Given) -> None:
    """From components with their reliabilities, and path sets, each one to a line."""
    system = new_name(draft, given)
    components = _components(given.text("components"), {*all_names(draft), draft.selection or ""})
    paths = [_path(line, number, components) for number, line in _lines(given.text("paths"))]
    if not paths:
        raise Refusal("give at least one path set: components that are enough to keep the system working")
    lines = [f"component {spell(name)}: reliability({value})" for name, value in components.items()]
    draft.add_at_end("\n".join([*lines, "", f"block {system} = paths({', '.join(paths)})"]))


def _components(text: str, taken: set[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for number, line in _lines(text):
        if not (match := _COMPONENT.fullmatch(line)):
            raise Refusal(f"line {number} of the components must be a name and a reliability, as in `pump 0.98`")
        if (name := read_name(match[1])) in found or name in taken:
            raise Refusal(f"line {number} of the components: the name `{name}` is taken")
        found[name] = read_value(match[2], f"line {number} of the components")
    if not found:
        raise Refusal("give at least one component")
    return found


def _path(line: str, number: int, components: dict[str, str]) -> str:
    line = line.strip("{}() ")
    words = [line] if line in components else re.split(r"[,;\t]" if re.search(r"[,;\t]", line) else " ", line)
    names = [read_name(word) for word in words if word.strip()]
    if unknown := [name for name in names if name not in components]:
        raise Refusal(f"line {number} of the path sets names `{unknown[0]}`, which is not among the components")
    return "{" + ", ".join(map(spell, dict.fromkeys(names))) + "}"


def _lines(text: str) -> list[tuple[int, str]]:
    return [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]


def set_mission(draft: Draft, given: Given) -> None:
    """With no value, the model has none."""
    stated = next((each for each in draft.file.statements if type(each) is tree.Mission), None)
    value = read_value(given.text("value"), "the mission") if given.text("value").strip() else None
    if stated and value:
        draft.replace(extent_of(stated.time), value)
    elif stated:
        draft.remove_statement(stated)
    elif value and draft.file.statements:
        draft.add_before(draft.file.statements[0], f"mission {value}")
    elif value:
        draft.add_at_end(f"mission {value}")


def set_top(draft: Draft, given: Given) -> None:
    name = spell_existing(draft, given.text("name"))
    if stated := next((each for each in draft.file.statements if type(each) is tree.Top), None):
        draft.replace(extent_of(stated.name), name)
    else:
        draft.add_at_end(f"top {name}")


def add_requirement(draft: Draft, given: Given) -> None:
    query, subject = given.choice("query", CLAIMS), spell_existing(draft, given.text("name"))
    line = f"require {query}({subject}) {CLAIMS[query]} {read_value(given.text('value'), 'the limit')}{given.label()}"
    if others := [each for each in draft.file.statements if type(each) is tree.Require]:
        draft.add_after(others[-1], line)
    else:
        draft.add_at_end(line)
