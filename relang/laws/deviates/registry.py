"""Every deviate, by the name that a model calls it."""

from __future__ import annotations

from collections.abc import Collection

from relang.flat.expressions import Apply, Expression
from relang.flat.system import Use
from relang.laws.deviates.beta import BETA
from relang.laws.deviates.deviate import Deviate
from relang.laws.deviates.gamma import GAMMA
from relang.laws.deviates.histogram import histogram_of
from relang.laws.deviates.lognormal import LOGNORMAL, LOGNORMAL_BY_LOGARITHM, LOGNORMAL_BY_MEDIAN
from relang.laws.deviates.loguniform import LOGUNIFORM
from relang.laws.deviates.normal import NORMAL
from relang.laws.deviates.triangular import TRIANGULAR
from relang.laws.deviates.uniform import UNIFORM

_ALL = (UNIFORM, LOGUNIFORM, NORMAL, LOGNORMAL, GAMMA, BETA, TRIANGULAR, histogram_of(1))

DEVIATES = {form.name: form for form in _ALL}


def form_of(name: str, count: int, named: Collection[str]) -> Deviate:
    """The form of a deviate that a call means, from its number of arguments and the names among them."""
    if name == "histogram":
        return histogram_of(max(1, count // 2))
    if name == "lognormal" and "median" in named:
        return LOGNORMAL_BY_MEDIAN
    if name == "lognormal" and ("mu" in named or "sigma" in named):
        return LOGNORMAL_BY_LOGARITHM
    return DEVIATES[name]


def deviate_of(use: Use) -> Deviate:
    return form_of(use.name, len(use.arguments), use.arguments)


def mean_expression(use: Use) -> Expression:
    """What point queries take for the parameter. Arguments that are uncertain themselves stand at their means."""
    mean = deviate_of(use).mean(**use.arguments)
    return mean._replace(span=use.span) if isinstance(mean, Apply) and mean.span is None else mean
