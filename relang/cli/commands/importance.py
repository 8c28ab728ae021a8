import click

from relang.cli.options import measure_option, model_command
from relang.cli.request import Request


@model_command(example="relang importance plant.rel -o importance.csv", digits=4)
@measure_option
@click.option("--fussell-vesely", is_flag=True, help="Also give the cut-set Fussell-Vesely measure, which costs more.")
@click.option("--exact-only", is_flag=True, help="Work on to the limits rather than settle for intervals.")
def command(request: Request, measure: str | None, fussell_vesely: bool, exact_only: bool) -> None:
    """How much each event matters: what to fix first."""
    model = request.load()
    result = model.importance(
        top=request.top, time=request.time, fussell_vesely=fussell_vesely, measure=measure, exact_only=exact_only
    )
    request.show(result, model)
