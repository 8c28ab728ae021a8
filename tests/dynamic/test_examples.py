"""The examples with dependence, against values worked out without relang."""

import math
from itertools import product
from pathlib import Path

import mpmath
from pytest import approx

import relang

EXAMPLES = Path(__file__).parents[2] / "examples"


def load(name):
    model = relang.load(EXAMPLES / f"{name}.rel")
    assert model.requirements().holds
    return model


def test_the_hospital_outlasts_one_stop_if_the_spare_starts():
    stops = 2 * 8e-4 * 72
    expected = 0.999 * math.exp(-2e-5 * 72) * math.exp(-stops) * (1 + 0.98 * stops)
    assert load("hospital").reliability() == approx(expected, rel=1e-12)


def test_both_models_of_the_disk_array_are_one_birth_and_death_chain():
    with mpmath.workdps(40):
        rate, repair = mpmath.mpf("0.02") / 8760, mpmath.mpf(1) / 36
        rates = mpmath.zeros(4)
        stay = mttf = 0
        for out in range(3):
            rates[out, out + 1] = (8 - out) * rate
            if out:
                rates[out, out - 1] = repair
            rates[out, out] = -sum(rates[out, :])
            stay = (1 + repair * stay) / rates[out, out + 1]  # the mean time until one more disk is out
            mttf += stay
        lost = float(mpmath.expm(rates * 5 * 8760)[0, 3])
    model = load("disk_array")
    for top in ("data_loss", "vault"):
        assert model.probability(top=top, first_failure=True).failure_probability == approx(lost, rel=1e-9)
        assert float(model.formula("mttf", top=top)) == approx(float(mttf), rel=1e-12)


def test_the_flight_by_the_phase_in_which_each_part_fails():
    def by_phase(rate):
        failed = [-math.expm1(-rate * end) for end in (0, 0.1, 7.5, 8)] + [1]
        return [(phase, failed[phase + 1] - failed[phase]) for phase in range(4)]

    expected = 0
    for case in product(*map(by_phase, [1e-5, 1e-5, 1e-4, 1e-4, 5e-5, 5e-5])):
        (left, right, left_generator, right_generator, *pumps), weights = zip(*case, strict=True)
        no_power = max(min(left, left_generator), min(right, right_generator))
        if min(left, right) == 0 or no_power <= 1 or min(max(left, right), max(pumps)) <= 2:
            expected += math.prod(weights)
    assert load("flight").failure_probability() == approx(expected, rel=1e-9)


def test_the_spare_tyre_must_be_sound_at_the_first_puncture():
    age = 2.5e-3 * 40
    tyres = 1 - math.exp(-4 * age) * (1 + 0.95 * 4 * -math.expm1(-0.1 * age) / 0.1)
    engine = -math.expm1(-2.5e-3 * 40)
    expected = engine + (1 - engine) * tyres * (1 - 0.8 * 0.95)
    assert load("spare_tyre").failure_probability() == approx(expected, rel=1e-12)
