"""Gates, names and containers in Open-PSA files."""

from itertools import product
from math import prod

import pytest
from openpsa import basic, document, events, faults, gate, parameter, tag, use
from pytest import approx

import relang

CHANCES = {"a": 0.1, "b": 0.2, "c": 0.3, "d": 0.45}
DATA = [basic(name, chance) for name, chance in CHANCES.items()]


def by_enumeration(holds, names):
    chances = [CHANCES[name] for name in names.split()]
    states = filter(holds, product([False, True], repeat=len(chances)))
    return sum(prod(q if failed else 1 - q for q, failed in zip(chances, state, strict=True)) for state in states)


def probability(text, **question):
    return relang.loads(text).failure_probability(**question)


@pytest.mark.parametrize(
    ("connective", "attributes", "names", "holds"),
    [
        ("and", {}, "a b c", all),
        ("and", {}, "a", all),
        ("or", {}, "a b c", any),
        ("not", {}, "a", lambda s: not s[0]),
        ("nand", {}, "a b c", lambda s: not all(s)),
        ("nor", {}, "a b c", lambda s: not any(s)),
        ("xor", {}, "a b c", lambda s: s[0] ^ s[1] ^ s[2]),
        ("iff", {}, "a b", lambda s: s[0] == s[1]),
        ("iff", {}, "a b c", lambda s: (s[0] == s[1]) == s[2]),
        ("imply", {}, "a b", lambda s: not s[0] or s[1]),
        ("atleast", {"min": 2}, "a b c d", lambda s: sum(s) >= 2),
        ("atleast", {"min": 3}, "a b c d", lambda s: sum(s) >= 3),
        ("cardinality", {"min": 1, "max": 2}, "a b c d", lambda s: 1 <= sum(s) <= 2),
        ("cardinality", {"min": 0, "max": 1}, "a b c d", lambda s: sum(s) <= 1),
    ],
)
def test_connectives(connective, attributes, names, holds):
    text = document(gate("top", tag(connective, *events(names), **attributes)), *DATA)
    assert probability(text) == approx(by_enumeration(holds, names))


def test_houses_and_constants():
    formula = tag("and", tag("or", *events("a off")), *events("on"), tag("constant", value="true"))
    houses = tag("define-house-event", name="off"), tag("define-house-event", tag("constant", value=1), name="on")
    model = relang.loads(document(gate("top", formula), *houses, DATA[0]))
    assert model.failure_probability() == approx(0.1)
    assert model.with_values(off=True).failure_probability() == 1


def test_a_repeated_input_is_a_warning_in_or_and_an_error_in_a_vote():
    model = relang.loads(document(gate("top", tag("or", *events("a b a"))), *DATA[:2]))
    assert model.failure_probability() == approx(0.28)
    assert "`a`" in model.diagnostics[0].message
    assert faults(document(gate("top", tag("atleast", *events("a b a"), min=2)), *DATA[:2]))


def test_private_names_and_paths():
    inner = tag("define-component", gate("deep", *events("only")), name="D")
    parts = gate("g", tag("and", *events("a b"))), basic("a", 0.5), basic("only", 0.7), inner
    component = tag("define-component", *parts, name="C", role="private")
    model = relang.loads(document(gate("top", tag("and", *events("a C.g FT.C.D.deep"))), component, *DATA[:2]))
    assert set(model.events) == {"a", "b", "FT.C.a", "FT.C.only"}
    assert model.failure_probability() == approx(0.1 * 0.5 * 0.2 * 0.7)
    assert model.failure_probability(top="FT.C.g") == approx(0.5 * 0.2)


def test_a_typed_reference_passes_over_a_namesake_of_another_kind():
    parts = gate("g", tag("basic-event", name="b")), gate("b", *events("c"))
    text = document(gate("top", *events("C.g")), tag("define-component", *parts, name="C", role="private"), *DATA[1:3])
    assert probability(text, top="top") == approx(0.2)


def test_a_private_event_is_not_invented_again_outside_its_container():
    component = tag("define-component", basic("x", 0.5), name="C", role="private")
    (fault,) = faults(document(gate("top", tag("basic-event", name="x")), component))
    assert "FT.C.x" in fault.hint


@pytest.mark.parametrize("name", ["true", "time", "pi", "or", "gate", "h", "FIT", "n-1", "start", "насос"])
def test_names_that_mean_something_in_rel(name):
    as_event = document(gate("g", tag("or", *events(f"{name} b"))), basic(name, 0.1), DATA[1])
    as_parameter = document(gate("g", *events("a")), basic("a", tag("div", 1, use(name))), parameter(name, 4))
    for text, expected in (as_event, 0.28), (as_parameter, 0.25):
        model = relang.loads(text)
        for form in model, relang.loads(model.to_rel().text), relang.loads(model.to_openpsa().text):
            assert form.failure_probability() == approx(expected)


def test_a_parameter_may_share_an_events_name():
    model = relang.loads(document(gate("top", *events("a")), basic("a", use("a")), parameter("a", 0.3)))
    assert [warning.code for warning in model.diagnostics] == ["W0601"]
    assert model.with_values(a_param=0.4).failure_probability() == approx(0.4)


def test_files_use_each_others_names(tmp_path):
    (tmp_path / "tree.xml").write_text(document(gate("top", tag("and", *events("a b c Other.x")))))
    other = tag("define-fault-tree", basic("x", use("q"), role="private"), DATA[0], name="Other")
    (tmp_path / "data.xml").write_text(tag("opsa-mef", other))
    (tmp_path / "more.rel").write_text('import "table.csv"\nparam q = 0.5\nevent b: probability(0.2)')
    (tmp_path / "table.csv").write_text("name,probability\nc,0.3")
    model = relang.load(*(tmp_path / name for name in ("tree.xml", "data.xml", "more.rel")))
    assert model.failure_probability() == approx(0.1 * 0.2 * 0.3 * 0.5)
    assert not model.diagnostics


def test_undefined_basic_events_are_symbols():
    model = relang.loads(document(gate("top", tag("and", *events("a b")))))
    assert [warning.code for warning in model.diagnostics] == ["W0620"]
    assert model.cut_sets().count == 1
    with pytest.raises(relang.RelangError, match="`a` and `b`"):
        model.failure_probability()


@pytest.mark.parametrize(
    ("definition", "code", "named"),
    [
        (gate("top", tag("pand", *events("a b"))), "E0610", "<pand>"),
        (gate("top", tag("or", *events("a"), tag("event", name="b", negated="true"))), "E0610", "`negated`"),
        (gate("top", tag("atleast", *events("a b c"), min=1, max=2)), "E0610", "`max`"),
        (gate("top", tag("atleast", *events("a b c"))), "E0611", "`min`"),
        (gate("top", tag("atleast", *events("a b c"), min="1.5")), "E0612", "1.5"),
        (gate("top", tag("not", *events("a b"))), "E0613", "<not>"),
        (gate("top", tag("or")), "E0613", "<or>"),
        (gate("top", *events("a b")), "E0613", "one too many"),
        (gate("top"), "E0613", "`top`"),
        (gate("top", tag("gate", name="a")), "E0621", "`a`"),
        (gate("top", tag("event", name="a", type="house-event")), "E0621", "`a`"),
        (gate("top", tag("gate", name="lost")), "E0620", "`lost`"),
        (gate("top", *events("lost")), "E0620", "`lost`"),
        (basic("e", "0.1"), "E0610", "0.1"),
        (basic("e", 0.1, role="secret"), "E0612", "secret"),
        (basic("e`", 0.1), "E0612", "backtick"),
        (tag("define-markov-chain", name="m"), "E0610", "<define-markov-chain>"),
        (tag("define-extern-library", name="l", path="l"), "E0630", "<define-extern-library>"),
    ],
)
def test_what_is_not_understood_is_named(definition, code, named):
    (fault,) = faults(document(definition, *DATA))
    assert (fault.code, named in fault.message) == (code, True)


def test_faults_of_both_stages_come_together_at_their_places():
    text = "<opsa-mef>\n<!-- é -->" + gate("g", "<maybe/>") + "\n" + basic("a", 1.5) + gate("a", *events("g"))
    found = faults(text + "</opsa-mef>")
    assert (found[0].line, found[0].column, found[0].span.text) == (2, 33, "<maybe/>")
    assert [fault.line for fault in found] == [2, 3, 3]
