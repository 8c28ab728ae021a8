"""The probability that each backbone network falls apart, whole process, as given and renumbered.

usage: python benchmarks/backbones.py [--shuffle=SEED ...] [NETWORK ...]
RELANG_BACKBONES names a folder of .rel files, with simulated values in its expected.csv.
"""

import csv
import math
import os
import random
import re
import sys
import tempfile
from pathlib import Path

from measuring import agree, relang, run, skip, verdict


def renumbered(network: Path, vertices: int, seed: int, folder: Path) -> Path:
    generator = random.Random(seed)
    numbers = generator.sample(range(1, vertices + 1), vertices)
    lines = re.sub(r"v\[(\d+)\]", lambda match: f"v[{numbers[int(match[1]) - 1]}]", network.read_text()).splitlines()
    links = [line for line in lines if " via " in line]
    generator.shuffle(links)
    (folder / network.name).write_text("\n".join(links.pop() if " via " in line else line for line in lines))
    return folder / network.name


def measure(row: dict[str, str], files: list[Path]) -> bool:
    """Whether the targets are met: an exact value up to treewidth 12, and else an interval of 5 %."""
    met, values = True, []
    for file in files:
        ours = run(relang("probability", file))
        upper = ours.json["failure_probability"]
        lower, margin = ours.json.get("lower", upper), 4 * float(row["standard_error"])
        agree(lower - margin <= float(row["failure_probability"]) <= upper + margin, file.stem)
        values += [upper] if ours.json["exact"] else []
        found = f"{upper:.9g}" if ours.json["exact"] else f"{lower:.6g} to {upper:.6g}"
        print(f"{file.stem:14} {found:22} {ours}", flush=True)
        is_close = ours.json["exact"] if int(row["treewidth_at_most"] or 99) <= 12 else upper <= 1.05 * lower
        met &= is_close and ours.seconds <= 60 and ours.megabytes <= 8192
    agree(all(math.isclose(value, values[0], rel_tol=1e-10) for value in values), f"{row['network']}, renumbered")
    return met


def main() -> None:
    if not os.environ.get("RELANG_BACKBONES"):
        skip("set RELANG_BACKBONES to a folder of backbone networks")
    folder, names = Path(os.environ["RELANG_BACKBONES"]), [word for word in sys.argv[1:] if word[0] != "-"]
    seeds = [int(word.partition("=")[2]) for word in sys.argv if word.startswith("--shuffle=")] or [1]
    results = []
    with (folder / "expected.csv").open() as table, tempfile.TemporaryDirectory() as scratch:
        places = {seed: Path(tempfile.mkdtemp(dir=scratch)) for seed in seeds}
        for row in csv.DictReader(table):
            if not names or row["network"] in names:
                given = folder / f"{row['network']}.rel"
                others = [renumbered(given, int(row["vertices"]), seed, place) for seed, place in places.items()]
                results.append(measure(row, [given, *others]))
    verdict("exact up to treewidth 12, else within 5 %, each in 60 s and 8 GB", all(results))


if __name__ == "__main__":
    main()
