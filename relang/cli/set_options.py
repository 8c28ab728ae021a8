"""What `cutsets` and `pathsets` share."""

from collections.abc import Callable
from typing import Any

import click

from relang.cli.request import Request


def set_options(function: Callable[..., None]) -> Callable[..., None]:
    options = [
        click.option(
            "--limit", metavar="N", type=click.IntRange(0), default=20, show_default=True,
            help="List this many; 0 only counts.",
        ),
        click.option("--all", "everything", is_flag=True, help="List them all, however many."),
        click.option("--max-order", metavar="K", type=click.IntRange(0), help="Keep sets of up to this many members."),
        click.option("--cutoff", metavar="P", type=float, help="Keep sets of at least this probability or frequency."),
        click.option("--prime", is_flag=True, help="Give prime implicants, for logic with negation."),
        click.option(
            "--engine", type=click.Choice(["native", "pyeda"]), default="native", show_default=True,
            help="PyEDA gives a second opinion on small models.",
        ),
    ]  # fmt: skip
    for option in reversed(options):
        function = option(function)
    return function


def show_sets(request: Request, paths: bool, limit: int, everything: bool, **options: Any) -> None:
    model = request.load()
    find = model.path_sets if paths else model.cut_sets
    request.show(find(top=request.top, time=request.time, shown=None if everything else limit, **options), model)
