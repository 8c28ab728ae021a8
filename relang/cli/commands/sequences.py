"""`relang sequences`."""

from typing import Any

from relang.cli.options import model_command
from relang.cli.request import Request
from relang.cli.simulation_options import simulation_options


@model_command(example="relang sequences gas_leak.rel --top explosion", has_subject=False)
@simulation_options
def command(request: Request, **options: Any) -> None:
    """The sequences of the event trees, and how often each outcome happens.

    --top keeps only one tree, initiator or outcome.
    """
    model = request.load()
    request.show(model.sequences(top=request.top, time=request.time, **options), model)
