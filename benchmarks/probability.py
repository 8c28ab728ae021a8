"""The probability of each Aralia tree, whole process, beside SCRAM.

usage: python benchmarks/probability.py [--shuffle=SEED] [TREE ...]
--shuffle renames every event and gate and reorders every list first, for both programs.
"""

import math
import random
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from measuring import SCRAM_PROBABILITY, agree, aralia, expected_rows, need_scram, relang, side_by_side, verdict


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


def main() -> None:
    need_scram()
    seeds = [int(word.partition("=")[2]) for word in sys.argv if word.startswith("--shuffle=")]
    pairs = []
    with tempfile.TemporaryDirectory() as scratch:
        for row in expected_rows():
            tree = aralia() / f"{row['tree']}.xml"
            tree = shuffled(tree, seeds[0], Path(scratch)) if seeds else tree
            ours, theirs = side_by_side(relang("probability", tree), [*SCRAM_PROBABILITY, tree], rounds=3)
            expected = float(row["failure_probability"])
            reported = ElementTree.fromstring(theirs.output).find(".//sum-of-products").get("probability")
            agree(
                ours.json["exact"] and math.isclose(ours.json["failure_probability"], expected, rel_tol=1e-9), tree.stem
            )
            agree(math.isclose(float(reported), expected, rel_tol=1e-5), f"SCRAM on {tree.stem}")
            print(
                f"{tree.stem:10} relang {ours.seconds:6.2f} s {ours.megabytes:5.0f} MB   "
                f"SCRAM {theirs.seconds:6.2f} s {theirs.megabytes:5.0f} MB   ratio "
                f"{ours.seconds / theirs.seconds:6.2f}",
                flush=True,
            )
            pairs.append((ours, theirs))
    total, peer = (sum(pair[side].seconds for pair in pairs) for side in (0, 1))
    lag, memory = max(a.seconds - b.seconds for a, b in pairs), max(a.megabytes for a, _ in pairs)
    slower = sum(a.seconds > b.seconds for a, b in pairs)
    print(f"total: relang {total:.1f} s, SCRAM {peer:.1f} s; relang is the slower on {slower} of {len(pairs)}")
    verdict(f"a third of SCRAM's total ({total / peer:.2f})", total <= peer / 3)
    verdict(f"no tree over 0.2 s behind ({lag:.2f} s)", lag <= 0.2)
    verdict(f"under 2 GB ({memory:.0f} MB)", memory < 2048)


if __name__ == "__main__":
    main()
