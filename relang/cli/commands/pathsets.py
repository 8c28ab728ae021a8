from typing import Any

from relang.cli.options import model_command
from relang.cli.request import Request
from relang.cli.set_options import set_options, show_sets


@model_command(example="relang pathsets plant.rel --max-order 3 --limit 50")
@set_options
def command(request: Request, **options: Any) -> None:
    """The smallest sets of parts that keep the system working."""
    show_sets(request, paths=True, **options)
