"""The errors, formulas, number formats, comments and text boxes of an Excel workbook."""

from __future__ import annotations

import io
import posixpath
import re
from collections.abc import Iterator, Mapping
from xml.etree.ElementTree import Element, fromstring, iterparse

from relang.formats.table.cells import NEVER_CALCULATED, Remark
from relang.formats.table.workbook.survey import Place, Survey, Tally, local

_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}


def survey_xlsx(parts: Mapping[str, bytes], tally: Tally) -> dict[str, Survey]:
    suffixes = _format_suffixes(parts.get("xl/styles.xml"))
    lengths = [len(_text(item)) for item in _elements(parts.get("xl/sharedStrings.xml"), "si")]
    targets = _targets(parts, "xl/workbook.xml")
    surveys = {}
    for sheet in _elements(parts["xl/workbook.xml"], "sheet"):
        path = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        tally.start(sheet.attrib["name"])
        survey = surveys[sheet.attrib["name"]] = _survey(parts.get(path), suffixes, lengths, tally)
        for attached in map(parts.get, _targets(parts, path).values()):
            for element in _elements(attached, "comment", "txBody"):
                if local(element.tag) == "comment":
                    survey.comment(_place(element.attrib["ref"]), _text(element))
                elif text := _text(element):
                    survey.remarks.append(Remark("a text box", text))
    return surveys


def _survey(sheet: bytes | None, suffixes: list[str], lengths: list[int], tally: Tally) -> Survey:
    survey, row = Survey(), -1
    for element in _elements(sheet, "row", "oddHeader", "oddFooter"):
        if local(element.tag) != "row":
            # Codes stand for the font, the page number and the like. LibreOffice writes `Page &P` unasked.
            if text := re.sub(r'&"[^"]*"|(?:Page )?&P|&K\w{6}|&\d+|&[A-Z]', " ", element.text or "").strip():
                survey.remarks.append(Remark("the page's header or footer", text))
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            row, column = place = _place(cell.attrib["r"]) if "r" in cell.attrib else (row, column + 1)
            inside = {local(child.tag): child.text or "" for child in cell}
            if not inside:
                continue
            value, kind, style = inside.get("v", ""), cell.get("t"), int(cell.get("s", 0))
            tally.add(place, 1, lengths[int(value)] if kind == "s" and value else 0)
            if "f" in inside:
                survey.formulas.add(place)
            if kind == "e" or ("f" in inside and not value and (kind != "str" or "v" not in inside)):
                survey.errors[place] = value or NEVER_CALCULATED
            elif style < len(suffixes) and suffixes[style]:
                survey.suffixes[place] = suffixes[style]
    return survey


def _format_suffixes(styles: bytes | None) -> list[str]:
    """For each style, the literal text in its format for positive numbers. A quoted `%` is kept in its quotes."""
    codes = _BUILT_IN_PERCENT | {
        each.get("numFmtId"): each.get("formatCode", "") for each in _elements(styles, "numFmt")
    }
    suffixes = []
    for style in (style for group in _elements(styles, "cellXfs") for style in group):
        tokens = re.findall(r'"[^"]*"|[\\_*].|\[[^\]]*\]|.', codes.get(style.get("numFmtId"), ""))
        tokens = tokens[: tokens.index(";")] if ";" in tokens else tokens
        words = "".join(token.strip('"\\') for token in tokens if token[0] in '"\\' or token == "/").strip()
        suffixes.append("%" if "%" in tokens else '"%"' if words == "%" else words)
    return suffixes


def _targets(parts: Mapping[str, bytes], path: str) -> dict[str, str]:
    """The parts that one refers to, by their ids."""
    folder, base = posixpath.split(path)
    listed = parts.get(f"{folder}/_rels/{base}.rels")
    return {
        each.attrib["Id"]: posixpath.normpath(posixpath.join("/", folder, each.attrib["Target"]))[1:]
        for each in (fromstring(listed) if listed else ())
    }


def _elements(part: bytes | None, *names: str) -> Iterator[Element]:
    """Each is emptied after use, so that a long sheet takes little memory."""
    for _, element in iterparse(io.BytesIO(part)) if part else ():
        if local(element.tag) in names:
            yield element
            element.clear()


def _text(element: Element) -> str:
    return "".join(each.text or "" for each in element.iter() if local(each.tag) == "t")


def _place(address: str) -> Place:
    letters = address.rstrip("0123456789")
    column = 0
    for letter in letters.upper()[:8]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(address[len(letters) :]) - 1, column - 1
