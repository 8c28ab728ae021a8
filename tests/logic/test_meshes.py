"""Networks that are too meshed for series and parallel reductions, so that the frontier search does the work."""

import random
from fractions import Fraction
from math import comb
from unittest import mock

import numpy as np
import pytest

import relang


def random_mesh(generator):
    """A model, and its reliability from trying every state at once."""
    vertices = [f"v{i}" for i in range(generator.randint(4, 7))]
    failing = generator.sample(vertices, generator.randint(0, 2))
    arrows = generator.choice([["->"], ["->", "--"], ["--"]])
    pairs = [generator.sample(vertices, 2) for _ in range(generator.randint(8, 12))]
    pairs = [sorted(pair) for pair in pairs] if generator.random() < 0.3 else pairs
    pairs += [["start", v] for v in vertices[:2]] + [[v, "end"] for v in vertices[-2:]]
    links = [(tail, generator.choice(arrows), head, f"l{i}") for i, (tail, head) in enumerate(pairs)]
    parts = {name: generator.choice([0.5, 0.7, 0.9]) for name in [*failing, *(link[3] for link in links)]}
    lines = [f"component {name}: reliability({chance})" for name, chance in parts.items()]
    lines += ["block net = network {", f"junction {', '.join(v for v in vertices if v not in failing)}"]
    lines += [f"{tail} {arrow} {head} via {via}" for tail, arrow, head, via in links]

    states = np.arange(1 << len(parts))
    works = {name: (states >> bit & 1).astype(bool) for bit, name in enumerate(parts)}
    reached = {vertex: np.full(len(states), vertex == "start") for vertex in [*vertices, "start", "end"]}
    for _ in reached:
        for tail, arrow, head, via in links:
            for a, b in [(tail, head), (head, tail)][: 1 + (arrow == "--")]:
                reached[b] |= reached[a] & works[via] & works.get(b, True)
    weights = np.prod([np.where(works[name], chance, 1 - chance) for name, chance in parts.items()], axis=0)
    return "\n".join([*lines, "}"]), weights[reached["end"]].sum()


@pytest.mark.parametrize("seed", range(4))
def test_meshes_agree_with_brute_force(seed):
    generator = random.Random(seed)
    for _ in range(25):
        text, expected = random_mesh(generator)
        with mock.patch("relang.logic.networks.failure._FEW_VERTICES", 0):
            assert relang.loads(text).reliability() == pytest.approx(expected, rel=1e-12), text


def test_a_complete_graph_stays_connected_as_gilbert_counted():
    size, q = 8, Fraction(1, 2)
    connected = [0, 1]
    for n in range(2, size + 1):
        connected.append(1 - sum(comb(n - 1, k - 1) * connected[k] * q ** (k * (n - k)) for k in range(1, n)))
    model = relang.loads(f"""
        for i in 1..{size - 1} {{
          component link[i, i + 1..{size}]: reliability(0.5)
        }}
        block all = network connecting(v[*]) {{
          junction v[1..{size}]
          for i in 1..{size - 1} {{
            for j in i + 1..{size} {{
              v[i] -- v[j] via link[i, j]
            }}
          }}
        }}""")
    assert model.reliability() == pytest.approx(float(connected[size]), rel=1e-13)


@pytest.mark.parametrize("widest", [0, 20], ids=["as gates", "by frontier"])
def test_a_long_one_way_ladder_follows_its_transfer_matrix(widest):
    rungs, p = 150, 0.95
    model = relang.loads(f"""
        component a[1..{rungs}], b[1..{rungs}], cross[2..{rungs}]: reliability({p})
        block ladder = network {{
          start -> (a[1], b[1])
          for i in 2..{rungs} {{
            a[i - 1] -> a[i]
            b[i - 1] -> b[i]
            (a[i - 1], b[i - 1]) -> cross[i] -> (a[i], b[i])
          }}
          (a[{rungs}], b[{rungs}]) -> end
        }}""")
    both, one = p * p, 2 * p * (1 - p)
    for _ in range(rungs - 1):
        fed_twice = both + one * p
        both, one = fed_twice * p * p, fed_twice * 2 * p * (1 - p) + one * (1 - p) * p
    with mock.patch("relang.logic.networks.failure._WIDE_FRONTIER", widest):
        assert model.reliability() == pytest.approx(both + one, rel=1e-12)
