"""The incomplete gamma function and the quantiles of SciPy, mended where they go wrong without saying so."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from relang.numerics.elementary import Number

_LARGE_SHAPE = 1e5  # From about here, SciPy's series for the lower tail stops before it has converged.
_QUANTILE_ERROR = 1e-10
_LEVEL_ERROR = 1e-13


def incomplete_gamma(shape: Number, x: Number) -> tuple[Number, Number]:
    """The regularised lower function and the upper."""
    lower, upper = special.gammainc(shape, x), special.gammaincc(shape, x)
    if np.any(doubtful := (shape > _LARGE_SHAPE) & (x > shape / 2) & (x < shape - 3 * np.sqrt(shape))):
        with np.errstate(all="ignore"):
            tail = _lower_tail(shape, x)
        return np.where(doubtful, tail, lower), np.where(doubtful, 1 - tail, upper)
    return lower, upper


def _lower_tail(shape: Number, x: Number) -> Number:
    """Two terms of Temme's expansion, which is uniform in x for a large shape."""
    excess = (x - shape) / shape
    deviance = excess - np.log1p(excess)
    eta = -np.sqrt(2 * deviance)
    terms = 1 / excess - 1 / eta - (1 / 540 + eta / 288) / shape
    return np.exp(-shape * deviance) * (
        special.erfcx(np.sqrt(shape * deviance)) / 2 - terms / np.sqrt(2 * math.pi * shape)
    )


def gamma_quantile(level: Number, shape: Number) -> Number:
    guess = special.gammaincinv(shape, level)
    return _checked(guess, lambda x, a: incomplete_gamma(a, x)[0], math.inf, level, shape)


def beta_quantile(level: Number, a: Number, b: Number) -> Number:
    return _checked(special.betaincinv(a, b, level), lambda x, a, b: special.betainc(a, b, x), 1.0, level, a, b)


def _checked(guess: Number, below: Callable[..., Number], top: float, level: Number, *shapes: Number) -> Number:
    """The guesses that the distribution function `below` bears out, and in place of the rest what bisection finds."""
    guess, level, *arguments = np.broadcast_arrays(guess, level, *shapes)
    less, more = (below(np.minimum(guess * (1 + side * _QUANTILE_ERROR), top), *arguments) for side in (-1, 1))
    wrong = ~((less <= level * (1 + _LEVEL_ERROR)) & (more >= level * (1 - _LEVEL_ERROR)))
    if not wrong.any():
        return guess
    found, level, arguments = guess.copy(), level[wrong], [values[wrong] for values in arguments]
    low, high = (np.full(len(level), end).view(np.int64) for end in (0.0, top))
    while (high - low > 1).any():  # Floats are ordered as their bit patterns are.
        middle = low + (high - low) // 2
        is_short = below(middle.view(np.float64), *arguments) < level
        low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
    found[wrong] = high.view(np.float64)
    return found
