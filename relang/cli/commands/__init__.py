"""One module for each command, which defines `command`. Each is imported only when it is run."""

from importlib import import_module

import click

COMMANDS = (
    "analyze",
    "check",
    "probability",
    "cutsets",
    "pathsets",
    "importance",
    "logic",
    "formula",
    "lifetime",
    "curve",
    "sweep",
    "uncertainty",
    "sil",
    "availability",
    "sequences",
    "optimize",
    "diff",
    "draw",
    "report",
    "convert",
    "edit",
    "fmt",
    "repl",
    "lsp",
)
ANALYSES = tuple(name for name in COMMANDS if name not in ("edit", "fmt", "repl", "lsp"))  # the REPL runs these too


def command_named(name: str) -> click.Command:
    command: click.Command = import_module(f"{__name__}.{name}").command
    command.name = name
    return command
