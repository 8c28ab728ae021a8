"""A scene as pieces of SVG, each with its position. After an edit most have only moved, so the page keeps them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache

from relang.render.drawing.scene import Area, Handle, Mark, Path, Placed, Point, Scene, Shape, Text
from relang.render.drawing.writers.svg import FAMILIES, mark_svg
from relang.workbench.view.things import Json

_Markup = tuple[str, tuple[int, int, int, int]]  # with bounds that hold it: left, top, right and bottom
_Piece = tuple[
    _Markup, float, float, tuple[str, int] | None
]  # the markup, where it goes, and the reading that it shows


def drawn(scene: Scene) -> Json:
    """Markup that recurs is sent once."""
    numbers: dict[_Markup, int] = {}
    pieces = [
        (numbers.setdefault(markup, len(numbers)), round(x, 1), round(y, 1), reading)
        for markup, x, y, reading in _pieces(scene.marks, 0, 0)
    ]
    return {"size": (scene.width, scene.height), "font": FAMILIES, "markup": list(numbers), "pieces": pieces}


def _pieces(marks: Iterable[Mark], x: float, y: float) -> Iterator[_Piece]:
    """Areas are left out, since the page lays its own spots over the picture."""
    run: list[Shape | Text] = []
    for mark in marks:
        if isinstance(mark, Text) and mark.reading:
            inner: Iterable[_Piece] = [(_markup((mark._replace(y=0, reading=None),)), x, y + mark.y, mark.reading)]
        elif isinstance(mark, Placed):
            inner = _pieces(mark.marks, x + mark.x, y + mark.y)
        else:
            run += [] if isinstance(mark, Area) else [mark]
            continue
        if run:
            yield _markup(tuple(run)), x, y, None
            run = []
        yield from inner
    if run:
        yield _markup(tuple(run)), x, y, None


@lru_cache(maxsize=4096)
def _markup(marks: tuple[Shape | Text, ...]) -> _Markup:
    xs, ys = zip(*(corner for mark in marks for corner in _corners(mark)), strict=True)
    return "".join(map(mark_svg, marks)), (int(min(xs)) - 3, int(min(ys)) - 3, int(max(xs)) + 3, int(max(ys)) + 3)


def _corners(mark: Shape | Text) -> list[Point]:
    if isinstance(mark, Shape):
        return [point for segment in mark.path for point in segment]
    reach = mark.size * max(len(mark.text), 16)  # a reading is longer than what holds its place
    return [(mark.x - reach, mark.y - mark.size), (mark.x + reach, mark.y + mark.size)]


def outlines(marks: Iterable[Mark], x: float = 0, y: float = 0) -> Iterator[tuple[object, str]]:
    """What each handle stands for, and its outline as SVG path data; each before those that lie within it."""
    for mark in marks:
        if isinstance(mark, Placed):
            if mark.handle:
                yield _outline(mark.handle, x + mark.x, y + mark.y)
            yield from outlines(mark.marks, x + mark.x, y + mark.y)


def _outline(handle: Handle, x: float, y: float) -> tuple[object, str]:
    ((left, top),) = handle.outline[0]
    return handle.subject, f"M{x + left:.1f} {y + top:.1f}{_steps(handle.outline)}"


@lru_cache(maxsize=1024)
def _steps(path: Path) -> str:
    """Each from the end of the last, so that they serve wherever the path begins."""
    steps, (x, y) = [], path[0][0]
    for segment in path[1:]:
        steps.append("zl c"[len(segment)] + " ".join(f"{px - x:.2f} {py - y:.2f}" for px, py in segment))
        x, y = segment[-1] if segment else (x, y)
    return "".join(steps)
