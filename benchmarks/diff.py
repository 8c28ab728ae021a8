"""`diff` of each Aralia tree that has millions of cut sets against itself with one gate changed, beside counting them.

The first, the middle and the last gate of those that are an `and` or an `or` are each turned into the other.

usage: python benchmarks/diff.py [TREE ...]
"""

import re
import tempfile
from pathlib import Path

from measuring import agree, aralia, expected_rows, relang, side_by_side, verdict

GATE = re.compile(r"(<define-gate name=\"([^\"]+)\">\s*)<(and|or)>((?:(?!<and>|<or>).)*?)</\3>", re.S)


def with_other_operator(text: str, gate: re.Match[str]) -> str:
    other = "or" if gate[3] == "and" else "and"
    return f"{text[: gate.start()]}{gate[1]}<{other}>{gate[4]}</{other}>{text[gate.end() :]}"


def main() -> None:
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for row in (row for row in expected_rows() if int(row["cut_sets"]) >= 1_000_000):
            tree, changed = aralia() / f"{row['tree']}.xml", Path(folder) / "changed.xml"
            gates = list(GATE.finditer(text := tree.read_text()))
            for gate in (gates[0], gates[len(gates) // 2], gates[-1]):
                changed.write_text(with_other_operator(text, gate))
                counts = [relang("cutsets", each, "--limit", 0) for each in (tree, changed)]
                before, after, diff = side_by_side(*counts, relang("diff", tree, changed), rounds=3)
                count = int(row["cut_sets"]) + diff.json["sets_added"] - diff.json["sets_removed"]
                agree(count == after.json["count"], f"{tree.stem}, {gate[2]}")
                ratios.append(diff.seconds / before.seconds)
                print(
                    f"{tree.stem:10} {gate[2]:8} counting {before.seconds:5.2f} s, changed {after.seconds:5.2f} s   "
                    f"diff {diff.seconds:5.2f} s  {ratios[-1]:4.1f} times   "
                    f"{diff.json['sets_added']:,} added, {diff.json['sets_removed']:,} removed",
                    flush=True,
                )
    verdict(f"at most 5 times as long as counting (at worst {max(ratios):.1f})", max(ratios) <= 5)


if __name__ == "__main__":
    main()
