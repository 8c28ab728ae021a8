"""Functions of time as Chebyshev series on pieces that are halved until the series converge.

One set of evaluations then gives the integral, the peak, and the time spent above a level. The nodes include both ends
of a piece, so a short transient after a test, which lies at an end, cannot fall between them.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from relang.limits import current_budget
from relang.numerics.arrays import Array
from relang.numerics.chebyshev import DEGREE, NODES, TO_SERIES, WEIGHTS

TOLERANCE = 1e-9
INSIDE = 32 * sys.float_info.epsilon
"""How far, relatively, a time must be from a jump to be sure of its side."""

_NARROWEST = 32 * INSIDE
_PIECES_AT_ONCE = 2048
_MOST_UNRESOLVED = 1 << 14
_BISECTIONS = 36
_JUST_AFTER_ZERO = 1e-100  # At 0 itself a frequency may be infinite.


class Pieces(NamedTuple):
    """One function on some pieces of time, with a row of `values` for each."""

    start: Array
    end: Array
    weight: Array  # the part of the whole time that each piece takes
    values: Array
    resolved: NDArray[np.bool_]  # False where halving had to stop: at a jump, a pole or endless detail

    @property
    def contributions(self) -> Array:
        """What each piece adds to the mean over the whole time."""
        parts: Array = (self.values * WEIGHTS).sum(axis=1) * self.weight
        return parts

    def peak(self, floor: float) -> float:
        """The greatest value, or `floor` if that is greater."""
        highest = self.values.max(axis=1)
        floor = float(highest.max(initial=floor))
        # A series overshoots at a jump, even in a piece too narrow to matter to the mean.
        smooth = _errors(self.values) <= TOLERANCE * highest
        near = self.values[smooth & (highest > 0.9 * floor)]
        series, node = (near @ TO_SERIES).T, near.argmax(axis=1)
        slopes = chebyshev.chebder(series)
        left, right = NODES[np.maximum(node - 1, 0)], NODES[np.minimum(node + 1, DEGREE)]
        turns = (_evaluate(slopes, left) > 0) & (_evaluate(slopes, right) < 0)
        summits = _bisect(slopes[:, turns], left[turns], right[turns], 0.0)
        return float(_evaluate(series[:, turns], summits).max(initial=floor))

    def time_from(self, level: float) -> Array:
        """The part of the whole time, in each piece, for which the function is at or above the level."""
        above = self.values >= level
        lengths = np.diff(NODES) * (above[:, :-1] & above[:, 1:])
        piece, node = np.nonzero(above[:, :-1] != above[:, 1:])
        high, low = NODES[node + above[piece, node + 1]], NODES[node + above[piece, node]]
        lengths[piece, node] = abs(_bisect((self.values[piece] @ TO_SERIES).T, high, low, level) - high)
        parts: Array = lengths.sum(axis=1) * self.weight / 2
        return parts


def _errors(values: Array) -> Array:
    last_terms: Array = abs(values @ TO_SERIES[:, -2:]).sum(axis=-1)
    return last_terms


def _evaluate(series: Array, x: Array) -> Array:
    return np.asarray(chebyshev.chebval(x, series, tensor=False))


def _bisect(series: Array, high: Array, low: Array, level: float) -> Array:
    """Where each series crosses the level, between a point that is above it and one that is below."""
    for _ in range(_BISECTIONS if len(high) else 0):
        middle = (high + low) / 2
        above = _evaluate(series, middle) >= level
        high, low = np.where(above, middle, high), np.where(above, low, middle)
    return (high + low) / 2


def resolve(
    functions: Callable[[Array], Sequence[Array]], breakpoints: Sequence[float], until: float
) -> Iterator[list[Pieces]]:
    """Cover 0 to `until`, a batch at a time and in no order. Each batch has a `Pieces` for each function."""
    edges = np.array([0.0, *breakpoints, until])
    edges = edges[np.append(True, np.diff(edges) > 2 * INSIDE * edges[1:])]
    edges[-1] = until
    total: Array | float = 0.0
    for first in range(0, len(edges) - 1, _PIECES_AT_ONCE):
        chosen = edges[first : first + _PIECES_AT_ONCE + 1]
        start, end = chosen[:-1], chosen[1:]
        while len(start):
            current_budget().check()
            values, width = _sample(functions, start, end), end - start
            weight = width / until
            # Unlike the integral, the median is not thrown by a pole at one end.
            sizes = abs(np.median(values, axis=2)) * weight
            negligible = TOLERANCE * (total + sizes.sum(axis=1, keepdims=True)) / (len(edges) + 100)
            rounding = INSIDE * end / width
            errors = _errors(values) * weight
            resolved = errors <= (TOLERANCE + rounding) * sizes + negligible + sys.float_info.min
            done = resolved.all(axis=0) | (width <= _NARROWEST * np.maximum(end, until * 1e-6))
            done |= np.count_nonzero(~done) > _MOST_UNRESOLVED
            total = total + sizes[:, done].sum(axis=1, keepdims=True)
            places = (start[done], end[done], weight[done])
            yield [Pieces(*places, v[done], r[done]) for v, r in zip(values, resolved, strict=True)]
            start, middle, end = start[~done], (start + width / 2)[~done], end[~done]
            start, end = np.concatenate([start, middle]), np.concatenate([middle, end])


def _sample(functions: Callable[[Array], Sequence[Array]], start: Array, end: Array) -> Array:
    start, end = start[:, None], end[:, None]
    earliest = np.maximum(start * (1 + INSIDE), np.minimum(_JUST_AFTER_ZERO, INSIDE * end))
    times = np.clip(start + (NODES + 1) / 2 * (end - start), earliest, end * (1 - INSIDE))
    return np.array(functions(times.ravel())).reshape(-1, *times.shape)
