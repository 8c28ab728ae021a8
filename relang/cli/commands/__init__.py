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
    "draw",
    "report",
    "convert",
    "fmt",
    "repl",
    "lsp",
)
ANALYSES = tuple(name for name in COMMANDS if name not in ("fmt", "repl", "lsp"))  # those that the REPL runs too


def command_named(name: str) -> click.Command:
    command: click.Command = import_module(f"{__name__}.{name}").command
    command.name = name
    return command
