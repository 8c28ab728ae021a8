"""`relang curve`."""

from typing import Any

import click

from relang.cli.options import model_command
from relang.cli.plot_option import plot_option
from relang.cli.request import Request
from relang.cli.simulation_options import method_option, simulation_options


@model_command(example="relang curve plant.rel --until 5y --parts --plot plant.svg")
@click.option("--until", metavar="T", help="The last time.  [default: the mission]")
@click.option("--from", "start", metavar="T", help="The first time.  [default: 0; with --log, the last / 10,000]")
@click.option("--points", metavar="N", type=click.IntRange(2), default=21, show_default=True, help="Ends included.")
@click.option("--log", is_flag=True, help="Space the times by equal ratios.")
@click.option("--parts", is_flag=True, help="Add a curve for each input of the subject.")
@click.option("--part", "named", metavar="NAME", multiple=True, help="Add a curve for this. Repeatable.")
@click.option("--exact-only", is_flag=True, help="Work on to the limits rather than settle for intervals.")
@plot_option("Draw the curves")
@method_option
@simulation_options
def command(
    request: Request, until: str | None, start: str | None, points: int, log: bool, parts: bool,
    named: tuple[str, ...], **options: Any,
) -> None:  # fmt: skip
    """Reliability, failure probability and hazard over time."""
    if parts and named:
        raise click.UsageError("give --parts or --part, not both")
    model = request.load()
    result = model.curve(
        until=until or request.time,
        start=start,
        points=points,
        log=log,
        parts=parts or named,
        top=request.top,
        **options,
    )
    request.show(result, model)
