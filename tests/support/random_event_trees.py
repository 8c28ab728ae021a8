"""Random event trees with transfers, houses and shared events: as .rel, as Open-PSA, and followed state by state."""

from fractions import Fraction
from itertools import product
from math import prod

EVENTS, HOUSES, OUTCOMES = ["a", "b", "c", "d"], ["h", "k"], ["x", "y", "z"]
GATES, TREES = ["g0", "g1", "g2"], ["t0", "t1", "t2"]
RATES = {"i0": Fraction(1, 2), "i1": Fraction(3)}


class Plant:
    """A level is a list of cases (subject, verb, houses set, sequel), of which the last has no subject."""

    def __init__(self, random, flags=True):
        self.random = random
        self.chances = {name: Fraction(random.choice([1, 3, 5, 9, *[0, 10] * flags]), 10) for name in EVENTS}
        self.houses = {name: random.random() < 0.3 for name in HOUSES}
        self.gates = {
            name: (random.choice(["and", "or"]), random.sample([*EVENTS, *HOUSES, *GATES[:at]], random.randint(2, 3)))
            for at, name in enumerate(GATES)
        }
        self.trees = {name: self._level(TREES[at + 1 :], 2 - bool(at)) for at, name in enumerate(TREES)}
        self.starts = {"i0": "t0", "i1": random.choice(TREES)}

    def _level(self, targets, depth):
        random, cases = self.random, []
        for subject in [*random.sample([*GATES, *GATES, *EVENTS], random.randint(1, 2)), None]:
            houses = {name: random.random() < 0.5 for name in HOUSES if random.random() < 0.25}
            nests = depth and random.random() < 0.4
            sequel = self._level(targets, depth - 1) if nests else random.choice([*OUTCOMES, *targets, *targets])
            cases.append((subject, random.choice(["works", "fails"]), houses, sequel))
        return cases

    def failed(self, name, state):
        if name not in self.gates:
            return state[name]
        operator, inputs = self.gates[name]
        return (all if operator == "and" else any)(self.failed(each, state) for each in inputs)

    def follow(self, sequel, state):
        """The answers along the one path that a state takes, and its outcome."""
        answers = []
        while sequel not in OUTCOMES:
            for subject, verb, houses, onward in self.trees[sequel] if isinstance(sequel, str) else sequel:
                answer = subject and ("fails" if self.failed(subject, state) else "works")
                answers += [f"{subject} {answer}"] if subject else []
                if answer in (None, verb):
                    state, sequel = state | houses, onward
                    break
        return tuple(answers), sequel

    def sequences(self, initiator, **chances):
        found = {}
        for values in product([False, True], repeat=len(EVENTS)):
            state = dict(zip(EVENTS, values, strict=True))
            weight = prod(q if state[name] else 1 - q for name, q in (self.chances | chances).items())
            key = self.follow(self.starts[initiator], state | self.houses)
            found[key] = found.get(key, 0) + weight
        return found

    def given(self, outcome, initiator, **chances):
        return sum(weight for (_, end), weight in self.sequences(initiator, **chances).items() if end == outcome)

    def frequency(self, outcome, **chances):
        return sum(rate * self.given(outcome, name, **chances) for name, rate in RATES.items())

    def rel(self):
        def level(cases):
            lines = []
            for subject, verb, houses, sequel in cases:
                settings = ", ".join(f"{name} = {str(value).lower()}" for name, value in houses.items())
                onward = f"-> {sequel}" if isinstance(sequel, str) else level(sequel)
                lines.append(
                    f"{f'{subject} {verb}' if subject else 'else'} {'with' * bool(houses)} {settings} {onward}"
                )
            return "{\n" + "\n".join(lines) + "\n}"

        lines = [f"event {name}: frequency({float(rate)} /h)" for name, rate in RATES.items()]
        lines += [f"event {name}: probability({float(q)})" for name, q in self.chances.items()]
        lines += [f"house {name} = {str(value).lower()}" for name, value in self.houses.items()]
        lines += [f"gate {name} = {operator}({', '.join(inputs)})" for name, (operator, inputs) in self.gates.items()]
        for name, cases in self.trees.items():
            after = ", ".join(initiator for initiator, start in self.starts.items() if start == name)
            lines.append(f"event_tree {name} {'after' * bool(after)} {after} {level(cases)}")
        return "\n".join([*lines, f"outcome {', '.join(OUTCOMES)}"])

    def openpsa(self):
        """What follows the first initiator, with its transfers written out in place."""
        forks = []

        def constant(value):
            return f'<constant value="{str(value).lower()}"/>'

        def taken(houses, sequel):
            settings = (
                f'<set-house-event name="{n}">{constant(value)}</set-house-event>' for n, value in houses.items()
            )
            onward = f'<sequence name="{sequel}"/>' if sequel in OUTCOMES else None
            return "".join(settings) + (onward or level(self.trees[sequel] if isinstance(sequel, str) else sequel))

        def level(cases):
            subject, verb, houses, sequel = cases[0]
            if subject is None:
                return taken(houses, sequel)
            forks.append(name := f"F{len(forks)}")
            failure = f'<event name="{subject}"/>'
            formulas = [failure, f"<not>{failure}</not>"][:: 1 if verb == "fails" else -1]
            paths = zip(["yes", "no"], formulas, [taken(houses, sequel), level(cases[1:])], strict=True)
            inside = (f'<path state="{s}"><collect-formula>{f}</collect-formula>{rest}</path>' for s, f, rest in paths)
            return f'<fork functional-event="{name}">{"".join(inside)}</fork>'

        body = level(self.trees["t0"])
        parts = ['<opsa-mef><define-initiating-event name="i0" event-tree="t0"/><define-event-tree name="t0">']
        parts += [f'<define-functional-event name="{name}"/>' for name in forks]
        parts += [f'<define-sequence name="{name}"/>' for name in OUTCOMES]
        parts.append(f'<initial-state>{body}</initial-state></define-event-tree><define-fault-tree name="f">')
        for name, (operator, inputs) in self.gates.items():
            events = "".join(f'<event name="{each}"/>' for each in inputs)
            parts.append(f'<define-gate name="{name}"><{operator}>{events}</{operator}></define-gate>')
        for name, q in self.chances.items():
            parts.append(f'<define-basic-event name="{name}"><float value="{float(q)}"/></define-basic-event>')
        for name, value in self.houses.items():
            parts.append(f'<define-house-event name="{name}">{constant(value)}</define-house-event>')
        return "\n".join([*parts, "</define-fault-tree></opsa-mef>"])
