"""Between the protocol's places (a URI, a line, and a column in the client's code units) and ours."""

from __future__ import annotations

import os
from collections.abc import Iterable

from lsprotocol import types
from pygls.uris import from_fs_path, to_fs_path
from pygls.workspace import PositionCodec

from relang.diagnostics import Source, Span


def identity(path: str) -> str:
    """The same for every name of one file."""
    return os.path.normcase(os.path.realpath(path))


def path_of(uri: str) -> str:
    """A buffer that has no file gets a name in the working folder."""
    return identity((uri.startswith("file:") and to_fs_path(uri)) or uri.replace("/", "_"))


class Places:
    """pygls can convert positions too, but it also ends lines at form feeds and the like, which no editor does."""

    def __init__(self, codec: PositionCodec, open_uris: Iterable[str]) -> None:
        self._units = codec.client_num_units
        self._open = {path_of(uri): uri for uri in open_uris}
        self._uris: dict[str, str] = {}

    def uri(self, name: str) -> str:
        if name not in self._uris:
            self._uris[name] = self._open.get(identity(name)) or from_fs_path(os.path.abspath(name)) or name
        return self._uris[name]

    def position(self, source: Source, offset: int) -> types.Position:
        line, column = source.position(offset)
        before = source.text[offset - column + 1 : offset]
        return types.Position(line - 1, len(before) if before.isascii() else self._units(before))

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.source, span.start), self.position(span.source, span.end))

    def location(self, span: Span) -> types.Location:
        return types.Location(self.uri(span.source.name), self.range(span))

    def offset(self, source: Source, position: types.Position) -> int:
        if position.line >= len(source.line_starts):
            return len(source.text)
        _, offset, end = source.line_span(position.line + 1)
        units = 0
        while offset < end and units < position.character:
            units += self._units(source.text[offset])
            offset += 1
        return offset
