"""Past each limit, relang should answer or refuse in plain words, within 15 s and 4 GB and with no option to say so.

usage: python benchmarks/limits.py [CASE ...]
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

from measuring import RELANG, Run, verdict
from oversized_models import CASES

SECONDS, MEGABYTES = 15, 4096


def holds(name: str) -> bool:
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryFile("w+") as output:
        # Written by another process, as a child's memory is never reported to be less than its parent's.
        with multiprocessing.Pool(1) as pool:
            command = [RELANG, *map(str, pool.apply(CASES[name], [Path(scratch)]))]
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=output)
        watchdog = threading.Timer(4 * SECONDS, process.kill)
        watchdog.start()
        _, status, usage = os.wait4(process.pid, 0)
        watchdog.cancel()
        seconds, megabytes = time.perf_counter() - start, usage.ru_maxrss / 1024
        process.returncode = code = os.waitstatus_to_exitcode(status)
        output.seek(0)
        said = [line.strip() for line in output if "error[" in line or "warning" in line]
    good = code in (0, 1, 2, 3) and seconds <= SECONDS and megabytes <= MEGABYTES
    print(
        f"{name:30} exit {code:2} {Run(seconds, megabytes, '', usage.ru_utime + usage.ru_stime)}", "OVER" * (not good)
    )
    print(f"    {said[0][:200] if said else 'answered'}", flush=True)
    return good


def main() -> None:
    results = [holds(name) for name in sys.argv[1:] or CASES]
    verdict(f"{sum(results)} of {len(results)} within {SECONDS} s and {MEGABYTES} MB", all(results))


if __name__ == "__main__":
    main()
