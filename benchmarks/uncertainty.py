"""100,000 uncertainty samples of baobab1 with lognormal events: relang against SCRAM, whole process.

usage: python benchmarks/uncertainty.py [ARALIA_FOLDER]      default: $RELANG_ARALIA
"""

import json
import math
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from xml.etree import ElementTree

SAMPLES = 100_000
RUNS = 5
TARGET = 10


def with_lognormal_events(tree: Path, target: Path) -> None:
    """Each event's probability becomes the mean of its own lognormal deviate, with an error factor of 3."""
    document = ElementTree.parse(tree)
    for event in document.iter("define-basic-event"):
        (mean,) = event.findall("float")
        event.remove(mean)
        deviate = ElementTree.SubElement(event, "lognormal-deviate")
        deviate.extend([mean, *(ElementTree.Element("float", value=value) for value in ("3", "0.95"))])
    document.write(target)


def timed(command: list[str]) -> tuple[float, str]:
    start = time.perf_counter()
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return time.perf_counter() - start, output


def check(ours: dict, report: ElementTree.Element) -> None:
    """With one independent draw for each event, the true mean is the exact probability at the means."""
    exact = float(report.find(".//sum-of-products").get("probability"))
    mean, spread = (float(report.find(f".//measure/{tag}").get("value")) for tag in ("mean", "standard-deviation"))
    print(f"mean: exact {exact:.5g}, relang {ours['mean']:.5g}, SCRAM {mean:.5g}")
    print(f"standard deviation: relang {ours['std']:.4g}, SCRAM {spread:.4g}")
    if abs(ours["mean"] - exact) > 4 * ours["standard_error"] or not math.isclose(ours["std"], spread, rel_tol=0.1):
        sys.exit("the answers differ")


def main() -> None:
    folder = sys.argv[1] if len(sys.argv) > 1 else os.environ.get("RELANG_ARALIA")
    if not folder or not shutil.which("scram"):
        print("skipped: this needs scram, and RELANG_ARALIA set to a folder of the Aralia fault trees")
        return
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch) / "baobab1.xml"
        with_lognormal_events(Path(folder) / model.name, model)
        relang = [sys.executable, "-m", "relang", *f"uncertainty --samples {SAMPLES} --format json".split()]
        commands = {
            "SCRAM": f"scram --bdd --probability true -l 1 --uncertainty true --num-trials {SAMPLES}".split(),
            "relang": relang,
            "relang --jobs 1": [*relang, "--jobs", "1"],
        }
        rounds = [{name: timed([*command, str(model)]) for name, command in commands.items()} for _ in range(RUNS)]
    check(json.loads(rounds[0]["relang"][1]), ElementTree.fromstring(rounds[0]["SCRAM"][1]))
    seconds = {name: statistics.median(runs[name][0] for runs in rounds) for name in commands}
    for name, median in seconds.items():
        print(f"{name:16} {median:6.2f} s  {seconds['SCRAM'] / median:5.1f} times as fast as SCRAM")
    print(f"target of {TARGET} times: {'met' if seconds['SCRAM'] >= TARGET * seconds['relang'] else 'MISSED'}")


if __name__ == "__main__":
    main()
