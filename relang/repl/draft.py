"""The model under construction. A draft never changes, so a faulty entry cannot harm it and `:undo` is free."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from relang.diagnostics import Diagnostic, RelangError
from relang.limits import current_budget
from relang.repl.entries import INPUT, Entry
from relang.repl.live import LiveModel
from relang.repl.redefinition import Claims
from relang.semantics.loading import Inputs, read_files, with_imports
from relang.syntax import tree
from relang.syntax.symbols import Symbol, symbols

_UNKNOWN_NAME, _UNKNOWN_ELEMENT, _UNKNOWN_CALL = "E0203", "E0206", "E0209"


class Draft(NamedTuple):
    model: LiveModel
    waiting: tuple[tree.File, ...] = ()  # entries that use names not yet declared
    imports_edited: bool = False  # an imported file has lost a statement to a redefinition

    @property
    def files(self) -> tuple[tree.File, ...]:
        return self.model.inputs.files

    @property
    def paths(self) -> tuple[str, ...]:
        """The files that were loaded."""
        names = (file.source.name for file in self.files if not isinstance(file.source, Entry))
        return tuple(name for name in names if name not in self.model.inputs.imported)

    @property
    def typed(self) -> list[tree.File]:
        return [file for file in self.files if isinstance(file.source, Entry)]

    @property
    def symbols(self) -> list[Symbol]:
        return list(symbols(statement for file in self.files for statement in file.statements))


class Change(NamedTuple):
    draft: Draft
    accepted: list[tree.File]
    redefined: list[str]
    faults: list[tuple[tree.File, list[Diagnostic]]]  # of the entries refused or left waiting


def loaded(paths: Sequence[str]) -> Draft:
    return Draft(LiveModel(read_files(paths)))


def extended(draft: Draft, entries: Sequence[tree.File]) -> Change:
    """Add as many as make sense together of the entries and those that wait."""
    claims = Claims(entries)
    older = [rest for entry in draft.waiting if (rest := claims.without(entry)[0]).statements]
    candidates = [*older, *entries]
    faults: list[tuple[tree.File, list[Diagnostic]]] = []
    change = Change(draft, [], [], faults)
    while candidates:
        current_budget().check()
        try:
            change = _with_all(draft, candidates)._replace(faults=faults)
            break
        except RelangError as error:
            blamed = _blame(candidates, [fault for fault in error.diagnostics if fault.severity == "error"])
        faults += [(entry, blamed[place]) for place, entry in enumerate(candidates) if place in blamed]
        candidates = [entry for place, entry in enumerate(candidates) if place not in blamed]
    faults.sort(key=lambda fault: fault[0].source.position(0))
    waiting = tuple(entry for entry, found in faults if all(_may_yet_be_declared(fault, entry) for fault in found))
    return change._replace(draft=change.draft._replace(waiting=waiting))


def _with_all(draft: Draft, entries: list[tree.File]) -> Change:
    inputs = draft.model.inputs
    claims = Claims(entries)
    files, redefined, imports_edited = [], [], draft.imports_edited
    for file in inputs.files:
        is_imported = file.source.name in inputs.imported
        rest, lost = claims.without(file, is_imported)
        redefined += lost
        imports_edited |= is_imported and bool(lost)
        if rest.statements or not isinstance(file.source, Entry):
            files.append(rest)
    files += entries
    imports = any(isinstance(statement, tree.Import) for entry in entries for statement in entry.statements)
    added = with_imports(files) if imports else Inputs(tuple(files))
    # A report names its inputs by their digests, and must not pass for one of the files alone.
    typed = "\n".join(file.source.text for file in files if isinstance(file.source, Entry))
    contents = {**inputs.contents, **added.contents, INPUT: typed.encode(errors="replace")}
    model = LiveModel(Inputs(added.files, contents, inputs.imported | added.imported), draft.model)
    return Change(Draft(model, (), imports_edited), entries, redefined, [])


def _blame(entries: list[tree.File], errors: list[Diagnostic]) -> dict[int, list[Diagnostic]]:
    """The faults of each entry, by its place. Those in older text or in imports fall to the likeliest cause."""
    places = {entry.source: place for place, entry in enumerate(entries)}
    blamed: dict[int, list[Diagnostic]] = {}
    for error in errors:
        spans = [error.span, *(span for span, _ in error.labels)]
        if found := [places[span.source] for span in spans if span and span.source in places]:
            blamed.setdefault(found[0], []).append(error)
    importers = [place for place, entry in enumerate(entries) if any(type(s) is tree.Import for s in entry.statements)]
    if importers and (in_files := [*filter(_lies_in_a_file, errors)]):
        return {importers[-1]: in_files}
    return blamed or {len(entries) - 1: errors}


def _lies_in_a_file(error: Diagnostic) -> bool:
    return not (error.span and isinstance(error.span.source, Entry))


def _may_yet_be_declared(fault: Diagnostic, entry: tree.File) -> bool:
    if fault.span is None or fault.span.source is not entry.source:
        return False
    is_template = fault.code == _UNKNOWN_CALL and entry.source.text[: fault.span.start].rstrip().endswith(":")
    return fault.code in (_UNKNOWN_NAME, _UNKNOWN_ELEMENT) or (is_template and "did you mean" not in (fault.hint or ""))
