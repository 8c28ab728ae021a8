"""`relang uncertainty`."""

from __future__ import annotations

from typing import Any

import click

from relang.cli.options import measure_option, model_command
from relang.cli.plot_option import plot_option
from relang.cli.request import Request
from relang.cli.simulation_options import worker_options


@model_command(example="relang uncertainty plant.rel --samples 100000 --method latin-hypercube")
@measure_option
@click.option("--samples", metavar="N", type=click.IntRange(2), default=10_000, show_default=True, help="How many.")
@click.option("--seed", metavar="S", type=click.IntRange(0), default=0, show_default=True, help="Fixes the draws.")
@click.option(
    "--method", type=click.Choice(["monte-carlo", "latin-hypercube"]), default="monte-carlo", show_default=True,
    help="How the draws are spread.",
)  # fmt: skip
@worker_options
@plot_option("Draw the histogram")
def command(request: Request, **options: Any) -> None:
    """The spread that uncertain parameters give the failure probability, or another measure."""
    model = request.load()
    result = model.uncertainty(top=request.top, time=request.time, **options)
    request.show(result, model)
