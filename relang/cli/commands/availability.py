"""`relang availability`."""

from typing import Any

from relang.cli.options import model_command
from relang.cli.request import Request
from relang.cli.simulation_options import method_option, simulation_options


@model_command(example="relang availability plant.rel --time inf")
@method_option
@simulation_options
def command(request: Request, **options: Any) -> None:
    """Mean availability, failure frequency, MTBF and down times."""
    model = request.load()
    request.show(model.availability_figures(top=request.top, time=request.time, **options), model)
