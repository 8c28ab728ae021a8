"""The lognormal distribution."""

from __future__ import annotations

from fractions import Fraction
from functools import cache

from relang.flat.expressions import Constant
from relang.laws.deviates.deviate import Deviate, applied, scipy_special
from relang.laws.law import ANY, NOT_NEGATIVE, POSITIVE, Argument, Range
from relang.numerics.elementary import Number, arrays


def _lognormal(z: Number, mean: Number, error_factor: Number, level: Number) -> Number:
    m = arrays()
    sigma = m.log(error_factor) / (
        scipy_special().ndtri(level) if getattr(level, "ndim", 0) else _normal_quantile(level)
    )
    return mean * m.exp(sigma * (z - sigma / 2))


@cache
def _normal_quantile(level: float) -> float:
    """Importing SciPy for one number would take longer than most studies do."""
    from statistics import NormalDist

    return NormalDist().inv_cdf(level)


LOGNORMAL = Deviate(
    "lognormal",
    "lognormal(mean, error_factor, level = 95 %) or lognormal(mu = ..., sigma = ...)",
    "a lognormal distribution whose quantile at `level` is `error_factor` times its median",
    (
        Argument("mean", 1, POSITIVE),
        Argument("error_factor", 0, Range("1 or more", 1)),
        Argument("level", 0, Range("above 50 % and below 100 %", 0.5, 1, open=True), Fraction(95, 100)),
    ),
    lambda mean, **_: mean,
    lambda u, **arguments: _lognormal(scipy_special().ndtri(u), **arguments),
    lambda generator, size, **arguments: _lognormal(generator.standard_normal(size), **arguments),
)


LOGNORMAL_BY_LOGARITHM = LOGNORMAL._replace(
    arguments=(Argument("mu", 0, ANY, named_only=True), Argument("sigma", 0, NOT_NEGATIVE, named_only=True)),
    mean=lambda mu, sigma: applied("exp", applied("add", mu, applied("mul", Constant(Fraction(1, 2)), sigma, sigma))),
    quantile=lambda u, mu, sigma: arrays().exp(mu + sigma * scipy_special().ndtri(u)),
    draw=lambda generator, size, mu, sigma: arrays().exp(mu + sigma * generator.standard_normal(size)),
)
