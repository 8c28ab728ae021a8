"""Importance with the Fussell-Vesely measure, whole process, beside importance without it.

usage: python benchmarks/fussell_vesely.py [TREE ...]      edfpa14r, unless trees are named
"""

import sys

from measuring import agree, aralia, relang, side_by_side, verdict


def main() -> None:
    for name in sys.argv[1:] or ["edfpa14r"]:
        tree = aralia() / f"{name}.xml"
        plain, full = side_by_side(relang("importance", tree), relang("importance", tree, "--fussell-vesely"))
        for event in full.json["importance"]:
            least, most = event["criticality"] * (1 - 1e-9), event["diagnosis"] * (1 + 1e-9)
            agree(least <= event["fussell_vesely"] <= most, f"{event['name']} of {name}")
        print(f"{name:10} plain {plain}   with Fussell-Vesely {full}")
        ratio = full.seconds / plain.seconds
        verdict(f"at most 20 times ({ratio:.1f}; CPU {full.cpu_seconds / plain.cpu_seconds:.1f})", ratio <= 20)


if __name__ == "__main__":
    main()
