"""Workbooks, written part by part so that their cells can be odder than a spreadsheet would make them."""

import io
import re
import zipfile
from xml.sax.saxutils import escape

from hostile import tables

NUMBERS = ["0.5", "2", "0", "-1", "1e308", "1e999", "NaN", "1e-320", "60", "2958466", "99999999999", "", "x"]
FORMATS = ["0.00", "0%", "h:mm", "[h]:mm", "d-mmm", '0" FIT"', '0"%"', '0.0,," Mh"', "0\\h;0", "# ?/?", "[", '"']
# Beside text, a cell is (kind, value, detail).
CELLS = [
    *(("float", value, 0) for value in NUMBERS[:2]), "", *tables.CELLS,
    *(("float", value, style) for value in NUMBERS for style in (0, 2, 3, 4, 5)),
    *(("float", "2", style) for style in range(len(FORMATS) + 2)),
    *((kind, value, 0) for kind in ("formula", "boolean", "error", "shared") for value in ("0", "1", "", "#N/A", "-1")),
    *(("date", value, 0) for value in ("2024-05-01", "0000-00-00", "2024-05-01T25:61:00", "99999-01-01")),
    *(("time", value, 0) for value in ("PT8H30M0S", "PT99999999999H0M0S", "-PT1H0M0S", "P1D", f"PT{'9' * 400}H0M0S")),
    *(("repeated", value, 0) for value in ("2", "0", "-1", "16385", "99999999999")),
]  # fmt: skip
WORDS = [
    *NUMBERS, "<row/>", "<c/>", "<f/>", ' r="XFD1048576"', ' r="A0"', ' r="1"', ' s="-1"', ' t="s"', ' t="e"', "&#0;",
    ' table:number-rows-repeated="-1"', ' table:number-rows-repeated="999999"', '<text:s text:c="999999999999"/>',
    "<table:covered-table-cell/>", "<office:annotation><text:p>per year</text:p></office:annotation>", "_x000D_",
    '<dimension ref="A1:XFD1048576"/>', '<dimension ref="B2:A1"/>', '<?xml version="1.0" encoding="x"?>',
    "<!--", "4294967296",
]  # fmt: skip

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATED = f"{_SCHEMAS}/officeDocument/2006/relationships"
_OASIS = " ".join(
    f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"' for each in ("office", "table", "text")
)


def zipped(parts, compression=zipfile.ZIP_STORED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return stream.getvalue()


def _relationships(kind, target):
    return (
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
        f'<Relationship Id="r1" Type="{_RELATED}/{kind}" Target="{target}"/></Relationships>'
    )


def xlsx(rows):
    def cell(each, place):
        if isinstance(each, str):
            return f'<c r="{place}" t="inlineStr"><is><t>{escape(each)}</t></is></c>'
        kind, value, style = each
        if kind == "repeated":
            return f'<c r="{re.sub("[0-9]+", value, place)}"><v>2</v></c>'
        letter = {"boolean": "b", "error": "e", "shared": "s", "date": "d", "time": "d"}.get(kind, "n")
        return f'<c r="{place}" t="{letter}" s="{style}">{"<f>1/2</f>" * (kind == "formula")}<v>{value}</v></c>'

    body = "".join(
        f'<row r="{number}">{"".join(cell(each, f"{chr(65 + k)}{number}") for k, each in enumerate(row))}</row>'
        for number, row in enumerate(rows, 1)
    )
    codes = "".join(
        f'<numFmt numFmtId="{164 + k}" formatCode="{code.replace(chr(34), "&quot;")}"/>'
        for k, code in enumerate(FORMATS)
    )
    styles = "".join(f'<xf numFmtId="{k}"/>' for k in (0, *range(164, 164 + len(FORMATS))))
    sheets = '<sheets><sheet name="S" sheetId="1" r:id="r1"/></sheets>'
    return {
        "xl/worksheets/sheet1.xml": f"<worksheet {_MAIN}><sheetData>{body}</sheetData></worksheet>",
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATED}">{sheets}</workbook>',
        "xl/styles.xml": f"<styleSheet {_MAIN}><numFmts>{codes}</numFmts><cellXfs>{styles}</cellXfs></styleSheet>",
        "xl/sharedStrings.xml": f"<sst {_MAIN}><si><t>0.5</t></si></sst>",
        "xl/_rels/workbook.xml.rels": _relationships("worksheet", "worksheets/sheet1.xml"),
        "_rels/.rels": _relationships("officeDocument", "xl/workbook.xml"),
    }


def ods(rows):
    def cell(each):
        kind, value, style = ("string", escape(each), 0) if isinstance(each, str) else each
        typed = {
            "float": f'"{"percentage" if style == 2 else "float"}" office:value="{value}"',
            "formula": f'"float" office:value="{value}" table:formula="of:=1/2"',
            "repeated": f'"float" office:value="2" table:number-columns-repeated="{value}"',
            **{each: f'"{each}" office:{each}-value="{value}"' for each in ("boolean", "date", "time")},
        }.get(kind, '"string"')
        shown = f"<text:p>{value}{' FIT' * (style == 6)}</text:p>"
        return f"<table:table-cell office:value-type={typed}>{shown}</table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    table = f'<table:table table:name="S">{body}</table:table>'
    sheet = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    return {
        "content.xml": f"<office:document-content {_OASIS}>{sheet}</office:document-content>",
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
    }
