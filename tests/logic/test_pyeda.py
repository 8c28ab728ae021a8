import sys
from unittest import mock

import brute_force
import models
import pytest
from hypothesis import given
from hypothesis import strategies as st
from running import EXAMPLES, run

import relang
from relang.logic.pyeda import minimisation

pyeda = pytest.importorskip("pyeda.inter")

SMALL = st.one_of(
    models.trees(coherent=True, most_events=6), models.trees(most_events=6), models.networks(most_events=6)
)


def in_this_process():
    """Small models need no child process, and hundreds of those would be slow."""
    from relang.logic.pyeda.espresso import minimised_cover

    def minimise(terms, negate=False, prime=False):
        return minimised_cover(terms.terms, terms.root, negate, prime)

    return mock.patch.object(minimisation, "minimise", minimise)


def assert_same_function(expression, case, symbols):
    for failed in brute_force.subsets(case.chances):
        point = {variable: symbols[str(variable)] in failed for variable in expression.support}
        assert expression.restrict(point).simplify().is_one() == case.fails(failed)


@given(SMALL, st.booleans())
def test_pyeda_agrees_with_the_kernel_and_with_brute_force(case, prime):
    model = relang.loads(case.text)
    for find, expected in [(model.cut_sets, brute_force.cut_sets), (model.path_sets, brute_force.path_sets)]:
        with in_this_process():
            second = find(engine="pyeda", prime=prime)
        first = find(prime=prime)
        assert {s.members: s.probability for s in second} == {s.members: s.probability for s in first}
        assert (second.by_order, second.warnings) == (first.by_order, first.warnings)
        assert prime or {frozenset(s.members) for s in second} == expected(case)


@given(SMALL)
def test_the_expression_and_its_text_are_the_failure_condition(case):
    model = relang.loads(case.text)
    logic = model.logic()
    assert_same_function(model.expression(), case, logic.symbols)
    assert_same_function(pyeda.expr(logic.expression), case, logic.symbols)


@pytest.mark.parametrize(
    ("gate", "expected"),
    [
        ("(a and b) or (a and not b) or (a and c)", "a"),
        ("(a or b) and (a or not c)", "Or(a, And(b, ~c))"),
        ("a and b and (a or c)", "And(a, b)"),
        ("(a or b) and not (a or b or c)", "0"),
        ("a or b or not (a and c)", "1"),
    ],
)
def test_minimising(gate, expected):
    assert relang.loads(f"event a, b, c\ngate g = {gate}").logic(minimize=True).expression == expected


def test_awkward_names_get_distinct_symbols_that_pyeda_reads():
    model = relang.loads(
        "event Or, P-1, P_1, `4 kV`, 泵, 阀, x[1..2]\ngate g = and(Or, P-1, P_1, `4 kV`, 泵, 阀, x[*])"
    )
    logic = model.logic()
    assert sorted(logic.symbols[str(variable)] for variable in pyeda.expr(logic.expression).support) == sorted(
        model.events
    )


def test_past_its_limit_pyeda_stops_and_names_the_native_engine(tmp_path):
    path = tmp_path / "many.rel"
    path.write_text("event e[1..60]\ngate half = atleast(30, e[*])")
    outcome = run("cutsets", path, "--engine", "pyeda", "--time-limit", "0.5")
    assert outcome.code == 3
    assert "--engine native" in outcome.err


def test_a_missing_pyeda_is_named():
    with mock.patch.dict(sys.modules, pyeda=None):
        outcome = run("cutsets", EXAMPLES / "three_paths.rel", "--engine", "pyeda")
    assert outcome.code == 2
    assert "PyEDA, which is not installed" in outcome.err
