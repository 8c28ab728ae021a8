from typing import Any

import click

from relang.cli.options import measure_option, model_command
from relang.cli.request import Request
from relang.cli.set_options import set_options, show_sets


@model_command(example="relang cutsets plant.rel --max-order 3 --limit 50")
@set_options
@measure_option
@click.option("--ordered", is_flag=True, help="Give minimal cut sequences: the order in which the members fail.")
@click.option("--exact-only", is_flag=True, help="Work on to the limits rather than settle for the leading sets.")
def command(request: Request, **options: Any) -> None:
    """The smallest sets of failures that fail the system."""
    show_sets(request, paths=False, **options)
