from relang.cli.faults import DONE, UNMET, code_for
from relang.cli.options import model_command
from relang.cli.request import Request


@model_command(example="relang analyze plant.rel --set pump_rate=3e-5/h")
def command(request: Request) -> int:
    """The probability, the leading cut sets and what matters most."""
    model = request.load()
    overview = model.analyze(top=request.top, time=request.time)
    request.show(overview, model)
    if overview.unchecked:
        return code_for(overview.unchecked)
    return DONE if overview.requirements is None or overview.requirements.holds else UNMET
