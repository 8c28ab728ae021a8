"""The gamma distribution."""

from __future__ import annotations

from relang.laws.deviates.deviate import Deviate, applied, mended_special
from relang.laws.law import POSITIVE, Argument

GAMMA = Deviate(
    "gamma",
    "gamma(shape, scale)",
    "a gamma distribution with mean `shape * scale`",
    (Argument("shape", 0, POSITIVE), Argument("scale", 1, POSITIVE)),
    lambda shape, scale: applied("mul", shape, scale),
    lambda u, shape, scale: scale * mended_special().gamma_quantile(u, shape),
    lambda generator, size, shape, scale: generator.gamma(shape, scale, size),
)
