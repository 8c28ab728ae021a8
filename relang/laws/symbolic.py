"""Expressions and laws as SymPy expressions. Decimals stay exact, and free parameters become symbols."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any, TypeAlias

import sympy

from relang.diagnostics import Diagnostic, LimitError, QueryError
from relang.flat.expressions import Apply, Constant, Expression, ParameterUse, Time
from relang.flat.system import Parameter
from relang.laws.arguments import check_arguments
from relang.laws.behaviour import Behaviour
from relang.laws.evaluation import Evaluator, Unvalued, definition
from relang.laws.functions import FUNCTIONS
from relang.laws.law import State
from relang.laws.registry import LAWS
from relang.trampoline import Step, run

Form: TypeAlias = Any
"""A SymPy expression."""

MOST_PARTS = 2_000
MOST_DEPTH = 40
"""Limits on one argument of a law, with its parameters put in: SymPy recurses, and does not know shared parts."""


class Forms:
    def __init__(self, parameters: Mapping[str, Parameter], time: Form, symbol: Callable[[str], Form]) -> None:
        """`symbol` makes the symbol of a free parameter."""
        self._parameters = parameters
        self._time = time
        self._symbol = symbol
        self._evaluator = Evaluator(parameters)
        self._known: dict[str, tuple[Form, int, int]] = {}

    def of(self, expression: Expression) -> Form:
        with suppress(Unvalued):
            if isinstance(value := self._evaluator.value(expression), Fraction):
                return _rational(value)
        form = run(self._step(expression))[0]
        if form.has(sympy.nan, sympy.zoo) and not form.has(sympy.Piecewise):
            raise QueryError(Diagnostic("E0732", "this has no real value", getattr(expression, "span", None)))
        return form

    def arguments(self, behaviour: Behaviour) -> dict[str, Form]:
        """The law's arguments, with a share of the hazard applied if the law takes it through them."""
        law, use, share, _ = behaviour
        if faults := check_arguments(law, use, self._evaluator):
            raise QueryError(*faults)
        forms = {name: self.of(expression) for name, expression in law.complete(use).items()}
        if share and share.split == "hazard":
            forms |= {name: self.of(share.fraction) * forms[name] for name in law.shared}
        return forms

    def working(self, behaviour: Behaviour) -> Form:
        law, _, share, _ = behaviour
        whole = law.symbolic(sympy, self._time, **self.arguments(behaviour))
        if share is None or (share.split == "hazard" and law.shared):
            return whole
        fraction = self.of(share.fraction)
        return 1 - fraction * (1 - whole) if share.split == "probability" else _power(whole, fraction)

    def frequency(self, behaviour: Behaviour) -> list[Form] | None:
        """For a law of repairs or tests, the factors of its failure frequency: the rate, and the chance of working."""
        law, _, share, _ = behaviour
        if law.kind != "availability":
            return None
        arguments = self.arguments(behaviour)
        scale = [self.of(share.fraction)] if share and share.split == "probability" else []
        return [*scale, arguments["rate"], law.symbolic(sympy, self._time, **arguments)]

    def _step(self, expression: Expression) -> Step[tuple[Form, int, int]]:
        """The form, the number of its parts and its depth."""
        if isinstance(expression, Constant):
            return _rational(expression.value), 1, 1
        if isinstance(expression, Time):
            return self._time, 1, 1
        if isinstance(expression, ParameterUse):
            name = expression.name
            if name not in self._known:
                value = definition(self._parameters[name])
                self._known[name] = (self._symbol(name), 1, 1) if value is None else (yield self._step(value))
            return self._known[name]
        assert isinstance(expression, Apply), "a query has no place in a law"
        operands = []
        for argument in expression.arguments:
            operands.append((yield self._step(argument)))
        forms = [form for form, _, _ in operands]
        parts, depth = 1 + sum(o[1] for o in operands), 1 + max((o[2] for o in operands), default=0)
        if depth > MOST_DEPTH or (parts > MOST_PARTS and not all(form.is_Rational for form in forms)):
            message = f"this has over {MOST_PARTS:,} parts or {MOST_DEPTH} levels, too many for a formula"
            raise LimitError(Diagnostic("E0930", message, expression.span))
        form = self._apply(expression, forms)
        return (form, 1, 1) if form.is_Atom else (form, parts, depth)

    def _apply(self, call: Apply, forms: list[Form]) -> Form:
        if law := LAWS.get(call.function):
            return 1 - law.symbolic(
                sympy, forms[0], **{a.name: f for a, f in zip(law.arguments, forms[1:], strict=True)}
            )
        function = FUNCTIONS[call.function]
        if all(form.is_Rational for form in forms):
            # Numbers go through the evaluator first, which refuses what SymPy would take for ever over.
            numbers = tuple(Constant(Fraction(form.p, form.q)) for form in forms)
            try:
                value = self._evaluator.value(call._replace(arguments=numbers))
            except QueryError:
                return sympy.nan  # an `if` may yet discard it
            if isinstance(value, Fraction):
                return _rational(value)
        try:
            return function.symbolic(sympy, *forms)
        except (TypeError, ValueError):  # SymPy will not compare what is not real
            return sympy.nan


def _rational(number: Fraction) -> Form:
    return sympy.Rational(number.numerator, number.denominator)


def _power(form: Form, exponent: Form) -> Form:
    """A chance to a power. SymPy cannot know that the chance is not negative."""
    if isinstance(form, sympy.exp):
        factors = (exponent * form.exp.as_coeff_Mul()[0], *sympy.Mul.make_args(form.exp.as_coeff_Mul()[1]))
        return sympy.exp(sympy.Mul(*factors, evaluate=False), evaluate=False)
    return sympy.Pow(form, exponent, evaluate=False)


def limiting_state(parameters: Mapping[str, Parameter], behaviour: Behaviour) -> State:
    """The limit of a chance that is given as a formula in time; NaN if SymPy finds none."""
    working = _limit(parameters, behaviour)
    if not (working.is_comparable and 0 <= working <= 1):
        return State(math.nan, math.nan, math.nan)
    return State(float(1 - working), float(working), 0.0)


def rational_chance(
    parameters: Mapping[str, Parameter], behaviour: Behaviour, time: Fraction | float | None
) -> Fraction | None:
    """The chance of failure at an exact or an infinite time, if it is a fraction."""
    if time == math.inf and behaviour.law.kind == "lifetime" and behaviour.split != "probability":
        return Fraction(behaviour.state(Evaluator(parameters, time)).failed)
    if time == math.inf:
        working = _limit(parameters, behaviour)
    elif behaviour.law.name == "tested":  # which may have no formula
        return None if behaviour.state(Evaluator(parameters, float(time or 0))).failed else Fraction(0)
    else:
        working = Forms(parameters, _rational(Fraction(time or 0)), sympy.Dummy).working(behaviour)
    if time == 0:
        working = working.doit()  # a law leaves exp(-(0/9)^2) as it stands
    return 1 - Fraction(working.p, working.q) if working.is_Rational else None


def _limit(parameters: Mapping[str, Parameter], behaviour: Behaviour) -> Form:
    time = sympy.Dummy("t", positive=True)
    try:
        return sympy.limit(Forms(parameters, time, sympy.Dummy).working(behaviour), time, sympy.oo)
    except (NotImplementedError, TypeError, ValueError, sympy.PoleError):
        return sympy.nan
