"""Counting the minimal cut sets of each Aralia tree, beside SCRAM up to the moment that it logs their number.

usage: python benchmarks/cut_sets.py [TREE ...]
"""

import os
import subprocess
import threading
import time
from pathlib import Path

from measuring import agree, aralia, expected_rows, need_scram, relang, side_by_side, verdict

PATIENCE = 40  # seconds for SCRAM


def scram_seconds(tree: Path) -> float:
    """SCRAM keeps its default limit of order 20, which can only save it work."""
    command = ["scram", "--bdd", "--verbosity", "4", "-o", os.devnull, str(tree)]
    start = time.perf_counter()
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        timer = threading.Timer(PATIENCE, process.kill)
        timer.start()
        logged = any("# of products" in line for line in process.stderr)
        seconds = time.perf_counter() - start
        timer.cancel()
        process.kill()
    agree(logged or seconds >= PATIENCE, f"SCRAM ended without a count for {tree.stem}")
    return seconds


def main() -> None:
    need_scram()
    ratios = []
    for row in expected_rows():
        tree = aralia() / f"{row['tree']}.xml"
        (ours,), theirs = side_by_side(relang("cutsets", tree, "--limit", 0), rounds=3), scram_seconds(tree)
        agree(ours.json["exact"] and ours.json["count"] == int(row["cut_sets"]), tree.stem)
        over = ">" if theirs >= PATIENCE else " "
        print(
            f"{tree.stem:10} relang {ours.seconds:5.2f} s   SCRAM {over}{theirs:5.2f} s   "
            f"{over}{theirs / ours.seconds:6.1f} times",
            flush=True,
        )
        ratios += [theirs / ours.seconds] * (theirs > 2)
    least = min(ratios, default=float("inf"))
    verdict(f"5 times faster on the {len(ratios)} where SCRAM needs over 2 s (at least {least:.1f})", least >= 5)
    (listing,) = side_by_side(relang("cutsets", aralia() / "das9209.xml"))
    agree(len(listing.json["sets"]) == 20, "the leading sets of das9209")
    verdict(f"the 20 most probable of das9209 in 2 s ({listing.seconds:.2f} s)", listing.seconds < 2)


if __name__ == "__main__":
    main()
