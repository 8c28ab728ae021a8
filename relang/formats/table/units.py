"""Units as people write them in headings and cells."""

from __future__ import annotations

import re
from typing import NamedTuple

from relang.syntax.vocabulary import UNITS

_TIMES = {
    spelling: unit
    for unit, spellings in {
        "s": "s sec secs second seconds",
        "min": "min mins minute minutes",
        "h": "h hr hrs hour hours",
        "d": "d day days",
        "y": "y a yr yrs year years annum",
    }.items()
    for spelling in spellings.split()
}
_POWER = r"(?:(?:10\^|1?e\+?)([0-9])|(million|10⁶))"


class TableUnit(NamedTuple):
    """A unit of the language times a power of ten: failures per million hours are `/h` and -6."""

    symbol: str
    power: int = 0

    @property
    def dimension(self) -> int:
        return UNITS[self.symbol].dimension


def read_unit(text: str) -> TableUnit | None:
    text = re.sub(r"[\s_]", "", text.casefold()).replace("⁻¹", "-1").replace("−", "-")
    if text in _TIMES:
        return TableUnit(_TIMES[text])
    if text in ("%", "percent", "pct"):
        return TableUnit("%")
    if text in ("fit", "fits"):
        return TableUnit("FIT")
    if text == "fpmh":
        return TableUnit("/h", -6)
    if (match := re.fullmatch(r"([a-z]+)\^?-1", text)) and match[1] in _TIMES:
        return TableUnit("/" + _TIMES[match[1]])
    if (match := re.fullmatch(r"[x×]?(?:10\^|1?e)-0?([0-9])(?:/|per)([a-z]+)", text)) and match[2] in _TIMES:
        return TableUnit("/" + _TIMES[match[2]], -int(match[1]))
    if (match := re.fullmatch(rf"(?:1|f|failures)?(?:/|per){_POWER}?([a-z]+)", text)) and match[3] in _TIMES:
        return TableUnit("/" + _TIMES[match[3]], -6 if match[2] else -int(match[1] or 0))
    return None


def unit_mentioned(title: str) -> str | None:
    """Words of a title that name a unit other than the hour."""
    match = re.search(r"\bFITs?\b|(?i:\bfpmh\b|(?:\bper |\bin |/)(?:years?|yr|y|days?|million|10\^?6|1e6)\b)", title)
    return match[0] if match else None
