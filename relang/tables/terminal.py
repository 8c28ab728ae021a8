"""Users' text on a terminal: how wide it is, and how to colour it without letting it send codes of its own."""

import unicodedata

BOLD, DIM, RED, YELLOW, BLUE = "1", "2", "1;31", "1;33", "1;34"

_CONTROLS = [*range(32), *range(127, 160), *range(0x2028, 0x202F), *range(0x2066, 0x206A)]
_VISIBLE = dict.fromkeys(_CONTROLS, "\ufffd") | dict.fromkeys(map(ord, "\t\n\r"), " ")


def printable(text: str) -> str:
    """The text on one line and without control characters, each character still in its place."""
    return text if text.isprintable() else text.translate(_VISIBLE)


def width_of(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if unicodedata.category(character) not in ("Mn", "Me", "Cf")
    )


def paint(text: str, style: str, colour: bool) -> str:
    return f"\x1b[{style}m{text}\x1b[0m" if colour and text else text
