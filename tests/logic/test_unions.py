"""Fussell-Vesely importance of families that are tangled enough to be sifted, against every state."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relang

EVENTS = 20
STATES = np.arange(1 << EVENTS, dtype=np.int32)


@settings(max_examples=3, derandomize=True, deadline=None)
@given(st.integers(0, 1 << 30))
def test_the_union_of_the_sets_that_hold_each_event(seed):
    generator = random.Random(seed)
    # Sets of one size are all minimal. Those with event 0 are few and scattered, which no one order suits.
    cuts = {frozenset(generator.sample(range(1, EVENTS), 5)) for _ in range(60)}
    cuts |= {frozenset([0, *generator.sample(range(1, EVENTS), 4)]) for _ in range(100)}
    chances = [generator.choice([0.5, 0.2, 0.01]) for _ in range(EVENTS)]
    lines = [f"event e{event}: probability({chance})" for event, chance in enumerate(chances)]
    lines += ["gate lost = " + " or ".join(f"and({', '.join(f'e{e}' for e in sorted(cut))})" for cut in cuts)]

    weights = np.ones(1)
    for chance in chances:
        weights = np.concatenate([weights * (1 - chance), weights * chance])
    covered = np.zeros_like(STATES)  # in each state, the members of the sets that have failed
    for cut in cuts:
        members = sum(1 << event for event in cut)
        covered[STATES & members == members] |= members
    for event in relang.loads("\n".join(lines)).importance(fussell_vesely=True):
        expected = weights[covered >> int(event.name[1:]) & 1 == 1].sum() / weights[covered > 0].sum()
        assert event.fussell_vesely == pytest.approx(expected, rel=1e-11)
