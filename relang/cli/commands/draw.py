"""`relang draw`"""

from typing import Any

import click

from relang.cli.options import model_command
from relang.cli.records import choose_format, deliver
from relang.cli.request import Request
from relang.render.destination import PICTURE_FORMATS


@model_command(example="relang draw plant.rel -o plant.svg", formats=PICTURE_FORMATS, digits=4)
@click.option(
    "--as", "style", type=click.Choice(["blocks", "tree"]), help="The kind of picture.  [default: as it was declared]"
)
@click.option("--depth", metavar="N", type=int, help="Draw only this many levels below the top.")
@click.option("--columns", metavar="N", default=12, show_default=True, help="Boxes across a sheet, from 4 to 100.")
@click.option("--sheets", metavar="N", default=20, show_default=True, help="The most sheets to draw, up to 1000.")
def command(request: Request, **layout: Any) -> None:
    """Draw a fault tree, block diagram, network, state diagram or event tree."""
    form = choose_format(request, PICTURE_FORMATS)
    model = request.load()
    deliver(model.draw(top=request.top, time=request.time, digits=request.digits, **layout), form, request, model)
