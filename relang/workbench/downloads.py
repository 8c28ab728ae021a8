"""Reports, pictures and tables of the text on the page, saved or not."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import NamedTuple

from relang.api.model import Model
from relang.tables.data import csv_lines
from relang.tables.result import Result

_MOST_SETS = 100_000
_one_at_a_time = threading.Lock()  # Matplotlib's settings are shared by all threads


class Download(NamedTuple):
    title: str
    make: Callable[[Model, str | None], tuple[bytes, tuple[str, ...]]]  # the content, and the warnings that apply


def _table(result: Result, *more: str) -> tuple[bytes, tuple[str, ...]]:
    """With the byte-order mark and the line ends that Excel expects."""
    content = "".join(line + "\r\n" for line in csv_lines(result.csv_table())).encode("utf-8-sig")
    return content, (*result.warnings, *more)


def _cut_sets(model: Model, top: str | None) -> tuple[bytes, tuple[str, ...]]:
    sets = model.cut_sets(top=top, shown=_MOST_SETS)
    return _table(sets, *[f"only the first {_MOST_SETS:,} cut sets are listed"] * (sets.count > _MOST_SETS))


DOWNLOADS = {
    "report.html": Download("Report, interactive", lambda model, top: model.report(top=top).written("html")),
    "report.pdf": Download("Report", lambda model, top: model.report(top=top).written("pdf")),
    "picture.svg": Download("Picture", lambda model, top: model.draw(top=top).written("svg")),
    "picture.png": Download("Picture", lambda model, top: model.draw(top=top).written("png")),
    "picture.pdf": Download("Picture", lambda model, top: model.draw(top=top).written("pdf")),
    "cut-sets.csv": Download("Cut sets", _cut_sets),
    "importance.csv": Download("Importance", lambda model, top: _table(model.importance(top=top))),
    "curve.csv": Download("Curve", lambda model, top: _table(model.curve(top=top, points=101))),
    "sequences.csv": Download("Sequences", lambda model, top: _table(model.sequences())),
    "requirements.csv": Download("Requirements", lambda model, top: _table(model.requirements(top=top))),
}


def download(name: str, model: Model, top: str | None) -> tuple[bytes, tuple[str, ...]]:
    with _one_at_a_time:
        return DOWNLOADS[name].make(model, top)
