"""Every failure law, by the name that a model calls it."""

from relang.laws.chances import PROBABILITY, RELIABILITY
from relang.laws.lifetimes import EXPONENTIAL, UNIFORM, WEIBULL
from relang.laws.repairable import REPAIRABLE
from relang.laws.special import GAMMA, LOGNORMAL, NORMAL
from relang.laws.tested import TESTED

_ALL = (RELIABILITY, PROBABILITY, EXPONENTIAL, WEIBULL, NORMAL, LOGNORMAL, GAMMA, UNIFORM, REPAIRABLE, TESTED)

LAWS = {law.name: law for law in _ALL}
