"""What must hold of the answers of any model that was accepted, and of its conversions."""

import json
import math
import warnings
from contextlib import contextmanager

import relang
from hostile.reading import check_messages

SECONDS = 0.3
ROUNDING = 1e-9


@contextmanager
def asking():
    """A question may be refused, or run out of time. NumPy's warnings would reach the user, and are faults."""
    try:
        with warnings.catch_warnings(), relang.limited(seconds=SECONDS):
            warnings.simplefilter("error", RuntimeWarning)
            yield
    except relang.RelangError as error:
        check_messages(error.diagnostics)


def failure(model, **question):
    """None if there is no exact answer."""
    with asking():
        return model.failure_probability(**question)
    return None


def assert_same(first, second, rel_tol=1e-6):
    assert None in (first, second) or math.isclose(first, second, rel_tol=rel_tol, abs_tol=1e-12), (first, second)


def check_conversions(model, folder, time=8760):
    """Each format refuses the model, or else reads back with the same probability."""
    as_rel = relang.loads(model.to_rel().text)
    for top in dict.fromkeys([*model.gates[-1:], *(*model.gates, *model.events)[:1]]):
        if (expected := failure(model, top=top, time=time)) is None:
            continue
        assert 0 <= expected <= 1
        assert_same(failure(as_rel, top=top, time=time), expected, 1e-12)
        for ending, convert in (("xml", model.to_openpsa), ("dft", model.to_galileo)):
            text = None
            with asking():
                text = convert(top=top, **{"time": time} if ending == "xml" else {}).text
            if text and "<floor>" not in text:  # at a jump, the last digit of a float decides
                (path := folder / f"converted.{ending}").write_text(text, "utf-8")
                assert_same(failure(relang.load(path), time=time), expected)


def shown(result):
    assert str(result) and json.dumps(result.to_dict(), allow_nan=False)
    return result


def assert_chances(*values):
    assert all(value is None or 0 <= value <= 1 for value in values), values


def assert_pair(failed, working):
    assert_chances(failed, working)
    assert abs(failed + working - 1) < ROUNDING, (failed, working)


def probability(model, **question):
    failed = model.failure_probability(**question)
    assert_pair(failed, model.availability(**question))
    assert_same(model.failure_probability(top=question["top"], time=[0, question["time"]])[1], failed)
    ever = model.failure_probability(**question, first_failure=True)
    assert failed - 1e-7 <= ever <= 1, (failed, ever)


def simulation(model, **question):
    """The interval is widened until chance cannot explain a miss."""
    result = shown(model.probability(**question, method="simulation", samples=400, jobs=1))
    assert_pair(result.failure_probability, result.reliability)
    assert_chances(result.lower, result.upper)
    exact = model.failure_probability(**question)
    assert abs(exact - result.failure_probability) < 0.2 + 2 * (result.upper - result.lower), (exact, result)


def cut_sets(model, **question):
    for each, _ in zip(shown(model.cut_sets(**question)), range(20), strict=False):
        assert_chances(each.probability)


def cut_sequences(model, **question):
    shown(model.cut_sets(**question, ordered=True))


def mttf(model, top, time):
    assert (hours := model.mttf(top=top)) >= 0, hours
    # Markov's inequality.
    survival = 1 - model.failure_probability(top=top, time=time, first_failure=True)
    assert time == math.inf or hours * (1 + 1e-6) >= time * (survival - ROUNDING), (hours, survival)


def importance(model, **question):
    for each in (result := shown(model.importance(**question))):
        assert_chances(each.probability)
        assert result.measure != "probability" or not abs(each.birnbaum) > 1 + ROUNDING, each


def availability(model, **question):
    result = shown(model.availability_figures(**question))
    assert_pair(result.mean_unavailability, result.mean_availability)
    assert not result.failure_frequency < 0


def sequences(model, top, time):
    result = shown(model.sequences(time=time))
    for each in result.sequences:
        assert_chances(each.probability)
        assert each.frequency is None or each.frequency >= 0, each
    for each in result.outcomes:
        assert_chances(*each.given.values())


def requirements(model, **question):
    shown(model.requirements(**question))


def curve(model, top, time):
    shown(model.curve(top=top, until=time, points=3, samples=400, jobs=1))


QUESTIONS = [probability, simulation, cut_sets, cut_sequences, mttf, importance, availability, sequences, requirements]
QUESTIONS += [probability, simulation, curve]


def check_answer(pick, model, questions=QUESTIONS):
    top = pick([*reversed(model.gates), *model.events[:1]] or [None])
    with asking():
        pick(questions)(model, top=top, time=pick([1000, 1000, 1000, 8760, 1, 0, 1e9, math.inf]))
