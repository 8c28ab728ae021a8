from math import exp

import pytest

from relang.formats.loading import read_text
from relang.lsp.figures import compute_figures
from relang.lsp.jobs import Job
from relang.semantics.elaborate import elaborate


def test_what_is_under_dependence_has_its_true_probability():
    text = """
    mission 2 h
    component a, b, c, alone: exponential(0.5 /h)
    block both = standby(a, b)
    dependency d(c): triggered(by = alone)
    markov m { state up, down; up -> down at 0.5 /h }
    gate top_event = both and m.down
    """
    job = Job(lambda job: compute_figures(elaborate(read_text(text)), job))
    found = {each.name: each.failed.value for some in job._future.result(60).by_declaration.values() for each in some}
    one, two = 1 - exp(-1), 1 - 2 * exp(-1)
    expected = {"a": one, "alone": one, "b": two, "both": two, "c": 1 - exp(-2), "m.up": 1 - one, "m.down": one}
    assert found == pytest.approx(expected | {"top_event": one * two})
