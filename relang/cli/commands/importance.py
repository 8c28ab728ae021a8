import click

from relang.cli.options import model_command
from relang.cli.request import Request


@model_command(example="relang importance plant.rel -o importance.csv", digits=4)
@click.option("--fussell-vesely", is_flag=True, help="Also give the cut-set Fussell-Vesely measure, which costs more.")
def command(request: Request, fussell_vesely: bool) -> None:
    """How much each event matters: what to fix first."""
    model = request.load()
    request.show(model.importance(top=request.top, time=request.time, fussell_vesely=fussell_vesely), model)
