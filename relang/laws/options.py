"""What may be said of a component beside its law, as in `exponential(1e-3 /h, dormancy = 0.1)`."""

from __future__ import annotations

from fractions import Fraction

from relang.laws.law import CHANCE, NOT_NEGATIVE, Argument

DORMANCY = Argument("dormancy", 0, NOT_NEGATIVE, Fraction(0), named_only=True)
FAIL_TO_START = Argument("fail_to_start", 0, CHANCE, Fraction(0), named_only=True)
ENABLER = Argument("enabler", 0, CHANCE, Fraction(0), named_only=True)

OPTIONS = {option.name: option for option in (DORMANCY, FAIL_TO_START, ENABLER)}

OPTION_HELP = {
    DORMANCY.name: "dormancy = 0: how fast a spare ages while it waits, from 0 (cold) to 1 (hot) and beyond",
    FAIL_TO_START.name: "fail_to_start = 0: the probability that a spare fails each time it is called on",
    ENABLER.name: "enabler = false: if true, the event can be down, but its own failure adds nothing to a frequency",
}
