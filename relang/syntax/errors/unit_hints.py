"""Other spellings of the units, for hints."""

_SPELLINGS = {
    "s": "sec secs second seconds",
    "min": "m mins minute minutes",
    "h": "hr hrs hour hours",
    "d": "day days",
    "y": "a yr yrs year years",
    "FIT": "fits",
    "%": "percent pct",
}


def unit_hint(word: str) -> str | None:
    """How to write the unit that `word` stands for, if it stands for one."""
    folded = word.lower()
    if folded == "per":
        return "a rate is written `/h`, `/d` or `/y`"
    if folded in ("w", "week", "weeks", "month", "months"):
        return "give it in days (`d`) or years (`y`)"
    for unit, spellings in _SPELLINGS.items():
        if folded == unit.lower() or folded in spellings.split():
            return f"the unit is written `{unit}`, straight after a number"
    return None
