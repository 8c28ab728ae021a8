"""What pictures hold, in each format."""

import io
import os
import re
import subprocess
import sys

import pygraphviz
import pypdf
import pytest
from lxml import etree
from PIL import Image
from running import EXAMPLES, run

import relang
from relang.render import fonts

ROAD_TRIP = EXAMPLES / "road_trip.rel"


def texts(picture):
    return [node.text for node in etree.fromstring(picture.render("svg")).iter("{*}text")]


def after(words, name):
    """The probability on the first card of that name."""
    return next(word for word in words[words.index(name) :] if re.match("[QR] = ", word))


def test_a_fault_tree_shows_exact_probabilities_and_marks_repeats():
    words = texts(relang.load(ROAD_TRIP).draw())
    assert (after(words, "stranded"), after(words, "phone")) == ("Q = 0.1176", "Q = 0.316")  # not 0.1733 * 0.316
    assert [words.count(word) for word in ("AND", "OR", "2/5", "engine", "×2")] == [1, 3, 1, 2, 2]


def test_a_vote_counts_failures_in_a_tree_and_survivors_in_blocks():
    model = relang.loads("component p[1..4]: reliability(0.9)\nblock three = kofn(3, p[*])")
    assert {"3/4", "R = 0.9477"} <= set(texts(model.draw()))
    assert {"2/4", "Q = 0.0523"} <= set(texts(model.draw(style="tree")))


def test_what_needs_an_initiator_shows_its_frequency_and_no_probability_of_zero():
    model = relang.loads("event leak: frequency(2 /y)\nevent spark: probability(0.1)\ngate fire = leak and spark")
    assert {word for word in texts(model.draw()) if " = " in word} == {"f = 0.2 /y", "f = 2 /y", "Q = 0.1"}


def test_every_gate_has_a_symbol_of_its_own():
    forms = ["a and b", "a or b", "a xor b", "not a", "nand(a, b)", "nor(a, b)", "iff(a, b)", "imply(a, b)"]
    pictures = [
        relang.loads(f"event a, b\ngate g = {form}").draw().render() for form in [*forms, "between(1, 1, a, b)"]
    ]
    assert len({tuple(re.findall(b"<path .*", picture)) for picture in pictures}) == len(pictures)


def test_a_model_with_no_numbers_is_drawn_and_one_with_some_says_why_it_shows_none():
    bare = relang.loads("component a, b\nblock g = series(a, b)").draw()
    assert bare.warnings == () and {"a", "b"} <= set(texts(bare))
    partial = relang.loads("component a: reliability(0.9)\ncomponent b\nblock g = series(a, b)").draw()
    assert partial.warnings[0].startswith("drawn without probabilities: no failure data for `b`")


def test_a_network_is_a_graph_or_the_tree_of_its_cut_sets():
    model = relang.load(EXAMPLES / "bridge.rel")
    graph = pygraphviz.AGraph(string=model.draw().render("dot").decode())
    links = {tuple(end.attr["label"].split("\\n")[0] for end in edge) for edge in graph.edges()}
    assert len(links) == 10 and {("start", "north_pump"), ("tie", "south_filter"), ("north_filter", "end")} <= links
    tree = texts(model.draw(style="tree"))
    assert (tree.count("OR"), tree.count("AND"), tree.count("tie")) == (1, 4, 2)


def test_a_common_cause_member_shows_its_group_and_its_whole_probability():
    model = relang.loads("event a, b: probability(0.2)\ncommon_cause c(a, b): beta_factor(0.5)\ngate g = a and b")
    words = texts(model.draw())
    assert (words.count("common cause: c"), after(words, "a"), after(words, "g")) == (2, "Q = 0.19", "Q = 0.109")


def test_negation_cannot_be_forced_into_blocks_but_gets_a_tree_sheet(tmp_path):
    (path := tmp_path / "odd.rel").write_text("event a, b, c\ngate odd = a xor b\nblock all = series(odd, c)")
    refusal = run("draw", path, "--as", "blocks")
    assert refusal.code == 2 and "E0813" in refusal.err and "`xor`" in refusal.err and "odd.rel:2" in refusal.err
    picture = relang.load(path).draw()
    assert picture.sheets == 2 and "XOR" in texts(picture)


def test_depth_limits_the_levels():
    picture = relang.load(ROAD_TRIP).draw(depth=1)
    assert "car" in texts(picture) and "engine" not in texts(picture)
    assert "stops short at `car` and `phone`" in picture.warnings[0]


@pytest.mark.parametrize("style", ["tree", "blocks"])
@pytest.mark.parametrize(
    "text",
    [
        "event e[0..3000]\ngate g[0] = e[0]\nfor i in 1..3000 { gate g[i] = g[i-1] or e[i] }\ntop g[3000]",
        "event e[1..5000]\ngate g = and(e[*])",
        "event a, b\ngate g[0] = a\nfor i in 1..200 { gate g[i] = (g[i-1] or a) and (g[i-1] or b) }\ntop g[200]",
    ],
    ids=["deep", "wide", "doubling"],
)
def test_huge_models_give_bounded_pictures(text, style):
    picture = relang.loads(text).draw(style=style, sheets=3)
    assert picture.sheets == 3 and "stops short" in picture.warnings[0]
    assert all(scene.width < 1800 and scene.height < 2000 for scene in picture._scenes)


def test_a_long_gate_continues_until_every_input_is_drawn():
    picture = relang.loads("event e[1..30]\ngate g = or(e[*])").draw(columns=4)
    assert [word for word in texts(picture) if word.startswith("e[")] == [f"e[{n}]" for n in range(1, 31)]
    assert picture.warnings == ()
    pages = pypdf.PdfReader(io.BytesIO(picture.render("pdf"))).pages
    assert [len(page.annotations or ()) for page in pages] == [1, 1, 1, 0]  # the links of the transfers


def test_a_large_network_is_drawn_in_part_and_says_so():
    chain = "component c[1..99]\nblock n = network {\nstart -- c[1]\nc[99] -- end\nfor i in 1..98 { c[i] -- c[i+1] }\n}"
    picture = relang.loads(chain).draw(columns=4)
    assert "only part of the network `n`" in picture.warnings[0]
    assert "only 24 of its 100 links" in " ".join(texts(picture))


def test_labels_come_out_as_typed_in_svg_and_dot(awkward):
    labels, text = awkward
    picture = relang.loads(text).draw()
    assert set(labels) <= set(texts(picture))
    drawn = pygraphviz.AGraph(string=picture.render("dot").decode()).draw(format="svg", prog="dot")
    assert set(labels) <= {node.text for node in etree.fromstring(drawn).iter("{*}text")}


def test_a_missing_glyph_is_a_warning_where_fonts_matter(tmp_path):
    picture = relang.loads('event a "\U0010fff0"\ngate g = a').draw()
    assert picture.save(tmp_path / "g.svg") == ()
    assert all("U+10FFF0" in picture.save(tmp_path / name)[0] for name in ("g.png", "g.pdf"))


@pytest.mark.parametrize("text", ["a few short words " * 4, "no_spaces_in_this_name" * 3, "冷却水泵" * 9, "W" * 50])
def test_wrapping_fits_and_loses_nothing(text):
    lines = fonts.wrap(text, 100, 11)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert all(fonts.text_width(line, 11) <= 100 for line in lines)
    assert fonts.wrap(text, 100, 11, most=2)[1].endswith("…")


@pytest.mark.parametrize("form", ["svg", "png", "pdf", "dot"])
def test_the_command_writes_each_format_alike_every_time(tmp_path, form):
    assert run("draw", ROAD_TRIP, "-o", tmp_path / f"trip.{form}") == (0, "", "")
    assert (tmp_path / f"trip.{form}").read_bytes() == relang.load(ROAD_TRIP).draw().render(form)


def test_a_png_holds_the_shapes_of_the_svg():
    picture = relang.load(ROAD_TRIP).draw()
    image, root = Image.open(io.BytesIO(picture.render("png"))).convert("RGB"), etree.fromstring(picture.render())
    assert image.width == 2 * float(root.get("width"))
    mark = next(node for node in root.iter("{*}text") if node.text == "×2")
    assert image.getpixel((2 * float(mark.get("x")), 2 * float(mark.get("y")) + 14)) == (0xFF, 0xED, 0xC7)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        (["-o", "x.jpg"], "E0810"),
        (["-o", "x.png", "--format", "svg"], "E0811"),
        (["--columns", "3"], "E0812"),
        (["--sheets", "0"], "E0812"),
        (["--depth", "0"], "E0812"),
        (["-o", "nowhere/x.svg"], "E0801"),
    ],
)
def test_bad_requests_are_refused_and_write_nothing(tmp_path, monkeypatch, options, code):
    monkeypatch.chdir(tmp_path)
    outcome = run("draw", ROAD_TRIP, *options)
    assert (outcome.code, code in outcome.err, list(tmp_path.iterdir())) == (2, True, [])


def test_a_home_that_cannot_be_written_draws_no_complaint(tmp_path):
    (tmp_path / "file").touch()
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("XDG_", "MPL"))}
    command = [sys.executable, "-m", "relang", "draw", ROAD_TRIP, "-o", tmp_path / "trip.svg"]
    done = subprocess.run(command, env=environment | {"HOME": str(tmp_path / "file")}, capture_output=True, check=True)
    assert done.stderr == b""
