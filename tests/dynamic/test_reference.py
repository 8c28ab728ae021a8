"""The reference itself, held to closed forms; and the random models, to the language."""

from math import exp, expm1, inf

import pytest
from dynamic_models import KINDS, NEGATING, random_case
from naive_chain import Dependency, Event, Gate, Group, Markov, Model, Reference

import relang

A, B = Event("a", 1), Event("b", 2)
AB = ("a", "b")
MENDED = (Event("a", 1, repair=4), Event("b", 1, repair=4))
Q1, Q2, Q3 = -expm1(-1), -expm1(-2), -expm1(-3)
IN_ORDER = Q2 - 2 / 3 * Q3  # a and then b, by 1 h


def reference(operator, events=(A, B), *dependencies, inputs=AB, groups=(), **options):
    return Reference(Model("g", events, (Gate("g", operator, inputs, **options),), dependencies, groups=groups))


@pytest.mark.parametrize(
    ("chain", "expected"),
    [
        (reference("standby"), 1 - 2 * exp(-1) + exp(-2)),
        (reference("standby", (A, B._replace(dormancy=1))), Q1 * Q2),
        (reference("standby", (A, Event("b", 1, phases=2))), 1 - 2.5 * exp(-1)),
        (reference("standby", (A, Event("b", 1, fail_to_start=0.2))), 1 - 1.8 * exp(-1)),
        (reference("standby", (Event("a", at_start=0.3), Event("b", 0, fail_to_start=0.2))), 0.06),
        (reference("standby", k=2), Q3),
        (reference("pand"), IN_ORDER),
        (reference("por"), Q3 / 3),
        (reference("pand", (Event("a", at_start=0.5), Event("b", at_start=0.4))), 0.2),
        (reference("pand", (Event("a", at_start=0.5), Event("b", at_start=0.4)), ties=False), 0),
        (reference("ever", MENDED, inputs=("a",), window=(0, 0.5)), -expm1(-0.5)),
        (reference("ever", MENDED, inputs=("a",), window=(0.5, inf)), 1 - (0.8 + 0.2 * exp(-2.5)) * exp(-0.5)),
        (reference("pand", (A, Event("b", 0)), Dependency("triggered", ("b",), "a", 0.3), ties=False), 0.3 * Q1),
        (reference("and", (A, B), Dependency("stressed", ("b",), "a", 0)), Q1 * Q2 - IN_ORDER),
        (reference("and", (A, Event("b", 1)), Dependency("load_sharing", AB)), 1 - 3 * exp(-2)),
        (reference("and", (A, Event("b", 1, phases=2)), Dependency("in_sequence", AB)), 1 - 2.5 * exp(-1)),
        (reference("or", (A, B), Dependency("exclusive", AB), inputs=("b",)), 2 / 3 * Q3),
        (reference("and", (A, B), Dependency("transient", ("b",), "g")), 1 - 2 * exp(-1) + exp(-2)),
        (reference("or", (A, Event("b", 1)), groups=(Group(AB, {1: 0.75, 2: 0.25}),)), -expm1(-1.75)),
        (Reference(Model("y", (), markovs=(Markov(("x", "y"), (("x", "y", 1), ("y", "x", 2))),))), Q3 / 3),
    ],
)
def test_the_probability_at_one_hour(chain, expected):
    assert chain.probability(1) == pytest.approx(expected, rel=1e-12)


def test_a_repaired_pair():
    pair, down = reference("and", MENDED), -0.2 * expm1(-5)
    assert pair.probability(inf) == pytest.approx(0.04)
    assert pair.frequency(1) == pytest.approx(2 * down * (1 - down))
    assert pair.mean_frequency(inf) == pytest.approx(0.32)
    assert pair.mttf() == pytest.approx((3 + 4) / 2)
    assert reference("pand", MENDED).probability(inf) == pytest.approx(0.02)
    assert reference("or", MENDED).first_failure(1) == pytest.approx(Q2)


def test_a_cold_pair_with_one_crew():
    pair = reference("standby", MENDED, Dependency("repair_crews", AB))
    assert pair.probability(inf) == pytest.approx(1 / 21)
    assert pair.mttf() == pytest.approx(2 + 4)


def test_what_may_never_fail():
    chain = reference("pand")
    assert (chain.mttf(), chain.probability(inf)) == (inf, pytest.approx(1 / 3))
    assert chain.mean_frequency(2) == pytest.approx(chain.probability(2) / 2)


def test_the_random_models_are_sound_and_have_every_construct():
    texts = [random_case(seed).text for seed in range(150)]
    for text in texts:
        relang.loads(text)
    words = [
        "standby",
        "need = 2",
        "pand",
        "por",
        "ties",
        "until",
        "markov",
        "template",
        "network",
        "gamma",
        "on_demand",
    ]
    words += ["dormancy", "fail_to_start", "probability", "beta_factor", *KINDS, *NEGATING[:2]]
    assert [word for word in words if not any(word in text for text in texts)] == []
