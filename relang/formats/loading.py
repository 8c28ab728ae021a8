"""Files, and those that they import, to syntax trees. What cannot be read becomes a file with a diagnostic."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from relang.diagnostics import Diagnostic, ModelError, Source, Span
from relang.formats.file_bytes import is_xml, read_bytes
from relang.formats.registry import format_of
from relang.syntax import bounds, tree
from relang.syntax.decoding import as_source, decode

if TYPE_CHECKING:
    from relang.files import PathLike


class Inputs(NamedTuple):
    files: tuple[tree.File, ...]  # each before those that it imports
    contents: Mapping[str, bytes] = {}  # by the file's name
    imported: frozenset[str] = frozenset()  # the names of the files that only an `import` brought in

    @property
    def digests(self) -> dict[str, str]:
        """The SHA-256 of each file's bytes."""
        from hashlib import sha256

        return {name: sha256(data).hexdigest() for name, data in self.contents.items()}


def read_files(paths: Iterable[PathLike], buffers: Mapping[str, str] | None = None) -> Inputs:
    """`-` is standard input. `buffers` holds text, by path, that takes the place of what is saved there."""
    loader = _Loader(buffers)
    names = [os.fspath(path) for path in paths]
    loader.roots.update(map(_identity, names))
    for name in names:
        loader.add_path(name, None)
    return loader.finish()


def read_text(text: str, name: str = "<text>") -> Inputs:
    loader = _Loader(None)
    loader.add_content(text, name)
    return loader.finish()


def with_imports(files: Iterable[tree.File], buffers: Mapping[str, str] | None = None) -> Inputs:
    """Trees that are already parsed, and what they import, relative to the folder in each one's name."""
    loader = _Loader(buffers)
    files = list(files)
    loader.seen.update(_identity(file.source.name) for file in files)
    loader.readings.update(_reading(identity, ()) for identity in loader.seen)
    for file in files:
        loader.add_tree(file)
    return loader.finish()


class _Loader:
    def __init__(self, buffers: Mapping[str, str] | None) -> None:
        self.buffers = {_identity(path): text for path, text in (buffers or {}).items()}
        self.files: list[tree.File] = []
        self.contents: dict[str, bytes] = {}
        self.documents: dict[int, tuple[bytes, str]] = {}  # Open-PSA, by the place kept for it in `files`
        self.roots: set[str] = set()
        self.seen: set[str] = set()
        self.readings: set[tuple[object, ...]] = set()
        self.imported: set[str] = set()
        self.importing: list[str] = []

    def add_path(self, name: str, asked_at: Span | None, options: tuple[tree.Argument, ...] = ()) -> None:
        """A file is read once, but a table once for each choice of sheet and columns."""
        identity = _identity(name)
        reading = _reading(identity, options)
        if reading in self.readings or (not asked_at and identity in self.seen):
            return
        self.readings.add(reading)
        self.seen.add(identity)
        if asked_at and identity not in self.roots:
            self.imported.add(name)
        try:
            content = self.buffers[identity] if identity in self.buffers else read_bytes(name, asked_at)
        except ModelError as error:
            if asked_at:
                raise
            self.files.append(tree.unreadable(Source(name, ""), *error.diagnostics))
        else:
            self.add_content(content, "<stdin>" if name == "-" else name, options)

    def add_content(self, content: str | bytes, name: str, options: tuple[tree.Argument, ...] = ()) -> None:
        self.contents[name] = data = content if isinstance(content, bytes) else content.encode(errors="replace")
        # Text is past decoding: a mark keeps the readers from believing what it says of its own encoding.
        marked = data if isinstance(content, bytes) else b"\xef\xbb\xbf" + data.removeprefix(b"\xef\xbb\xbf")
        form = None if is_xml(data, name) else format_of(name)
        if options and not (form and form.is_table):
            message = f"{name} is not a table, so its `import` takes no options"
            raise ModelError(Diagnostic("E1200", message, options[0].span, "remove the brackets and what is in them"))
        if form:
            self.files.append(form.read(marked, name, options))
        elif is_xml(data, name):
            self.documents[len(self.files)] = (marked, name)
            self.files.append(tree.File(Source(name, ""), ()))
        else:
            self.add_tree(_parse(content if isinstance(content, bytes) else data.decode(), name))

    def add_tree(self, file: tree.File) -> None:
        place = len(self.files)
        self.files.append(file)
        self.importing.append(file.source.name)
        for statement in file.statements:
            if type(statement) is tree.Import:
                try:
                    self._import(statement.path, statement.options)
                except ModelError as error:
                    file = file._replace(
                        diagnostics=(*file.diagnostics, *error.diagnostics),
                        lost_names=file.lost_names | {tree.ANY_NAME},
                    )
        self.importing.pop()
        self.files[place] = file

    def _import(self, path: tree.Text, options: tuple[tree.Argument, ...]) -> None:
        # Either slash separates folders, so that a model written on Windows works elsewhere.
        name = os.path.join(os.path.dirname(self.importing[-1]), path.value.replace("\\", "/"))
        if _identity(tidy := os.path.normpath(name)) == _identity(name):
            name = os.path.join(os.curdir, tidy) if tidy == "-" else tidy
        identities = [*map(_identity, self.importing)] if _identity(name) in self.seen else []
        if _identity(name) in identities:
            ring = " -> ".join([*self.importing[identities.index(_identity(name)) :], name])
            hint = "move what they share to a file of its own"
            raise ModelError(Diagnostic("E0501", f"the imports form a cycle: {ring}", path.span, hint))
        if len(self.importing) > bounds.IMPORT_DEPTH:
            raise ModelError(Diagnostic("E0913", f"imports go more than {bounds.IMPORT_DEPTH} deep", path.span))
        self.add_path(name, path.span, options)

    def finish(self) -> Inputs:
        if self.documents:
            from relang.formats.openpsa import read_openpsa

            others = [file for place, file in enumerate(self.files) if place not in self.documents]
            reading = read_openpsa(list(self.documents.values()), others)
            for place, file in zip(self.documents, reading.files, strict=True):
                self.files[place] = file
            self.contents.update(reading.included)
        return Inputs(tuple(self.files), self.contents, frozenset(self.imported))


def _identity(name: str) -> str:
    try:
        return name if name == "-" else os.path.normcase(os.path.realpath(name))
    except (OSError, ValueError):
        return name


def _reading(identity: str, options: tuple[tree.Argument, ...]) -> tuple[object, ...]:
    """Equal for two imports of one file with the same options, in any order."""
    return (identity, *tree.outline(tuple(sorted(options, key=lambda option: option.name or ""))))


def _parse(content: str | bytes, name: str) -> tree.File:
    from relang.syntax.parser import parse

    if isinstance(content, str):
        return parse(as_source(content, name))
    try:
        decoded = decode(content, name)
    except ModelError as error:
        return tree.unreadable(Source(name, ""), *error.diagnostics)
    file = parse(decoded.source)
    return file._replace(diagnostics=(*_doubt_encoding(file), *file.diagnostics)) if decoded.guessed else file


def _doubt_encoding(file: tree.File) -> list[Diagnostic]:
    """A wrong guess matters only outside comments."""
    text, start = file.source.text, 0
    for _, comment_start, comment_end in (*file.comments, (None, len(text), len(text))):
        for offset in range(start, comment_start) if not text[start:comment_start].isascii() else ():
            if not text[offset].isascii():
                message = "this file is not UTF-8, so it was read as Windows-1252"
                hint = "if this letter is wrong, save the file as UTF-8"
                return [Diagnostic("W0001", message, Span(file.source, offset, offset + 1), hint)]
        start = comment_end
    return []
