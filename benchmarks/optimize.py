"""The proved optimum of 6^14 designs under limits on cost and weight, beside one `analyze` of the same model.

usage: python benchmarks/optimize.py
"""

import math
import random
import tempfile
from pathlib import Path

from measuring import agree, relang, side_by_side, verdict

STAGES, MOST = 14, 6
COST, WEIGHT = 110, 240


def model_text(stages: list[tuple[int, int, int]]) -> str:
    lines = [f"param n[1..{STAGES}] = 1", "block line = series(stage[*])"]
    for i, (percent, cost, weight) in enumerate(stages, 1):
        lines += [
            f"component unit[{i}, 1..n[{i}]]: reliability({percent} %)",
            f"block stage[{i}] = parallel(unit[{i}, *])",
            f"param cost[{i}] = {cost} * n[{i}]; param weight[{i}] = {weight} * n[{i}]",
        ]
    return "\n".join([*lines, f"require sum(cost[*]) <= {COST}", f"require sum(weight[*]) <= {WEIGHT}"])


def by_dynamic_programming(stages: list[tuple[int, int, int]]) -> float:
    best = {(0, 0): 1.0}
    for percent, cost, weight in stages:
        before, best = best, {}
        for (spent, carried), reliability in before.items():
            for n in range(1, MOST + 1):
                if (key := (spent + n * cost, carried + n * weight))[0] <= COST and key[1] <= WEIGHT:
                    best[key] = max(best.get(key, 0), reliability * (1 - (1 - percent / 100) ** n))
    return max(best.values())


def main() -> None:
    generator = random.Random(0)
    stages = [(generator.randint(70, 95), generator.randint(1, 5), generator.randint(3, 9)) for _ in range(STAGES)]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "line.rel").write_text(model_text(stages))
        search = relang("optimize", path, "--vary", f"n[*]=1..{MOST}", "--maximize", "reliability(line)")
        analysis, optimum = side_by_side(relang("analyze", path), search)
    agree(
        optimum.json["optimal"] and math.isclose(optimum.json["objective"], by_dynamic_programming(stages)), "optimum"
    )
    ratio = optimum.seconds / analysis.seconds
    print(f"analyze {analysis.seconds:.2f} s   optimize {optimum.seconds:.2f} s")
    verdict(f"proved optimal in at most 50 times one analyze ({ratio:.1f})", ratio <= 50)


if __name__ == "__main__":
    main()
