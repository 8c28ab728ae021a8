"""Random Open-PSA event trees, in the part of the format that SCRAM accepts. Nothing of relang helps to write them."""

import random

from random_openpsa import element


class RandomEventTrees:
    """A model collects either formulas or expressions, since SCRAM takes no mixture. `features` names what it holds."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.features = set()
        self.by_fractions = self.random.random() < 0.3
        self.events = [f"e{number}" for number in range(self.random.randint(4, 9))]
        self.gates = [f"g{number}" for number in range(self.random.randint(2, 5))]
        self.houses = ["h0", "h1"]
        self.initiators = [f"i{number}" for number in range(self.random.randint(1, 3))]
        self.rules = []
        self.text = self._model()

    def _maybe(self, probability, feature):
        if is_taken := self.random.random() < probability:
            self.features.add(feature)
        return is_taken

    def _model(self):
        count = self.random.randint(1, 3)
        trees = [self._tree(number, count) for number in range(count)]
        starts = [
            element(
                "define-initiating-event",
                name=name,
                **{"event-tree": f"t{self.random.randrange(count) * place % count}"},
            )
            for place, name in enumerate(self.initiators)
        ]
        data = [element("define-basic-event", self.random.uniform(0.02, 0.6), name=name) for name in self.events]
        data += [element("define-house-event", self._constant(), name=name) for name in self.houses]
        gates = [self._gate(name, self.gates[:place]) for place, name in enumerate(self.gates)]
        parts = [*starts, *self.rules, *trees, element("define-fault-tree", *gates, name="barriers")]
        if not self.by_fractions and self._maybe(0.15, "a substitution"):
            hypothesis = element("and", *(element("basic-event", name=name) for name in self.events[:2]))
            target = self.random.choice([element("constant", value="false"), element("basic-event", name="e2")])
            parts.append(
                element("define-substitution", element("hypothesis", hypothesis), element("target", target), name="s")
            )
        if not self.by_fractions and self._maybe(0.15, "an alignment"):
            phases = (
                element("define-phase", self._switch(), name=f"p{share}", **{"time-fraction": share / 10})
                for share in (2, 3, 5)
            )
            parts.append(element("define-alignment", *phases, name="modes"))
        return element("opsa-mef", *parts, element("model-data", *data)).replace("><", ">\n<")

    def _constant(self):
        return element("constant", value=self.random.choice(["true", "false"]))

    def _gate(self, name, earlier):
        """The first uses the event that a substitution is about, and both houses."""
        names = self.random.sample([*self.events[1:], *earlier], self.random.randint(1, 3))
        guarded = [
            element("and", element("event", name=house), element("event", name=event))
            for house, event in zip(self.houses, self.events, strict=False)
            if not earlier or self.random.random() < 0.3
        ]
        inputs = [element("event", name=each) for each in names]
        inner = element(self.random.choice(["and", "or"]), *inputs) if len(inputs) > 1 else inputs[0]
        return element("define-gate", element("or", inner, *guarded) if guarded else inner, name=name)

    def _tree(self, number, count):
        headings = [f"f{number}-{column}" for column in range(self.random.randint(1, 4))]
        ends = [element("sequence", name=f"s{number}-{end}") for end in range(3)]
        sequences = [
            element("define-sequence", *self._last_instructions(headings), name=f"s{number}-{end}") for end in range(3)
        ]
        if number + 1 < count and self._maybe(0.7, "links"):
            link = element("event-tree", name=f"t{self.random.randrange(number + 1, count)}")
            sequences.append(element("define-sequence", link, name=f"on{number}"))
            ends.append(element("sequence", name=f"on{number}"))
        branches = []
        if len(headings) > 1 and self._maybe(0.5, "named branches"):
            last = self._fork(headings, len(headings) - 1, ends, [])
            branches.append(element("define-branch", *self._switches(headings), last, name="shared"))
        start = element("initial-state", *self._switches(headings), self._fork(headings, 0, ends, branches))
        columns = (element("define-functional-event", name=name) for name in headings)
        return element("define-event-tree", *columns, *sequences, *branches, start, name=f"t{number}")

    def _fork(self, headings, column, ends, branches):
        paths = []
        for state, collected in self._collected():
            later = range(column + 1, len(headings))
            if branches and later and self.random.random() < 0.3:
                sequel = element("branch", name="shared")
            elif later and self.random.random() < 0.7:
                sequel = self._fork(headings, self.random.choice(later), ends, branches)
            else:
                sequel = self.random.choice(ends)
            paths.append(element("path", collected, *self._switches(headings), sequel, state=state))
        return element("fork", *paths, **{"functional-event": headings[column]})

    def _collected(self):
        """The states of a fork's paths, and what each collects."""
        if self.by_fractions:
            self.features.add("split fractions")
            shares = [self.random.randint(1, 40) / 100 for _ in range(self.random.randint(1, 2))]
            shares.append(0.1 if self._maybe(0.2, "gaps") else 1 - sum(shares))
            return zip(("yes", "no", "partly"), (element("collect-expression", each) for each in shares), strict=False)
        asked = element("event", name=self.random.choice([*self.gates, *self.events[:2]]))
        other = element("gate", name=self.random.choice(self.gates)) if self._maybe(0.1, "overlaps") else asked
        paths = [("yes", element("collect-formula", element("not", asked))), ("no", element("collect-formula", other))]
        return paths[1:] if self._maybe(0.1, "gaps") else paths

    def _switch(self):
        return element("set-house-event", self._constant(), name=self.random.choice(self.houses))

    def _switches(self, headings):
        if self.by_fractions or not self._maybe(0.3, "houses"):
            return []
        switch = self._switch()
        if self._maybe(0.3, "rules"):
            self.rules.append(element("define-rule", switch, name=f"r{len(self.rules)}"))
            switch = element("rule", name=f"r{len(self.rules) - 1}")
        if self._maybe(0.5, "tests"):
            otherwise = [element("block", self._switch(), self._switch())] * self.random.randint(0, 1)
            switch = element("if", self._test(headings), switch, *otherwise)
        return [switch]

    def _last_instructions(self, headings):
        if not self._maybe(0.2, "instructions in sequences"):
            return []
        gate = element("collect-formula", element("gate", name=self.random.choice(self.gates)))
        return [element("if", self._test(headings), element("collect-expression", 0.5) if self.by_fractions else gate)]

    def _test(self, headings):
        first = element("test-initiating-event", name=self.random.choice(self.initiators))
        state = element("test-functional-event", name=self.random.choice(headings), state="no")
        return self.random.choice([first, state, element("or", first, element("not", state))])
