"""Adding to and taking from a list, whether commas or operators part its items, in the layout that it has."""

from __future__ import annotations

from collections.abc import Sequence

from relang.editing.actions.draft import Draft
from relang.editing.actions.sites import Extent


def insert_item(draft: Draft, items: Sequence[Extent], index: int, text: str, separator: str = ",") -> None:
    """Before the item of that index, or at the end. The list has at least one item."""
    start, end = items[min(index, len(items) - 1)]
    if separator != ",":
        _insert_operand(draft, items, index, text, separator)
        return
    comma = _separator_after(draft, end, ",")
    line_end = draft.line_end(comma[1] if comma else end) if draft.starts_line(start) else None
    new_line = "\n" + draft.indent_at(start)
    if index < len(items):
        draft.insert(start, f"{text},{' ' if line_end is None else new_line}")
    elif line_end is None:
        draft.insert(end, f", {text}")
    else:
        draft.insert(end, "" if comma else ",")
        draft.insert(line_end, f"{new_line}{text}{',' if comma else ''}")


def _insert_operand(draft: Draft, items: Sequence[Extent], index: int, text: str, operator: str) -> None:
    if index == 0:
        draft.insert(items[0][0], f"{text} {operator} ")
        return
    end, last = items[index - 1][1], draft.after_gap(items[-2][1])
    line_end = draft.line_end(end)
    if line_end is not None and draft.starts_line(last):
        draft.insert(line_end, f"\n{draft.indent_at(last)}{operator} {text}")
    else:
        draft.insert(end, f" {operator} {text}")


def remove_item(
    draft: Draft, items: Sequence[Extent], index: int, separator: str = ",", keep_comments: bool = True
) -> None:
    """The item goes with one separator. Comments beside it stay where they are."""
    start, end = items[index]
    following = _separator_after(draft, end, separator)
    if following and (separator == "," or index == 0):
        is_last = index == len(items) - 1
        stop = following[1] if is_last else items[index + 1][0]
        if draft.comments_in((end, following[0])):
            draft.remove((start, end), keep_comments)
            draft.remove(following)
        elif is_last and index and not draft.starts_line(start):
            draft.replace((items[index - 1][1], end), "", keep_comments)
        else:
            draft.remove((start, following[1] if draft.comments_in((end, stop)) else stop), keep_comments)
    elif index == 0:
        draft.remove((start, end), keep_comments)
    else:
        previous = items[index - 1][1]
        mark = draft.after_gap(previous)
        if not draft.comments_in((previous, start)) and not _has_remark(draft, previous, end):
            draft.replace((previous, end), "", keep_comments)
        elif draft.comments_in((mark, start)) or separator == ",":
            draft.remove((len(draft.text[:mark].rstrip(" ")), mark + len(separator)))
            draft.remove((start, end), keep_comments)
        else:
            draft.remove((mark, end), keep_comments)


def _has_remark(draft: Draft, previous: int, end: int) -> bool:
    """Whether an item is on a later line than the one before it, and has a comment that must not pass to that one."""
    return "\n" in draft.text[previous:end] and bool(draft.comments_in((end, draft.line_end(end) or end)))


def _separator_after(draft: Draft, offset: int, separator: str) -> Extent | None:
    start = draft.after_gap(offset)
    return (start, start + len(separator)) if draft.text.startswith(separator, start) else None
