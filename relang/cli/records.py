"""Where `draw` and `report` send what they make."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from relang.cli import output
from relang.cli.progress import stop_progress
from relang.cli.request import Request
from relang.render.destination import format_for

if TYPE_CHECKING:
    from relang.api.model import Model
    from relang.render.destination import Record


def choose_format(request: Request, formats: Sequence[str]) -> str:
    """Asked before the work is done, so that a wrong name costs nothing."""
    path = None if request.output == "-" else request.output
    form = format_for(path, request.format, formats)
    if path is None and sys.stdout.isatty() and (form in ("png", "pdf") or not (request.format or request.output)):
        raise click.UsageError(f"name a file to write, as in `-o plant.{form}`", click.get_current_context())
    return form


def deliver(record: Record, form: str, request: Request, model: Model) -> None:
    if request.output in (None, "-"):
        content, warnings = record.written(form)
        stop_progress()
        sys.stdout.buffer.write(content)
    else:
        warnings = record.save(request.output or "", form)
    output.report_briefly(model.diagnostics)
    for warning in warnings:
        output.warn(warning)
