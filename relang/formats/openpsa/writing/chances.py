"""An event's law as one expression in time, for the chance that it has failed."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from relang.flat.expressions import Apply, Constant, Expression, Time
from relang.flat.system import Share, Use
from relang.laws.registry import LAWS
from relang.laws.tested import PERFECT_TEST

_ZERO, _ONE = Constant(Fraction(0)), Constant(Fraction(1))
_UNSAID = ("mttr", "bad_restart")

POSITIVE = "positive"
"""Marks a divisor such as an `mttf`, whose draws are kept above 0. It is no function of the language."""


class InexpressibleError(Exception):
    """Open-PSA has no form for this. The message names it."""


def failure_expression(use: Use, share: Share | None) -> Expression:
    law = LAWS[use.name]
    reciprocals = {argument.reciprocal for argument in law.arguments}
    given = {name: Apply(POSITIVE, (v,)) if name in reciprocals else v for name, v in use.arguments.items()}
    arguments = dict(law.complete(use._replace(arguments=given)))
    if share is None:
        return _failed(use.name, arguments)
    if share.split == "probability":
        return Apply("mul", (share.fraction, _failed(use.name, arguments)))
    if law.shared:
        scaled = {name: Apply("mul", (share.fraction, arguments[name])) for name in law.shared}
        return _failed(use.name, arguments | {name: scaled[name] for name in scaled if arguments[name] != _ZERO})
    if use.name == "weibull":
        # The share scales the cumulative hazard, which is the time of an exponential law of rate 1.
        age = Apply("max", (_ZERO, Apply("sub", (Time(), arguments["shift"])))) if "shift" in use.arguments else Time()
        hazard = Apply("pow", (Apply("div", (age, arguments["scale"])), arguments["shape"]))
        return Apply("exponential", (hazard, share.fraction))
    return complement(Apply("pow", (complement(_failed(use.name, arguments)), share.fraction)))


def _failed(law: str, arguments: Mapping[str, Expression]) -> Expression:
    if law == "probability":
        return arguments["q"]
    if len(arguments) > len(LAWS[law].arguments):
        return _tested_in_turn(arguments)
    return complement(arguments["r"]) if law == "reliability" else Apply(law, (Time(), *arguments.values()))


def _tested_in_turn(arguments: Mapping[str, Expression]) -> Expression:
    """A common failure that each member's test finds. If tests are perfect, the latest of them alone matters."""
    single = {name: value for name, value in arguments.items() if name in LAWS["tested"].accepted}
    if any(single[name] != Constant(Fraction(value)) for name, value in PERFECT_TEST.items()):
        raise InexpressibleError("a common failure that several schedules of imperfect tests can find")
    firsts = (value for name, value in arguments.items() if name.startswith("first"))
    return Apply("min", tuple(_failed("tested", single | {"first": first}) for first in firsts))


def complement(chance: Expression) -> Expression:
    return Constant(1 - chance.value) if isinstance(chance, Constant) else Apply("sub", (_ONE, chance))


def written_out(law: str, time: Expression, arguments: Mapping[str, Expression]) -> Expression:
    """A law that has no built-in, as arithmetic."""
    if law == "uniform":
        low, high = arguments["low"], arguments["high"]
        ramp = Apply("div", (Apply("sub", (time, low)), Apply("sub", (high, low))))
        return Apply("min", (_ONE, Apply("max", (_ZERO, ramp))))
    if LAWS[law].kind == "chance":
        return _failed(law, arguments)
    raise InexpressibleError(f"a `{law}` lifetime")


def built_in_arguments(law: str, arguments: Mapping[str, Expression]) -> Mapping[str, Expression]:
    """The arguments of the shortest form of the law's built-in that says it all."""
    if law != "tested":
        return arguments
    defaults = {a.name: a.default for a in LAWS[law].arguments if a.named_only}
    given = {
        name
        for name, default in defaults.items()
        if not _is_same(arguments[name], Constant(default) if isinstance(default, Fraction) else arguments["rate"])
    }
    if "bad_restart" in given:
        raise InexpressibleError("`bad_restart`")
    if "test_duration" not in given:
        given -= {"rate_in_test", "available_in_test"}
    short = {name: arguments[name] for name in ("rate", "interval", "first")}
    if not given:
        return short
    if "mttr" not in given:
        raise InexpressibleError("an imperfect test with instant repair")
    short["repair_rate"] = _reciprocal(arguments["mttr"])
    return short if given == {"mttr"} else short | {name: arguments[name] for name in defaults if name not in _UNSAID}


def _is_same(one: Expression, other: Expression) -> bool:
    return one is other or (not isinstance(one, Apply) and one == other)


def _reciprocal(value: Expression) -> Expression:
    match value:
        case Apply("div", (Constant(1), rate)):
            return rate
    return Apply("div", (_ONE, value))
