"""What the benchmarks share: whole processes timed side by side, and the Aralia trees."""

import csv
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

RELANG = shutil.which("relang", path=Path(sys.executable).parent) or "relang"
SCRAM_PROBABILITY = ["scram", "--bdd", "--probability", "true", "-l", "1"]


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str
    cpu_seconds: float = 0.0

    def __str__(self) -> str:
        return f"{self.seconds:6.2f} s, CPU {self.cpu_seconds:6.2f} s, {self.megabytes:5.0f} MB"

    @property
    def json(self) -> Any:
        return json.loads(self.output)


def relang(*arguments: object) -> list[object]:
    return [RELANG, *arguments, "--format", "json"]


def run(command: list[object]) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{command} ended with {process.returncode}")
        output.seek(0)
        megabytes = usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10)
        return Run(seconds, megabytes, output.read(), usage.ru_utime + usage.ru_stime)


def side_by_side(*commands: list[object], rounds: int = 5) -> list[Run]:
    """Each command's median time and largest memory. They take turns, and slow ones get a single round."""
    results = [[run(command) for command in commands]]
    while len(results) < rounds and sum(each.seconds for each in results[0]) < 15:
        results.append([run(command) for command in commands])
    return [
        Run(
            statistics.median(each.seconds for each in runs),
            max(each.megabytes for each in runs),
            runs[0].output,
            statistics.median(each.cpu_seconds for each in runs),
        )
        for runs in zip(*results, strict=True)
    ]


def skip(reason: str) -> None:
    print(f"skipped: {reason}")
    sys.exit(0)


def need_scram() -> None:
    if not shutil.which("scram"):
        skip("this needs scram")


def aralia() -> Path:
    if not os.environ.get("RELANG_ARALIA"):
        skip("set RELANG_ARALIA to a folder of the Aralia fault trees")
    return Path(os.environ["RELANG_ARALIA"])


def expected_rows() -> list[dict[str, str]]:
    """The rows of expected.csv: those of the trees named on the command line, or all."""
    names = [word for word in sys.argv[1:] if not word.startswith("-")]
    with (aralia() / "expected.csv").open() as table:
        return [row for row in csv.DictReader(table) if not names or row["tree"] in names]


def agree(holds: bool, what: str) -> None:
    if not holds:
        sys.exit(f"WRONG ANSWER: {what}")


def verdict(target: str, met: bool) -> None:
    print(f"target, {target}: {'met' if met else 'MISSED'}")
