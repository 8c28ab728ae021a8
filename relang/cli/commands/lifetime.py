"""`relang lifetime`."""

from relang.cli.options import model_command
from relang.cli.request import Request


@model_command(example="relang lifetime plant.rel")
def command(request: Request) -> None:
    """The MTTF, the median life and the B10 life."""
    model = request.load()
    request.show(model.lifetime(top=request.top), model)
