"""The engine, held to one unreduced chain of each random model.

RELANG_DYNAMIC_MODELS sets how many models are tried, and RELANG_DYNAMIC_SEED the seed of the first.
"""

import math
import os
import random

import pytest
from dynamic_models import random_case
from naive_chain import Reference, TooLargeError

import relang

FIRST = int(os.environ.get("RELANG_DYNAMIC_SEED", 0))
SEEDS = range(FIRST, FIRST + int(os.environ.get("RELANG_DYNAMIC_MODELS", 60)))
RARE = [1534, 1583, 1698, 2304, 3924]  # seeds of combinations that few models have
MOST_STATES = 2_000
TIMES = [0, 0.1, 0.5, 0.8, 2]  # 0.5 h is also the end of some windows


def drawn(seed):
    """The first model of this seed whose chain is small enough, mostly with its own top as the subject."""
    for attempt in range(100):
        text, model = random_case(f"{seed}/{attempt}")
        if seed % 4 == 3:
            model = model._replace(top=random.Random(seed).choice([*model.gates, *model.events]).name)
        try:
            reference = Reference(model, MOST_STATES)
        except TooLargeError:
            continue
        if seed % 5 == 0 or reference.first_failure(1) > 0:  # a few that cannot fail are enough
            return text, model, reference
    raise AssertionError("no model of this seed will do")


def close(expected, tolerance=1e-8):
    return pytest.approx(expected, rel=tolerance, abs=1e-13)


@pytest.mark.parametrize("seed", sorted({*SEEDS, *RARE}))
def test_a_random_model_agrees_with_its_whole_chain(seed):
    text, data, reference = drawn(seed)
    model, top = relang.loads(text), data.top
    print(f"{text}# asked about {top}")
    for time in [*TIMES, math.inf]:
        assert model.failure_probability(time, top=top) == close(reference.probability(time)), f"Q at {time}"
    early = pytest.approx(reference.probability(1e-6), rel=1e-8, abs=0)
    assert model.failure_probability(1e-6, top=top) == early, "a tiny Q"
    for time in TIMES:
        first = model.probability(top=top, time=time, first_failure=True).failure_probability
        assert first == close(reference.first_failure(time)), f"first failure by {time}"
    assert model.mttf(top=top, first_failure=True) == close(reference.mttf(), 1e-6), "MTTF"
    for time in [0.8, math.inf]:
        result = model.availability_figures(top=top, time=time)
        assert result.mean_unavailability == close(reference.mean_unavailability(time), 1e-7), f"mean Q to {time}"
        if not any(gate.window[0] for gate in data.gates):  # a window that opens may fail the subject at no rate
            assert result.failure_frequency == close(reference.mean_frequency(time), 1e-7), f"frequency to {time}"
