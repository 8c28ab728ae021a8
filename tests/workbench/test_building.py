"""Models built in Chromium through the picture and its forms, without touching the text."""

import math

import pytest
from running import EXAMPLES

import relang
from relang.editing.formatter.formatting import format_bytes

ROAD_TRIP = """\
event engine "Engine dies": probability(10 %)
event tyre[1..5] "Puncture": probability(10 %)
event signal: probability(5 %)
event battery: probability(20 %)

gate stranded "Stranded on the road" = and(car, phone)
gate car = or(engine, tyres)
gate tyres = atleast(2, tyre[*])
gate phone = or(signal, power)
gate power = or(battery, engine)
"""


def percent(value):
    return {"Probability": str(value), "Unit_of_Probability": "%"}


def test_the_road_trip(open_bench):
    bench = open_bench()
    bench.form("Fault tree", Name="stranded", Label="Stranded on the road", Kind="and")
    bench.form("Add gate", Name="car")
    bench.form("Add event", Name="engine", Label="Engine dies", **percent(10))
    bench.form("Add gate", Name="tyres", Kind="atleast", How_many_must_fail="2")
    bench.form("Add event", Name="tyre", Label="Puncture", Copies="5", **percent(10))
    bench.pick("stranded")
    bench.form("Add gate", Name="phone")
    bench.form("Add event", Name="signal", **percent(5))
    bench.form("Add gate", Name="power")
    bench.form("Add event", Name="battery", **percent(20))
    bench.form("Use existing", Use="engine")
    assert bench.probability == "0.117595"
    saved = bench.save()
    assert saved.decode() == ROAD_TRIP and format_bytes(saved, "model.rel") == saved
    shades = [float(bench.spot(name).get_attribute("fill-opacity")) for name in ("engine", "signal")]
    assert shades[0] > 10 * shades[1] > 0
    assert bench.page.inner_text("#cutSets li").split() == ["engine", "0.1"]


def test_the_bridge(open_bench):
    bench = open_bench()
    bench.form("Network", Name="supply")
    for origin, name in (("start", "a"), ("a", "c"), ("start", "b"), ("b", "d")):
        bench.pick(origin)
        bench.form("Link to", Name=name, Reliability="0.9")
    for tail, head in (("c", "end"), ("d", "end"), ("a", "d")):
        bench.drag(tail, head)
    bench.pick("a → d")
    bench.form("Put a part on it", Name="tie", Reliability="0.9")
    bench.drag("b", "tie")
    bench.drag("tie", "c")
    p = 0.9
    assert float(bench.probability) == pytest.approx(1 - (2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5), rel=1e-5)
    saved = bench.save()
    assert format_bytes(saved, "model.rel") == saved and not relang.loads(saved.decode()).diagnostics
    assert "  a -> tie -> d\n" in saved.decode()


def test_a_block_diagram_with_units_a_mission_and_a_requirement(open_bench):
    bench = open_bench()
    bench.form("Block diagram")
    bench.form("Add part", Name="pump", Law="exponential", Rate_given_as="mttf", MTTF="2", Unit_of_MTTF="y")
    bench.page.wait_for_selector("#mission.wanted")
    bench.change(Unit_of_Mission_time="y", Mission_time="1")
    bench.form("In series", Name="sensor", Law="reliability", Reliability="0.9")
    bench.form("In a vote", Name="other", Copies="2", Reliability="0.9", How_many_must_work="2")
    bench.pick("pump")
    bench.form("In parallel", Label="Hand pump", Reliability="0.5")
    works = (1 - 0.5 * (1 - math.exp(-0.5))) * (3 * 0.9**2 - 2 * 0.9**3)
    assert float(bench.probability) == pytest.approx(1 - works, rel=1e-5)
    assert bench.page.inner_text("#curve figcaption") == f"{1 - works:.4g} at 1 y"
    bench.page.press("#canvas", "Escape")
    bench.form("Add a requirement", Limit="10 %")
    assert bench.page.inner_text("#requirements .chip") == "fails"
    bench.pick("hand_pump")
    bench.form("On standby", Name="spare", Reliability="0.5")
    works = (1 - 0.25 * (1 - math.exp(-0.5))) * (3 * 0.9**2 - 2 * 0.9**3)
    assert float(bench.probability) == pytest.approx(1 - works, rel=1e-5)
    assert "series(parallel(pump, standby(hand_pump, spare)), kofn(2, sensor, other[*]))" in bench.text


def test_path_sets_and_examples_are_offered_for_a_new_file(open_bench):
    bench = open_bench()
    bench.form("Path sets", Components="A 0.9\nB, 80 %\nC\t0.7", Path_sets="A B\nA, C")
    assert float(bench.probability) == pytest.approx(1 - 0.9 * (1 - 0.2 * 0.3))
    bench.press("Undo")
    with bench.editing():
        bench.press("Road trip")
    assert (bench.text, bench.probability) == ((EXAMPLES / "road_trip.rel").read_text(), "0.117595")


def test_changing_moving_and_deleting_undo_to_the_same_bytes(open_bench):
    original = b"\xef\xbb\xbf" + (EXAMPLES / "road_trip.rel").read_bytes().replace(b"\n", b"\r\n", 9)
    bench = open_bench(original)
    bench.pick("engine")
    bench.change(Name="motor")
    bench.change(Probability="20")
    bench.drag("signal", "car")
    bench.pick("power")
    bench.change(Kind="and")
    bench.pick("tyres")
    with bench.editing():
        bench.press("Delete")
    assert float(bench.probability) == pytest.approx(0.2 * 0.2)
    changed = bench.save()
    assert b"tyre" not in changed and changed.count(b"#") == 3 and changed.startswith(original[:200])
    for _ in range(5):
        bench.press("Undo")
    assert bench.page.is_disabled("#undo") and bench.save() == original
    for _ in range(5):
        bench.press("Redo")
    assert bench.save() == changed


def test_a_refusal_stays_in_its_dialog_and_changes_nothing(open_bench):
    bench = open_bench(ROAD_TRIP)
    bench.pick("car")
    bench.press("Add event")
    for fields, words in (
        ({"Name": "engine", "Probability": "0.1"}, "is taken"),
        ({"Name": "x", "Probability": "7"}, "0 to 1"),
    ):
        bench.fill("dialog", fields)
        bench.page.click("dialog [type=submit]")
        bench.page.wait_for_selector(f"dialog .fault:has-text('{words}')")
    assert bench.text == ROAD_TRIP


def test_changing_a_law_keeps_what_else_was_said_of_the_part(open_bench):
    bench = open_bench("mission 1 y\nevent a: exponential(2 /y, enabler = true)\ngate g = or(a)\n")
    bench.pick("a")
    bench.change(Rate="3")
    assert "exponential(3 /y, enabler = true)" in bench.text
    bench.change(Law="repairable", Repair_rate="0.1")
    assert "repairable(rate = 3 /y, repair_rate = 0.1 /h, enabler = true)" in bench.text


def test_the_keyboard_is_enough(open_bench):
    bench = open_bench(ROAD_TRIP)
    keys = bench.page.keyboard
    for key in (
        "F6",
        "ArrowDown",
        "ArrowDown",
        "ArrowRight",
        "Enter",
        "Enter",
        *"storm",
        *["Tab"] * 4,
        *"0.5",
        "Enter",
    ):
        keys.press(key)
    bench.page.wait_for_selector("dialog", state="detached")
    assert "gate phone = or(signal, power, storm)" in bench.text
    for key in ("Escape", "/", *"sig", "Enter"):
        keys.press(key)
    bench.page.wait_for_selector("#inspector h2:text-is('signal')")
    with bench.editing():
        keys.press("Delete")
    keys.press("Control+s")
    bench.page.wait_for_selector("#save-state:text-is('Saved')")
    assert "signal" not in bench.served.path.read_text()
