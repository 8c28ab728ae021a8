"""`relang report`"""

import datetime

import click

from relang.cli.options import model_command
from relang.cli.records import choose_format, deliver
from relang.cli.request import Request
from relang.render.destination import REPORT_FORMATS


@model_command(example="relang report plant.rel -o plant.html", formats=REPORT_FORMATS)
@click.option("--title", metavar="TEXT", help="The heading.  [default: the subject's name and label]")
@click.option("--date", metavar="TEXT", help="Date the report: `today`, or any text.")
@click.option("--limit", metavar="N", default=20, show_default=True, help="How many cut sets and path sets to list.")
def command(request: Request, title: str | None, date: str | None, limit: int) -> None:
    """Write an interactive HTML report, or a PDF for the record."""
    form = choose_format(request, REPORT_FORMATS)
    model = request.load()
    date = datetime.date.today().isoformat() if date == "today" else date
    report = model.report(
        top=request.top, time=request.time, title=title, date=date, limit=limit, digits=request.digits
    )
    deliver(report, form, request, model)
