"""What a report says, whatever the medium."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from matplotlib.figure import Figure

from relang.render.drawing.scene import Scene
from relang.tables.parts import Part, Table


class KeyFigure(NamedTuple):
    name: str
    value: str
    note: str = ""
    tone: Literal["plain", "good", "bad", "doubtful"] = "plain"


class KeyFigures(NamedTuple):
    figures: Sequence[KeyFigure]


class Caution(NamedTuple):
    text: str


class Chart(NamedTuple):
    figure: Figure
    description: str


class SheetScene(NamedTuple):
    number: int
    scene: Scene


Content: TypeAlias = Part | KeyFigures | Caution | Chart | Scene | SheetScene


class Section(NamedTuple):
    title: str
    contents: Sequence[Content]  # every table's rows are in a list
    records: Table | None = None  # what the download of its one table holds, if not that table itself

    @property
    def key(self) -> str:
        return self.title.lower().replace(" ", "-")


class Document(NamedTuple):
    subject: str
    title: str
    source: str  # the model's file and the start of its hash
    sections: Sequence[Section]
    digits: int
