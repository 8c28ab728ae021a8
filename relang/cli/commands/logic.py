import click

from relang.cli.options import model_command
from relang.cli.request import Request


@model_command(example="relang logic plant.rel --minimize")
@click.option("--minimize", is_flag=True, help="Give the sum of products that Espresso finds.")
def command(request: Request, minimize: bool) -> None:
    """The failure condition as a Boolean expression."""
    model = request.load()
    request.show(model.logic(top=request.top, minimize=minimize), model)
