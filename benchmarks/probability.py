"""The probability of each Aralia tree, whole process, beside SCRAM.

usage: python benchmarks/probability.py [--shuffle=SEED ...] [TREE ...]
The trees are timed as they are, and then with every name changed and every list reordered, for both programs.
"""

import math
import random
import statistics
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from measuring import SCRAM_PROBABILITY, Run, agree, aralia, expected_rows, need_scram, relang, side_by_side, verdict


def shuffled(tree: Path, seed: int, folder: Path) -> Path:
    generator = random.Random(seed)
    document = ElementTree.parse(tree)
    names: dict[str, str] = {}
    for element in list(document.iter()):
        if name := element.get("name"):
            element.set("name", names.setdefault(name, f"n{generator.getrandbits(60):x}"))
        if element.tag in ("and", "or", "atleast", "xor", "define-fault-tree", "model-data"):
            element[:] = generator.sample(list(element), len(element))
    document.write(folder / tree.name)
    return folder / tree.name


def measure(tree: Path, expected: float) -> tuple[Run, Run]:
    ours, theirs = side_by_side(relang("probability", tree), [*SCRAM_PROBABILITY, tree])
    reported = ElementTree.fromstring(theirs.output).find(".//sum-of-products").get("probability")
    agree(ours.json["exact"] and math.isclose(ours.json["failure_probability"], expected, rel_tol=1e-9), tree.stem)
    agree(math.isclose(float(reported), expected, rel_tol=1e-5), f"SCRAM on {tree.stem}")
    print(f"{tree.stem:10} relang {ours}   SCRAM {theirs}   ratio {ours.seconds / theirs.seconds:5.2f}", flush=True)
    return ours, theirs


def summarise(title: str, pairs: list[tuple[Run, Run]]) -> None:
    for clock, field in (("wall", "seconds"), ("CPU", "cpu_seconds")):
        times = [(getattr(ours, field), getattr(theirs, field)) for ours, theirs in pairs]
        mean = statistics.geometric_mean(ours / theirs for ours, theirs in times)
        total, peer = map(sum, zip(*times, strict=True))
        print(
            f"{title}, {clock} time: geometric mean {mean:.2f} of SCRAM's; won {sum(a < b for a, b in times)} of "
            f"{len(times)}; in all {total:.1f} s against {peer:.1f} s"
        )
        if clock == "wall":
            verdict("a geometric mean of at most 0.9", mean <= 0.9)
            verdict(f"a total of at most 0.2 ({total / peer:.2f})", total <= 0.2 * peer)


def main() -> None:
    need_scram()
    seeds = [int(word.partition("=")[2]) for word in sys.argv if word.startswith("--shuffle=")] or [1]
    trees = [(aralia() / f"{row['tree']}.xml", float(row["failure_probability"])) for row in expected_rows()]
    summarise("plain", [measure(*tree) for tree in trees])
    with tempfile.TemporaryDirectory() as scratch:
        for seed in seeds:
            summarise(f"shuffle {seed}", [measure(shuffled(tree, seed, Path(scratch)), q) for tree, q in trees])


if __name__ == "__main__":
    main()
