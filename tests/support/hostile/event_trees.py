"""Open-PSA's event trees, alignments and substitutions. Most of the files are sound."""

from hostile.choices import rarely, some
from hostile.openpsa import element


def named(tag, name):
    return f'<{tag} name="{name}"/>'


def event_trees(pick):
    def odd(name):
        return rarely(pick, name, ["a", "g", "h", "I", "S0", "T", "F", "B", "R", "none", "x y", ""], 60)

    def define(kind, name, *parts, more=""):
        return element(f'define-{kind} name="{odd(name)}"{more}', *parts)

    def use(tag, *names):
        return named(tag, odd(pick(names)))

    def number():
        return rarely(pick, pick(["0.5", "0.25"]), ["0", "1", "2", "-1", "1e-320", "1e999", "nan", "0.7501", " .5"])

    def truth():
        return f'<constant value="{pick(["true", "false"])}"/>'

    def formula():
        events = [named("basic-event", odd(name)) for name in some(pick, "abc", [2])]
        simple = pick([events[0], use("gate", "g"), use("event", "a", "h", "g")])
        return pick([simple, element("not", simple), element(pick(["and", "or", "xor"]), *events)])

    def test():
        state = f'<test-functional-event name="{odd(pick("FG"))}" state="{pick(["up", "down"])}"/>'
        tests = [state, use("test-initiating-event", "I", "J"), element("not", state), '<bool value="true"/>']
        return pick([*tests, element("gt", use("parameter", "p"), '<float value="0.3"/>')])

    def expression():
        value = f'<float value="{number()}"/>'
        return pick([value, use("parameter", "p"), element("ite", test(), value, '<float value="0.1"/>')])

    def setting():
        direction = rarely(pick, "", [' direction="forward"', ' direction="both"'], 20)
        return element(f'set-house-event name="{odd("h")}"{direction}', truth())

    def instructions(depth, rules=("R",)):
        forms = [
            lambda: element("collect-formula", formula()),
            lambda: element("collect-expression", expression()),
            setting,
            *[lambda: use("rule", *rules)] * bool(rules),
            *[lambda: element("if", test(), *(block(depth - 1, rules) for _ in range(pick([1, 2]))))] * depth,
        ]
        return "".join(pick(forms)() for _ in range(pick([0, 1, 1, 2])))

    def block(depth, rules):
        return element("block", instructions(depth, rules))

    def onward(asked, ends):
        if not asked or not pick([0, 1, 1]):
            return instructions(1) + use(*pick(ends))
        states = rarely(pick, ["up", "down"], [["up"], ["up", "up"], ["up", "down", "1"], []])
        paths = (element(f'path state="{state}"', onward(asked[1:], ends)) for state in states)
        return element(f'fork functional-event="{odd(asked[0])}"', *paths)

    def tree(name, sequences, link=""):
        ends = [("sequence", each) for each in sequences]
        return define(
            "event-tree",
            name,
            *(define("functional-event", each) for each in "FG"),
            define("sequence", sequences[0], rarely(pick, "", [instructions(0)], 4)),
            define("sequence", sequences[1], link),
            define("branch", "B", onward("G", ends)),
            element("initial-state", onward("FG", [*ends, ("branch", "B")])),
        )

    def sequences():
        held = pick(["", use("parameter", "p"), use("basic-event", "a"), use("gate", "g")])
        group = define("initiating-event-group", "K", use("initiating-event", "J"), more=' event-tree="T"')
        consequence = define("consequence", "C", use("initiating-event", "I"), use("sequence", "S0", "S1"))
        is_linked = pick([False, True])
        return [
            define("initiating-event", "I", held, more=f' event-tree="{odd("T")}"'),
            define("initiating-event", "J"),
            define("rule", "R", instructions(1, ())),
            tree("T", ["S0", "S1"], use("event-tree", "U") * is_linked),
            tree("U", [pick(["S0", "S2"]), "S3"]) * is_linked,
            pick(["", group, consequence, consequence + define("consequence-group", "D", use("consequence", "C"))]),
        ]

    def alignment():
        fractions = rarely(pick, ["0.25", "0.75"], [["1"], [number(), number()], ["0.333"] * 3, []], 4)
        phases = (
            define("phase", f"P{place}", setting() * pick([1, 0, 2]), more=f' time-fraction="{fraction}"')
            for place, fraction in enumerate(fractions)
        )
        return define(pick(["alignment", "mission"]), pick(["A", "A2"]), *phases)

    def substitution():
        source = pick(["", element("source", use("basic-event", *"abc"))])
        parts = element("hypothesis", formula()), source, element("target", pick([use("basic-event", *"cb"), truth()]))
        kind = pick(["", ' type="delete-terms"', ' type="recovery-rule"', ' type="exchange-event"'])
        return define("substitution", f"X{pick(range(9))}", *parts, more=kind)

    gate = element("or", element("and", named("event", "a"), named("event", "h")), named("event", pick("bc")))
    ageing = element("exponential", '<float value="1e-4"/>', "<system-mission-time/>")
    return element(
        "opsa-mef",
        *pick([list, sequences, sequences])(),
        *(pick([alignment, substitution])() for _ in range(pick([0, 0, 1, 1, 2]))),
        define("fault-tree", "FT", define("gate", "g", gate)),
        element(
            "model-data",
            *(define("basic-event", name, pick([f'<float value="{number()}"/>', ageing])) for name in "abc"),
            define("house-event", "h", truth()),
            define("parameter", "p", f'<float value="{number()}"/>', more=pick(["", "", ' unit="years-1"'])),
        ),
    )
