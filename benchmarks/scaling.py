"""A line that fails when two neighbours fail, of 20,000 and of 200,000 parts: time and memory should grow in step.

usage: python benchmarks/scaling.py
"""

import math
import tempfile
from pathlib import Path

from measuring import agree, relang, side_by_side, verdict

SIZES = (20_000, 200_000)
MODEL = """
param parts = 2
component part[1..parts]: reliability(0.999)
for i in 2..parts {
  block neighbours[i] = parallel(part[i - 1], part[i])
}
block whole = series(neighbours[*])
"""


def by_recurrence(parts: int) -> float:
    last_works, last_failed = 1.0, 0.0
    for _ in range(parts):
        last_works, last_failed = (last_works + last_failed) * 0.999, last_works * 0.001
    return last_works + last_failed


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        model = Path(scratch) / "line.rel"
        model.write_text(MODEL)
        small, large = side_by_side(*(relang("probability", model, "--set", f"parts={size}") for size in SIZES))
    for size, run in zip(SIZES, (small, large), strict=True):
        agree(math.isclose(run.json["reliability"], by_recurrence(size), rel_tol=1e-9), f"{size} parts")
        print(f"{size:7,} parts: {run.seconds:5.2f} s {run.megabytes:4.0f} MB")
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    verdict(f"at most 13 times the time ({time:.1f}) and the memory ({memory:.1f})", max(time, memory) <= 13)


if __name__ == "__main__":
    main()
