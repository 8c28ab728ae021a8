"""The errors, formulas, number formats, comments and text boxes of an OpenDocument spreadsheet."""

from __future__ import annotations

import io
import re
from collections.abc import Mapping
from itertools import product
from xml.etree.ElementTree import Element, iterparse

from relang.formats.table.cells import NEVER_CALCULATED, Remark
from relang.formats.table.workbook.survey import Place, Survey, Tally, local

_SHOWN_NUMBER = re.compile(r"[-−+(]?[\d.,'’\s]*\d(?:[eE][-+]?\d+)?\)?")


def survey_ods(parts: Mapping[str, bytes], tally: Tally) -> dict[str, Survey]:
    surveys: dict[str, Survey] = {}
    survey, row = Survey(), 0
    for event, element in iterparse(io.BytesIO(parts["content.xml"]), ("start", "end")):
        tag = local(element.tag)
        if (event, tag) == ("start", "table"):
            name = _attributes(element).get("name", "")
            tally.start(name)
            survey, row = surveys.setdefault(name, Survey()), 0
        elif (event, tag) == ("end", "shapes") and (text := _paragraphs(element)):
            survey.remarks.append(Remark("a text box", text))
        elif (event, tag) == ("end", "table-row"):
            rows = range(row, row + int(_attributes(element).get("number-rows-repeated", 1)))
            _survey_row(element, rows, survey, tally)
            row = rows.stop
            element.clear()
    return surveys


def _survey_row(row: Element, rows: range, survey: Survey, tally: Tally) -> None:
    columns = range(0)
    for cell in row:
        attributes = _attributes(cell)
        columns = range(columns.stop, columns.stop + int(attributes.get("number-columns-repeated", 1)))
        _take_remarks(cell, (rows.start, columns.start), survey)
        kind = attributes.get("value-type")  # LibreOffice's own comes last, and knows of errors
        shown = " ".join("".join(child.itertext()) for child in cell if local(child.tag) == "p")
        if not (kind or shown or "formula" in attributes):
            continue
        count = len(rows) * len(columns)
        spaces = sum(int(_attributes(each).get("c", 1)) for each in cell.iter() if local(each.tag) == "s")
        tally.add((rows.stop - 1, columns.stop - 1), count, count * (len(shown) + spaces))
        words = _SHOWN_NUMBER.sub("", shown, count=1).strip() if kind == "float" else ""
        suffix = "%" if kind == "percentage" else '"%"' if words == "%" else words
        for place in product(rows, columns):
            if "formula" in attributes:
                survey.formulas.add(place)
            if kind == "error" or not (kind or shown):
                survey.errors[place] = shown or NEVER_CALCULATED
            elif suffix:
                survey.suffixes[place] = suffix


def _take_remarks(cell: Element, place: Place, survey: Survey) -> None:
    for child in cell:
        if local(child.tag) == "annotation":
            survey.comment(place, _paragraphs(child))
        elif local(child.tag) != "p" and (text := _paragraphs(child)):
            survey.remarks.append(Remark("a text box", text))


def _paragraphs(element: Element) -> str:
    return " ".join("".join(each.itertext()) for each in element.iter() if local(each.tag) == "p").strip()


def _attributes(element: Element) -> dict[str, str]:
    return {local(key): value for key, value in element.items()}
