"""Ageing parts under spares and priority gates, against quadrature by mpmath."""

import math

import mpmath
import pytest

import relang


def weibull(shape, scale):
    def survival(age):
        return mpmath.exp(-((age / scale) ** shape))

    return survival, lambda age: shape / scale * (age / scale) ** (shape - 1) * survival(age)


def close(expected):
    return pytest.approx(float(expected), rel=1e-7, abs=0)


@pytest.mark.parametrize(("shape", "dormancy", "start"), [(2, 0, 0), (0.5, 0, 0), (3, 0.3, 0.05), (0.7, 1.5, 0)])
@pytest.mark.parametrize("time", [1e-3, 800, 4000])
def test_a_spare_that_ages(shape, dormancy, start, time):
    model = relang.loads(f"""
        component a: weibull(shape = {shape}, scale = 1000 h)
        component b: weibull(shape = {shape}, scale = 1500 h, dormancy = {dormancy}, fail_to_start = {start})
        block pair = standby(a, b)
    """)
    with mpmath.workdps(30):
        (_, density), (lasts, _) = weibull(shape, mpmath.mpf(1000)), weibull(shape, mpmath.mpf(1500))
        failed = mpmath.quad(lambda u: density(u) * (1 - (1 - start) * lasts(dormancy * u + (time - u))), [0, time])
        result = model.probability(time=time)
        assert (result.failure_probability, result.reliability, result.exact) == (
            close(failed),
            close(1 - failed),
            True,
        )


def test_priority_gates_over_whole_blocks():
    model = relang.loads("""
        event a[1..2]: weibull(shape = 2, scale = 1000 h)
        event b: weibull(shape = 1.5, scale = 700 h)
        gate in_order = pand(or(a[*]), b)
        gate first = por(or(a[*]), b)
    """)
    (_, density), (lasts, _) = weibull(2, 1000 / mpmath.sqrt(2)), weibull(1.5, mpmath.mpf(700))
    first = mpmath.quad(lambda u: density(u) * lasts(u), [0, 900])
    in_order = mpmath.quad(lambda u: density(u) * (lasts(u) - lasts(900)), [0, 900])
    assert model.failure_probability(900, top="first") == close(first)
    assert model.failure_probability(900, top="in_order") == close(in_order)


@pytest.mark.parametrize(
    ("law", "units", "mean"),
    [
        ("weibull(shape = 2.5, scale = 100 h)", 3, 100 * math.gamma(1.4)),
        ("lognormal(2, 4)", 2, math.exp(10)),
    ],
)
def test_the_lives_of_cold_spares_add_up(law, units, mean):
    model = relang.loads(f"component u[1..{units}]: {law}\nblock chain = standby(u[*])")
    assert model.mttf() == close(units * mean)


def test_samples_reach_into_an_integral():
    model = relang.loads("""
        mission 100 h
        param life ~ uniform(100 h, 100.001 h)
        component a, b: weibull(shape = 2, scale = life)
        block pair = standby(a, b)
    """)
    lasts, density = weibull(2, mpmath.mpf(100))
    failed = mpmath.quad(lambda u: density(u) * (1 - lasts(100 - u)), [0, 100])
    assert model.uncertainty(samples=4).mean == pytest.approx(float(failed), rel=1e-4)
