"""A report as one HTML file that needs nothing else."""

from __future__ import annotations

import hashlib
import json
import re
from base64 import b64encode
from html import escape
from string import Template

from relang.render.drawing.scene import Scene
from relang.render.drawing.writers.svg import scene_svg
from relang.render.fonts import legible
from relang.render.plots import figure_bytes
from relang.render.report import shipped
from relang.render.report.document import Caution, Chart, Content, Document, KeyFigures, Section, SheetScene
from relang.render.report.explorer import Explorer
from relang.tables.data import csv_lines
from relang.tables.markup import parts_html
from relang.tables.parts import Facts, Measure, Table

_SCROLLS_FROM = 26  # rows
_MOST_SHEETS_OPEN = 3
_MOST_BARE_FACTS = 3  # more than these are a table worth downloading
_LIVE = '<span class="standing live">Follows the sliders<span class="changed">: what-if values</span></span>'
_FIXED = '<span class="standing">At the model\'s values; the sliders do not change this</span>'
_WHAT_IF = '<span class="changed">What-if: <span id="nav-q"></span> <button class="reset">Reset</button></span>'


def file_stem(name: str) -> str:
    return re.sub(r"[^\w-]+", "-", name).strip("-")[:60] or "report"


def page_html(document: Document, explorer: Explorer | None) -> str:
    """`explorer` fills the section of that name."""
    writer, script = _Writer(document, explorer), shipped.script()
    sections = "\n".join(map(writer.section, document.sections))
    links = "".join(f'<a href="#{section.key}">{section.title}</a>' for section in document.sections)
    data = json.dumps({"tables": writer.tables, "model": explorer and explorer.model}, separators=(",", ":"))
    return Template(shipped.asset("page.html")).substitute(
        title=_text(document.title),
        source=_text(document.source),
        version=document.version,
        links=links + (_WHAT_IF if explorer else ""),
        sections=sections,
        style=shipped.style(),
        script=script,
        script_hash=b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        # With no `<` in it, no label can end the element that holds the data.
        data=data.replace("<", "\\u003c"),
    )


class _Writer:
    def __init__(self, document: Document, explorer: Explorer | None) -> None:
        self.document, self.explorer = document, explorer
        self.tables: list[list[str]] = []  # the lines of each table's CSV file

    def section(self, section: Section) -> str:
        pieces = [self._content(content, section) for content in section.contents]
        if (sheets := sum(isinstance(content, SheetScene) for content in section.contents)) > _MOST_SHEETS_OPEN:
            pieces[1:sheets] = [f"<details><summary>Sheets 2 to {sheets}</summary>", *pieces[1:sheets], "</details>"]
        if self.explorer and section.key == "explorer":
            pieces.append(self.explorer.markup)
        standing = "" if not self.explorer else _LIVE if section.key in ("explorer", "diagram") else _FIXED
        heading = f'<div class="heading"><h2>{section.title}</h2>{standing}</div>'
        return "\n".join([f'<section id="{section.key}">', heading, *pieces, "</section>"])

    def _content(self, content: Content, section: Section) -> str:
        if isinstance(content, KeyFigures):
            return _figures(content)
        if isinstance(content, Caution):
            return parts_html((), [content.words])
        if isinstance(content, Chart):
            picture = b64encode(figure_bytes(content.figure, "svg")).decode()
            return (
                f'<figure><img alt="{_text(content.description)}" src="data:image/svg+xml;base64,{picture}"></figure>'
            )
        if isinstance(content, SheetScene):
            return (
                f'<figure class="sheet" id="sheet-{content.number}">{scene_svg(content.scene, in_page=True)}</figure>'
            )
        if isinstance(content, Scene):
            return f"<figure>{scene_svg(content, in_page=True)}</figure>"
        shown = parts_html([content], digits=self.document.digits)
        if isinstance(content, Table):
            return self._offered(shown, section.records or content, section)
        if isinstance(content, Facts) and len(content.rows) > _MOST_BARE_FACTS:
            rows = [(name, value, value.unit if isinstance(value, Measure) else "") for name, value in content.rows]
            return self._offered(shown, Table(("name", "value", "unit"), rows), section)
        return shown

    def _offered(self, shown: str, records: Table, section: Section) -> str:
        """A table, with the button that downloads it."""
        number = len(self.tables)
        self.tables.append(list(csv_lines(records)))
        file = escape(f"{file_stem(self.document.subject)}-{file_stem(records.title or section.key).lower()}.csv")
        long = " long" if len(self.tables[number]) > _SCROLLS_FROM else ""
        button = f'<button data-table="{number}" data-file="{file}">Download CSV</button>'
        return f'<div class="table{long}"><div>{shown}</div>{button}</div>'


def _figures(row: KeyFigures) -> str:
    tiles = (
        f'<div class="{tone}"><dt>{_text(name)}</dt><dd>{_text(value)}<small>{_text(note)}</small></dd></div>'
        for name, value, note, tone in row.figures
    )
    return f'<dl class="figures">{"".join(tiles)}</dl>'


def _text(text: str) -> str:
    return escape(legible(text))
