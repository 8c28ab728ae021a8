"""Small random models with dependence, as .rel text and as the plain data that `naive_chain` reads."""

import math
import random
from typing import NamedTuple

from naive_chain import Dependency, Event, Gate, Group, Markov, Model, below

RATES = [0.2, 0.3, 0.5, 0.5, 0.7, 1, 1, 1.5]
ENDS = [0, 0.25, 0.5, 1, 1.5]
NEGATING = ["xor", "nor", "unless"]
RESTRICTIONS = ["in_sequence", "exclusive", "transient"]
KINDS = ["triggered", "triggered", "triggered", "stressed", "load_sharing", "repair_crews", *RESTRICTIONS]
BRIDGE = [("start", "west"), ("west", "end"), ("start", "east"), ("east", "end"), ("west", "east")]


class Case(NamedTuple):
    text: str
    model: Model


def random_case(seed):
    return _Builder(random.Random(seed)).case()


def law_text(event):
    if event.rate is None:
        return f"probability({event.at_start})"
    options = {"on_demand": event.at_start, "dormancy": event.dormancy, "fail_to_start": event.fail_to_start}
    rest = "".join(f", {name} = {value}" for name, value in options.items() if value)
    if event.repair:
        return f"repairable({event.rate} /h, {event.repair} /h{rest})"
    if event.phases > 1:
        return f"gamma({event.phases}, 1 / ({event.rate} /h){rest})"
    return f"exponential({event.rate} /h{rest})"


def gate_text(gate, as_block):
    name, operator, inputs, k, ties, (opens, closes), links = gate
    listed, in_order = ", ".join(inputs), "" if ties else ", ties = false"
    if operator == "network":
        routes = "; ".join(f"{a} -- {b} via {via}" for a, b, via in links)
        return f"block {name} = network {{ junction west, east; {routes} }}"
    blocks = {
        "and": f"parallel({listed})",
        "or": f"series({listed})",
        "atleast": f"kofn({len(inputs) - k + 1}, {listed})",
        "standby": f"standby({listed}, need = {k})",
    }
    gates = {
        "atleast": f"atleast({k}, {listed})",
        "standby": f"spare({listed}, need = {k})",
        "unless": " and not ".join(inputs),
        "ever": f"ever({listed}, from = {opens} h" + (f", until = {closes} h)" if closes < math.inf else ")"),
    }
    if as_block and operator in blocks:
        return f"block {name} = {blocks[operator]}"
    return f"gate {name} = {gates.get(operator, f'{operator}({listed}{in_order})')}"


def dependency_text(name, dependency):
    kind, members, cause, number = dependency
    arguments = {
        "triggered": f"by = {cause}, chance = {number}",
        "stressed": f"when = {cause}, factor = {number}",
        "load_sharing": f"exponent = {number}",
        "repair_crews": number,
        "transient": f"unless = {cause}",
    }
    return f"dependency {name}({', '.join(members)}): {kind}({arguments.get(kind, '')})"


class _Builder:
    """Every gate has a name and follows its inputs, so that the text and the data evaluate them in one order."""

    def __init__(self, generator):
        self.random = generator
        self.repaired = generator.choice([0, 0, 0, 0.5, 1, 1])  # the share of events
        self.operators = ["and", "or", "atleast", "standby", "standby", "standby", "pand", "por", "ever", "network"]
        self.operators += NEGATING * self.happens(0.25)
        self.events, self.gates, self.dependencies, self.markovs, self.groups = [], [], [], [], []
        self.lines, self.names, self.unused, self.alike = [], [], [], []

    def happens(self, probability):
        return self.random.random() < probability

    def fresh(self, letter):
        return f"{letter}{len(self.lines)}"

    def case(self):
        parts = [self.single] * 5 + [self.array] * 2 + [self.instances, self.shared_spare, self.markov]
        size = self.random.randint(2, 5)
        while len(self.events) + len(self.markovs) < size or not self.events:
            self.random.choice(parts)()
        for _ in range(self.random.randint(0, 3)):
            self.add_gate(self.some(self.random.randint(2, 3)))
        # What is left out of the top may still take a spare or a crew.
        inputs = [name for name in self.unused if self.happens(0.85)] or self.unused
        operators = ["and", "or", "or", "atleast"] if len(inputs) > 3 or self.happens(0.5) else None
        top = self.add_gate(inputs, operators)
        for _ in range(self.random.choice([0, 1, 1, 2, 3])):
            self.add_dependency(top)
        parts = (self.events, self.gates, self.dependencies, self.markovs, self.groups)
        return Case("\n".join([*self.lines, f"top {top}", ""]), Model(top, *map(tuple, parts)))

    def offer(self, *names):
        self.names += names
        self.unused += names

    def some(self, count):
        """Mostly what is still unused, which gives modules; the rest gives sharing."""
        return list(dict.fromkeys(self.random.choices([*self.unused * 5, *self.names], k=count + 1)))[:count]

    def law(self, name, plain=False):
        choice = self.random.choice
        if self.happens(0.12):
            return Event(name, at_start=choice([0.1, 0.2, 0.3]))
        event = Event(name, choice(RATES), dormancy=choice([0, 0, 0.25, 0.5, 1, 2]))
        event = event._replace(fail_to_start=choice([0, 0, 0, 0.2]))
        if self.happens(self.repaired):
            return event._replace(repair=choice([0.5, 1, 2, 4]), at_start=choice([0, 0, 0, 0, 0.2]))
        return event._replace(phases=1 if plain else choice([1] * 10 + [2, 2, 3]))

    def single(self):
        event = self.law(self.fresh("e"))
        self.events.append(event)
        self.lines.append(f"{self.random.choice(['component', 'event'])} {event.name}: {law_text(event)}")
        self.offer(event.name)
        return event.name

    def array(self):
        grouped, count = self.happens(0.35), self.random.choice([2, 2, 3, 3, 4])
        law = self.law(self.fresh("a"), plain=grouped or count > 2)
        members = tuple(f"{law.name}[{index + 1}]" for index in range(count))
        self.events += [law._replace(name=name) for name in members]
        self.lines.append(f"component {law.name}[1..{count}]: {law_text(law)}")
        if grouped:
            self.common_cause(members if self.happens(0.8) else members[:2])
        self.offer_alike(members)

    def common_cause(self, members):
        if len(members) == 3 and self.happens(0.3):
            text, shares = "mgl(0.2, 0.5)", {1: 0.8, 2: 0.05, 3: 0.1}
        else:
            text, shares = "beta_factor(0.25)", {1: 0.75, len(members): 0.25}
        self.groups.append(Group(members, shares))
        self.lines.append(f"common_cause {self.fresh('c')}({', '.join(members)}): {text}")

    def offer_alike(self, names):
        self.alike.append(names)
        self.offer(*names)
        if self.happens(0.85):
            self.add_gate(names, ["standby", "standby", "standby", "atleast", "atleast", "and", "or", "pand"])

    def instances(self):
        """Two alike subtrees, which may share a support or a spare."""
        shared = [self.single()] if self.happens(0.4) else []
        laws = [self.law(name, plain=True) for name in "xy"]
        operator = self.random.choice(["and", "or", "standby", "standby", "pand", "por"])
        gate = Gate("whole", operator, ("x", "y", *shared))
        inner = [Dependency("triggered", ("y",), "x", 0.5), Dependency("load_sharing", ("x", "y"))]
        inner += [Dependency("repair_crews", ("x", "y"))] * 2 * all(law.repair for law in laws)
        inner = [self.random.choice(inner)] if self.happens(0.4) else []
        body = [f"component {law.name}: {law_text(law)}" for law in laws]
        body += [gate_text(gate, self.happens(0.5)), *(dependency_text("inner", each) for each in inner), "top whole"]
        template, array = self.fresh("T"), self.fresh("u")
        self.lines += [f"template {template}() {{ {'; '.join(body)} }}", f"component {array}[1..2]: {template}()"]
        for index in (1, 2):
            own = {name: f"{array}[{index}].{name}" for name in ("x", "y", "whole")}
            self.events += [law._replace(name=own[law.name]) for law in laws]
            self.gates.append(gate._replace(name=own["whole"], inputs=(own["x"], own["y"], *shared)))
            for each in inner:
                members = tuple(own[name] for name in each.members)
                self.dependencies.append(each._replace(members=members, cause=own.get(each.cause)))
            self.names += [own["x"], own["y"]]
        self.unused = [name for name in self.unused if name not in shared]
        self.offer_alike((f"{array}[1].whole", f"{array}[2].whole"))

    def shared_spare(self):
        spare = self.some(1)[0] if self.names and self.happens(0.5) else self.single()
        for _ in range(2):
            self.add_gate([self.single(), spare], ["standby"], need=1)

    def markov(self):
        name, states = self.fresh("m"), ["good", "worn", "lost"][: self.random.randint(2, 3)]
        ways = [
            (a, b)
            for i, a in enumerate(states)
            for j, b in enumerate(states)
            if j == i + 1 or (i != j and self.happens(0.4))
        ]
        ways = [(a, b, self.random.choice(RATES)) for a, b in ways]
        body = "; ".join(f"{a} -> {b} at {rate} /h" for a, b, rate in ways)
        self.lines.append(f"markov {name} {{ state {', '.join(states)}; {body} }}")
        states = tuple(f"{name}.{state}" for state in states)
        self.markovs.append(Markov(states, tuple((f"{name}.{a}", f"{name}.{b}", rate) for a, b, rate in ways)))
        self.names += states[:-1]
        self.offer(states[-1])

    def add_gate(self, inputs, operators=None, need=None):
        choice, inputs = self.random.choice, tuple(inputs)
        gate = Gate(self.fresh("g"), choice(operators or self.operators), inputs)
        if gate.operator == "standby":
            gate = gate._replace(k=need or choice([1, 1, self.random.randint(1, len(inputs))]))
            in_use = {unit for each in self.gates if each.operator == "standby" for unit in each.inputs[: each.k]}
            if not in_use.isdisjoint(inputs[: gate.k]):
                gate = gate._replace(operator="atleast")
        elif gate.operator == "atleast":
            gate = gate._replace(k=self.random.randint(1, len(inputs)))
        elif gate.operator in ("pand", "por"):
            gate = gate._replace(ties=self.happens(0.7))
        elif gate.operator == "ever":
            opens = choice([0, choice(ENDS)])
            closes = choice([math.inf, choice([end for end in ENDS if end >= opens])])
            gate = gate._replace(inputs=inputs[:1], window=(opens, closes))
        elif gate.operator == "network":
            vias = [*inputs, *self.random.choices(inputs, k=len(BRIDGE))]
            gate = gate._replace(links=tuple((a, b, via) for (a, b), via in zip(BRIDGE, vias, strict=False)))
        if gate.operator == "xor" and len(inputs) == 1:
            gate = gate._replace(operator="nor")
        self.gates.append(gate)
        self.lines.append(gate_text(gate, self.happens(0.5)))
        self.unused = [name for name in self.unused if name not in gate.inputs]
        self.offer(gate.name)
        return gate.name

    def add_dependency(self, top):
        choice = self.random.choice
        kind = choice(KINDS + ["repair_crews"] * 2 * bool(self.repaired))
        cause = choice([top] * 6 * (kind == "transient") + self.names)
        cause = cause if kind in ("triggered", "stressed", "transient") else None
        fitting = [name for name in self.names if name != cause and self.fits(kind, name)]
        least = 2 if kind in ("load_sharing", "in_sequence", "exclusive", "repair_crews") else 1
        if len(fitting) < least:
            return
        members = self.random.sample(fitting, min(len(fitting), least + choice([0, 0, 1])))
        if (alike := [names for names in self.alike if set(names) <= set(fitting)]) and self.happens(0.5):
            members = list(choice(alike))
        for group in self.groups if kind == "repair_crews" else ():
            if not set(members).isdisjoint(group.members):
                members += [name for name in group.members if name not in members]
        numbers = {"triggered": [1, 1, 0.4], "stressed": [0, 0.5, 3], "load_sharing": [1, 2], "repair_crews": [1, 1, 2]}
        self.dependencies.append(Dependency(kind, tuple(members), cause, choice(numbers.get(kind, [1]))))
        self.lines.append(dependency_text(self.fresh("d"), self.dependencies[-1]))

    def fits(self, kind, name):
        """Whether the language takes this member, and no restriction can be broken at time 0 or by a window."""
        event = next((each for each in self.events if each.name == name), None)
        under = below(self.gates, [name])
        if kind == "triggered":
            return bool(event)
        if kind == "repair_crews":
            has_crew = any(name in each.members for each in self.dependencies if each.kind == kind)
            return bool(event and event.repair) and not has_crew
        barred = [each.states for each in self.markovs] + [each.members for each in self.groups]
        if not all(under.isdisjoint(names) for names in barred):
            return False
        if kind not in RESTRICTIONS:
            return True
        if kind == "transient":
            return bool(event) and event.phases == 1 and not event.at_start
        if event and event.rate is None:
            taken = any(name in each.members for each in self.dependencies if each.kind in RESTRICTIONS)
            return not taken and event.at_start < 0.3
        early = [each.name for each in self.events if each.at_start]
        early += [each.name for each in self.gates if each.operator in NEGATING or each.window[0]]
        return under.isdisjoint(early)
