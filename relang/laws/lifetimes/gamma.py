"""A gamma lifetime, precise far into both tails."""

from __future__ import annotations

import math
from typing import Any

from relang.laws.law import POSITIVE, Argument, Law, State
from relang.laws.lifetimes.special_functions import DEVIATIONS, with_scipy
from relang.numerics.elementary import Maths, Number
from relang.numerics.symbolic_powers import symbolic_power, tame_exponent
from relang.numerics.tracked import log_of

_NEAR_UNDERFLOW = 1e-280
_FRACTION_TERMS = 40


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


@with_scipy
def _gamma(m: Maths, special: Any, time: Number, shape: Number, scale: Number) -> State:
    from relang.numerics.special import incomplete_gamma

    x = time / scale
    failed, working = incomplete_gamma(shape, x)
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
    lambda until, shape, scale: [(shape + z * math.sqrt(shape)) * scale for z in DEVIATIONS] if shape > 16 else [],
    transform=_gamma_transform,
)
