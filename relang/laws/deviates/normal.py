"""The normal distribution."""

from __future__ import annotations

from relang.laws.deviates.deviate import Deviate, scipy_special
from relang.laws.law import ANY, NOT_NEGATIVE, Argument

NORMAL = Deviate(
    "normal",
    "normal(mean, std)",
    "a normal distribution",
    (Argument("mean", 1, ANY), Argument("std", 1, NOT_NEGATIVE)),
    lambda mean, std: mean,
    lambda u, mean, std: mean + std * scipy_special().ndtri(u),
    lambda generator, size, mean, std: mean + std * generator.standard_normal(size),
)
