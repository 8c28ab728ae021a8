"""The arguments and options that commands share."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable
from typing import Any

import click

from relang.cli.request import Request
from relang.tables.parts import DIGITS

_MEMORY_UNITS = {"": 1, "K": 1 << 10, "M": 1 << 20, "G": 1 << 30, "T": 1 << 40}
FORMATS = ("text", "json", "csv")


def _read_memory(_context: click.Context, _option: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    match = re.fullmatch(r"(\d{1,15}(?:\.\d+)?) ?([KMGT]?)(?:I?B)?", text.upper())
    if not match or (size := int(float(match[1]) * _MEMORY_UNITS[match[2]])) < 1 << 20:
        raise click.BadParameter(f"{text!r} is not a size of 1M or more, such as 500M or 8G")
    return min(size, 1 << 60)


def _read_seconds(_context: click.Context, _option: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds <= 1e8:
        raise click.BadParameter(f"{seconds:g} is not a number of seconds above 0 and up to 1e8")
    return seconds


def _read_settings(_context: click.Context, _option: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    settings = {}
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not (equals and name.strip() and value.strip()):
            raise click.BadParameter(f"{pair!r} is not of the form name=value")
        settings[name.strip().strip("`")] = value.strip()
    return settings


def measure_option(function: Callable[..., Any]) -> Callable[..., Any]:
    return click.option(
        "--measure", type=click.Choice(["probability", "pfd_avg", "frequency", "mttf"]),
        help="The number to work on.  [default: probability, or frequency if there is an initiator]",
    )(function)  # fmt: skip


def model_command(
    example: str, formats: tuple[str, ...] = FORMATS, digits: int = DIGITS, has_subject: bool = True
) -> Callable[[Callable[..., int | None]], click.Command]:
    """Make a command of `function(request, **its_own_options)`, which may return an exit code."""
    shared = [
        click.option("--top", metavar="NAME", help="Analyse this instead of the model's top."),
        click.option("--time", metavar="T", help="Use this time instead of the mission: 1000h, 2y, inf."),
        click.option(
            "--set", "settings", metavar="NAME=VALUE", multiple=True, callback=_read_settings,
            help="Set a parameter, a house, or an event (true, false or a probability). Repeatable.",
        ),
        click.option(
            "--default-reliability", metavar="R", type=float, help="The reliability of components that have no law."
        ),
        click.option(
            "--format", "format", type=click.Choice(formats),
            help=f"The form of the output.  [default: by the name of the file, else {formats[0]}]",
        ),
        click.option("-o", "--output", metavar="FILE", type=click.Path(), help="Write to this file."),
        click.option(
            "--digits", metavar="N", type=click.IntRange(1, 17), default=digits, show_default=True,
            help="Significant digits in text.",
        ),
        click.option("--time-limit", metavar="SECONDS", type=float, callback=_read_seconds, help="Stop after this."),
        click.option(
            "--memory-limit", metavar="SIZE", callback=_read_memory,
            help="Memory for decision diagrams.  [default: 8G, or half of the machine's]",
        ),
    ]  # fmt: skip
    if has_subject:
        told = "Take the subject as failed for good once it has failed, whatever is repaired."
        shared.insert(2, click.option("--first-failure", is_flag=True, help=told))

    def decorate(function: Callable[..., int | None]) -> click.Command:
        @functools.wraps(function)
        def callback(**options: Any) -> None:
            options.setdefault("first_failure", False)
            request = Request(**{field: options.pop(field) for field in Request._fields})
            click.get_current_context().exit(request.run(lambda: function(request, **options)))

        command = click.command(epilog=f"\b\nExample:\n  {example}")(callback)
        click.argument("paths", metavar="MODEL...", nargs=-1, required=True, type=click.Path(readable=False))(command)
        for option in shared:
            option(command)
        return command

    return decorate
