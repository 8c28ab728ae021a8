"""A lognormal lifetime."""

from __future__ import annotations

from typing import Any

from relang.laws.law import ANY, POSITIVE, Argument, Law, State
from relang.laws.lifetimes.normal import gaussian, normal_form
from relang.laws.lifetimes.special_functions import DEVIATIONS, with_scipy
from relang.numerics.elementary import FLOATS, Maths, Number


@with_scipy
def _lognormal(m: Maths, special: Any, time: Number, mu: Number, sigma: Number) -> State:
    return gaussian(m, special, (m.log(time) - mu) / sigma, m.divide(1.0 / sigma, time))


LOGNORMAL = Law(
    "lognormal",
    "lifetime",
    "a lifetime whose logarithm, in hours, is normal with mean `mu` and standard deviation `sigma`",
    (Argument("mu", 0, ANY), Argument("sigma", 0, POSITIVE)),
    _lognormal,
    lambda sympy, time, mu, sigma: normal_form(sympy, sympy.log(time), mu, sigma),
    lambda until, mu, sigma: [FLOATS.exp(mu + z * sigma) for z in DEVIATIONS] if sigma < 0.5 else [],
    transform=lambda sympy, decay, mu, sigma: sympy.exp(mu + sigma**2 / 2) if decay == 0 else None,
)
