"""Fault trees for Galileo, Storm's JSON and FTREX. Most of them are sound."""

import json

from hostile.choices import rarely, some

NAMES = ["T", "a", "G0", "x y", "1", "top", "time", "a.b", "x[1]", "é", "`", "a_forced", "T_top", "and", "", "\\", "-a"]
NUMBERS = ["0", "1", "-1", "2", "1e308", "1e999", "1e-320", "nan", "inf", "p", "2*p", "1/0", "(1-p)", "p^p", "9" * 30]
KINDS = ["and", "or", "vot", "pand", "por", "wsp", "spare", "fdep", "pdep", "seq", "mutex"]
ATTRIBUTES = ["lambda", "dorm", "prob", "phases", "repair", "shape", "rate", "mean", "stddev", "cov", "res", "repl"]
GALILEO_WORDS = [
    *NAMES, *NUMBERS, *KINDS, *(f" {each}=" for each in ATTRIBUTES), "toplevel", "param p;", "2of3", "vot2",
    "pand-excl", "por<=", "csp", "rdep", "interval=", "//", "/*", "*/", "“", ";\n", "pdep=0.5",
]  # fmt: skip
JSON_WORDS = [
    *(f'"{each}"' for each in (*NAMES, *NUMBERS, *KINDS, *ATTRIBUTES, "be", "compound", "erlang", "const", "weibull")),
    '"failed":true,', '"transient":true,', '"inclusive":false,', '"parameters":["p"],', "null", "[]", "{}", "\\ud800",
    "\\u0000", "\\n", "NaN",
]  # fmt: skip
FTREX_WORDS = [
    *NAMES,
    *NUMBERS,
    "ENDTREE\n",
    "PROCESS ",
    "IMPORT\n",
    "LIMIT ",
    " I\n",
    " * ",
    " + ",
    " -",
    "\n  ",
    "\n*",
]


def dynamic_tree(pick):
    """Nodes as (name, kind, children, attributes). The last is the top."""

    def number(*usual):
        return rarely(pick, pick(usual), NUMBERS, 40)

    def attributes():
        rate = {"lambda": number("1e-4", "2e-4", "0"), "dorm": number("0", "1", "0.5")}
        others = [
            {**rate, "phases": number("2")},
            {**rate, "repair": number("1e-2")},
            {"shape": number("2"), "rate": number("9000")},
            {"mean": number("9"), "stddev": number("1")},
            {**rate, pick(ATTRIBUTES): number("1")},
        ]
        return rarely(pick, pick([rate, rate, rate, {"prob": number("0.3", "1", "0")}]), others, 8)

    nodes = [(rarely(pick, name, NAMES, 40), "be", [], attributes()) for name in "abcd"]
    for place in range(pick([0, 1, 2, 3, 4]), -1, -1):
        kind = pick(KINDS if place else KINDS[:7])
        usable = [name for name, each, _, _ in nodes if each not in KINDS[7:]]
        children = some(pick, rarely(pick, usable[::-1], [NAMES[:3], [each[0] for each in nodes]], 20))
        value = {"vot": number("1", "2"), "pdep": number("0.4", "1", "0")}.get(kind, pick([True, True, False]))
        nodes.append((rarely(pick, f"G{place}", NAMES, 40), kind, children, value))
    return nodes


def galileo(nodes):
    lines = ["param p;", f'toplevel "{nodes[-1][0]}";']
    for name, kind, children, value in nodes:
        if kind == "be":
            kind = " ".join(f"{key}={each}" for key, each in value.items())
        elif kind in ("vot", "pdep"):
            kind += "=" * (kind == "pdep") + value
        elif kind in ("pand", "por") and not value:
            kind += "-excl"
        lines.append(" ".join([f'"{name}"', kind, *(f'"{child}"' for child in children)]) + ";")
    return "\n".join(lines)


def storm_json(nodes):
    def data(name, kind, children, value):
        if kind != "be":
            key = {"vot": "voting", "pdep": "probability"}.get(kind, "inclusive")
            return {"children": children, key: value}
        signs = {"phases": "erlang", "shape": "weibull", "mean": "lognormal", "prob": "probability"}
        distribution = next((signs[key] for key in value if key in signs), "exponential")
        return {"distribution": distribution} | {key.replace("lambda", "rate"): each for key, each in value.items()}

    listed = [{"data": {"id": node[0], "name": node[0], "type": node[1], **data(*node)}} for node in nodes]
    return json.dumps({"toplevel": nodes[-1][0], "parameters": ["p"], "nodes": listed}, separators=(",", ":"))


def ftrex(pick):
    def odd(name):
        return rarely(pick, name, NAMES, 50)

    names, lines = ["A", "B", "C", "D-1"], []
    for place in range(pick([1, 2, 3])):
        inputs = (rarely(pick, "", ["-", "\n  "], 5) + odd(name) for name in some(pick, names[::-1]))
        lines.append(f"{odd(f'G{place}')} {rarely(pick, pick('*+2'), NUMBERS)} {' '.join(inputs)}")
        names.append(f"G{place}")
    lines += ["ENDTREE", f"PROCESS {' '.join(map(odd, some(pick, names[::-1], [1, 1, 2, 0])))}", "IMPORT"]
    for name in some(pick, names[:4], [4, 4, 3]):
        lines.append(
            f"  {rarely(pick, '1.0E-01', NUMBERS, 16)} {odd(name)}{rarely(pick, '', [' I', ' I', ' I', ' X'], 8)}"
        )
    return pick(["\n", "\r\n"]).join([*lines, pick(["", "LIMIT 1E-9", "* end", "IMPORT", "\x1a"])])
