"""The lifetime laws that need special functions. They import SciPy when first evaluated."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import Any

from relang.laws.law import ANY, POSITIVE, Argument, Law, State
from relang.laws.maths import FLOATS, Maths, Number, arrays
from relang.laws.powers import symbolic_power, tame_exponent
from relang.laws.tracked import log_of

_DEVIATIONS = (-32, -16, -8, -4, -2, 0, 2, 4, 8, 16, 32)
_NEAR_UNDERFLOW = 1e-280
_FRACTION_TERMS = 40


def _with_scipy(law: Callable[..., State]) -> Callable[..., State]:
    @functools.wraps(law)
    def numeric(m: Maths, time: Number, **arguments: Number) -> State:
        from scipy import special

        with arrays().quiet():
            state = law(arrays(), special, time, **arguments)
        return State(*map(float, state)) if m is FLOATS else state  # type: ignore[arg-type]

    return numeric


def _gaussian(m: Maths, special: Any, z: Number, slope: Number) -> State:
    """The law whose chance of failure is that of a standard normal variable lying below `z`."""
    density = m.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
    failed, working = special.ndtr(z), special.ndtr(-z)
    return State(failed, working, m.product(density, slope), -special.log_ndtr(-z), m.product(hazard, slope))


@_with_scipy
def _normal(m: Maths, special: Any, time: Number, mean: Number, std: Number) -> State:
    return _gaussian(m, special, (time - mean) / std, 1.0 / std)


def _normal_form(sympy: Any, time: Any, mean: Any, std: Any) -> Any:
    return sympy.erfc((time - mean) / (std * sympy.sqrt(2))) / 2


def _normal_transform(sympy: Any, decay: Any, mean: Any, std: Any) -> Any:
    at_start = _normal_form(sympy, 0, mean, std)
    if decay == 0:
        return mean * at_start + std * sympy.exp(-((mean / std) ** 2) / 2) / sympy.sqrt(2 * sympy.pi)
    tilted = _normal_form(sympy, 0, mean - decay * std**2, std)
    return (at_start - sympy.exp((decay * std) ** 2 / 2 - decay * mean) * tilted) / decay


NORMAL = Law(
    "normal",
    "lifetime",
    "a normal lifetime; whatever part of it lies below 0 has failed from the start",
    (Argument("mean", 1, POSITIVE), Argument("std", 1, POSITIVE)),
    _normal,
    _normal_form,
    lambda until, mean, std: [mean + z * std for z in _DEVIATIONS],
    transform=_normal_transform,
)


@_with_scipy
def _lognormal(m: Maths, special: Any, time: Number, mu: Number, sigma: Number) -> State:
    return _gaussian(m, special, (m.log(time) - mu) / sigma, m.divide(1.0 / sigma, time))


LOGNORMAL = Law(
    "lognormal",
    "lifetime",
    "a lifetime whose logarithm, in hours, is normal with mean `mu` and standard deviation `sigma`",
    (Argument("mu", 0, ANY), Argument("sigma", 0, POSITIVE)),
    _lognormal,
    lambda sympy, time, mu, sigma: _normal_form(sympy, sympy.log(time), mu, sigma),
    lambda until, mu, sigma: [FLOATS.exp(mu + z * sigma) for z in _DEVIATIONS] if sigma < 0.5 else [],
    transform=lambda sympy, decay, mu, sigma: sympy.exp(mu + sigma**2 / 2) if decay == 0 else None,
)


def _gamma_log_density(m: Maths, special: Any, shape: Number, x: Number) -> Number:
    """For a large shape the usual terms are huge and cancel, so Stirling's series takes out their common part."""
    usual = special.xlogy(shape - 1.0, x) - x - special.gammaln(shape)
    excess = (x - shape) / shape
    deviance = shape * (excess - log_of(m, x / shape, -excess))
    stirling = m.divide(1 / 12 - (1 / 360 - m.power(shape, -2.0) / 1260) * m.power(shape, -2.0), shape)
    steady = m.log(shape / (2 * math.pi)) / 2 - stirling - deviance - m.log(x)
    return m.where(x == math.inf, -math.inf, m.where((shape > 100) & (x > 0), steady, usual))


def _gamma_tail_hazard(m: Maths, shape: Number, x: Number) -> Number:
    """Legendre's continued fraction for the incomplete gamma function, which converges fast far beyond the mean."""
    rest = 0.0
    for term in range(_FRACTION_TERMS, 0, -1):
        rest = m.divide(term * (shape - term), x + 2 * term + 1 - shape + rest)
    return 1.0 + m.divide(1.0 - shape + rest, x)


@_with_scipy
def _gamma(m: Maths, special: Any, time: Number, shape: Number, scale: Number) -> State:
    x = time / scale
    failed, working = special.gammainc(shape, x), special.gammaincc(shape, x)
    log_density = _gamma_log_density(m, special, shape, x)
    density = m.exp(log_density)
    cumulative, hazard = -log_of(m, working, failed), density / working
    if m.any(far := working < _NEAR_UNDERFLOW):
        hazard = m.where(far, _gamma_tail_hazard(m, shape, x), hazard)
        cumulative = m.where(far, m.log(hazard) - log_density, cumulative)
    return State(failed, working, density / scale, cumulative, hazard / scale)


def _gamma_form(sympy: Any, time: Any, shape: Any, scale: Any) -> Any:
    x, shape = time / scale, tame_exponent(sympy, shape)
    if shape.is_Integer and shape <= 12:
        return sympy.Add(*(x**k / sympy.factorial(k) for k in range(shape))) * sympy.exp(-x)
    return sympy.uppergamma(shape, x, evaluate=False) / sympy.gamma(shape, evaluate=False)


def _gamma_transform(sympy: Any, decay: Any, shape: Any, scale: Any) -> Any:
    return shape * scale if decay == 0 else (1 - symbolic_power(sympy, 1 + decay * scale, -shape)) / decay


GAMMA = Law(
    "gamma",
    "lifetime",
    "a gamma lifetime with mean `shape * scale`",
    (Argument("shape", 0, POSITIVE), Argument("scale", 1, POSITIVE)),
    _gamma,
    _gamma_form,
    lambda until, shape, scale: [(shape + z * math.sqrt(shape)) * scale for z in _DEVIATIONS] if shape > 16 else [],
    transform=_gamma_transform,
)
