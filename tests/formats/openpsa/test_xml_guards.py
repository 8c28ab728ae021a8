"""XML as people save it, inclusion of files, and what a file may not make the reader do."""

import os

import pytest
from openpsa import basic, document, events, faults, gate, one_event, tag
from pytest import approx
from running import run

import relang
from relang.formats.openpsa import documents, elements

TOP = gate("top", *events("a"))


def include(href, **attributes):
    return tag("xi:include", href=href, **{"xmlns:xi": "http://www.w3.org/2001/XInclude"}, **attributes)


@pytest.fixture
def saved(tmp_path):
    def save(name, text):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    return save


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [
        ("UTF-8", "utf-8-sig"),
        ("UTF-16", "utf-16"),
        ("UTF-8", "utf-16"),
        ("windows-1251", "cp1251"),
        ("UTF-16", "utf-8"),
    ],
)
def test_encodings(saved, declared, encoding):
    text = f'\n<?xml version="1.0" encoding="{declared}"?>\r\n<!DOCTYPE opsa-mef>' + document(basic("насос", 0.1))
    assert relang.load(saved("m.xml", text.encode(encoding))).events == ("насос",)


@pytest.mark.parametrize(
    ("text", "explanation"),
    [
        ("<opsa-mef><model-data></opsa-mef>", "<model-data> is not closed"),
        ("<opsa-mef>", "<opsa-mef> is not closed"),
        ("<opsa-mef name=“x”/>", "straight quotes"),
        ("<opsa-mef\u00a0name='x'/>", "special space"),
        ("<opsa-mef><label>a & b</label></opsa-mef>", "&amp;"),
        ("<html/>", "not <html>"),
    ],
)
def test_malformed_files(text, explanation):
    (fault,) = faults(text)
    assert explanation in str(fault)


def test_the_other_name_of_the_root():
    assert relang.loads(one_event(0.1).replace("opsa-mef", "open-psa")).failure_probability() == approx(0.1)


def test_entity_expansion_is_refused_at_the_first_declaration():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    (fault,) = faults(f'<!DOCTYPE opsa-mef [<!ENTITY e0 "x">{entities}]>' + document(tag("label", "&e12;")))
    assert (fault.code, "`e0`" in fault.message) == ("E0602", True)


@pytest.mark.parametrize(
    "doctype",
    [
        '[<!ENTITY x SYSTEM "{}">]',
        '[<!ENTITY % p SYSTEM "{}"> %p;]',
        'SYSTEM "{}"',
        '[<!ATTLIST float value CDATA "1">]',
    ],
)
def test_nothing_is_taken_from_a_dtd(saved, doctype):
    private = saved("private.dtd", '<!ENTITY x "12345">')
    text = f"<!DOCTYPE opsa-mef {doctype.format(private)}>" + one_event(tag("float", value="0.&x;1"))
    (fault,) = faults(saved("m.xml", text))
    assert fault.code == "E0602"
    assert "12345" not in str(fault)


def test_an_external_dtd_is_not_opened(saved):
    text = f'<!DOCTYPE opsa-mef SYSTEM "{saved("broken.dtd", "<<<")}">' + one_event(0.1)
    assert relang.load(saved("m.xml", text)).failure_probability() == approx(0.1)


@pytest.mark.parametrize(
    "element",
    [
        include("sub/my%20data.xml"),
        include("sub/my data.xml", xpointer="xpointer(/opsa-mef/*)"),
        include("sub/my data.xml", xpointer="xpointer(/opsa-mef/model-data/*[@name='a'])"),
        include("sub/my data.xml", xpointer="element(/1/1)"),
        tag("include", file="sub/my data.xml"),
    ],
)
def test_includes_are_relative_to_the_file_that_holds_them(saved, element):
    saved("sub/value.xml", tag("float", value=0.25))
    saved("sub/my data.xml", tag("opsa-mef", tag("model-data", basic("a", include("value.xml")))))
    assert relang.load(saved("m.xml", document(TOP, outside=element))).failure_probability() == 0.25


def test_a_fault_in_an_included_file_points_there(saved):
    data = saved("data.xml", "<model-data>\n" + basic("a", 7) + "</model-data>")
    (fault,) = faults(saved("m.xml", document(TOP, outside=include("data.xml"))))
    assert (fault.file, fault.line) == (str(data), 2)


@pytest.mark.parametrize(
    ("element", "explanation"),
    [
        (include("made-up-scheme://data.xml"), "only local files"),
        (include("missing.xml"), "no such file"),
        (include("."), "not an ordinary file"),
        (include("m.xml"), "include each other"),
        (include("data.xml", parse="text"), "`text`"),
        (include("data.xml", xpointer="xpointer(//*[count(//*)])"), "not understood"),
        (include("data.xml", xpointer="xpointer(/opsa-mef/*)"), "finds nothing"),
    ],
)
def test_includes_that_are_refused(saved, element, explanation):
    saved("data.xml", "<model-data/>")
    (fault,) = faults(saved("m.xml", document(TOP, outside=element)))
    assert explanation in fault.message


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes here")
def test_a_pipe_is_not_waited_for(saved, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert faults(saved("m.xml", document(outside=include("pipe"))))[0].code == "E0604"


@pytest.mark.parametrize(("fan_out", "levels"), [(10, 9), (1, 40)])
def test_includes_cannot_multiply_without_end(saved, monkeypatch, fan_out, levels):
    monkeypatch.setattr(documents, "MOST_INCLUDES", 100)
    for level in range(levels):
        saved(f"{level}.xml", tag("opsa-mef", include(f"{level + 1}.xml") * fan_out))
    outcome = run("check", saved(f"{levels}.xml", "<opsa-mef/>").with_name("0.xml"))
    assert (outcome.code, "E0952" in outcome.err + outcome.out) == (3, True)


def test_limits_on_size(saved, monkeypatch):
    monkeypatch.setattr(documents, "MOST_INCLUDED_BYTES", 100)
    saved("data.xml", "<model-data/>" + " " * 50)
    assert faults(saved("m.xml", document(outside=include("data.xml") * 2)))[0].code == "E0952"
    monkeypatch.setattr(elements, "MOST_ELEMENTS", 5)
    assert faults(one_event(0.1))[0].code == "E0950"


def test_reading_stops_when_there_are_more_faults_than_are_reported():
    assert len(faults(document("<x/>" * 50_000))) < 600


def test_nesting_works_up_to_the_limit_and_is_refused_beyond():
    def nested(depth):
        formula = "<not>" * depth + events("a")[0] + "</not>" * depth
        return document(gate("top", formula), basic("a", "<neg>" * depth + '<float value="0.1"/>' + "</neg>" * depth))

    model = relang.loads(nested(elements.DEEPEST - 4))
    for form in model, relang.loads(model.to_rel().text), relang.loads(model.to_openpsa().text):
        assert form.failure_probability() == approx(0.1)
    assert faults(nested(200_000))[0].code == "E0951"
