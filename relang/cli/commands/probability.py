from typing import Any

import click

from relang.cli.options import model_command
from relang.cli.request import Request
from relang.cli.simulation_options import simulation_options


@model_command(example="relang probability plant.rel --time 2y --gates")
@click.option(
    "--method",
    type=click.Choice(["exact", "simulation", "rare-event", "mcub"]),
    default="exact",
    show_default=True,
    help="An approximation is shown beside the exact value. Simulation takes over where there is none.",
)
@click.option("--gates", is_flag=True, help="Also give the probability of every block and gate.")
@click.option("--bounds", is_flag=True, help="Also give the bounds that the path and cut sets put on the reliability.")
@click.option("--rational", is_flag=True, help="Also give the failure probability as an exact fraction.")
@click.option("--exact-only", is_flag=True, help="Work on to the limits rather than settle for an interval.")
@simulation_options
def command(request: Request, **options: Any) -> None:
    """The probability of failure, and the reliability."""
    model = request.load()
    request.show(model.probability(top=request.top, time=request.time, **options), model)
