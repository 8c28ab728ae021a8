"""The formats that are known by a file's ending. Open-PSA is known by its content, and anything else is .rel."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from relang.syntax import tree


class Format(NamedTuple):
    """`reader` takes the file's bytes and its name, and for a table the options of the `import`. It raises no
    ModelError: what cannot be read becomes a file with a diagnostic."""

    folder: str
    reader: str
    endings: tuple[str, ...]
    is_table: bool = False

    def read(self, data: bytes, name: str, options: tuple[tree.Argument, ...]) -> tree.File:
        reader: Callable[..., tree.File] = getattr(import_module(f"relang.formats.{self.folder}"), self.reader)
        return reader(data, name, options) if self.is_table else reader(data, name)


FORMATS = (
    Format("table", "read_table", (".csv", ".tsv"), is_table=True),
    Format("galileo", "read_galileo", (".dft",)),
    Format("galileo", "read_storm_json", (".json",)),
)

FOREIGN_ENDINGS = (".xml", *(ending for each in FORMATS for ending in each.endings))
"""Those of the files that are read, but are not .rel text."""


def format_of(name: str) -> Format | None:
    return next((each for each in FORMATS if name.lower().endswith(each.endings)), None)
