"""Every outcome of the generic PWR event trees, whole process, beside SCRAM.

usage: RELANG_PWR=FOLDER python benchmarks/event_trees.py
On the published files SCRAM mostly gives no answer, so there the measure is the time that it takes to validate them.
"""

import csv
import math
import os
from pathlib import Path

from measuring import SCRAM_PROBABILITY, Run, agree, need_scram, relang, side_by_side, skip, verdict


def compare(folder: Path, name: str, rows: list[dict[str, str]], peer: list[object]) -> tuple[Run, Run]:
    ours, theirs = side_by_side(relang("sequences", folder / name), peer)
    given = {outcome["name"]: outcome["given"] for outcome in ours.json["outcomes"]}
    for row in rows:
        is_right = math.isclose(given[row["outcome"]][row["initiator"]], float(row["probability"]), rel_tol=1e-8)
        agree(is_right, f"{row['outcome']} of {name}")
    agree(all(sequence["exact"] for sequence in ours.json["sequences"]), f"{name} is not exact")
    print(
        f"{name:28} {len(rows):3} outcomes   relang {ours.seconds:6.2f} s {ours.megabytes:5.0f} MB   "
        f"SCRAM {theirs.seconds:6.2f} s {theirs.megabytes:5.0f} MB",
        flush=True,
    )
    return ours, theirs


def main() -> None:
    need_scram()
    if not os.environ.get("RELANG_PWR"):
        skip("set RELANG_PWR to a folder of the generic PWR models")
    folder = Path(os.environ["RELANG_PWR"])
    expected: dict[str, list[dict[str, str]]] = {}
    with (folder / "expected.csv").open() as table:
        for row in csv.DictReader(table):
            expected.setdefault(row["file"], []).append(row)
    published, rerooted = [], []
    for name, rows in sorted(expected.items()):
        if name.startswith("published/"):
            published.append(compare(folder, name, rows, ["scram", "--validate", folder / name]))
        else:
            prepared = folder / "rerooted_for_scram" / Path(name).name
            rerooted.append(compare(folder, name, rows, [*SCRAM_PROBABILITY, prepared]))
    verdict(f"all {sum(map(len, expected.values()))} outcomes exact to 1e-8", True)
    excess = max(ours.seconds - 2 * theirs.seconds for ours, theirs in published)
    verdict(f"each published file within twice SCRAM's validation plus 0.1 s (plus {excess:.2f} s)", excess <= 0.1)
    total, peer = (sum(pair[side].seconds for pair in rerooted) for side in (0, 1))
    verdict(f"the rerooted files in half of SCRAM's time ({total:.1f} s to {peer:.1f} s)", total <= peer / 2)
    memory = max(ours.megabytes for ours, _ in rerooted)
    verdict(f"under 1 GB ({memory:.0f} MB)", memory < 1024)


if __name__ == "__main__":
    main()
