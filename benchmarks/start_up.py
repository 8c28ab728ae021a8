"""`relang probability` on a small example, beside a Python that only imports Lark.

usage: python benchmarks/start_up.py
"""

import math
import sys
from pathlib import Path

from measuring import agree, relang, side_by_side, verdict

EXAMPLE = Path(__file__).resolve().parents[1] / "examples" / "three_paths.rel"


def main() -> None:
    ours, lark = side_by_side(relang("probability", EXAMPLE), [sys.executable, "-c", "import lark"], rounds=31)
    agree(math.isclose(ours.json["reliability"], 0.994371316, rel_tol=1e-12), EXAMPLE.name)
    print(f"relang {ours.seconds * 1000:.0f} ms   import lark {lark.seconds * 1000:.0f} ms")
    verdict(f"at most 2.5 times ({ours.seconds / lark.seconds:.2f})", ours.seconds <= 2.5 * lark.seconds)


if __name__ == "__main__":
    main()
