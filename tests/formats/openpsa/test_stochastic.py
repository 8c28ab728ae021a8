"""Expressions, built-ins, deviates, units and common-cause groups in Open-PSA files."""

import math

import pytest
from openpsa import TIME, basic, document, events, faults, gate, one_event, parameter, tag, use
from pytest import approx

import relang

YEAR = 1 - math.exp(-0.0876)
TRUE, FALSE = tag("bool", value="true"), tag("bool", value="false")
UNARY = ["acos", "asin", "atan", "cos", "sin", "sinh", "tan", "tanh", "sqrt"]
COMPARED = {"eq": 0, "df": 1, "lt": 1, "gt": 0, "leq": 1, "geq": 0}


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        *((tag(name, 0.6), getattr(math, name)(0.6)) for name in UNARY),
        *((tag(name, 1, 2), value) for name, value in COMPARED.items()),
        (tag("float", value=" +.5E-001 "), 0.05),
        (tag("sub", tag("cosh", 0.6), 1), math.cosh(0.6) - 1),
        (tag("exp", -2), math.exp(-2)),
        (tag("log", 2), math.log(2)),
        (tag("log10", 2), math.log10(2)),
        (tag("neg", tag("neg", 0.2)), 0.2),
        (tag("abs", -0.2), 0.2),
        (tag("sub", 1, 0.2, tag("sub", 0.3, 0.1)), 0.6),
        (tag("div", tag("int", value=1), 2, tag("div", 4, 2)), 0.25),
        (tag("mul", tag("add", 0.1, 0.2), 2), 0.6),
        (tag("pow", -0.5, 2), 0.25),
        (tag("pow", tag("pow", 0.5, 2), 3), 0.5**6),
        (tag("div", tag("mod", 7.5, 2), 10), 0.15),
        (tag("div", "<pi/>", 4), math.pi / 4),
        (tag("div", tag("floor", 2.5), tag("ceil", 3.5)), 0.5),
        (tag("mean", tag("min", 0.3, 0.1), tag("max", 0.3, 0.1), 0.8), 0.4),
        (tag("and", TRUE, tag("or", FALSE, tag("not", FALSE))), 1),
        (tag("and", 0.3), 1),
        (tag("ite", tag("gt", TIME, 100), 0.1, 0.2), 0.1),
        (tag("switch", tag("case", FALSE, 0.1), tag("case", TRUE, 0.2), 0.3), 0.2),
        (tag("switch", 0.3), 0.3),
        (tag("mul", 1e-5, TIME), 0.0876),
        (tag("div", TIME, tag("add", TIME, 1240)), 0.876),
        (tag("div", tag("log", TIME), tag("sqrt", TIME)), math.log(8760) / math.sqrt(8760)),
        (tag("sub", 1, tag("exp", tag("mul", -1e-5, TIME))), YEAR),
        (tag("exponential", 1e-5, TIME), YEAR),
        (tag("exponential", 1e-5, 24), 1 - math.exp(-24e-5)),
        (tag("exponential", tag("mul", 1e-9, TIME), TIME), 1 - math.exp(-1e-9 * 8760**2)),
        (tag("mul", 0.5, tag("exponential", 1e-5, TIME)), YEAR / 2),
        (tag("GLM", 0.1, 1e-5, 3e-5, TIME), 0.25 - 0.15 * math.exp(-4e-5 * 8760)),
        (tag("Weibull", 20000, 2, 760, TIME), 1 - math.exp(-0.16)),
        (tag("Weibull", 20000, 2, 9000, TIME), 0),
        (tag("periodic-test", 1e-4, 1000, 100, TIME), 1 - math.exp(-0.066)),
        (tag("periodic-test", 1e-4, 876, 0, TIME), YEAR),
        (tag("periodic-test", 1e-4, 1000, 100, 1150), 1 - math.exp(-0.005)),
        (tag("uniform-deviate", 0.1, 0.4), 0.25),
        (tag("normal-deviate", 0.1, 0.01), 0.1),
        (tag("lognormal-deviate", 0.01, 3, 0.95), 0.01),
        (tag("lognormal-deviate", -5, 0.5), math.exp(-4.875)),
        (tag("gamma-deviate", 3, 0.01), 0.03),
        (tag("beta-deviate", 1, 3), 0.25),
        (tag("histogram", 0.1, tag("bin", 0.2, 1), tag("bin", 0.6, 3)), 0.3375),
        (tag("normal-deviate", tag("uniform-deviate", 0.1, 0.3), 0.01), 0.2),
    ],
)
def test_expressions_keep_their_value_in_every_format(expression, expected):
    model = relang.loads(one_event(expression))
    for form in model, relang.loads(model.to_rel().text), relang.loads(model.to_openpsa().text):
        assert form.failure_probability() == approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        one_event(tag("exponential", 1e-5, TIME)),
        one_event(tag("exponential", 1e-5, use("t")), parameter("t", TIME)),
        one_event(use("law"), parameter("law", tag("exponential", 1e-5, TIME))),
    ],
)
def test_a_built_in_at_the_mission_time_is_a_law(text):
    model = relang.loads(text)
    assert "event a: exponential(1e-5 /h)" in model.to_rel().text
    assert model.failure_probability(time=1e5) == approx(1 - math.exp(-1))


def test_each_inline_deviate_is_its_own_draw_and_a_parameter_is_one():
    draw = tag("uniform-deviate", 0, 1)
    top = gate("top", tag("and", *events("a b")))
    separate = relang.loads(document(top, basic("a", draw), basic("b", draw)))
    shared = relang.loads(document(top, basic("a", use("q")), basic("b", use("q")), parameter("q", draw)))
    assert separate.uncertainty(samples=20000, seed=1).mean == approx(1 / 4, abs=0.01)
    assert shared.uncertainty(samples=20000, seed=1).mean == approx(1 / 3, abs=0.01)


@pytest.mark.parametrize(
    ("expression", "value", "unit", "warning"),
    [
        (tag("exponential", use("p"), TIME), 1e-5, "hours-1", None),
        (tag("exponential", use("p", unit="years-1"), TIME), 0.0876, "years-1", "is converted"),
        (tag("exponential", use("p"), TIME), 10000, "fit", "is converted"),
        (tag("exponential", use("p"), TIME), tag("uniform-deviate", 0, 20000), "fit", "is converted"),
        (tag("exponential", 1e-5, use("p")), 1, "years", "is converted"),
        (tag("exponential", tag("div", use("p"), 8760), TIME), 0.0876, "years-1", "as written"),
        (use("p"), YEAR, "years-1", "as written"),
        (use("p"), YEAR, "hours-1", None),
        (tag("exponential", use("p"), TIME), 1e-5, "hours", "where a rate belongs"),
        (use("p"), YEAR, "demands", None),
    ],
)
def test_units(expression, value, unit, warning):
    model = relang.loads(one_event(expression, parameter("p", value, unit=unit)))
    assert model.failure_probability() == approx(YEAR)
    assert [warning in diagnostic.message for diagnostic in model.diagnostics] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("expression", "code"),
    [
        (tag("float", value="0,1"), "E0612"),
        (tag("float", value="NaN"), "E0612"),
        (tag("int", value="0.5"), "E0612"),
        (tag("exponential", 1e-5), "E0613"),
        (tag("periodic-test", 1, 2, 3, 4, 5, TIME), "E0613"),
        (tag("erf", 0.1), "E0610"),
        (tag("switch", TRUE, 0.1, 0.2), "E0610"),
        (use("lost"), "E0620"),
        (use("t", unit="years"), "E0622"),
        (tag("exponential", 1e-5, tag("system-mission-time", unit="years")), "E0622"),
        (tag("extern-function", name="f"), "E0630"),
        (tag("test-initiating-event", name="i"), "E0631"),
    ],
)
def test_faulty_expressions(expression, code):
    assert [fault.code for fault in faults(one_event(expression, parameter("t", 5, unit="hours")))] == [code]


def grouped(model, factors, *definitions, name="G", distribution=0.1):
    members = tag("members", *(tag("basic-event", name=member) for member in "xyz"))
    levels = (tag("factor", value, **({"level": level} if level else {})) for level, value in factors)
    group = tag(
        "define-CCF-group", members, tag("distribution", distribution), tag("factors", *levels), name=name, model=model
    )
    return document(gate("top", tag("and", *events("x y z"))), *definitions, outside=group)


def all_three(single, pair, triple):
    """The chance that three members all fail, from the chances of their common-cause events."""
    by_pairs = (1 - pair) ** 3 * single**3 + 3 * pair * (1 - pair) ** 2 * single + 3 * pair**2 * (1 - pair) + pair**3
    return triple + (1 - triple) * by_pairs


@pytest.mark.parametrize(
    ("model", "factors", "shares"),
    [
        ("beta-factor", [(None, 0.1)], (0.9, 0, 0.1)),
        ("beta-factor", [(2, 0.1)], (0.9, 0, 0.1)),
        ("MGL", [(3, 0.3), (2, 0.1)], (0.9, 0.035, 0.03)),
        ("MGL", [(None, 0.1), (None, 0.3)], (0.9, 0.035, 0.03)),
        ("alpha-factor", [(1, 0.8), (2, 0.15), (3, 0.05)], (0.8 / 1.25, 0.15 / 1.25, 0.15 / 1.25)),
        ("phi-factor", [(1, 0.8), (2, 0.15), (3, 0.05)], (0.8, 0.15, 0.05)),
    ],
)
def test_groups_share_out_the_probability(model, factors, shares):
    loaded = relang.loads(grouped(model, factors, name="top", distribution=tag("exponential", 1e-5, TIME)))
    for form in loaded, relang.loads(loaded.to_rel().text), relang.loads(loaded.to_openpsa().text):
        assert form.failure_probability() == approx(all_three(*(YEAR * share for share in shares)))


def test_a_member_may_also_be_defined_if_that_says_nothing_else():
    beta = [(None, 0.1)]
    model = relang.loads(grouped("beta-factor", beta, basic("x", tag("label", "Pump")), basic("y", 0.1)))
    assert model.failure_probability() == approx(all_three(0.09, 0, 0.01))
    assert 'x "Pump"' in model.to_rel().text
    assert [fault.code for fault in faults(grouped("beta-factor", beta, basic("x", 0.2)))] == ["E0623"]


@pytest.mark.parametrize("factors", [[(3, 0.3)], [(2, 0.1), (2, 0.2)], [(1, 0.9), (2, 0.1)], [(2, 0.1), (4, 0.1)], []])
def test_factors_must_fit_their_levels(factors):
    assert [fault.code for fault in faults(grouped("MGL", factors))] == ["E0624"]


def test_xftas_spellings():
    logic = tag("and", *events("a h"), tag("true"), tag("not", tag("false")))
    house = tag("define-house-event", tag("bool", value="true"), name="h")
    text = tag("open-psa", gate("top", logic), basic("a", tag("mul", 1e-5, tag("mission-time"))), house)
    assert relang.loads(text).failure_probability() == approx(0.0876)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (tag("periodic-test", 1e-4, 0, 1000, 500, TIME), 1 - math.exp(-0.876)),
        (tag("periodic-test", 1e-4, use("none"), 1000, 500, TIME), 1 - math.exp(-0.876)),
        (tag("periodic-test", 1e-4, 2e-4, 0, 1000, 500, 0.01, 10, 1, 0.9, 0.05, TIME), 0.622978),  # SCRAM's
        (tag("lognormal-deviate", 1e-3, 3, 0.5), 1e-3),
        (tag("lognormal-deviate", 1e-3, 3, 0.05), 1e-3),
    ],
)
def test_edges_that_scram_accepts(expression, expected):
    assert relang.loads(one_event(expression, parameter("none", 0))).failure_probability() == approx(expected, rel=1e-6)


def test_alpha_factors_are_normalised_with_a_warning():
    model = relang.loads(grouped("alpha-factor", [(1, 0.9), (2, 0.2), (3, 0.1)]))
    assert model.failure_probability() == approx(all_three(0.1 * 0.9 / 1.6, 0.1 * 0.2 / 1.6, 0.1 * 0.3 / 1.6))
    assert [each.code for each in model.diagnostics] == ["W1305"]


@pytest.mark.parametrize("time", [1000, 8760])
def test_a_factor_may_depend_on_time(time):
    text = grouped("MGL", [(2, tag("mul", 1e-5, TIME)), (3, 0.3)], distribution=tag("exponential", 1e-4, TIME))
    q, beta = 1 - math.exp(-1e-4 * time), 1e-5 * time
    for model in relang.loads(text), relang.loads(relang.loads(text).to_rel().text):
        assert model.failure_probability(time=time) == approx(
            all_three(q * (1 - beta), q * beta * 0.35, q * beta * 0.3)
        )


def test_one_warning_stands_for_many_of_its_kind():
    many = (basic(f"e{n}", tag("histogram", 0, tag("bin", 0.1, 1))) for n in range(30))
    (warning,) = relang.loads(document(*many)).diagnostics
    assert "29 more places" in warning.message
