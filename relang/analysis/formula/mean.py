"""The MTTF in closed form: R(t) multiplied out, and integrated term by term."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import TypeAlias

import sympy

from relang.analysis.formula.expansion import Monomial, TooLarge, monomials
from relang.analysis.formula.notation import to_sympy
from relang.analysis.formula.terms import Algebra, Rational, Term
from relang.diagnostics import Diagnostic, LimitError, QueryError
from relang.laws.symbolic import Form

Transform: TypeAlias = Callable[[Form], Form | None]
"""Gives the integral of a law's R(t) exp(-decay t) over all time, if there is a closed form for that decay."""

_HINT = "`relang lifetime` gives its value"
_MOST_HARD_TERMS = 300  # SymPy takes milliseconds over each


def mean_term(algebra: Algebra, reliability: Term, time: Form, transforms: Mapping[Term, Transform]) -> Term:
    """`transforms` serves the atoms that stand for a whole law."""
    try:
        parts = monomials(algebra, reliability)
    except TooLarge as error:
        message = f"the MTTF has a term for each term of R(t), and {error.diagnostics[0].message}"
        raise LimitError(Diagnostic("E0933", message, hint=_HINT)) from None
    integrator = _Integrator(algebra, time, transforms)
    if any(not any(map(integrator.is_timed, (*part.powers, *part.exponents))) for part in parts):
        if all(integrator.vanishes(part) for part in parts if any(map(integrator.is_timed, part.powers))):
            return algebra.atom(sympy.oo)
        raise _no_closed_form()
    return algebra.add((integrator.integral(part), part.coefficient) for part in parts)


class _Integrator:
    def __init__(self, algebra: Algebra, time: Form, transforms: Mapping[Term, Transform]) -> None:
        self._algebra = algebra
        self._time = time
        self._t = algebra.atom(time)
        self._transforms = transforms
        self._timed: dict[Term, bool] = {}
        self._hard_terms = 0

    def is_timed(self, term: Term) -> bool:
        if term not in self._timed:
            self._timed[term] = (
                term.form.has(self._time) if term.kind == "atom" else any(map(self.is_timed, term.parts))
            )
        return self._timed[term]

    def vanishes(self, monomial: Monomial) -> bool:
        """Whether a term with powers of the time, or of laws, is sure to tend to 0."""
        timed = [term for term in monomial.powers if self.is_timed(term)]
        return any(map(self.is_timed, monomial.exponents)) or all(term in self._transforms for term in timed)

    def integral(self, monomial: Monomial) -> Term:
        algebra, t = self._algebra, self._t
        (fixed, timed), (level, exponents) = self._split(monomial.powers), self._split(monomial.exponents)
        constant = algebra.product([*fixed.items(), (algebra.exp(algebra.add(level.items())), 1)])
        order = int(timed.pop(t, 0))
        decay = algebra.add((algebra.product([(part, 1), (t, -1)]), -weight) for part, weight in exponents.items())
        is_linear = not self.is_timed(decay)
        if order < 0 or (is_linear and not timed and (decay.number is not None and decay.number <= 0)):
            raise _no_closed_form()
        if is_linear and not timed:
            return algebra.product([(constant, 1), (algebra.number(math.factorial(order)), 1), (decay, -order - 1)])
        self._hard_terms += 1
        if self._hard_terms > _MOST_HARD_TERMS:
            message = f"the MTTF would have more than {_MOST_HARD_TERMS} terms with special functions"
            raise LimitError(Diagnostic("E0933", message, hint=_HINT))
        if not timed:
            form = self._of_powers(order, [weight * to_sympy(part).doit() for part, weight in exponents.items()])
        else:
            form = self._of_laws(order, timed, to_sympy(decay)) if is_linear else None
        if form is None:
            raise _no_closed_form()
        return algebra.multiply(constant, algebra.from_sympy(form))

    def _split(self, parts: dict[Term, Rational]) -> tuple[dict[Term, Rational], dict[Term, Rational]]:
        timed = {part: weight for part, weight in parts.items() if self.is_timed(part)}
        return {part: weight for part, weight in parts.items() if part not in timed}, timed

    def _of_powers(self, order: int, exponents: list[Form]) -> Form | None:
        """t^order exp(-a t^shape), as Weibull laws of one shape give; or shape 2 together with constant rates."""
        rates: dict[Form, Form] = {}
        for exponent in exponents:
            rate, power = sympy.expand_power_base(-exponent, force=True).as_independent(self._time, as_Add=False)
            base, shape = sympy.powsimp(power, force=True).as_base_exp()
            if base != self._time or shape.has(self._time) or shape.is_negative:
                return None
            rates[shape] = rates.get(shape, 0) + rate
        if any(rate.is_negative for rate in rates.values()):
            return None
        if len(rates) == 1:
            ((shape, rate),) = rates.items()
            share = (order + 1) / shape
            scale = sympy.powdenest(sympy.expand_power_base(sympy.factor_terms(rate) ** -share, force=True), force=True)
            return (
                scale * sympy.gamma(1 + share, evaluate=share.is_Rational and share.q <= 2 and share < 50) / (order + 1)
            )
        if order == 0 and rates.keys() == {1, 2}:
            linear, square = rates[sympy.S.One], rates[sympy.Integer(2)]
            offset = linear / (2 * sympy.sqrt(square))
            return sympy.sqrt(sympy.pi / square) * sympy.exp(offset**2) * sympy.erfc(offset) / 2
        return None

    def _of_laws(self, order: int, timed: dict[Term, Rational], decay: Form) -> Form | None:
        if not all(atom in self._transforms for atom in timed):
            return None
        if order == 0 and list(timed.values()) == [1]:
            return self._transforms[next(iter(timed))](decay)
        return self._of_pieces(order, timed, decay)

    def _of_pieces(self, order: int, timed: dict[Term, Rational], decay: Form) -> Form | None:
        """A product of laws that are polynomials between known times, and then 0: uniform ones."""
        t, forms = self._time, [atom.form for atom in timed]
        if not all(form.is_Piecewise and form.free_symbols == {t} and form.args[-1].expr == 0 for form in forms):
            return None
        corners = sorted({sympy.S.Zero, *(side.rhs for form in forms for side in form.atoms(sympy.StrictLessThan))})
        total = sympy.S.Zero
        for start, end in pairwise(corners):
            pieces = (next(value for value, when in form.args if when.subs(t, (start + end) / 2)) for form in forms)
            polynomial = sympy.Poly(t**order * sympy.Mul(*map(pow, pieces, timed.values())), t)
            primitive = polynomial.integrate().as_expr() if decay == 0 else _damped_primitive(polynomial, decay, t)
            total += primitive.subs(t, end) - primitive.subs(t, start)
        return total


def _damped_primitive(polynomial: Form, decay: Form, t: Form) -> Form:
    """An antiderivative of polynomial * exp(-decay t), by parts."""
    terms: list[Form] = []
    while not polynomial.is_zero:
        terms.append(polynomial.as_expr() / decay ** (len(terms) + 1))
        polynomial = polynomial.diff()
    return -sympy.exp(-decay * t) * sympy.Add(*terms)


def _no_closed_form() -> QueryError:
    return QueryError(Diagnostic("E0745", "no closed form is known for the MTTF with this mix of laws", hint=_HINT))
