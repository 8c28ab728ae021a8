"""Random Open-PSA models, in the part of the format that SCRAM accepts. Nothing of relang helps to write them."""

import random
from itertools import combinations

TIME = "<system-mission-time/>"


def element(tag, *parts, **attributes):
    """Numbers among the parts become <float> elements."""
    inside = "".join(part if isinstance(part, str) else f'<float value="{part:.4g}"/>' for part in parts)
    head = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{tag}{head}>{inside}</{tag}>"


class RandomModel:
    """`features` names what the model turned out to hold. With `plain_votes` it is the same, in `and` and `or`."""

    def __init__(self, seed, plain_votes=False):
        self.plain_votes = plain_votes
        self.random = random.Random(seed)
        self.features = set()
        self.parameters = []
        self.has_negation = self.random.random() < 0.4
        self.has_laws = self.random.random() < 0.6
        self.mission = self.random.choice([8760, 8760, 100, 1234.5, 20000])
        self.text = self._model()

    def _model(self):
        events = [f"e{number}" for number in range(self.random.randint(4, 18))]
        houses = [f"h{number}" for number in range(self.random.choice([0, 0, 1, 2]))]
        gates = self._gates(events, houses)
        loose, groups = self.random.sample(events, len(events)), []
        while len(loose) > 4 and self.random.random() < 0.3:
            members = [loose.pop() for _ in range(self.random.randint(2, 4))]
            groups.append(self._group(f"group{len(groups)}", members))
        data = [element("define-basic-event", self._chance(), name=name) for name in loose]
        for name in houses:
            self.features.add("houses")
            value = element("constant", value=self.random.choice(["true", "false"]))
            data.append(element("define-house-event", value, name=name))
        tree = element("define-fault-tree", *gates, name="tree")
        return element("opsa-mef", tree, *groups, element("model-data", *data, *self.parameters)).replace("><", ">\n<")

    def _gates(self, events, houses):
        """Each gate takes one that nothing uses yet, and the last takes the rest, so that there is one top."""
        known, unused, gates = [*events, *houses], [], []
        count = self.random.randint(1, 14)
        for number in range(count):
            name = "top" if number == count - 1 else f"g{number}"
            taken = (
                unused[:] if name == "top" else self.random.sample(unused, min(len(unused), self.random.randint(0, 2)))
            )
            inputs = list(dict.fromkeys([*taken, *self.random.sample(known, self.random.randint(2, 4))]))
            gates.append(element("define-gate", self._formula(inputs), name=name))
            unused = [*(gate for gate in unused if gate not in inputs), name]
            known.append(name)
        return gates

    def _formula(self, names):
        inputs = [element("event", name=name) for name in names]
        connectives = ["and", "or", "or", *["atleast"] * (len(inputs) > 2)]
        if self.has_negation:
            self.features.add("negation")
            inputs = [element("not", part) if self.random.random() < 0.15 else part for part in inputs]
            connectives += ["nand", "nor", *["xor"] * (len(inputs) == 2)]
        connective = self.random.choice(connectives)
        if connective == "atleast":
            self.features.add("votes")
            needed = self.random.randint(2, len(inputs) - 1)
            if self.plain_votes:
                return element("or", *(element("and", *some) for some in combinations(inputs, needed)))
            return element("atleast", *inputs, min=needed)
        if len(inputs) > 3 and self.random.random() < 0.3:
            inputs[:2] = [element(self.random.choice(["and", "or"]), *inputs[:2])]
        return element(connective, *inputs)

    def _group(self, name, members):
        self.features.add("common cause")
        model = self.random.choice(["beta-factor", "MGL", "alpha-factor", "phi-factor"])
        size = len(members)
        if model in ("beta-factor", "MGL"):
            levels = [size] if model == "beta-factor" else range(2, size + 1)
            factors = {level: self.random.uniform(0.02, 0.5) for level in levels}
        else:
            factors = {level: self.random.randint(1, 80) / 1000 for level in range(2, size + 1)}
            factors = {1: 1 - sum(factors.values()), **factors}
        return element(
            "define-CCF-group",
            element("members", *(element("basic-event", name=member) for member in members)),
            element("distribution", self._chance()),
            element("factors", *(element("factor", value, level=level) for level, value in factors.items())),
            name=name,
            model=model,
        )

    def _chance(self):
        uniform = self.random.uniform
        if not self.has_laws or self.random.random() < 0.3:
            chance = 10 ** uniform(-3, -0.1)
            return self.random.choice([chance, self._value(chance / 10), element("beta-deviate", 2, 20 / chance)])
        self.features.add("laws")
        rate, repair_rate = self._value(10 ** uniform(-6, -3.5)), 10 ** uniform(-3, -1)
        interval, first = uniform(200, 5000), uniform(0, 3000)
        time = TIME if self.random.random() < 0.85 else element("mul", uniform(0.2, 2), TIME)
        duration, is_available = uniform(1, 150), self.random.choice([0, 1])
        imperfections = uniform(0, 0.05), duration, is_available, uniform(0.6, 1), uniform(0, 0.1)
        laws = [
            element("periodic-test", rate, 10 ** uniform(-5, -3), repair_rate, interval, first, *imperfections, time),
            element("exponential", rate, time),
            element("GLM", uniform(0, 0.05), rate, repair_rate, time),
            element("Weibull", uniform(5000, 30000), uniform(0.5, 2), self.random.choice([0, 50]), time),
            element("periodic-test", rate, interval, first, time),
            element("periodic-test", rate, repair_rate, interval, first, time),
            element("sub", 1, element("exp", element("neg", element("mul", rate, time)))),
            element("ite", element("lt", time, 5000), 0.01, element("max", 0.02, element("div", 1, 30))),
        ]
        law = self.random.choice(laws)
        return element("mul", uniform(0.1, 1), law) if self.random.random() < 0.1 else law

    def _value(self, mean):
        """A number, a deviate with about that mean, or a parameter for either."""
        value = mean
        if self.random.random() < 0.3:
            self.features.add("deviates")
            value = self.random.choice(
                [
                    element("uniform-deviate", mean / 2, mean * 1.5),
                    element("normal-deviate", mean, mean / 10),
                    element("lognormal-deviate", mean, 2, 0.95),
                    element("gamma-deviate", 4, mean / 4),
                    element("histogram", mean / 2, element("bin", mean, 3), element("bin", 2 * mean, 1)),
                ]
            )
        if self.random.random() < 0.6:
            return value
        self.parameters.append(element("define-parameter", value, name=(name := f"p{len(self.parameters)}")))
        return element("parameter", name=name)
