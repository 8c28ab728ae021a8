"""A curve of 1,000 points against one probability, whole process, on an Aralia tree given exponential laws.

usage: python benchmarks/curve.py [TREE]      default: edfpa15b, from the folder $RELANG_ARALIA
"""

import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from xml.etree import ElementTree

POINTS = 1000
HOURS = 1000
RUNS = 5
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


def timed(model: Path, *arguments: str) -> tuple[float, dict]:
    command = [sys.executable, "-m", "relang", *arguments, str(model), "--time", str(HOURS), "--format", "json"]
    start = time.perf_counter()
    output = subprocess.check_output(command)
    return time.perf_counter() - start, json.loads(output)


def main() -> None:
    if not (folder := os.environ.get("RELANG_ARALIA")):
        print("skipped: set RELANG_ARALIA to a folder of the Aralia fault trees")
        return
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch) / f"{sys.argv[1] if len(sys.argv) > 1 else 'edfpa15b'}.xml"
        with_exponential_laws(Path(folder) / model.name, model)
        rounds = [(timed(model, "probability"), timed(model, "curve", "--points", str(POINTS))) for _ in range(RUNS)]
    (_, point), (_, curve) = rounds[0]
    if not math.isclose(point["failure_probability"], curve["points"][-1]["failure_probability"], rel_tol=1e-12):
        sys.exit("the answers differ")
    one, many = (statistics.median(pair[side][0] for pair in rounds) for side in (0, 1))
    print(f"{model.stem}: probability {one:.2f} s, curve of {POINTS:,} points {many:.2f} s, ratio {many / one:.2f}")
    print(f"target of {TARGET} times: {'met' if many <= TARGET * one else 'MISSED'}")


if __name__ == "__main__":
    main()
