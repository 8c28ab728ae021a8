"""Random models, as .rel text together with a plain function that says when they have failed."""

import random
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from hypothesis import strategies as st

ORDINARY = ["0.5", "0.1", "0.25", "0.9", "0.03", "0.7"]
EXTREME = ["1e-30", "1e-12", "0.1", "0.3", "0.999999999999", "1e-45", "0", "1"]

# By operator: its text, and whether it has failed, from k and the failures of its inputs.
MONOTONE = {
    "and": ("gate {name} = and({inputs})", lambda k, failed: all(failed)),
    "or": ("gate {name} = or({inputs})", lambda k, failed: any(failed)),
    "series": ("block {name} = series({inputs})", lambda k, failed: any(failed)),
    "parallel": ("block {name} = parallel({inputs})", lambda k, failed: all(failed)),
    "atleast": ("gate {name} = atleast({k}, {inputs})", lambda k, failed: sum(failed) >= k),
    "kofn": ("block {name} = kofn({k}, {inputs})", lambda k, failed: failed.count(False) < k),
}
NEGATING = {
    "nand": ("gate {name} = nand({inputs})", lambda k, failed: not all(failed)),
    "nor": ("gate {name} = nor({inputs})", lambda k, failed: not any(failed)),
    "xor": ("gate {name} = xor({inputs})", lambda k, failed: sum(failed) % 2 == 1),
    "between": ("gate {name} = between(1, {k}, {inputs})", lambda k, failed: 1 <= sum(failed) <= k),
    "unless": ("gate {name} = {first} and not {second}", lambda k, failed: failed[0] and not failed[1]),
    "iff": ("gate {name} = iff({first}, {second})", lambda k, failed: failed[0] == failed[1]),
    "imply": ("gate {name} = imply({first}, {second})", lambda k, failed: not failed[0] or failed[1]),
}


class Case(NamedTuple):
    text: str
    chances: dict[str, Fraction]  # of failure, by event
    states: Callable  # from the set of failed events to whether each block and gate has failed
    top: str

    def fails(self, failed):
        return self.states(failed)[self.top]

    def __repr__(self):
        return f"<\n{self.text}\n>"


def _events(draw, count, chances):
    values = {f"e{i}": draw(st.sampled_from(chances)) for i in range(count)}
    lines = [f"event {name}: probability({value})" for name, value in values.items()]
    return lines, {name: Fraction(value) for name, value in values.items()}


@st.composite
def trees(draw, coherent=False, most_events=8, most_gates=10, chances=ORDINARY):
    lines, events = _events(draw, draw(st.integers(2, most_events)), chances)
    houses = {"switch": draw(st.booleans())} if draw(st.integers(0, 4)) == 0 else {}
    lines += [f"house {name} = {str(value).lower()}" for name, value in houses.items()]
    operators = MONOTONE if coherent else MONOTONE | NEGATING
    names, unused, gates = [*events, *houses], [*events, *houses], []
    count = draw(st.integers(1, most_gates))
    for index in range(count):
        # Drawing mostly from what is still unused gives modules; the rest gives sharing.
        pool = st.sampled_from([*unused, *unused, *names])
        inputs = draw(st.lists(pool, min_size=2, max_size=4, unique=True))
        operator = draw(st.sampled_from(sorted(operators)))
        if index == count - 1:
            inputs += [name for name in unused if name not in inputs and name not in events]
        form, rule = operators[operator]
        name, k = f"g{index}", draw(st.integers(1, len(inputs)))
        lines.append(form.format(name=name, k=k, inputs=", ".join(inputs), first=inputs[0], second=inputs[1]))
        gates.append((name, rule, k, inputs))
        names.append(name)
        unused = [name, *(other for other in unused if other not in inputs)]

    def states(failed):
        state = {event: event in failed for event in events} | houses
        for name, rule, k, inputs in gates:
            state[name] = rule(k, [state[other] for other in inputs])
        return state

    return Case("\n".join([*lines, f"top {names[-1]}"]), events, states, names[-1])


@st.composite
def networks(draw, most_events=9):
    """With cycles, one-way links, failing vertices, and components that serve several links."""
    lines, events = _events(draw, draw(st.integers(3, most_events)), ORDINARY)
    lines.append("block pair = parallel(e0, e1)")
    connecting = draw(st.integers(0, 2)) == 0
    junctions = [f"n{i}" for i in range(draw(st.integers(2, 4)))]
    inner = junctions + draw(st.lists(st.sampled_from([*events, "pair"]), max_size=3, unique=True))
    arrows = ["--"] if connecting else draw(st.sampled_from([["--"], ["->"], ["--", "->"]]))
    ends = st.lists(st.sampled_from(inner), min_size=2, max_size=2, unique=True)
    pairs = draw(st.lists(ends, min_size=len(inner), max_size=11))
    used = sorted({vertex for pair in pairs for vertex in pair})
    terminals = ["start", "end"]
    if connecting:
        terminals = draw(st.lists(st.sampled_from(used), min_size=2, unique=True))
    else:
        entries = st.lists(st.sampled_from(used), min_size=1, max_size=2, unique=True)
        pairs += [["start", vertex] for vertex in draw(entries)] + [[vertex, "end"] for vertex in draw(entries)]
    vias = st.sampled_from([*events, *events, "pair", None])
    links = [(tail, draw(st.sampled_from(arrows)), head, draw(vias)) for tail, head in pairs]
    lines.append(f"block net = network {f'connecting({chr(44).join(terminals)}) ' if connecting else ''}{{")
    lines.append(f"junction {', '.join(junctions)}")
    lines += [f"{tail} {arrow} {head}" + (f" via {via}" if via else "") for tail, arrow, head, via in links]

    def states(failed):
        down = {*failed, *(["pair"] if {"e0", "e1"} <= failed else [])}
        ways = [(tail, head) for tail, _, head, via in links if via not in down]
        ways += [(head, tail) for tail, arrow, head, via in links if via not in down and arrow == "--"]
        reached = {terminals[0]} - down
        while more := {head for tail, head in ways if tail in reached} - down - reached:
            reached |= more
        return {"net": not reached >= set(terminals)}

    return Case("\n".join([*lines, "}", "top net"]), events, states, "net")


def tangle(events, seed=0):
    """Pairs of events with no structure that an order could follow, and the pairs."""
    generator = random.Random(seed)
    pairs = {frozenset(f"e[{i + 1}]" for i in generator.sample(range(events), 2)) for _ in range(events * 3)}
    cuts = ", ".join("{" + ", ".join(pair) + "}" for pair in sorted(map(sorted, pairs)))
    return f"event e[1..{events}]: probability(1e-3)\ngate g = cuts({cuts})", pairs
