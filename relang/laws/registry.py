"""Every failure law, by the name that a model calls it."""

from relang.flat.system import Use
from relang.laws.initiator import FREQUENCY
from relang.laws.lifetimes.exponential import EXPONENTIAL
from relang.laws.lifetimes.gamma import GAMMA
from relang.laws.lifetimes.lognormal import LOGNORMAL
from relang.laws.lifetimes.normal import NORMAL
from relang.laws.lifetimes.uniform import UNIFORM
from relang.laws.lifetimes.weibull import WEIBULL
from relang.laws.repairable import REPAIRABLE
from relang.laws.stated import PROBABILITY, RELIABILITY
from relang.laws.tested import TESTED

_LIFETIMES = (EXPONENTIAL, WEIBULL, NORMAL, LOGNORMAL, GAMMA, UNIFORM)

LAWS = {law.name: law for law in (RELIABILITY, PROBABILITY, *_LIFETIMES, REPAIRABLE, TESTED, FREQUENCY)}


def is_repaired(law: Use | None) -> bool:
    return law is not None and LAWS[law.name].kind == "availability"


def is_initiator(law: Use | None) -> bool:
    return law is not None and LAWS[law.name].kind == "initiator"
