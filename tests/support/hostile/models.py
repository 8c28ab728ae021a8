"""Mostly sound models, with every kind of dependence, event trees, and numbers at the ends of their ranges."""

from hostile.choices import rarely, some

EVENTS = ["a", "b", "c", "x[1]", "x[2]"]


class Modeller:
    def __init__(self, pick):
        self.pick = pick
        self.names = list(EVENTS)

    def model(self):
        pick = self.pick
        lines = ["mission 1000 h", "house h = false", "param p[1..2] = 0.2"]
        lines += [f"event {name}: {self.law()}" for name in ("a", "b", "c", "x[1..2]")]
        if pick([0, 0, 0, 1]):
            lines.append(self.markov())
        if pick([0, 0, 0, 1]):
            lines.append(f"event i: frequency({self.rate()})")
            self.names.append("i")
        for number in range(pick([1, 2, 2, 3, 4])):
            logic = self.logic()
            lines.append(f"{'block' if logic.startswith(('network', 'standby')) else 'gate'} g{number} = {logic}")
            self.names += [f"g{number}"] * 2
        lines += [self.dependency(f"d{number}") for number in range(pick([0, 0, 1, 1, 2]))]
        return "\n".join([*lines, pick([str, str, self.common_cause, self.event_tree, self.requirement])(), ""])

    def rate(self):
        odd = ["0", "1e-300", "1e-30", "1e-9", "1", "1e9", "1e300", "1e-320"]
        return rarely(self.pick, self.pick(["1e-3", "2e-3", "5e-4", "0.02"]), odd) + " /h"

    def chance(self):
        odd = ["0", "1", "1e-300", "1e-20", "1 - 1e-17", "sum(p[*])"]
        return rarely(self.pick, self.pick(["0.1", "0.5", "0.3"]), odd, 5)

    def hours(self):
        return rarely(self.pick, self.pick(["500", "1000", "200", "2000"]), ["0", "1e-300", "1e-3", "1e300"]) + " h"

    def factor(self):
        return rarely(self.pick, self.pick(["0.5", "2", "1", "0"]), ["1e-300", "1e-9", "40", "1e9", "1e300"], 8)

    def name(self):
        return rarely(self.pick, self.pick(self.names), ["h", "true", "false", "(not a)"], 25)

    def inputs(self):
        return rarely(self.pick, ", ".join(some(self.pick, dict.fromkeys(self.names))), ["x[*]", "a, x[*]"], 6)

    def law(self):
        pick, rate, hours, chance = self.pick, self.rate, self.hours, self.chance
        testing = ["", ", mttr = 50 h", ", first = 100 h", ", coverage = 0.5", ", test_duration = 10 h"]
        others = [
            lambda: f"probability({chance()}",
            lambda: f"repairable({rate()}, {rate()}, on_demand = {chance()}",
            lambda: f"weibull({pick(['2', '1', '0.5', '50'])}, {hours()}, shift = {pick(['0 h', hours()])}",
            lambda: f"gamma({pick(['2', '3', '0.5'])}, {hours()}",
            lambda: f"tested({rate()}, {hours()}{pick(testing)}",
            lambda: pick(["uniform(100 h, 1500 h", "lognormal(7, 1", "normal(900 h, 500 h"]),
            lambda: pick(["reliability(exp(-time / 900 h)", "probability(min(1, time / 2000 h)"]),
        ]
        usual = [lambda: f"exponential({rate()}"] * 3 + [lambda: f"repairable({rate()}, {rate()}", others[0]]
        options = [f", dormancy = {self.factor()}", f", fail_to_start = {chance()}", ", enabler = true"]
        return rarely(pick, pick(usual), others, 5)() + rarely(pick, "", options, 4) + ")"

    def logic(self):
        pick, inputs, name = self.pick, self.inputs, self.name
        windows = ["", "", f", from = {self.hours()}", f", until = {self.hours()}", ", from = 200 h, until = 500 h"]
        return pick(
            [
                lambda: f"{pick(['and', 'or'])}({inputs()})",
                lambda: f"{name()} {pick(['and', 'or', 'xor', 'and not'])} {name()}",
                lambda: f"{pick(['spare', 'standby'])}({inputs()}{rarely(pick, '', [', need = 2'], 4)})",
                lambda: f"{pick(['pand', 'por'])}({inputs()}{rarely(pick, '', [', ties = false'], 4)})",
                lambda: f"ever({name()}{pick(windows)})",
                lambda: f"atleast(2, {', '.join(some(pick, dict.fromkeys(self.names), [3]))})",
                lambda: f"network {{ start -- a -- end; start -> b -> {name()} -> end; a -- b via c }}",
            ]
        )()

    def markov(self):
        moves = some(self.pick, ["v -> w", "v -> u", "w -> u", "u -> w", "w -> v"])
        self.names += ["m.v", "m.w"]
        return f"markov m {{ state u, v, w; {'; '.join(f'{move} at {self.rate()}' for move in ['u -> v', *moves])} }}"

    def dependency(self, name):
        kinds = [
            f"triggered(by = {self.name()}{self.pick(['', f', chance = {self.chance()}'])})",
            f"stressed(when = {self.name()}, factor = {self.factor()})",
            f"load_sharing(exponent = {self.factor()})",
            "in_sequence()",
            "exclusive()",
            f"repair_crews({self.pick([1, 2])})",
            f"transient(unless = {self.name()})",
        ]
        members = ", ".join(some(self.pick, rarely(self.pick, EVENTS, [self.names]), [2, 2, 2, 3, 3, 1]))
        return f"dependency {name}({members}): {self.pick(kinds)}"

    def common_cause(self):
        split = self.pick(["", ', split = "probability"'])
        return f"common_cause both(x[*]): beta_factor({self.chance()}{split})"

    def requirement(self):
        queries = ["probability", "availability", "reliability", "frequency", "hazard", "mttf", "min_cut_order", "pfh"]
        return f"require {self.pick([*queries, 'pfd_avg', 'pfd_max', 'sil'])}({self.name()}) >= 0"

    def event_tree(self):
        starts = ", ".join(some(self.pick, ["j", "j2", self.names[-1]], [1, 1, 2]))
        return f"""event j: frequency({self.rate()}); event j2
outcome safe; outcome harm = {self.factor()}; outcome any of safe, harm{self.pick(["", " after j"])}
event_tree first after {starts} {self.onward(2, ["safe", "harm", "second"])}
event_tree second {self.onward(1, ["harm", "safe"])}"""

    def onward(self, depth, ends):
        pick = self.pick

        def cases():
            case = f"{self.name()} {pick(['fails', 'works'])} {self.onward(depth - 1, ends)}"
            return f"{{ {case}; else {self.onward(depth - 1, ends)} }}"

        def fork():
            paths = (f"{path} with {pick([self.chance(), f'{self.name()} fails'])}" for path in "uv")
            return f"fork f{pick(range(99))} {{ {'; '.join(f'{path} -> {pick(ends)}' for path in paths)} }}"

        steps = rarely(pick, "", ["with h = true "], 5)
        return steps + pick([lambda: f"-> {pick(ends)}", *[cases, cases, fork] * depth])()
