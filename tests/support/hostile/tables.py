"""Tables of components: with odd cells, and with one number in many spellings."""

import math

from hostile.choices import rarely, some

HEADINGS = [
    "rate (FIT)", "probability", "rate", "mttf", "law", "unit", "reliability (%)", "label", "MTTF (years)", "R", "Q",
    "notes", "λ (10⁻⁶/h)", "Down (d)", "Qty", "MTTF (D)", "rate per demand", "name", "",
]  # fmt: skip
NAMES = ["a[1..2]", "`a`", "P-101", "Total", "x y", "a", "1", "time", "a.b", "a_unit", "a[0]", "a[2..1]", "`", "é", ""]
CELLS = [
    "0.5", "2", "", "0,5", "1.234", "1,234.5", "1 000", "98 %", "2e-5 /h", "1e999", "1e-999", "5 y", "FIT", " ", '"',
    "0", 'a"b', "é", "²", "٣", "weibull(2; 1 y)", "weibull(2, 1 y)", "exponential(1e-4)", "f(", "# x",
    "per 10^6 h", "-1", "n/a", "#DIV/0!", "2024-05-01", "8:30", "1×10^-6", "10^999 h", "per 0 h", "100%",
    "a\nb", "frequency(1 /y)", "ppm", "9" * 40,
]  # fmt: skip
KEYS = ["mttr", "quantity", "unit", "rate", "mttf", "name", "label", "reliability", "probability", "law", "sheet"]
WORDS = [*HEADINGS, *NAMES, *CELLS, "sep=;\n", "\t", "|", "\r\n", "\ufeff"]


def odd_table(pick, cells=CELLS):
    """Its rows, and the options of its `import`."""
    headings = ["name", *some(pick, HEADINGS, [1, 1, 2, 3])]
    rows = [[pick(WORDS)] for _ in range(pick([0, 0, 0, 1]))] + [headings]
    for name in "abc"[: pick([1, 2, 3])]:
        width = rarely(pick, len(headings) - 1, range(5))
        rows.append([rarely(pick, name, NAMES, 4), *(pick([*cells[:3], pick(cells)]) for _ in range(width))])
    keys = some(pick, KEYS, [0, 0, 1, 2])
    return rows, ", ".join(f'{key} = "{rarely(pick, pick(headings), ["FIT", "y", "%", "S", "-"], 4)}"' for key in keys)


def known_table(pick):
    """Its rows, its options, and the probability that `a` has failed after 1000 h."""
    heading, unit, scale = pick(
        [
            *(("rate", *each) for each in [("/h", 1), ("FIT", 1e-9), ("1/yr", 1 / 8760), ("per 10^6 h", 1e-6)]),
            *(("λ", *each) for each in [("FPMH", 1e-6), ("10⁻⁶/h", 1e-6), ("per 1000 hours", 1e-3), ("/min", 60)]),
            *(("MTTF", *each) for each in [("h", 1), ("years", 8760), ("10^3 h", 1e3), ("days", 24), ("Jahre", 8760)]),
            *(("probability", *each) for each in [("%", 0.01), ("ppm", 1e-6), ("x10^-3", 1e-3)]),
        ]
    )
    mark, group = pick([(".", ""), (",", ""), (".", ","), (",", "."), (",", " "), (".", "'"), (",", "\u202f")])

    def spelt(value):
        return format(value, pick([",", ",", ",.3f", ".5E"])).translate({ord("."): mark, ord(","): group})

    value, other = (pick([2, 0.5, 1.234, 1234, 12.5, 1234.5, 0.125, 1_234_000, 100]) for _ in range(2))
    place = pick(["heading", "cell", "column", "row", "import"])
    rows = [["name", f"{heading} ({unit})" if place == "heading" else heading, "unit" * (place == "column")]]
    rows += [["", unit, ""]] * (place == "row")
    for name, each in [("a", value), ("b", other)][: pick([1, 2])]:
        rows.append([name, spelt(each) + f" {unit}" * (place == "cell"), unit * (place == "column")])
    number = value * scale
    chance = number if heading == "probability" else -math.expm1(-1000 * (1 / number if heading == "MTTF" else number))
    return rows, f'unit = "{unit}"' * (place == "import"), chance


def as_text(pick, rows):
    """The bytes, and the ending of the file."""
    delimiter, encoding, ending = pick(
        [(";", "utf-8", "csv"), (",", "utf-8-sig", "csv"), ("\t", "utf-16", "txt"), ("|", "utf-8", "csv")]
    )

    def quoted(cell):
        return '"' + cell.replace('"', '""') + '"' if {delimiter, '"', "\n"} & set(cell) else cell

    return pick(["\n", "\r\n"]).join(delimiter.join(map(quoted, row)) for row in rows).encode(encoding), ending
