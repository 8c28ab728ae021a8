"""Each kind of model at a usual size, and at ten times that: time and memory should grow no faster than the model.

usage: python benchmarks/growth.py [KIND ...]
"""

import json
import math
import sys
import tempfile
from pathlib import Path

from measuring import agree, relang, side_by_side, verdict
from oversized_models import model, row, workbook, written

RATE, HOURS = 1e-9, 8760


def in_series(parts: int) -> float:
    return -math.expm1(-parts * RATE * HOURS)


def galileo(folder, pairs):
    lines = (f"G{i} csp A{i} B{i}; A{i} lambda=1e-6 dorm=0; B{i} lambda=1e-6 dorm=0;" for i in range(pairs))
    top = f"toplevel T; T or {' '.join(f'G{i}' for i in range(pairs))};"
    age = 1e-6 * HOURS
    return [written(folder / "model.dft", [top, *lines])], -math.expm1(pairs * (math.log1p(age) - age))


def storm_json(folder, parts):
    nodes = [{"id": i, "name": f"e{i}", "type": "be", "rate": RATE, "dorm": 1} for i in range(1, parts + 1)]
    nodes.append({"id": 0, "name": "top", "type": "or", "children": list(range(1, parts + 1))})
    content = json.dumps({"toplevel": 0, "nodes": [{"data": node} for node in nodes]})
    return [written(folder / "model.json", [content])], in_series(parts)


def ftrex(folder, parts):
    gates = (f"G{i} + E{i} G{i + 1}" for i in range(1, parts))
    values = (f"{in_series(1)!r} {name}" for name in (f"G{parts}", *(f"E{i}" for i in range(1, parts))))
    return [written(folder / "model.ftp", [*gates, "ENDTREE", "PROCESS G1", "IMPORT", *values])], in_series(parts)


def sheet(folder, parts):
    workbook(folder, [row("name", "rate (/h)"), *(row(f"p[{i}]", RATE) for i in range(1, parts + 1))])
    return [model(folder, 'import "parts.xlsx"', "block line = series(p[*])")], in_series(parts)


def event_tree(folder, barriers):
    cases = (f"e[{i}] occurs -> lost" for i in range(1, barriers + 1))
    lines = ["event start: probability(1)", f"event e[1..{barriers}]: exponential({RATE} /h)", "outcome safe, lost"]
    path = model(folder, *lines, "event_tree t after start {", *cases, "else -> safe }")
    return [path, "--top", "lost"], in_series(barriers)


def markov_block(folder, states):
    """Every state is as likely to be lost, so the way through them does not matter."""
    steps = (f"s{i} -> s{(i + 1) % states} at 0.01 /h; s{i} -> lost at {RATE} /h" for i in range(states))
    names = ", ".join(f"s{i}" for i in range(states))
    return [model(folder, "markov ring {", f"state {names}, lost", *steps, "}", "gate g = ring.lost")], in_series(1)


def cold_spares(folder, units):
    path = model(folder, f"component u[1..{units}]: exponential({units} /y)", "block store = standby(u[*])")
    return [path], 1 - sum(math.exp(k * math.log(units) - units - math.lgamma(k + 1)) for k in range(units))


SIZES = {galileo: 300, storm_json: 3000, ftrex: 3000, sheet: 3000, event_tree: 300, markov_block: 500, cold_spares: 30}


def main() -> None:
    worst = 0.0
    for make, size in SIZES.items():
        if sys.argv[1:] and make.__name__ not in sys.argv:
            continue
        with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
            cases = make(Path(one), size), make(Path(other), 10 * size)
            small, large = side_by_side(
                *(relang("probability", *words, "--time", f"{HOURS}h") for words, _ in cases), rounds=3
            )
        for run, (_, expected) in zip((small, large), cases, strict=True):
            agree(math.isclose(run.json["failure_probability"], expected, rel_tol=1e-8), make.__name__)
        time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
        print(f"{make.__name__:13} {size:5}: {small}   ten times: {large}   {time:4.1f} and {memory:3.1f} times")
        worst = max(worst, time, memory)
    verdict(f"at most 13 times the time and the memory ({worst:.1f})", worst <= 13)


if __name__ == "__main__":
    main()
