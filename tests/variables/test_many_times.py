"""Tested components at many times at once, against the chain followed for each time by itself."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relang

OPTIONS = st.fixed_dictionaries(
    {"mttr": st.sampled_from(["0.5 h", "8 h", "300 h"])},
    optional={
        "coverage": st.sampled_from(["0", "0.9"]),
        "test_duration": st.just("4 h"),
        "available_in_test": st.just("false"),
        "on_test": st.just("0.01"),
        "bad_repair": st.just("0.1"),
        "bad_restart": st.just("0.02"),
    },
)
LAWS = st.tuples(st.sampled_from([0, 1e-9, 1e-5, 0.05]), st.sampled_from([720, 1000]), st.sampled_from([0, 90, 2500]))


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.tuples(LAWS, OPTIONS), min_size=1, max_size=3))
def test_each_state_is_that_of_its_time_alone(events):
    lines = [
        f"event e{i}: tested({rate}, {interval} h, {first} h, {', '.join(map(' = '.join, options.items()))})"
        for i, ((rate, interval, first), options) in enumerate(events)
    ]
    lines.append(f"gate g = or({', '.join(f'e{i}' for i in range(len(events)))})")
    variables = relang.loads("\n".join(lines))._study().variables
    times = np.arange(0.0, 6000.0, 2.0)  # which meets the start and the end of each test
    state = variables.at_points(times)
    for point in [*range(0, len(times), 45), 2, 47, 362, 407, 500, 502, 1250, 1252]:
        failed, working = variables.probabilities(float(times[point]))
        assert state.failed[:, point] == pytest.approx(failed, rel=1e-11, abs=0)
        assert state.working[:, point] == pytest.approx(working, rel=1e-11, abs=0)
