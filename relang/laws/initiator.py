"""The law of an event that recurs and takes no time, such as a demand."""

from __future__ import annotations

from relang.laws.law import NOT_NEGATIVE, Argument, Law, State

FREQUENCY = Law(
    "frequency",
    "initiator",
    "an initiator: it recurs at this `rate` and takes no time, so it has a frequency but no probability",
    (Argument("rate", -1, NOT_NEGATIVE),),
    lambda m, time, rate: State(0.0, 1.0, rate),
    lambda sympy, time, rate: sympy.Integer(1),
    shared=("rate",),
)
