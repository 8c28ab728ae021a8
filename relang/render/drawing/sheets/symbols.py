"""The fault tree symbols. Each hangs from the origin, where its output leaves."""

from relang.flat.system import Gate
from relang.render.drawing.scene import (
    AMBER,
    BLUE,
    GREEN,
    MUTED,
    PALE_AMBER,
    PALE_BLUE,
    PALE_GREEN,
    PAPER,
    WASH,
    WIRE,
    Mark,
    Path,
    Pen,
    Placed,
    Shape,
    Text,
    circle,
    polygon,
    rectangle,
)
from relang.render.fonts import text_width

HEIGHT = 42
GATE_PEN = Pen(BLUE, PALE_BLUE, 1.5)
EVENT_PEN = Pen(GREEN, PALE_GREEN, 1.5)
REPEATED_PEN = Pen(AMBER, PALE_AMBER, 1.5)
PLAIN_PEN = Pen(WIRE, WASH, 1.4)

_AND: Path = (
    ((-20, 38),), ((-20, 20),), ((-20, 9), (-11, 0), (0, 0)), ((11, 0), (20, 9), (20, 20)), ((20, 38),), (),
)  # fmt: skip
_OR: Path = (
    ((0, 0),), ((13, 6), (20, 16), (20, 40)), ((10, 31), (-10, 31), (-20, 40)), ((-20, 16), (-13, 6), (0, 0)), (),
)  # fmt: skip
_XOR_CURVE: Path = (((20, 45),), ((10, 36), (-10, 36), (-20, 45)))
_BODIES = {
    "and": _AND,
    "nand": _AND,
    "not": polygon((0, 0), (21, 36), (-21, 36)),
    "between": rectangle(-20, 0, 40, 36, 3),
}


def gate_word(gate: Gate) -> str:
    if gate.operator == "atleast":
        return f"{gate.low}/{len(gate.inputs)}"
    if gate.operator == "between":
        return f"{gate.low}–{gate.high}/{len(gate.inputs)}"
    return gate.operator.upper()


def gate_symbol(gate: Gate) -> list[Mark]:
    marks: list[Mark] = [Shape(_BODIES.get(gate.operator, _OR), GATE_PEN)]
    if gate.operator in ("xor", "iff"):
        marks.append(Shape(_XOR_CURVE, GATE_PEN._replace(fill=None)))
    word = gate_word(gate)
    size = 8.5 if word.isalpha() or len(word) > 4 else 11
    if text_width(word, size, bold=True) <= 33:
        marks.append(Text(0, 32 if gate.operator == "not" else 26, word, size, BLUE, bold=True))
    else:
        marks.append(Text(-25, 26, word, 10, BLUE, bold=True, anchor="end"))
    if gate.operator in ("not", "nand", "nor", "iff"):
        return [Placed(0, 4, marks), bubble(0, 0)]
    return marks


def bubble(x: float, y: float) -> Shape:
    """The small circle that negates."""
    return Shape(circle(x, y, 4), GATE_PEN._replace(fill=PAPER))


def event_symbol(uses: int) -> list[Mark]:
    if uses < 2:
        return [Shape(circle(0, 15, 15), EVENT_PEN)]
    count = f"×{uses}"
    return [Shape(circle(0, 15, 15), REPEATED_PEN), Text(0, 18.5, count, min(10, 36 / len(count)), AMBER, bold=True)]


def house_symbol(failed: bool) -> list[Mark]:
    outline = polygon((0, 0), (17, 12), (17, 32), (-17, 32), (-17, 12))
    return [Shape(outline, PLAIN_PEN), Text(0, 25, "true" if failed else "false", 9.5, MUTED, bold=True)]


def transfer_symbol(sheet: int | None) -> list[Mark]:
    """A triangle that holds the number of the sheet to turn to, or is dashed if there is none."""
    outline = polygon((0, 0), (18, 30), (-18, 30))
    if sheet is None:
        return [Shape(outline, Pen(WIRE, PAPER, 1.4, dashed=True))]
    return [Shape(outline, PLAIN_PEN), Text(0, 26, str(sheet), 11 if sheet < 100 else 9, BLUE, bold=True)]
