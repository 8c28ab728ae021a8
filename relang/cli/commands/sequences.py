"""`relang sequences`."""

from relang.cli.options import model_command
from relang.cli.request import Request


@model_command(example="relang sequences gas_leak.rel --top explosion", has_subject=False)
def command(request: Request) -> None:
    """The sequences of the event trees, and how often each outcome happens.

    --top keeps only one tree, initiator or outcome.
    """
    model = request.load()
    request.show(model.sequences(top=request.top, time=request.time), model)
