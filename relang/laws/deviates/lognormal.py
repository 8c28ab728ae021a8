"""The lognormal distribution."""

from __future__ import annotations

from fractions import Fraction
from functools import cache

from relang.flat.expressions import Constant, Expression
from relang.laws.deviates.deviate import Deviate, applied, scipy_special
from relang.laws.law import ANY, NOT_NEGATIVE, POSITIVE, Argument, Range
from relang.numerics.elementary import Number, arrays

_USUAL_LEVEL = Fraction(95, 100)


def _sigma(error_factor: Number, level: Number) -> Number:
    quantile = scipy_special().ndtri(level) if getattr(level, "ndim", 0) else _normal_quantile(level)
    return arrays().log(error_factor) / quantile


def _lognormal(z: Number, mean: Number, **spread: Number) -> Number:
    sigma = _sigma(**spread)
    return mean * arrays().exp(sigma * (z - sigma / 2))


def _about_median(z: Number, median: Number, **spread: Number) -> Number:
    return median * arrays().exp(_sigma(**spread) * z)


def _mean_from_median(median: Expression, error_factor: Expression, level: Expression | None = None) -> Expression:
    assert level is None or isinstance(level, Constant), "with a median, only a plain number is taken as the level"
    quantile = Constant(Fraction(_normal_quantile(float(level.value if level is not None else _USUAL_LEVEL))))
    sigma = applied("div", applied("log", error_factor), quantile)
    return applied("mul", median, applied("exp", applied("mul", Constant(Fraction(1, 2)), sigma, sigma)))


@cache
def _normal_quantile(level: float) -> float:
    """Importing SciPy for one number would take longer than most studies do."""
    from statistics import NormalDist

    return NormalDist().inv_cdf(level)


LOGNORMAL = Deviate(
    "lognormal",
    "lognormal(mean or median = ..., error_factor, level) or (mu = ..., sigma = ...)",
    "a lognormal distribution whose quantile at `level` (95 %) is `error_factor` times its median",
    (
        Argument("mean", 1, POSITIVE),
        Argument("error_factor", 0, Range("1 or more", 1)),
        Argument("level", 0, Range("above 50 % and below 100 %", 0.5, 1, open=True), _USUAL_LEVEL),
    ),
    lambda mean, **_: mean,
    lambda u, **arguments: _lognormal(scipy_special().ndtri(u), **arguments),
    lambda generator, size, **arguments: _lognormal(generator.standard_normal(size), **arguments),
)

LOGNORMAL_BY_MEDIAN = LOGNORMAL._replace(
    arguments=(
        Argument("median", 1, POSITIVE, named_only=True),
        *(argument._replace(named_only=True) for argument in LOGNORMAL.arguments[1:]),
    ),
    mean=_mean_from_median,
    quantile=lambda u, **arguments: _about_median(scipy_special().ndtri(u), **arguments),
    draw=lambda generator, size, **arguments: _about_median(generator.standard_normal(size), **arguments),
)

LOGNORMAL_BY_LOGARITHM = LOGNORMAL._replace(
    arguments=(Argument("mu", 0, ANY, named_only=True), Argument("sigma", 0, NOT_NEGATIVE, named_only=True)),
    mean=lambda mu, sigma: applied("exp", applied("add", mu, applied("mul", Constant(Fraction(1, 2)), sigma, sigma))),
    quantile=lambda u, mu, sigma: arrays().exp(mu + sigma * scipy_special().ndtri(u)),
    draw=lambda generator, size, mu, sigma: arrays().exp(mu + sigma * generator.standard_normal(size)),
)
