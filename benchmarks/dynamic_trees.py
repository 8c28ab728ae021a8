"""Dynamic fault trees, as whole processes beside Storm.

RELANG_DFT names a folder with the models, expected.csv and storm_peer.py, which needs stormpy. Words on the command
line choose the files whose paths hold one of them. With --alone, Storm is not run, and only the answers are checked.
"""

import csv
import importlib.util
import json
import math
import os
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

from measuring import relang, skip, verdict

STORM_LIMIT, OUR_LIMIT = 10, 60  # seconds
FAMILIES = re.compile(r"railway|hecs|mcs|vgs_\d+\.dft")


class Attempt(NamedTuple):
    seconds: float  # infinite if it did not finish
    answer: dict[str, Any]  # empty if there is none
    message: str = ""

    def __str__(self) -> str:
        return f"{self.seconds:7.2f} s" if self.answer else f"{'refused' if self.seconds < math.inf else 'too slow':>9}"


class Trial(NamedTuple):
    row: dict[str, str]
    ours: Attempt
    storm: Attempt | None
    faults: list[str]


def attempt(command: list[object], limit: float) -> Attempt:
    start = time.perf_counter()
    try:
        done = subprocess.run([str(word) for word in command], capture_output=True, text=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return Attempt(math.inf, {})
    seconds = time.perf_counter() - start
    return Attempt(seconds, {} if done.returncode else json.loads(done.stdout), done.stdout + done.stderr)


def timed(*commands: tuple[list[object], float]) -> list[Attempt]:
    """They take turns. Quick ones get the median of three rounds."""
    rounds = [[attempt(*command) for command in commands]]
    while len(rounds) < 3 and sum(each.seconds for each in rounds[0]) < 3:
        rounds.append([attempt(*command) for command in commands])
    return [
        runs[0]._replace(seconds=statistics.median(run.seconds for run in runs)) for runs in zip(*rounds, strict=True)
    ]


def faults_of(row: dict[str, str], path: Path, ours: Attempt) -> list[str]:
    faults = []
    value = ours.answer.get("failure_probability", math.nan)
    if row["failure_probability"]:
        if not math.isclose(value, float(row["failure_probability"]), rel_tol=1e-8):
            faults.append(f"Q is {value}, not {row['failure_probability']}")
    elif ours.answer:
        command = relang("probability", path, "--time", row["time"], "--method", "simulation", "--seed", 1)
        simulated = attempt(command, OUR_LIMIT).answer
        low, high = simulated.get("lower", math.nan), simulated.get("upper", math.nan)
        # At twice its width, the interval misses a true value too seldom to be seen in a run.
        if not abs(value - (low + high) / 2) <= high - low:
            faults.append(f"Q is {value}, but the simulator gives {low} to {high}")
    elif not re.search(r"E(?!09)\d{4}", ours.message):
        faults.append("neither an answer nor a refusal by name")
    if row["mttf"]:
        mttf = float(attempt(relang("lifetime", path), OUR_LIMIT).answer.get("mttf", math.nan))
        if not math.isclose(mttf, float(row["mttf"]), rel_tol=1e-6):
            faults.append(f"the MTTF is {mttf}, not {row['mttf']}")
    return faults


def try_model(folder: Path, row: dict[str, str], alone: bool) -> Trial:
    path = folder / row["file"]
    ours: list[object] = relang("probability", path, "--time", row["time"])
    peer: list[object] = [sys.executable, folder / "storm_peer.py", path, row["time"]]
    mine, storm = (attempt(ours, OUR_LIMIT), None) if alone else timed((ours, OUR_LIMIT), (peer, STORM_LIMIT))
    trial = Trial(row, mine, storm, faults_of(row, path, mine))
    print(f"{row['file'][-60:]:60} {mine} {storm or ''!s:9}  {'; '.join(trial.faults)}".rstrip(), flush=True)
    return trial


def is_precise(answer: dict[str, Any]) -> bool:
    if not answer or answer["exact"]:
        return bool(answer)
    value = answer["failure_probability"]
    return bool(answer["lower"] >= 0.99 * value and answer["upper"] <= 1.01 * value)


def judge(target: str, trials: list[Trial], misses: list[Trial]) -> None:
    if trials:
        verdict(f"{target} ({len(trials) - len(misses)} of {len(trials)})", not misses)
        for trial in misses:
            print(f"    {trial.row['file']}")


def judge_answers(trials: list[Trial]) -> None:
    known = [each for each in trials if each.row["failure_probability"] or each.row["mttf"]]
    judge("agrees with expected.csv", known, [each for each in known if each.faults])
    unsolved = [each for each in trials if each not in known and "no answer" in each.row["note"]]
    misses = [each for each in unsolved if not is_precise(each.ours.answer)]
    judge(f"unsolved so far: exact or within 1 % in {OUR_LIMIT} s", unsolved, misses)
    others = [each for each in trials if each not in known and each not in unsolved]
    judge("agrees with the simulator, or is refused by name", others, [each for each in others if each.faults])


def judge_speed(trials: list[Trial]) -> None:
    def seconds(each: Trial) -> float:
        return each.ours.seconds if each.ours.answer else math.inf

    storm = {each.row["file"]: each.storm.seconds for each in trials if each.storm and each.storm.answer}
    solved = [each for each in trials if each.row["file"] in storm]
    misses = [each for each in solved if seconds(each) > storm[each.row["file"]] + 0.2]
    judge("never over 0.2 s behind Storm", solved, misses)
    if slow := [each for each in solved if storm[each.row["file"]] > 1]:
        ratio = sum(storm[each.row["file"]] for each in slow) / sum(map(seconds, slow))
        verdict(f"10 times faster on the {len(slow)} that take Storm over 1 s ({ratio:.1f} times)", ratio >= 10)
    beyond = [each for each in trials if each not in solved and FAMILIES.search(each.row["file"])]
    misses = [each for each in beyond if seconds(each) >= STORM_LIMIT / 5]
    judge(f"under {STORM_LIMIT / 5:g} s where Storm does not finish", beyond, misses)


def main() -> None:
    alone, words = "--alone" in sys.argv, [word for word in sys.argv[1:] if not word.startswith("-")]
    if not os.environ.get("RELANG_DFT"):
        skip("set RELANG_DFT to a folder of dynamic fault trees")
    if not alone and not importlib.util.find_spec("stormpy"):
        skip("this needs stormpy, or --alone")
    folder = Path(os.environ["RELANG_DFT"])
    with (folder / "expected.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if not words or any(word in row["file"] for word in words)]
    print(f"{'model':60} {'relang':>9} {'Storm':>9}")
    trials = [try_model(folder, row, alone) for row in rows]
    judge_answers(trials)
    if not alone:
        judge_speed(trials)
    if any(each.faults and each.ours.answer for each in trials):
        sys.exit("WRONG OR UNCONFIRMED ANSWER: see above")


if __name__ == "__main__":
    main()
