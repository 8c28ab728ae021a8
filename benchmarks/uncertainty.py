"""100,000 uncertainty samples of baobab1 with lognormal events: relang against SCRAM, whole process.

usage: python benchmarks/uncertainty.py
"""

import math
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from measuring import SCRAM_PROBABILITY, agree, aralia, need_scram, relang, side_by_side, verdict

SAMPLES = 100_000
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


def check(ours: dict, report: ElementTree.Element) -> None:
    """With one independent draw for each event, the true mean is the exact probability at the means."""
    exact = float(report.find(".//sum-of-products").get("probability"))
    mean, spread = (float(report.find(f".//measure/{tag}").get("value")) for tag in ("mean", "standard-deviation"))
    print(f"mean: exact {exact:.5g}, relang {ours['mean']:.5g}, SCRAM {mean:.5g}")
    print(f"standard deviation: relang {ours['std']:.4g}, SCRAM {spread:.4g}")
    agree(abs(ours["mean"] - exact) <= 4 * ours["standard_error"], "the mean")
    agree(math.isclose(ours["std"], spread, rel_tol=0.1), "the standard deviation")


def main() -> None:
    need_scram()
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch) / "baobab1.xml"
        with_lognormal_events(aralia() / model.name, model)
        command = relang("uncertainty", model, "--samples", SAMPLES)
        peer = [*SCRAM_PROBABILITY, "--uncertainty", "true", "--num-trials", SAMPLES, model]
        ours, alone, theirs = side_by_side(command, [*command, "--jobs", 1], peer)
    check(ours.json, ElementTree.fromstring(theirs.output))
    print(f"relang {ours.seconds:.2f} s, with --jobs 1 {alone.seconds:.2f} s   SCRAM {theirs.seconds:.2f} s")
    verdict(f"{TARGET} times faster ({theirs.seconds / ours.seconds:.1f})", theirs.seconds >= TARGET * ours.seconds)


if __name__ == "__main__":
    main()
