"""Random .rel text in which most names and calls mean something. Little of it is sound."""

NAMES = ["a", "b", "x", "x", "g", "p", "n", "i", "t", "r", "n-1", "P-1", "start", "end", "true", "time", "`a`", "y"]
NUMBERS = ["0", "1", "1", "2", "3", "0.5", "1e-3", "5 %", "2 h", "1e-3 /h", "1 /y", "1e308", "1e-999", "7 FIT"]
LOGIC = ["series", "parallel", "kofn", "paths", "and", "or", "xor", "atleast", "cuts", "nand", "imply", "between"]
LOGIC += ["standby", "spare", "pand", "por", "ever"]
FUNCTIONS = ["exp", "log", "min", "if", "sqrt", "mod", "floor", "failed_by", "reliability", "mttf", "sil", "cutsets"]
FUNCTIONS += ["sum", "mean", "availability", "frequency", "hazard", "pfd_avg", "pfh", "min_cut_order", "importance"]
LAWS = ["reliability", "probability", "exponential", "weibull", "tested", "repairable", "uniform", "frequency"]
LAWS += ["T", "T", "U"]
KINDS = ["triggered", "stressed", "load_sharing", "in_sequence", "exclusive", "repair_crews", "transient"]
OTHERS = ["lognormal", "histogram", "beta", "beta_factor", "mgl", "alpha_factor"]
LABELS = ["rate", "mttf", "r", "k", "time", "mu", "split", "staggered", "limit", "demand"]
LABELS += ["by", "when", "factor", "need", "from", "until", "dormancy", "enabler"]
LABELS += ["chance", "exponent", "unless", "ties", "fail_to_start", "mttr", "measure", "sheet", "unit"]
SIGNS = ["+", "-", "*", "/", "^", "and", "or", "xor", "<", ">="]
PRELUDE = """event a, b, P-1, x[1..3]: probability(0.1); param n = 2; param p = 0.5; house open = false
gate g = a or b or open; outcome end
template T(r, i) { component y: exponential(r); block t = series(y, i) }
"""


class Writer:
    def __init__(self, pick):
        self.pick = pick

    def model(self):
        return self.pick([PRELUDE, PRELUDE, ""]) + self.statements(2)

    def several(self, write, separator=", ", counts=(1, 1, 2, 2, 3)):
        return separator.join(write() for _ in range(self.pick(list(counts))))

    def statements(self, depth):
        return self.several(lambda: self.statement(depth), "\n")

    def statement(self, depth):
        pick = self.pick
        forms = [
            lambda: f"{pick(['component', 'event'])} {self.declared()}: {self.call(LAWS, 2)}",
            lambda: f"{pick(['gate', 'block'])} {self.declared()} = {pick([self.value, self.logic])(2)}",
            lambda: f"param {self.declared()} = {self.value(2)}",
            lambda: f"param {self.declared()}" + pick([lambda: "", lambda: f" ~ {self.call(OTHERS, 1)}"])(),
            lambda: f"house {self.declared()} = {self.value(1)}",
            lambda: f"{pick(['mission', ''])} {self.value(2)}",
            lambda: f"top {self.name(1)}",
            lambda: f"require {self.call(FUNCTIONS, 1)} >= {self.value(1)}",
            lambda: f"common_cause {self.declared()}({self.several(lambda: self.name(1))}): {self.call(OTHERS, 1)}",
            lambda: f"dependency {self.declared()}({self.several(lambda: self.name(1))}): {self.call(KINDS, 1)}",
            lambda: f"markov {self.declared()} {{ state u, v; {self.several(self.transition, '; ')} }}",
            lambda: f"outcome {self.declared()}" + pick(["", f" = {self.value(0)}", f" of {self.name(0)} after a"]),
            lambda: f"event_tree {self.declared()} {pick(['', 'after a', f'after {self.name(1)}'])} {self.onward(2)}",
            lambda: f'import "t.csv" ({self.several(lambda: self.argument(1))})',
        ]
        if depth:
            forms.append(lambda: f"for i in {self.range(0)} {{ {self.statements(depth - 1)} }}")
            forms.append(lambda: f"template U({pick(['r', '', 'r, a'])}) {{ {self.statements(depth - 1)} }}")
            forms.append(lambda: f"block {self.declared()} = {self.network()}")
        return pick(forms)()

    def transition(self):
        ends = self.several(lambda: self.pick(["u", "v", self.name(1)]), " -> ", (2,))
        return self.pick([f"{ends} at {self.value(1)}", f"state {self.declared()}", ends])

    def onward(self, depth):
        """What follows the head of an event tree, or of a case."""
        pick = self.pick

        def cases():
            case = f"{pick(['a', 'g', self.name(1)])} {pick(['fails', 'works', 'occurs'])} {self.onward(depth - 1)}"
            return f"{{ {case}; else {self.onward(depth - 1)} }}"

        def fork():
            return f"fork f {{ u with {self.value(0)} {self.onward(depth - 1)}; v with g fails -> end }}"

        steps = pick(["", "", "with open = true", f"with {self.name(0)} = {self.value(0)}"])
        return f"{steps} {pick([lambda: '-> ' + pick(['end', self.name(0)]), *[cases, fork] * depth])()}"

    def network(self):
        def route():
            via = self.pick([lambda: "", lambda: f" via {self.name(0)}"])()
            return self.several(lambda: self.name(1), self.pick([" -- ", " -> "]), (2, 3)) + via

        def line():
            junction = f"junction {self.declared()}"
            return self.pick([route, route, lambda: junction, lambda: f"for i in {self.range(0)} {{ {route()} }}"])()

        head = self.pick(["network { start -- a -- end; ", "network connecting(a, x[*]) {", "network {"])
        return f"{head}{self.several(line, '; ')} }}"

    def declared(self):
        word = self.pick(["u", "v", "w", "t", "r", "y", "x"])
        return self.pick([lambda: word, lambda: word, lambda: f"{word}[{self.index(0)}]"])()

    def range(self, depth):
        return f"{self.pick(['1', '2', 'i'])}..{self.pick([lambda: '2', lambda: self.value(depth)])()}"

    def index(self, depth):
        return self.pick(
            [lambda: "1", lambda: "*", lambda: "i", lambda: self.range(depth), lambda: self.value(depth)]
        )()

    def name(self, depth):
        def part():
            word = self.pick([*NAMES, "u", "v", "w"])
            return f"{word}[{self.index(depth - 1)}]" if depth and self.pick([0, 0, 1]) else word

        return self.several(part, ".", (1, 1, 1, 1, 2))

    def logic(self, depth):
        return self.call(LOGIC, depth)

    def call(self, functions, depth):
        return f"{self.pick(functions)}({self.several(lambda: self.argument(depth), counts=(1, 2, 2, 3, 0))})"

    def argument(self, depth):
        return self.pick(["", "", "", "", f"{self.pick(LABELS)} = "]) + self.value(depth - 1)

    def value(self, depth):
        forms = [lambda: self.pick(NUMBERS), lambda: self.name(max(depth, 0))]
        if depth > 0:
            forms += [
                lambda: self.call(LOGIC + FUNCTIONS + LAWS[:4], depth),
                lambda: f"({self.value(depth - 1)} {self.pick(SIGNS)} {self.value(depth - 1)})",
                lambda: f"({self.pick(['not', '-'])} {self.value(depth - 1)})",
                lambda: self.pick(['"low"', "{a, b}", "(a, b)", "network { start -> a -> end }"]),
            ]
        return self.pick(forms)()
