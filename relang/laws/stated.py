"""The laws that state a chance outright."""

from __future__ import annotations

from relang.laws.law import CHANCE, Argument, Law, State

RELIABILITY = Law(
    "reliability",
    "chance",
    "the probability of working; it may use `time`",
    (Argument("r", 0, CHANCE, timed=True),),
    lambda m, time, r, complement, slope: State(complement, r, -slope),
    lambda sympy, time, r: r,
)

PROBABILITY = Law(
    "probability",
    "chance",
    "the probability of having failed; it may use `time`",
    (Argument("q", 0, CHANCE, timed=True),),
    lambda m, time, q, complement, slope: State(q, complement, slope),
    lambda sympy, time, q: 1 - q,
)
