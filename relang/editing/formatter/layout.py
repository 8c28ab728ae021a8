"""Fitting nested text to a line width, after Wadler's "A prettier printer"."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

WIDTH = 100
INDENT = 2


class Break(NamedTuple):
    """A place where the line may end."""

    flat: str = ""  # what stands here if it does not
    broken: str = ""  # what closes the line if it does


class Box(NamedTuple):
    """Goes on one line if it can. If not, each of its own breaks ends a line."""

    items: list[Layout]
    forced: bool = False


class Indented(NamedTuple):
    items: list[Layout]


class Remark(NamedTuple):
    """A comment. It takes no room, and must be followed by a break in a forced box."""

    text: str


Layout: TypeAlias = "str | Break | Box | Indented | Remark | list[Layout]"
_Task: TypeAlias = "tuple[Layout, int, bool]"  # what to write, its indent, and whether its breaks end lines


def render(layout: Layout) -> str:
    pieces: list[str] = []
    column = owed = 0  # indentation is owed until there is text, so that blank lines stay empty
    tasks: list[_Task] = [(layout, 0, True)]
    while tasks:
        item, indent, broken = tasks.pop()
        if isinstance(item, list):
            tasks += [(part, indent, broken) for part in reversed(item)]
        elif isinstance(item, (str, Remark)):
            text = item if isinstance(item, str) else item.text
            pieces.append(" " * owed + text)
            column, owed = column + len(text), 0
        elif isinstance(item, Break):
            pieces.append(item.broken + "\n" if broken else item.flat)
            column, owed = (indent, indent) if broken else (column + len(item.flat), owed)
        elif isinstance(item, Box):
            tasks.append((item.items, indent, item.forced or (broken and not _fits(item, WIDTH - column, tasks))))
        else:
            tasks.append((item.items, indent + INDENT, broken))
    return "".join(pieces)


def _fits(box: Box, room: int, following: list[_Task]) -> bool:
    """Whether the box, and what follows it up to the next chance to break, go in the room."""
    pending: list[tuple[Layout, bool]] = [(box.items, False)]
    rest = reversed(following)
    while room >= 0:
        if not pending:
            if (task := next(rest, None)) is None:
                return True
            pending.append((task[0], True))
        item, outside = pending.pop()
        if isinstance(item, str):
            room -= len(item)
        elif isinstance(item, Break):
            if outside:
                return room >= len(item.broken)
            room -= len(item.flat)
        elif not isinstance(item, Remark):
            parts = item if isinstance(item, list) else item.items
            pending.extend((part, outside) for part in reversed(parts))
    return False
