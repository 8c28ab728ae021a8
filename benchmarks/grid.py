"""Corner to corner on a 10 by 10 grid of two-way links, whole process, beside Graphillion on one thread.

usage: python benchmarks/grid.py      needs `pip install graphillion`
"""

import math
import os
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from measuring import agree, relang, side_by_side, skip, verdict

SIDE = 10
LINKS = [(v, v + 1) for v in range(1, SIDE**2) if v % SIDE] + [(v, v + SIDE) for v in range(1, SIDE**2 - SIDE + 1)]
GRAPHILLION = f"""
from graphillion import GraphSet
GraphSet.set_universe({sorted(LINKS)}, traversal="bfs")  # the fastest of its orders here
print(GraphSet.reliability(dict.fromkeys(GraphSet.universe(), 0.9), [1, {SIDE**2}]))
"""


def main() -> None:
    if not find_spec("graphillion"):
        skip("this needs graphillion")
    os.environ["OMP_NUM_THREADS"] = "1"
    lines = [f"component link[1..{len(LINKS)}]: reliability(0.9)", "block grid = network {"]
    lines += [f"junction v[1..{SIDE**2}]", "start -- v[1]", f"v[{SIDE**2}] -- end"]
    lines += [f"v[{a}] -- v[{b}] via link[{number}]" for number, (a, b) in enumerate(LINKS, 1)]
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch) / "grid.rel"
        model.write_text("\n".join([*lines, "}"]))
        ours, theirs = side_by_side(relang("probability", model), [sys.executable, "-c", GRAPHILLION])
    agree(math.isclose(ours.json["reliability"], float(theirs.output), rel_tol=1e-12), "the grid")
    print(f"relang {ours.seconds:.2f} s {ours.megabytes:.0f} MB")
    print(f"Graphillion {theirs.seconds:.2f} s {theirs.megabytes:.0f} MB")
    verdict(f"3 times faster ({theirs.seconds / ours.seconds:.1f})", theirs.seconds >= 3 * ours.seconds)


if __name__ == "__main__":
    main()
