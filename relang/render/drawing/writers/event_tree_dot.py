"""Event trees as a Graphviz graph: a box for each question, and an edge for each answer."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from relang.render.drawing.scene import PALE_AMBER, PALE_BLUE, PAPER, RULE, WIRE
from relang.render.drawing.sheets.event_tree import Page
from relang.render.drawing.writers.dot import quote


def event_tree_dot(pages: Sequence[Page]) -> str:
    lines = [
        'graph [rankdir=LR fontname="Helvetica"]',
        f'node [shape=box style=filled fillcolor="{PALE_BLUE}" color="{WIRE}" fontname="Helvetica" fontsize=11]',
        f'edge [color="{WIRE}" dir=none fontname="Helvetica" fontsize=9]',
    ]
    for number, page in enumerate(pages):
        lines.append(f'subgraph cluster_{number} {{ label={quote(page.title, page.subtitle)} color="{RULE}"')
        lines += [*(f"  {text}" for text in _tree(page, f"n{number}")), "}"]
    return "digraph relang {\n" + "".join(f"  {text}\n" for text in lines) + "}\n"


def _tree(page: Page, root: str) -> Iterator[str]:
    yield f'{root} [label={quote(*filter(None, page.start))} fillcolor="{PALE_AMBER}"]'
    made: dict[tuple[str, str], str] = {}  # the question that follows an answer
    for number, row in enumerate(page.rows):
        node, answer = root, ""
        for turn in row.turns:
            if (node, answer) not in made:
                made[node, answer] = fresh = f"{root}_{len(made)}"
                yield f"{fresh} [label={quote(*filter(None, [turn.question, turn.label]))}]"
                yield f"{node} -> {fresh} [label={quote(answer)}]"
            node, answer = made[node, answer], turn.answer
        figures = (f"{caption}: {cell}" for caption, cell in zip(page.captions[2:], row.cells[2:], strict=True))
        yield f'{root}_end{number} [label={quote(" ".join(row.cells[:2]), *figures)} fillcolor="{PAPER}"]'
        yield f"{node} -> {root}_end{number} [label={quote(answer)}]"
