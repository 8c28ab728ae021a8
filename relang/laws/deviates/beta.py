"""The beta distribution."""

from __future__ import annotations

from relang.laws.deviates.deviate import Deviate, applied, mended_special
from relang.laws.law import POSITIVE, Argument

BETA = Deviate(
    "beta",
    "beta(a, b)",
    "a beta distribution on 0 to 1, with mean `a / (a + b)`",
    (Argument("a", 0, POSITIVE), Argument("b", 0, POSITIVE)),
    lambda a, b: applied("div", a, applied("add", a, b)),
    lambda u, a, b: mended_special().beta_quantile(u, a, b),
    lambda generator, size, a, b: generator.beta(a, b, size),
)
