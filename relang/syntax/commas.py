"""Commas between digits: two arguments, or one number written as `0,98` or `1,000`?"""

from __future__ import annotations

import re
from itertools import pairwise

from relang.diagnostics import Diagnostic, ModelError, Span
from relang.laws.deviates import DEVIATES
from relang.laws.registry import LAWS
from relang.syntax import tree
from relang.syntax.vocabulary import QUERIES

# With one argument more than this, joining two of them would leave a call that still makes sense.
_FEWEST_ARGUMENTS = {
    **dict.fromkeys([*QUERIES, "beta_factor", "mgl"], 1),
    **dict.fromkeys(["alpha_factor", "phi_factor", "min", "max", "mean"], 2),
    "switch": 3,
    **{name: sum(each.default is None for each in form.arguments) for name, form in (DEVIATES | LAWS).items()},
}


def refuse_comma_in_range(indices: tuple[tree.Expression, ...]) -> None:
    """`x[1..1,000]` would be a sound array of two indices."""
    for before, after in pairwise(indices):
        is_thousands = type(before) is tree.Range and type(after) is tree.Number and len(after.digits) == 3
        if is_thousands and (fault := comma_between((before, after))):
            raise ModelError(fault)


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
    before = re.search(
        r"(?<!\w)(?:(?<!\.)|(?<=\.\.))(?<![0-9.][eE][-+])[0-9]+\Z", source.text[max(0, offset - 40) : offset]
    )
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
