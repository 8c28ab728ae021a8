"""`relang formula`."""

import click

from relang.cli import output
from relang.cli.options import FORMATS, model_command
from relang.cli.request import Request


@model_command(example="relang formula bridge.rel --of mttf --format latex", formats=(*FORMATS, "latex"))
@click.option(
    "--of", metavar="WHAT", default="structure", show_default=True,
    help="structure, time, hazard, mttf, steady_state, frequency or birnbaum:NAME.",
)  # fmt: skip
@click.option("--expand", is_flag=True, help="Multiply the formula out.")
@click.option("--failure", is_flag=True, help="Give the failure probability, in the components' Q.")
def command(request: Request, of: str, expand: bool, failure: bool) -> None:
    """Exact formulas for the reliability, the hazard, the MTTF, the steady state or an importance."""
    model = request.load()
    result = model.derive(of, expand=expand, failure=failure, top=request.top)
    is_latex = request.format == "latex" if request.format else (request.output or "").lower().endswith(".tex")
    if not is_latex:
        request.show(result, model)
        return
    output.report_briefly(model.diagnostics)
    output.write_lines([result.latex], request.output)
    for warning in result.warnings:
        output.warn(warning)
