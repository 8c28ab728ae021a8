"""`relang sil`."""

from relang.cli.options import model_command
from relang.cli.plot_option import plot_option
from relang.cli.request import Request


@model_command(example="relang sil hipps.rel --plot pfd.svg")
@plot_option("Draw PFD and failure frequency over the SIL bands")
def command(request: Request, plot: str | None) -> None:
    """PFDavg, PFH and the safety integrity levels they reach."""
    model = request.load()
    request.show(model.sil(top=request.top, time=request.time, plot=plot), model)
