"""`relang repl`, and `relang` alone."""

from __future__ import annotations

import sys
from collections.abc import Iterator

import click

from relang.cli.commands import ANALYSES, command_named
from relang.tables.parts import DIGITS


@click.command(epilog="\b\nExample:\n  relang repl plant.rel")
@click.argument("paths", metavar="[MODEL]...", nargs=-1, type=click.Path(readable=False))
@click.option(
    "--digits", metavar="N", type=click.IntRange(1, 17), default=DIGITS, show_default=True, help="Significant digits."
)
def command(paths: tuple[str, ...], digits: int) -> None:
    """Build and question a model at a prompt.

    With piped input, runs the lines as a script.
    """
    from relang.cli.repl_host import CommandLine
    from relang.repl.commands import load
    from relang.repl.dialogue import Dialogue
    from relang.repl.entries import entries
    from relang.repl.session import Session

    session = Session(CommandLine(ANALYSES, command_named), digits)
    if paths:
        session.attempt(lambda: load(session, list(paths)))
    if sys.stdin and sys.stdin.isatty():
        from relang.repl.terminal import converse

        converse(session)
        return
    if not session.exit_code:  # answers about some other model would only mislead
        Dialogue(session).run(entries(_piped_lines()))
    click.get_current_context().exit(session.exit_code)


def _piped_lines() -> Iterator[str]:
    """UTF-8 is read a line at a time, so that another program can hold a dialogue."""
    from itertools import chain

    from relang.syntax.decoding import decode, marked_encoding

    first = sys.stdin.buffer.readline() if sys.stdin else b""
    wide = marked_encoding(first) not in (None, "utf-8") or b"\0" in first
    for data in [first + sys.stdin.buffer.read()] if wide else chain([first], sys.stdin.buffer if first else ()):
        yield from decode(data, "<input>").source.text.removesuffix("\n").split("\n")
