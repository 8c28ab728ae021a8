"""`relang lifetime`."""

from typing import Any

from relang.cli.options import model_command
from relang.cli.request import Request
from relang.cli.simulation_options import method_option, simulation_options


@model_command(example="relang lifetime plant.rel")
@method_option
@simulation_options
def command(request: Request, **options: Any) -> None:
    """The MTTF, median life and B10 life, to the first failure."""
    model = request.load()
    request.show(model.lifetime(top=request.top, **options), model)
