"""The order that won for one subject, tried first for its neighbours."""

import random
from unittest import mock

import pytest

import relang
from relang.logic.diagrams.ordering import Orders
from tests.logic.test_truth_tables import FAILED, random_tree


def test_a_neighbour_is_built_without_a_race_and_is_right():
    text, fails, weights = random_tree(random.Random(0), negations=False)
    top = text.split()[-1]
    model = relang.loads(f"{text}\nevent extra: probability(0.25)\ngate next = atleast(2, {top}, n0, extra)")
    model.failure_probability()
    with mock.patch.object(Orders, "others", side_effect=AssertionError("a race began")):
        found = model.failure_probability(top="next")
    expected = weights[fails & FAILED[0]].sum() + 0.25 * weights[fails ^ FAILED[0]].sum()
    assert found == pytest.approx(expected, rel=1e-11)
