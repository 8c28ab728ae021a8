"""`relang sweep`."""

from typing import Any

import click

from relang.cli.options import measure_option, model_command
from relang.cli.plot_option import plot_option
from relang.cli.request import Request


def _read_range(_context: click.Context, _option: click.Parameter, text: str) -> tuple[str, str, str]:
    name, _, ends = text.partition("=")
    low, _, high = ends.partition("..")
    if not (name.strip() and low.strip() and high.strip()) or high.startswith("."):
        raise click.BadParameter(f"{text!r} is not of the form name=low..high, such as rate=1e-6..1e-4")
    return name.strip().strip("`"), low.strip(), high.strip()


@model_command(example="relang sweep plant.rel --vary pump_rate=1e-6..1e-3 --log --plot sweep.svg")
@measure_option
@click.option(
    "--vary",
    metavar="NAME=LOW..HIGH",
    required=True,
    callback=_read_range,
    help="The parameter or event, and its range.",
)
@click.option("--points", metavar="N", type=click.IntRange(2), default=11, show_default=True, help="Ends included.")
@click.option("--log", is_flag=True, help="Space the values by equal ratios.")
@plot_option("Draw the sweep")
def command(request: Request, vary: tuple[str, str, str], **options: Any) -> None:
    """Reliability, or another measure, as one parameter or event goes over a range."""
    name, low, high = vary
    # A free parameter that sizes the model must have a value before the model can be read.
    model = request._replace(settings={**request.settings, name: low}).load() if name != "time" else request.load()
    result = model.sweep(name, between=(low, high), top=request.top, time=request.time, **options)
    request.show(result, model)
