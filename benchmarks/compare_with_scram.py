"""Compare relang with SCRAM on random fault trees: python benchmarks/compare_with_scram.py --count 1000

For each tree, the probability and the number of minimal cut sets of each order must agree three ways: as relang reads
the XML, as it reads its own conversion to .rel, and as SCRAM reads relang's conversion of that back to XML.

SCRAM 0.16.2 gets a few votes wrong whose inputs share events. So where the tools differ, it is asked again with each
vote written in `and` and `or`, and such trees are counted apart.

With --event-trees, the probability of each outcome given each initiator must agree in the same three ways. Where the
model has an alignment, SCRAM's figures for its phases are weighted by their fractions.
"""

import argparse
import math
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from random_event_trees import RandomEventTrees
from random_openpsa import RandomModel

import relang

TOLERANCE = 1e-5  # SCRAM prints six digits
FLOOR = 1e-15  # and takes complements by subtraction


class Answer(NamedTuple):
    probability: float
    by_order: dict[int, int]

    def agrees(self, other):
        if isinstance(other, str):
            return False
        is_close = math.isclose(self.probability, other.probability, rel_tol=TOLERANCE, abs_tol=FLOOR)
        return is_close and self.by_order == other.by_order


def scram_answer(text, mission, folder):
    """SCRAM's answer for the gate `top`, or else its message."""
    path = folder / "model.xml"
    path.write_text(text, encoding="utf-8")
    options = f"--bdd --probability true --ccf true --limit-order 100 --mission-time {mission}"
    run = subprocess.run(["scram", *options.split(), path], capture_output=True, text=True, timeout=60)
    if run.returncode:
        return f"exit code {run.returncode}: {' '.join(run.stderr.split())}"
    products = ElementTree.fromstring(run.stdout).find("results/sum-of-products[@name='top']")
    return Answer(float(products.get("probability")), dict(Counter(len(product) for product in products)))


def relang_answer(model, mission):
    by_order = model.cut_sets(time=mission).by_order
    return Answer(model.failure_probability(time=mission), {int(order): n for order, n in by_order.items() if n})


def compare(seed, folder):
    """The outcome, and every answer."""
    case = RandomModel(seed)
    expected = scram_answer(case.text, case.mission, folder)
    if isinstance(expected, str):
        return "not answered by SCRAM", {"SCRAM": expected}
    model = relang.loads(case.text)
    converted = relang.loads(model.to_rel().text)
    ours = relang_answer(model, case.mission)
    answers = {
        "SCRAM": expected,
        "relang": ours,
        "relang, through .rel": relang_answer(converted, case.mission),
        "SCRAM, on relang's XML": scram_answer(converted.to_openpsa().text, case.mission, folder),
    }
    dissenters = {who for who, answer in answers.items() if not ours.agrees(answer)}
    if not dissenters:
        return "agree", answers
    plain = scram_answer(RandomModel(seed, plain_votes=True).text, case.mission, folder)
    answers["SCRAM, with the votes written out"] = plain
    is_scrams = "votes" in case.features and "relang, through .rel" not in dissenters and ours.agrees(plain)
    return "agree once the votes are written out for SCRAM" if is_scrams else "differ", answers


def scram_outcomes(text, folder):
    """The probability for each initiator and outcome, or else SCRAM's message."""
    path = folder / "model.xml"
    path.write_text(text, encoding="utf-8")
    run = subprocess.run(["scram", "--bdd", "--probability", "true", path], capture_output=True, text=True, timeout=60)
    if run.returncode:
        return f"exit code {run.returncode}: {' '.join(run.stderr.split())}"
    phases = ElementTree.fromstring(text).iter("define-phase")
    weights = {phase.get("name"): float(phase.get("time-fraction")) for phase in phases}
    found = Counter()
    for initiator in ElementTree.fromstring(run.stdout).iter("initiating-event"):
        weight = weights.get(initiator.get("phase"), 1)
        for sequence in initiator:
            found[initiator.get("name"), sequence.get("name")] += weight * float(sequence.get("value"))
    return found


def relang_outcomes(model, initiators):
    outcomes = model.sequences().to_dict()["outcomes"]
    return Counter({(name, each["name"]): each["given"].get(name, 0) for each in outcomes for name in initiators})


def compare_event_trees(seed, folder):
    case = RandomEventTrees(seed)
    expected = scram_outcomes(case.text, folder)
    if isinstance(expected, str):
        return "not answered by SCRAM", {"SCRAM": expected}
    model = relang.loads(case.text)
    converted = relang.loads(model.to_rel().text)
    ours, written = relang_outcomes(model, case.initiators), converted.to_openpsa().text
    answers = {
        "SCRAM": expected,
        "relang": ours,
        "relang, through .rel": relang_outcomes(converted, case.initiators),
        "relang, on its XML": relang_outcomes(relang.loads(written), case.initiators),
        "SCRAM, on relang's XML": scram_outcomes(written, folder),
    }
    agree = all(
        not isinstance(answer, str)
        and all(math.isclose(ours[key], answer[key], rel_tol=TOLERANCE, abs_tol=FLOOR) for key in {*ours, *answer})
        for answer in answers.values()
    )
    return "agree" if agree else "differ", answers


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=1000, help="how many trees (default: 1000)")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first tree (default: 0)")
    parser.add_argument("--keep", type=Path, help="a folder for the trees on which the tools differ")
    parser.add_argument("--event-trees", action="store_true", help="compare event trees instead of fault trees")
    arguments = parser.parse_args()
    if not shutil.which("scram"):
        sys.exit("scram is not installed; on Debian: apt install scram")
    tally, features = Counter(), Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(arguments.seed, arguments.seed + arguments.count):
            outcome, answers = (compare_event_trees if arguments.event_trees else compare)(seed, Path(scratch))
            case = (RandomEventTrees if arguments.event_trees else RandomModel)(seed)
            tally[outcome] += 1
            features.update(case.features)
            if outcome != "agree":
                lines = (f"  {who}: {answer}" for who, answer in answers.items())
                print(f"seed {seed}: {outcome}", *lines, sep="\n")
                if arguments.keep:
                    arguments.keep.mkdir(parents=True, exist_ok=True)
                    (arguments.keep / f"{seed}.xml").write_text(case.text, encoding="utf-8")
    print(", ".join(f"{count} {outcome}" for outcome, count in tally.most_common()))
    print("Among them:", ", ".join(f"{count} with {feature}" for feature, count in features.most_common()))
    sys.exit(1 if tally["differ"] or not tally["agree"] else 0)


if __name__ == "__main__":
    main()
