"""Where each item of a fault tree goes, in columns and rows (after Reingold and Tilford, 1981)."""

from __future__ import annotations

import math
from typing import NamedTuple

from relang.flat.system import Gate
from relang.render.drawing.plan import Item, Plan
from relang.render.drawing.sheets.symbols import ORDERED

_STACK_WIDTHS = (None, 6, 4)  # even, so that a stack's wire runs down between two columns


class Branch(NamedTuple):
    """An item over its inputs, or (with no item) a stack of inputs that have none of their own."""

    item: Item | None
    below: list[tuple[float, Branch]]  # each with its offset from this one's centre
    stack: list[list[Item]]
    contour: list[tuple[float, float]]  # the leftmost and rightmost centres in each row

    @property
    def left(self) -> float:
        return min(left for left, _ in self.contour)

    @property
    def columns(self) -> float:
        return max(right for _, right in self.contour) - self.left + 1


def tree_fits(root: Item, plan: Plan) -> bool:
    return _fits(arrange(root, plan), plan)


def arrange(root: Item, plan: Plan) -> Branch:
    """Inputs side by side if the sheet is wide enough, and otherwise in the widest stacks that it has room for."""
    for width in _STACK_WIDTHS:
        branch = _branch(root, plan, width)
        if branch.columns <= plan.extent.columns:
            break
    return branch


def _fits(branch: Branch, plan: Plan) -> bool:
    return branch.columns <= plan.extent.columns and len(branch.contour) <= 4 + math.ceil(plan.extent.columns / 3)


def _branch(item: Item, plan: Plan, stack_width: int | None) -> Branch:
    parts = _parts(item, plan, stack_width)
    offsets: list[float] = []
    contour: list[tuple[float, float]] = []
    for part in parts:
        offset = max(
            (right + 1 - left for (_, right), (left, _) in zip(contour, part.contour, strict=False)), default=0
        )
        offsets.append(offset)
        moved = [(left + offset, right + offset) for left, right in part.contour]
        shared = [(old[0], new[1]) for old, new in zip(contour, moved, strict=False)]
        contour = shared + contour[len(shared) :] + moved[len(shared) :]
    middle = (offsets[0] + offsets[-1]) / 2 if parts else 0
    below = [(offset - middle, part) for offset, part in zip(offsets, parts, strict=True)]
    return Branch(item, below, [], [(0, 0), *((left - middle, right - middle) for left, right in contour)])


def _parts(item: Item, plan: Plan, stack_width: int | None) -> list[Branch]:
    ends = [part for part in item.inputs if not part.inputs]
    node = plan.nodes[item.place]
    would_reorder = isinstance(node, Gate) and node.operator in ORDERED and len(ends) < len(item.inputs)
    if stack_width is None or len(ends) <= stack_width or would_reorder:
        return [_branch(part, plan, stack_width) for part in item.inputs]
    rows = [ends[start : start + stack_width] for start in range(0, len(ends), stack_width)]
    reach = (stack_width - 1) / 2
    stack = Branch(None, [], rows, [(-reach, reach)] * len(rows))
    return [*(_branch(part, plan, stack_width) for part in item.inputs if part.inputs), stack]
