"""Results as HTML, for notebooks and reports."""

from collections.abc import Iterable
from html import escape
from itertools import islice

from relang.tables.parts import DIGITS, Cell, Facts, Heading, Note, Part, Table, format_cell, is_numeric

_MOST_ROWS = 10_000


def parts_html(parts: Iterable[Part], warnings: Iterable[str] = (), digits: int = DIGITS) -> str:
    pieces = [_part_html(part, digits) for part in parts]
    pieces += [f'<p class="warning"><strong>Warning:</strong> {escape(warning)}</p>' for warning in warnings]
    return "\n".join(pieces)


def _part_html(part: Part, digits: int) -> str:
    if isinstance(part, Heading):
        return f"<h4>{escape(part.text)}</h4>"
    if isinstance(part, Note):
        return f"<pre>{escape(part.text)}</pre>" if part.verbatim else f"<p>{escape(part.text)}</p>"
    if isinstance(part, Facts):
        rows = "".join(
            f'<tr><th scope="row">{escape(name)}</th>{_cell(value, digits)}</tr>' for name, value in part.rows
        )
        return f'<table class="facts"><tbody>{rows}</tbody></table>'
    return _table_html(part, digits)


def _table_html(table: Table, digits: int) -> str:
    rows = list(islice(table.rows, _MOST_ROWS + 1))
    caption = f"<caption>{escape(table.title)}</caption>" if table.title else ""
    kinds = ["number" if is_numeric(rows, place) else "text" for place in range(len(table.columns))]
    head = "".join(
        f'<th scope="col" class="{kind}">{escape(column)}</th>'
        for column, kind in zip(table.columns, kinds, strict=True)
    )
    body = "".join(f"<tr>{''.join(_cell(cell, digits) for cell in row)}</tr>" for row in rows[:_MOST_ROWS])
    notes = [table.legend, f"Only the first {_MOST_ROWS:,} rows are shown." if len(rows) > _MOST_ROWS else None]
    legend = "".join(f'<p class="legend">{escape(note)}</p>' for note in notes if note)
    return f"<table>{caption}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{legend}"


def _cell(cell: Cell, digits: int) -> str:
    kind = "text" if isinstance(cell, str | bool) else "number"
    return f'<td class="{kind}">{escape(format_cell(cell, digits))}</td>'
