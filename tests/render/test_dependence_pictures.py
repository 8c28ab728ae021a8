"""Pictures of spares, order, dependencies and Markov blocks."""

import io
import math

import pygraphviz
import pypdf
import pytest
from lxml import etree
from PIL import Image

import relang

PLANT = """
component main, pump[1..3], a, b, storm, other
component diesel: exponential(1e-3 /h, dormancy = 0.1, fail_to_start = 2 %)
param rate = 1e-4 /h
markov array "Five disks" {
  state ok, degraded, lost
  ok -> degraded at 5 * rate
  degraded -> ok at 1 / 8 h
  degraded -> lost at 4 * rate
}
dependency surge "Lightning" (a, main): triggered(by = storm, chance = 0.3)
dependency load(pump[*]): load_sharing()
block supply = standby(main, diesel)
block rival = standby(other, diesel)
block pumps = standby(pump[*], need = 2)
gate ordered = pand(b, a)
gate all = or(supply, ordered, por(a, b), ever(b, from = 10 h, until = 50 h), array.lost)
top all
"""


def placed(picture):
    nodes = etree.fromstring(picture.render("svg")).iter("{*}text")
    return [(node.text, float(node.get("x")), float(node.get("y"))) for node in nodes]


def texts(picture):
    return [text for text, _, _ in placed(picture)]


def test_a_tree_names_its_gates_and_what_their_inputs_do():
    words = set(texts(relang.loads(PLANT).draw()))
    assert {"SPARE", "in use", "spare 1", "PAND", "POR", "EVER", "from 10 h", "until 50 h"} <= words
    assert {"dormancy: 0.1", "fails to start: 0.02", "triggered by storm"} <= words


def test_what_bears_on_the_subject_is_stated_and_the_rest_is_not():
    words = texts(relang.loads(PLANT).draw(top="supply"))
    assert "surge (Lightning): triggered(by = storm, chance = 0.3) for a and main" in words
    assert "rival, which is not drawn, has diesel on standby" in words
    assert not any("load" in word for word in words)


def test_the_inputs_of_a_wide_priority_gate_stay_in_order():
    model = relang.loads("event e[1..9], x, y\ngate late = x or y\ngate g = pand(e[*], late)")
    spots = {text: (y, x) for text, x, y in placed(model.draw(columns=6))}
    assert sorted(["late", "e[1]", "e[9]"], key=spots.get) == ["e[1]", "e[9]", "late"]


def test_standby_is_a_block_diagram_but_order_is_not():
    model = relang.loads(PLANT)
    assert {"Reliability block diagram", "2/3"} <= set(texts(model.draw(top="pumps")))
    graph = pygraphviz.AGraph(string=model.draw(top="pumps").render("dot").decode())
    assert [edge.attr["label"] for edge in graph.edges() if edge.attr["label"]] == ["in use", "in use", "spare 1"]
    with pytest.raises(relang.QueryError, match="`pand`, which a block diagram cannot show"):
        model.draw(top="ordered", style="blocks")


def test_a_markov_block_is_drawn_by_its_name_and_beside_logic_that_uses_it():
    model = relang.loads(PLANT)
    assert (model.draw(top="array").sheets, model.draw().sheets) == (1, 2)
    assert "`array`" in model.draw(sheets=1).warnings[-1]
    graph = pygraphviz.AGraph(string=model.draw(top="array").render("dot").decode())
    name = lambda node: graph.get_node(node).attr["label"].split("\\n")[0]  # noqa: E731
    assert {(name(edge[0]), name(edge[1]), edge.attr["label"]) for edge in graph.edges() if edge.attr["label"]} == {
        ("array.ok", "array.degraded", "0.0005 /h"),
        ("array.degraded", "array.ok", "0.125 /h"),
        ("array.degraded", "array.lost", "0.0004 /h"),
    }
    with pytest.raises(relang.QueryError, match="E1410"):
        model.draw(top="array", style="tree")


def test_a_lone_markov_block_needs_no_top_and_a_symbolic_rate_is_shown_as_written():
    model = relang.loads("param wear\nmarkov m { state up, down; up -> down at 2 * wear }")
    assert {"State diagram", "up", "down", "2 * wear"} <= set(texts(model.draw()))


def test_a_long_chain_is_cut_short_with_a_warning():
    picture = relang.loads("markov m { state s[0..99]; for i in 1..99 { s[i-1] -> s[i] at 1 /h } }").draw(columns=4)
    assert "only part of the Markov block `m`" in picture.warnings[-1]
    assert "s[0]" in texts(picture) and "s[99]" not in texts(picture)


def test_figures_take_the_dependence_into_account():
    cold_pair = relang.loads("component a, b: exponential(1 /h)\ngate g = spare(a, b)").draw(time=1)
    both, first = f"Q = {1 - 2 * math.exp(-1):.4g}", f"Q = {1 - math.exp(-1):.4g}"
    assert [word for word in texts(cold_pair) if word.startswith("Q =")] == [both, first, both]
    repaired = relang.loads("markov m { state up, down; up -> down at 1 /h; down -> up at 3 /h }").draw(time=math.inf)
    assert {"P = 0.75", "P = 0.25"} <= set(texts(repaired))


def test_every_format_holds_them():
    picture = relang.loads(PLANT).draw()
    pages = [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(picture.render("pdf"))).pages]
    assert "PAND" in pages[0] and "0.125 /h" in pages[1]
    assert Image.open(io.BytesIO(picture.render("png"))).width > 1000
    pygraphviz.AGraph(string=picture.render("dot").decode()).layout("dot")
