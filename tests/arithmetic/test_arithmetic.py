import math
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import sympy

from relang import QueryError
from relang.arithmetic.evaluation import Evaluator, Unvalued
from relang.arithmetic.functions import FUNCTIONS
from relang.arithmetic.symbolic import Forms
from relang.flat.expressions import Apply, Constant, ParameterUse, Time
from relang.flat.system import Parameter
from relang.numerics.elementary import arrays

T = Time()


def call(function, *operands):
    return Apply(function, tuple(Constant(Fraction(o)) if isinstance(o, int | str) else o for o in operands))


SMOOTH = ("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
EXAMPLES = [
    *((call(name, T), getattr(mp, name)) for name in (*SMOOTH, "floor", "ceil")),
    (call("add", T, 2, T), lambda t: 2 * t + 2),
    (call("sub", 3, T, T), lambda t: 3 - 2 * t),
    (call("mul", T, T, call("pi")), lambda t: t * t * mp.pi),
    (call("div", 1, T, 4), lambda t: 1 / t / 4),
    (call("pow", T, T), lambda t: t**t),
    (call("abs", call("neg", T)), abs),
    (call("min", T, "0.5"), lambda t: min(t, 0.5)),
    (call("max", T, "0.5", 0), lambda t: max(t, 0.5)),
    (call("sum", T, 1, T), lambda t: 2 * t + 1),
    (call("mean", T, 1, 2), lambda t: (t + 3) / 3),
    (call("mod", call("neg", T), "0.25"), lambda t: -t % 0.25),
    (call("if", call("and", call("gt", T, 0), call("lt", T, "0.5")), T, 7), lambda t: t if t < 0.5 else 7),
    (call("switch", call("ge", T, 2), 1, call("not", call("le", T, "0.5")), T, 3), lambda t: t if t > 0.5 else 3),
    (call("or", call("eq", T, 1), call("ne", T, 1)), lambda t: 1),
]


def test_every_function_has_an_example():
    assert all(f"'{name}'" in repr(EXAMPLES) for name in FUNCTIONS)


@pytest.mark.parametrize(("expression", "reference"), EXAMPLES, ids=[e.function for e, _ in EXAMPLES])
def test_all_forms_agree_with_mpmath(expression, reference):
    times, t = [0.3, 0.9], sympy.Symbol("t")
    together = Evaluator({}, np.array(times), maths=arrays()).value(expression)
    for time, in_array in zip(times, together, strict=True):
        expected = float(reference(mp.mpf(time)))
        value, complement, slope, *_ = Evaluator({}, time, slopes=True).evaluate(expression)
        exact = Evaluator({}, Fraction(str(time))).value(expression)
        symbolic = Forms({}, t, sympy.Symbol).of(expression).subs(t, time)
        assert [value, 1 - complement, in_array, float(exact), float(symbolic)] == pytest.approx([expected] * 5, 1e-13)
        assert (slope or 0) == pytest.approx(float(mp.diff(reference, time)), rel=1e-12)


DECAY = call("exp", call("neg", T))


@pytest.mark.parametrize(
    ("expression", "complement"),
    [
        (DECAY, 1e-30),
        (call("sub", 1, call("sub", 1, DECAY)), 1e-30),
        (call("mul", DECAY, DECAY), 2e-30),
        (call("pow", "0.5", T), math.log(2) * 1e-30),
        (call("pow", call("sub", 1, T), 1000), 1e-27),
        (call("div", 1, call("add", 1, T)), 1e-30),
        (call("sqrt", DECAY), 0.5e-30),
        (call("max", 0, call("sub", 1, T)), 1e-30),
        (call("min", 1, DECAY), 1e-30),
        (call("add", call("mul", "0.3", DECAY), "0.7"), 0.3e-30),
        (call("add", call("mul", "0.3", DECAY), call("mul", "0.7", DECAY, DECAY)), 1.7e-30),
        (call("div", 1000, call("add", 1000, T)), 1e-33),
        (call("div", call("sub", 1000, T), 1000), 1e-33),
        (call("div", 1, call("add", 1, call("mul", "0.001", T))), 1e-33),
        (call("sub", 1, call("div", T, 1000)), 1e-33),
        (call("sub", 1, call("sub", 1, call("mul", "0.3", DECAY), call("mul", "0.7", DECAY))), 1e-30),
        (call("cos", T), 0.5e-60),
    ],
)
def test_a_number_near_1_keeps_its_complement(expression, complement):
    assert Evaluator({}, 1e-30).evaluate(expression).complement == pytest.approx(complement, rel=1e-13, abs=0)


def test_fractions_stay_exact():
    assert Evaluator({}).value(call("add", "0.1", call("pow", "0.04", "0.5"))) == Fraction(3, 10)


def test_a_long_power_goes_on_as_a_float():
    value = Evaluator({}).value(call("pow", "0.999999999999", 10**12))
    assert value == pytest.approx(math.exp(-1 - 0.5e-12), rel=1e-14)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (call("pow", 9, call("pow", 9, call("pow", 9, 9))), "too large"),
        (call("exp", 1000), "too large"),
        (call("div", 1, call("exp", 1000)), "too large"),
        (call("div", 1, 0), "division by zero"),
        (call("mod", 1, 0), "division by zero"),
        (call("pow", 0, -1), "division by zero"),
        (call("pow", call("div", 1, 0), 0), "division by zero"),
        (call("min", 1, call("log", 0)), r"log\(0\) has no real value"),
        (call("lt", call("sqrt", -1), 0), "no real value"),
        (call("if", call("asin", 2), 1, 0), "no real value"),
        (call("pow", -8, "0.3"), "no real value"),
    ],
)
def test_faults_are_errors(expression, message):
    with pytest.raises(QueryError, match=message):
        Evaluator({}).value(expression)


def test_a_branch_that_is_not_taken_may_be_at_fault():
    guarded = call("if", call("gt", T, 0), call("div", 1, T), 5)
    assert Evaluator({}, 0.0).value(guarded) == 5
    assert Evaluator({}, np.array([0.0, 2.0]), maths=arrays()).value(guarded).tolist() == [5, 0.5]
    with pytest.raises(QueryError, match="division by zero"):
        Evaluator({}, np.array([2.0, 0.0]), maths=arrays()).value(call("div", 1, T))


def test_a_long_chain_of_parameters():
    parameters = {f"p{n}": Parameter(f"p{n}", call("add", ParameterUse(f"p{n - 1}"), 1)) for n in range(1, 5001)}
    parameters["p0"] = Parameter("p0")
    with pytest.raises(Unvalued, match="--set p0"):
        Evaluator(parameters).value(ParameterUse("p5000"))
    assert Evaluator(parameters, None, {"p0": 1.0}).value(ParameterUse("p5000")) == 5001
