"""`relang uncertainty`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from relang.cli.options import model_command
from relang.cli.plot_option import plot_option
from relang.cli.request import Request

if TYPE_CHECKING:
    from relang.analysis.uncertainty.parameter_samples import Method


@model_command(example="relang uncertainty plant.rel --samples 100000 --method latin-hypercube")
@click.option("--samples", metavar="N", type=click.IntRange(2), default=10_000, show_default=True, help="How many.")
@click.option("--seed", metavar="S", type=click.IntRange(0), default=0, show_default=True, help="Fixes the draws.")
@click.option(
    "--method", type=click.Choice(["monte-carlo", "latin-hypercube"]), default="monte-carlo", show_default=True,
    help="How the draws are spread.",
)  # fmt: skip
@click.option(
    "--jobs", metavar="N", type=click.IntRange(1), help="Threads. They never change the result.  [default: all cores]"
)
@plot_option("Draw the histogram")
def command(request: Request, samples: int, seed: int, method: Method, jobs: int | None, plot: str | None) -> None:
    """The spread that uncertain parameters give the failure probability."""
    model = request.load()
    result = model.uncertainty(
        top=request.top, time=request.time, samples=samples, seed=seed, method=method, jobs=jobs, plot=plot
    )
    request.show(result, model)
