"""Well-formed Open-PSA files, made of the format's own words."""

from hostile.choices import rarely
from relang.formats.openpsa.vocabulary import BUILT_INS, DEVIATES, GROUP_MODELS, OPERANDS, OTHER_LAYERS

NUMBERS = ["0.1", "0.5", "1", "2", "1e-4", "100", "0", "-1", "1e308", "1e-320", "0.95"]
NAMES = ["a", "b", "c", "p", "q", "g", "C.a", "FT.b", "true", "h", "a-b", "é", "x y", "a_rate"]
CONNECTIVES = [
    "and",
    "or",
    "not",
    "xor",
    "nand",
    "nor",
    "iff",
    "imply",
    'atleast min="2"',
    'cardinality min="1" max="2"',
]
UNITS = ["", "", "", ' unit="hours"', ' unit="years-1"', ' unit="fit"']
COUNTS = {
    **{tag: [least, most or 2] for tag, (least, most) in OPERANDS.items() if tag != "switch"},
    **{tag: [len(form) + 1 for form in forms] for tag, (_, forms) in BUILT_INS.items()},
    **{tag: [len(form) for form in forms] for tag, forms in DEVIATES.items()},
}
WORDS = [
    *COUNTS, *CONNECTIVES, *OTHER_LAYERS, *GROUP_MODELS, *UNITS, *NUMBERS, "switch", "case", "histogram", "bin",
    '<include file="model.xml"/>', ' xpointer="element(/1)"', ' role="private"', "define-component", "<![CDATA[", "]]>",
    "<!--", "-->", '<!DOCTYPE a SYSTEM "a">', "&amp;", "&#10;", "relang-top", "relang-mission-hours", "utf-7", "idna",
]  # fmt: skip


def element(head, *parts):
    return f"<{head}>{''.join(parts)}</{head.split()[0]}>"


def fault_trees(pick):
    """Mostly sound, so that the later stages are reached."""

    def expression(depth):
        kind = pick(["float", "float", "p", "q", "time", *["call", "call", "call", "pairs"] * (depth > 0)])
        if kind == "call":
            tag = pick(list(COUNTS))
            return element(tag, *(expression(depth - 1) for _ in range(pick(COUNTS[tag]))))
        if kind == "pairs":
            first, *pair = (expression(depth - 1) for _ in range(3))
            return pick(
                [element("switch", element("case", *pair), first), element("histogram", first, element("bin", *pair))]
            )
        if kind == "float":
            return f'<float value="{pick(NUMBERS)}"/>'
        return "<system-mission-time/>" if kind == "time" else f'<parameter name="{kind}"/>'

    def formula(depth):
        if depth == 0 or pick([True, False]):
            return f'<{pick(["event", "event", "basic-event"])} name="{rarely(pick, pick("ab"), NAMES, 8)}"/>'
        head = pick(CONNECTIVES)
        return element(head, *(formula(depth - 1) for _ in range(1 if head == "not" else 2)))

    def definition(depth):
        head = f'name="{pick(NAMES)}"' + pick(["", ' role="private"'])
        kind = pick(["gate", "basic-event", "house-event", "parameter", "CCF-group", "other", *["component"] * depth])
        if kind == "CCF-group":
            members = element("members", *(f'<basic-event name="{pick(NAMES)}"/>' for _ in range(2)))
            factors = (element("factor", expression(0)) for _ in range(pick([1, 2])))
            parts = members, element("distribution", expression(1)), *factors
            return element(f'define-CCF-group {head} model="{pick(list(GROUP_MODELS))}"', *parts)
        if kind == "other":
            return element(f"{pick(list(OTHER_LAYERS))} {head}", element("hypothesis", formula(1)))
        if kind == "component":
            return element('define-component name="C" role="private"', definition(depth - 1), definition(depth - 1))
        body = "" if kind == "house-event" else formula(1) if kind == "gate" else expression(1)
        return element(f"define-{kind} {head}", pick(["", '<label>&lt; " \\</label>', "<!-- a\nb -->"]), body)

    return element(
        "opsa-mef",
        element(
            'define-fault-tree name="FT"',
            element('define-gate name="top"', formula(2)),
            element('define-basic-event name="a"', expression(2)),
            element('define-basic-event name="b"', '<float value="0.3"/>'),
            element(f'define-parameter name="p"{pick(UNITS)}', f'<float value="{pick(NUMBERS)}"/>'),
            element(f'define-parameter name="q"{pick(UNITS)}', expression(1).replace('"q"', '"p"')),
            *(definition(1) for _ in range(pick([0, 0, 1, 2]))),
        ),
    )
