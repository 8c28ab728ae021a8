"""`relang sil`."""

from typing import Any

from relang.cli.options import model_command
from relang.cli.plot_option import plot_option
from relang.cli.request import Request
from relang.cli.simulation_options import method_option, simulation_options


@model_command(example="relang sil hipps.rel --plot pfd.svg")
@plot_option("Draw PFD and failure frequency over the SIL bands")
@method_option
@simulation_options
def command(request: Request, **options: Any) -> None:
    """PFDavg, PFH and the safety integrity levels they reach."""
    model = request.load()
    request.show(model.sil(top=request.top, time=request.time, **options), model)
