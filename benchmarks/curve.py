"""A curve of 1,000 points against one probability, whole process, on an Aralia tree given exponential laws.

usage: python benchmarks/curve.py [TREE]      default: edfpa15b, from the folder $RELANG_ARALIA
"""

import math
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from measuring import agree, aralia, relang, side_by_side, verdict

POINTS = 1000
HOURS = 1000
TARGET = 3


def with_exponential_laws(tree: Path, target: Path) -> None:
    """Each event gets a rate of its own, near the one that gives its stated probability after `HOURS`."""
    document = ElementTree.parse(tree)
    for number, event in enumerate(document.iter("define-basic-event")):
        (chance,) = event.findall("float")
        event.remove(chance)
        rate = -math.log1p(-float(chance.get("value"))) / HOURS * (1 + number * 1e-4)
        law = ElementTree.SubElement(event, "exponential")
        law.extend([ElementTree.Element("float", value=repr(rate)), ElementTree.Element("system-mission-time")])
    document.write(target)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch) / f"{sys.argv[1] if len(sys.argv) > 1 else 'edfpa15b'}.xml"
        with_exponential_laws(aralia() / model.name, model)
        one, many = side_by_side(
            relang("probability", model, "--time", HOURS), relang("curve", model, "--time", HOURS, "--points", POINTS)
        )
    last = many.json["points"][-1]
    agree(math.isclose(one.json["failure_probability"], last["failure_probability"], rel_tol=1e-12), "the last point")
    print(f"{model.stem}: probability {one.seconds:.2f} s, curve of {POINTS:,} points {many.seconds:.2f} s")
    verdict(f"at most {TARGET} times ({many.seconds / one.seconds:.2f})", many.seconds <= TARGET * one.seconds)


if __name__ == "__main__":
    main()
