import hashlib
import os
import unicodedata

import pytest

import relang
from relang.formats.loading import read_files
from relang.semantics.elaborate import elaborate, examine
from relang.syntax import bounds

MODEL = 'mission 10 h\ncomponent kühler "Kühler": reliability(0.9)  # °C\nblock s = series(\n\tkühler,\n)\n'
XML = """<opsa-mef><model-data>
<define-basic-event name="x"><float value="0.25"/></define-basic-event>
</model-data></opsa-mef>"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write


def faults(*paths):
    return [(each.code, each.file, each.line) for each in examine(read_files(paths)).diagnostics]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_however_it_was_saved(write, encoding, line_end):
    model = relang.load(write("m.rel", MODEL.replace("\n", line_end).encode(encoding)))
    assert (model.events, model.reliability()) == (("kühler",), 0.9)
    assert [(each.code, each.line) for each in model.diagnostics] == [("W0001", 2)] * (encoding == "cp1252")


def test_a_code_page_in_comments_alone_raises_no_doubt(write):
    assert faults(write("m.rel", "event a  # 20 °C".encode("cp1252"))) == []


def test_composed_and_decomposed_accents_are_one_name(write):
    half = MODEL.index("block")
    assert relang.load(write("m.rel", MODEL[:half] + unicodedata.normalize("NFD", MODEL[half:]))).reliability() == 0.9


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (bytes(range(256)) * 9, "E0002"),
        (b"PK\x03\x04abc", "E0002"),
        (b"{\\rtf1 event a}", "E0002"),
        (b"\xff\xfea\0b", "E0003"),
    ],
)
def test_what_is_not_text(write, content, code):
    assert faults(write("m.rel", content)) == [(code, None, None)]


def test_imports_are_relative_to_the_importer_and_count_once(write):
    write("lib/a.rel", 'import "shared.rel"\nblock a = series(bus)\ncomponent idle')
    write("lib/b.rel", 'import "../lib/shared.rel"\nimport "data.xml"\nimport "parts.csv"\nblock b = parallel(x, fan)')
    write("lib/shared.rel", "component bus: reliability(0.9)")
    write("lib/data.xml", XML)
    write("lib/parts.csv", "name,reliability\nfan,0.8\n")
    model = relang.load(
        write("m.rel", 'import "lib/a.rel"\nimport "lib\\b.rel"\nblock s = series(a, b)'), "lib/shared.rel"
    )
    assert model.reliability() == pytest.approx(0.9 * (1 - 0.25 * 0.2))
    assert model.diagnostics == ()


def test_the_importer_s_top_and_mission_come_first(write):
    write("lib.rel", "mission 1 h\nevent a\ngate g = a\ngate other = a\ntop g")
    own = elaborate(read_files([write("m.rel", 'import "lib.rel"\nmission 2 h\ngate h = g')]))
    bare = elaborate(read_files([write("n.rel", 'import "lib.rel"')]))
    assert (own.tops, own.mission.value) == ((own.names["h"],), 2)
    assert (bare.tops, bare.mission.value) == ((bare.names["g"],), 1)


def test_imports_that_disagree_on_the_mission(write):
    names = [write("a.rel", "mission 1 d"), write("b.rel", "mission 24 h"), write("c.rel", "mission 1 h")]
    assert faults(write("m.rel", "".join(f'import "{name}"\n' for name in names))) == [("E0408", "c.rel", 1)]


def test_a_cycle_of_imports(write):
    write("b.rel", '\nimport "a.rel"')
    (fault,) = examine(read_files([write("a.rel", 'import "b.rel"')])).diagnostics
    assert str(fault).startswith("b.rel:2:8: error[E0501]: the imports form a cycle: a.rel -> b.rel -> a.rel")


@pytest.mark.parametrize("path", ["missing.rel", ".", "-", "", "a\0b"])
def test_an_import_that_cannot_be_read_leaves_no_unknown_names(path, write):
    with pytest.raises(relang.RelangError) as caught:
        relang.loads(f'import "{path}"\ngate g = from_there')
    assert [(each.code, each.line) for each in caught.value.diagnostics] == [("E0001", 1)]


def test_a_near_file_name_is_suggested(write):
    write("pumps.rel", "")
    assert examine(read_files(["pump.rel"])).diagnostics[0].hint == "did you mean `pumps.rel`?"


def test_faults_come_file_by_file(write):
    write("lib.rel", "event a: probability(2)")
    assert faults(write("m.rel", 'import "lib.rel"\n\ngate g = b')) == [("E0203", "m.rel", 3), ("E0735", "lib.rel", 1)]


def test_unsaved_buffers_take_the_place_of_files(write):
    write("lib.rel", "event saved")
    inputs = read_files(["new.rel"], {os.path.abspath("lib.rel"): "event unsaved", "new.rel": 'import "lib.rel"'})
    assert list(elaborate(inputs).names) == ["unsaved"]


def test_xml_is_told_by_its_content_and_digests_are_of_the_bytes(write):
    data = XML.encode("utf-16")
    inputs = read_files([write("tree.txt", data)])
    assert list(elaborate(inputs).names) == ["x"]
    assert inputs.digests == {"tree.txt": hashlib.sha256(data).hexdigest()}


def test_text_is_not_decoded_again_by_what_it_declares():
    text = '<?xml version="1.0" encoding="ISO-8859-1"?>' + XML.replace('"x"', '"ü"')
    assert relang.loads(text).events == ("ü",)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.dft", "toplevel a; a prob=0.25;"),
        ("m.json", '{"toplevel": 0, "nodes": [{"data": {"id": 0, "name": "a", "type": "be", '
                   '"distribution": "probability", "prob": 0.25}}]}'),
        ("m.ftp", "G + A\nENDTREE\nPROCESS G\nIMPORT\n0.25 A\n"),
    ],
)  # fmt: skip
def test_a_file_of_too_many_words_is_refused_before_it_is_read(tmp_path, monkeypatch, name, text):
    (tmp_path / name).write_text(text)
    assert relang.load(tmp_path / name).failure_probability() == 0.25
    monkeypatch.setattr(bounds, "TOKENS", 4)
    with pytest.raises(relang.LimitError, match="more than 4 words"):
        relang.load(tmp_path / name)
