"""Commas between digits: two arguments, or one number written as `0,98` or `1,000`?"""

from __future__ import annotations

import re
from itertools import pairwise

from relang.diagnostics import Diagnostic, ModelError, Span
from relang.syntax import tree

# With one argument more than this, joining two of them would leave a call that still makes sense.
_FEWEST_ARGUMENTS = {
    **dict.fromkeys(["reliability", "probability", "exponential", "hazard", "availability"], 1),
    **dict.fromkeys(["pfd_avg", "pfd_max", "pfh", "sil"], 1),
    **dict.fromkeys(["beta_factor", "mgl"], 1),
    **dict.fromkeys(["weibull", "normal", "lognormal", "gamma", "uniform", "repairable", "tested", "beta"], 2),
    **dict.fromkeys(["alpha_factor", "phi_factor", "min", "max", "mean"], 2),
    **dict.fromkeys(["triangular", "histogram", "switch"], 3),
}


def refuse_comma_in_number(call: tree.Call) -> None:
    """Raise ModelError if the call can be read both ways. Others get the message if their count is wrong."""
    fewest = _FEWEST_ARGUMENTS.get(call.function)
    if fewest is not None and len(call.arguments) > fewest and (fault := comma_between(call.arguments)):
        raise ModelError(fault)


def comma_between(items: tuple[tree.Argument, ...] | tuple[tree.Expression, ...]) -> Diagnostic | None:
    for before, after in pairwise(items):
        if after.span.start == before.span.end + 1 and (fault := comma_at(before.span._replace(start=before.span.end))):
            return fault
    return None


def comma_at(place: Span) -> Diagnostic | None:
    """The fault, if a comma stands here with a whole number before it and a digit after it."""
    source, offset = place.source, place.start
    before = re.search(r"(?<![\w.])(?<![0-9.][eE][-+])[0-9]+\Z", source.text[max(0, offset - 40) : offset])
    after = re.match(
        r"(?:,[0-9]+)(?:(?:,[0-9]{3})*(?![0-9]))(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?", source.text[offset : offset + 40]
    )
    if not (before and after):
        return None
    written = before[0] + after[0]
    readings = []
    if written.count(",") == 1 and "." not in written:
        readings.append(written.replace(",", "."))
    if re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?", written):
        readings.append(written.replace(",", ""))
    if not readings and not re.match(r"[0-9]+,[0-9]+\.", written):
        readings.append(f"{before[0]}.{after[0][1:].partition(',')[0]}")
    if not readings:
        return None
    choices = " or ".join(f"`{reading}`" for reading in readings)
    return Diagnostic(
        "E0107",
        f"`{written}` looks like a number with a decimal comma or a thousands separator",
        Span(source, offset - len(before[0]), offset + len(after[0])),
        f"write {choices}; between two numbers, put a space after the comma",
    )
