"""Distributions at arguments where SciPy alone goes wrong, and the deviates of data books."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
from scipy import stats

import relang
from relang.numerics.special import beta_quantile, gamma_quantile


def lower_gamma(shape, x):
    with mpmath.workdps(40):
        shape, x = mpmath.mpf(shape), mpmath.mpf(x)
        first = mpmath.exp(shape * mpmath.log(x) - x - mpmath.loggamma(shape + 1))
        return float(first * mpmath.hyp1f1(1, shape + 1, x, maxterms=10**6))


@pytest.mark.parametrize("shape", [2e5, 1e7, 1e9])
@pytest.mark.parametrize("deviations", [3.1, 5, 30])
def test_the_lower_tail_of_a_sharp_gamma_law(shape, deviations):
    time = shape - deviations * math.sqrt(shape)
    q = lower_gamma(shape, time)
    model = relang.loads(f"event e: gamma({shape}, 1)\ntop e")
    assert model.failure_probability(time) == pytest.approx(q, rel=1e-9, abs=0)
    assert gamma_quantile(np.array([q]), shape) == pytest.approx(time, rel=1e-9)


def test_the_quantiles_of_a_sharp_beta():
    levels = np.array([1e-9, 0.05, 0.5, 0.999])
    odds = stats.gamma(1000).ppf(levels) / 1e9  # the limit for a large b
    assert beta_quantile(levels, 1000.0, 1e9) == pytest.approx(odds, rel=1e-5)


@pytest.mark.parametrize("method", ["monte-carlo", "latin-hypercube"])
@pytest.mark.parametrize(
    ("deviate", "peer"),
    [
        ("loguniform(1e-6, 1e-3)", stats.loguniform(1e-6, 1e-3)),
        ("lognormal(median = 1e-5, error_factor = 3)", stats.lognorm(math.log(3) / stats.norm.ppf(0.95), scale=1e-5)),
        (
            "lognormal(median = 1e-5, error_factor = 2, level = 90 %)",
            stats.lognorm(math.log(2) / stats.norm.ppf(0.9), scale=1e-5),
        ),
    ],
)
def test_deviates_of_data_books(deviate, peer, method):
    result = relang.loads(f"param p ~ {deviate}\nevent e: probability(p)\ntop e").uncertainty(method=method)
    assert result.point_estimate == pytest.approx(peer.mean(), rel=1e-12)
    assert stats.kstest(result.values, peer.cdf).pvalue > 0.01


def test_a_deep_expression_can_be_sent_to_another_process():
    class Pickling(ThreadPoolExecutor):
        def submit(self, *job):
            return super().submit(*pickle.loads(pickle.dumps(job)))

    deep = "min(1, " * 400 + "p" + ")" * 400
    model = relang.loads(f"param p ~ uniform(0, 1)\nparam q = {deep}\nevent e: probability({deep} * q)\ntop e")
    with Pickling(1) as pool:
        assert model.uncertainty(samples=2, executor=pool) == model.uncertainty(samples=2)
