"""A whole model as one Markov chain, with nothing pruned, lumped or factored. It shares no code with relang.

`Rules` says what happens in a state, and `Reference` explores and solves the chain. Some corners are settled here:

- `in_sequence` looks at the member just to the left, and holds back every phase of an Erlang member.
  So does `exclusive`, while another member is failed.
- A fixed probability that waits in `in_sequence` takes its turn among the triggers, at that dependency's place.
- `transient` lets a member fail only if that very step takes the cause from working to failed.
- Failures to start are tossed in the order of declaration. One that a restriction forbids does not happen.
- A member stays pending when its trigger is repaired. One in a group is passed over only if its own event has failed.
- The opening of a window is an instant like any other, but is never deleted, and is not counted in the frequency.
"""

import math
from collections import defaultdict
from functools import cached_property
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np
from scipy import sparse, stats
from scipy.sparse import csgraph, linalg


class Event(NamedTuple):
    name: str
    rate: float | None = None  # of each phase; None for a fixed probability
    at_start: float = 0  # the fixed probability, or `on_demand`
    repair: float = 0
    phases: int = 1
    dormancy: float = 0
    fail_to_start: float = 0


class Gate(NamedTuple):
    name: str
    operator: str
    inputs: tuple[str, ...]
    k: int = 1  # of `atleast`, or the need of `standby`
    ties: bool = True
    window: tuple[float, float] = (0, math.inf)
    links: tuple[tuple[str, str, str], ...] = ()  # of a `network`: from, to and via; all are two-way


class Dependency(NamedTuple):
    kind: str
    members: tuple[str, ...]
    cause: str | None = None
    number: float = 1  # the chance, factor, exponent or crews


class Markov(NamedTuple):
    states: tuple[str, ...]
    transitions: tuple[tuple[str, str, float], ...]


class Group(NamedTuple):
    members: tuple[str, ...]
    shares: dict[int, float]  # of one subset, by its size


class Model(NamedTuple):
    top: str
    events: tuple[Event, ...]
    gates: tuple[Gate, ...] = ()  # each after its inputs
    dependencies: tuple[Dependency, ...] = ()
    markovs: tuple[Markov, ...] = ()
    groups: tuple[Group, ...] = ()


class State(NamedTuple):
    phases: tuple[int, ...]  # how many each cause has gone through
    places: tuple[str, ...]  # of the Markov blocks
    failed: frozenset[str]
    memory: tuple  # for each gate
    awake: frozenset[str]
    woken: frozenset[int] = frozenset()  # causes that may yet fail to start
    pending: frozenset[tuple[int, int]] = frozenset()  # a dependency, and a place among its members


class TooLargeError(Exception):
    pass


STATIC = {
    "and": lambda k, failed: all(failed),
    "or": lambda k, failed: any(failed),
    "atleast": lambda k, failed: sum(failed) >= k,
    "xor": lambda k, failed: sum(failed) % 2 == 1,
    "nor": lambda k, failed: not any(failed),
    "unless": lambda k, failed: failed[0] and not any(failed[1:]),
}
EVER_TOP = "ever(top)"


def below(gates, names, through_standby=True):
    found = set(names)
    for gate in reversed(gates):
        if gate.name in found and (through_standby or gate.operator != "standby"):
            found.update(gate.inputs)
    return found


def _is_cut(links, failed):
    ways = [way for a, b, via in links if via not in failed for way in ((a, b), (b, a))]
    reached = {"start"}
    while more := {b for a, b in ways if a in reached} - reached:
        reached |= more
    return "end" not in reached


def _put(values, place, value):
    return (*values[:place], value, *values[place + 1 :])


class Rules:
    """A cause is an event's own failure, or a common one. `windows` names the `ever` gates that are watching."""

    def __init__(self, model):
        self.model = model
        self.gates = (*model.gates, Gate(EVER_TOP, "ever", (model.top,)))
        self.own = {event.name: place for place, event in enumerate(model.events)}
        self.causes = [(event, (event.name,)) for event in model.events]
        for group in model.groups:
            for size, share in sorted(group.shares.items()):
                for members in combinations(group.members, size):
                    law = model.events[self.own[members[0]]]
                    law = law._replace(rate=law.rate and law.rate * share, at_start=law.at_start * share)
                    if size == 1:
                        self.causes[self.own[law.name]] = (law, members)
                    else:
                        self.causes.append((law._replace(fail_to_start=0), members))
        units = {unit for gate in self.gates if gate.operator == "standby" for unit in gate.inputs}
        self.holds = {unit: below(self.gates, [unit], through_standby=False) for unit in units}
        self.never_held = {*self.own, *(gate.name for gate in self.gates)}.difference(*self.holds.values())
        self.under = [below(self.gates, dependency.members) for dependency in model.dependencies]

    def of_kind(self, *kinds):
        return [(number, each) for number, each in enumerate(self.model.dependencies) if each.kind in kinds]

    def start(self, windows):
        """The states at time 0, with their probabilities."""
        fixed = {law.name for law in self.model.events if law.rate is None}
        tosses, tossed = [], set()  # each toss lists its outcomes: a probability, a cause that fails, a pending member
        for number, dependency in self.of_kind("in_sequence", "exclusive"):
            members = [(place, self.own[name]) for place, name in enumerate(dependency.members) if name in fixed]
            if dependency.kind == "exclusive":
                tosses.append([(self.causes[cause][0].at_start, cause, None) for _, cause in members])
            else:
                members = [(place, cause) for place, cause in members if place]
                tosses += [[(self.causes[cause][0].at_start, None, (number, place))] for place, cause in members]
            tossed.update(cause for _, cause in members)
        tosses += [[(law.at_start, cause, None)] for cause, (law, _) in enumerate(self.causes) if cause not in tossed]
        tosses = [[*toss, (1 - sum(outcome[0] for outcome in toss), None, None)] for toss in tosses]
        memory = tuple(
            (frozenset(gate.inputs[: gate.k]), frozenset()) if gate.operator == "standby" else () for gate in self.gates
        )
        places = tuple(markov.states[0] for markov in self.model.markovs)
        for outcomes in product(*([outcome for outcome in toss if outcome[0] > 0] for toss in tosses)):
            probabilities, causes, pending = zip(*outcomes, strict=True) if outcomes else ((), (), ())
            phases = tuple(int(cause in causes) for cause in range(len(self.causes)))
            state = State(phases, places, frozenset(), memory, self.awake(memory), pending=frozenset(pending) - {None})
            for probability, settled in self.instant(state, windows):
                yield math.prod(probabilities) * probability, settled

    def instant(self, state, windows):
        return self.settle(state, self.evaluate(state, windows), windows)

    def steps(self, state, windows):
        """Each rate out of a state, and where it leads once all its consequences have run."""
        moves = []
        for cause, (law, _) in enumerate(self.causes):
            if self.has_failed(state, cause):
                if law.repair and self.has_crew(state, cause):
                    moves.append((law.repair, self.evaluate(self.moved(state, cause, 0), windows)))
            elif rate := self.failure_rate(state, cause):
                after = self.evaluate(self.moved(state, cause, state.phases[cause] + 1), windows)
                if self.allows(state, after):
                    moves.append((rate, after))
        for number, markov in enumerate(self.model.markovs):
            for source, target, rate in markov.transitions:
                if state.places[number] == source:
                    after = state._replace(places=_put(state.places, number, target))
                    moves.append((rate, self.evaluate(after, windows)))
        return [(rate * p, settled) for rate, after in moves for p, settled in self.settle(state, after, windows)]

    def has_failed(self, state, cause):
        return state.phases[cause] == self.causes[cause][0].phases

    def moved(self, state, cause, phase):
        return state._replace(phases=_put(state.phases, cause, phase))

    def failure_rate(self, state, cause):
        law, members = self.causes[cause]
        rate = (law.rate or 0) * (law.dormancy if state.awake.isdisjoint(members) else 1)
        for dependency, under in zip(self.model.dependencies, self.under, strict=True):
            if law.name not in under:
                continue
            if dependency.kind == "stressed" and dependency.cause in state.failed:
                rate *= dependency.number
            elif dependency.kind == "load_sharing" and (working := len(set(dependency.members) - state.failed)):
                rate *= (len(dependency.members) / working) ** dependency.number
            elif dependency.kind == "exclusive" and law.name in dependency.members:
                rate *= state.failed.isdisjoint(dependency.members)
            elif dependency.kind == "in_sequence":
                rate *= all(left in state.failed for left, right in pairwise(dependency.members) if right == law.name)
        return rate

    def has_crew(self, state, cause):
        for _, crews in self.of_kind("repair_crews"):
            jobs = sorted(
                (min(map(crews.members.index, members)), job)
                for job, (_, members) in enumerate(self.causes)
                if members[0] in crews.members and self.has_failed(state, job)
            )
            if any(job == cause for _, job in jobs[crews.number :]):
                return False
        return True

    def allows(self, before, after):
        fresh = after.failed - before.failed
        for kind, members, cause, _ in self.model.dependencies:
            if fresh.isdisjoint(members):
                continue
            if kind == "in_sequence" and any(b in fresh and a not in after.failed for a, b in pairwise(members)):
                return False
            if kind == "exclusive" and len(after.failed.intersection(members)) > 1:
                return False
            if kind == "transient" and cause not in fresh:
                return False
        return True

    def evaluate(self, state, windows):
        """One pass over the gates. `state.failed` and `state.awake` are still those of the instant before."""
        before, memory = state.failed, list(state.memory)
        failed = set(state.places)
        for phase, (law, members) in zip(state.phases, self.causes, strict=True):
            if phase == law.phases:
                failed.update(members)
        for place, gate in enumerate(self.gates):
            inputs = gate.inputs
            if gate.operator in STATIC:
                holds = STATIC[gate.operator](gate.k, [name in failed for name in inputs])
            elif gate.operator == "network":
                holds = _is_cut(gate.links, failed)
            elif gate.operator == "ever":
                holds = gate.name in before or (gate.name in windows and inputs[0] in failed)
            elif gate.operator == "por" and inputs[0] in before:
                holds = inputs[0] in failed and gate.name in before
            elif gate.operator == "por":
                rivals = before if gate.ties else before | failed
                holds = inputs[0] in failed and rivals.isdisjoint(inputs[1:])
            elif gate.operator == "pand":
                # The inputs that are failed, in batches by the instant of their latest failure.
                batches = [*(batch & failed for batch in memory[place]), (frozenset(inputs) & failed) - before]
                memory[place] = batches = tuple(filter(None, batches))
                order = tuple(name for batch in batches for name in inputs if name in batch)
                holds = order == inputs and (gate.ties or len(batches) == len(inputs))
            else:
                memory[place] = self.claim(place, memory, failed, gate.name in state.awake)
                holds = len(memory[place][0]) < gate.k
            if holds:
                failed.add(gate.name)
        awake = self.awake(memory)
        for place, gate in enumerate(self.gates):
            if gate.operator == "standby" and gate.name not in awake:
                memory[place] = (memory[place][0], frozenset())
        woken = {self.own[name] for name in awake - state.awake if name in self.own}
        woken = state.woken | {cause for cause in woken if self.causes[cause][0].fail_to_start}
        return state._replace(failed=frozenset(failed), memory=tuple(memory), awake=awake, woken=woken)

    def claim(self, place, memory, failed, was_awake):
        """A standby block remembers its units in use, and those that failed in use and so do not wait."""
        block, (in_use, broken) = self.gates[place], memory[place]
        broken = (broken | in_use if was_awake else broken) & failed
        taken = {
            unit
            for gate, each in zip(self.gates, memory, strict=True)
            if gate.operator == "standby"
            for unit in each[0]
        }
        free = [unit for unit in block.inputs if unit not in failed and unit not in taken]
        in_use -= failed
        return in_use.union(free[: block.k - len(in_use)]), broken

    def awake(self, memory):
        awake = set(self.never_held)
        for gate, each in zip(reversed(self.gates), reversed(memory), strict=True):
            if gate.operator == "standby" and gate.name in awake:
                awake.update(*(self.holds[unit] for unit in each[0] | each[1]))
        return frozenset(awake)

    def settle(self, before, state, windows):
        """Toss for the triggers that have just fired, and run every instant consequence."""
        outcomes = [(1.0, state)]
        for number, (_, members, cause, chance) in self.of_kind("triggered"):
            if cause in state.failed and cause not in before.failed:
                fired = {(number, place) for place in range(len(members))}
                hits = [(p * chance, each._replace(pending=each.pending | fired)) for p, each in outcomes]
                outcomes = hits + [(p * (1 - chance), each) for p, each in outcomes]
        return [(p * q, settled) for p, each in outcomes if p for q, settled in self.follow(each, windows) if q]

    def follow(self, state, windows):
        if state.woken:
            cause = min(state.woken)
            state = state._replace(woken=state.woken - {cause})
            after, chance = self.forced(state, cause, windows), self.causes[cause][0].fail_to_start
            if not after:
                return self.follow(state, windows)
            failures = [(chance * p, each) for p, each in self.settle(state, after, windows)]
            return failures + [((1 - chance) * p, each) for p, each in self.follow(state, windows)]
        for number, place in sorted(state.pending):
            cause = self.own[self.model.dependencies[number].members[place]]
            if self.has_failed(state, cause):
                state = state._replace(pending=state.pending - {(number, place)})
            elif after := self.forced(state, cause, windows):
                return self.settle(state, after, windows)
        return [(1.0, state)]

    def forced(self, state, cause, windows):
        """The state once a cause is made to fail, or None if it has failed already or may not."""
        if self.has_failed(state, cause):
            return None
        after = self.evaluate(self.moved(state, cause, self.causes[cause][0].phases), windows)
        return after if self.allows(state, after) else None


class Period:
    """The chain from one end of a window to the next, entered with these probabilities."""

    def __init__(self, rules, windows, entries, most_states):
        start = defaultdict(float)
        for probability, state in entries:
            start[state] += probability
        self.states = list(start)
        numbers = {state: number for number, state in enumerate(self.states)}
        rates, frequency, top = defaultdict(float), [], rules.model.top
        for source, state in enumerate(self.states):  # which grows meanwhile
            steps = rules.steps(state, windows)
            frequency.append(sum(rate for rate, after in steps if top in after.failed and top not in state.failed))
            for rate, after in steps:
                if after not in numbers:
                    numbers[after] = len(self.states)
                    self.states.append(after)
                if after != state:
                    rates[source, numbers[after]] += rate
            if len(self.states) > most_states:
                raise TooLargeError
        size = len(self.states)
        places = np.array(list(rates), dtype=int).reshape(-1, 2).T
        self.rates = sparse.csr_array((list(rates.values()), tuple(places)), shape=(size, size), dtype=float)
        self.exits = self.rates.sum(axis=1)
        self.start = np.array([start.get(state, 0.0) for state in self.states])
        self.frequency = np.array(frequency, dtype=float)
        self.down = np.array([top in state.failed for state in self.states])
        self.has_failed = np.array([EVER_TOP in state.failed for state in self.states])

    def run(self, hours):
        """By uniformisation: the probabilities after so long, and the mean time spent in each state."""
        pace = self.exits.max() or 1.0
        jumps = np.arange(int(pace * hours + 12 * math.sqrt(pace * hours) + 60))
        now, at_end, spent, inflow = self.start, 0.0, 0.0, self.rates.T.tocsr()
        for exactly, more in zip(
            stats.poisson.pmf(jumps, pace * hours), stats.poisson.sf(jumps, pace * hours), strict=True
        ):
            at_end, spent = at_end + exactly * now, spent + more / pace * now
            now = (inflow @ now + (pace - self.exits) * now) / pace
        return at_end, spent

    def time_within(self, inside, start):
        """The mean time spent in each of some states, all of which are left sooner or later."""
        spent = np.zeros(len(self.states))
        if inside.any():
            generator = sparse.diags(self.exits[inside]) - self.rates[inside][:, inside]
            spent[inside] = linalg.spsolve(sparse.csc_array(generator.T), start[inside])
        return spent

    @cached_property
    def closed_classes(self):
        count, labels = csgraph.connected_components(self.rates, connection="strong")
        sources, targets = (labels[each] for each in self.rates.nonzero())
        return [labels == label for label in set(range(count)) - set(sources[sources != targets])]

    @cached_property
    def limit(self):
        arriving = self.start + self.time_within(~np.any(self.closed_classes, axis=0), self.start) @ self.rates
        limit = np.zeros(len(self.states))
        for members in self.closed_classes:
            # Time is shared out as it is between two visits to one state.
            visited = (np.arange(len(members)) == members.argmax()).astype(float)
            spent = visited + self.time_within(members & (visited == 0), visited @ self.rates)
            limit += arriving[members].sum() * spent / spent.sum()
        return limit


class Reference:
    """The answers about a model's top. A time may be infinite."""

    def __init__(self, model, most_states=100_000):
        rules = Rules(model)
        windows = {gate.name: gate.window for gate in rules.gates if gate.operator == "ever"}
        ends = sorted({end for window in windows.values() for end in window})
        self.periods, left = [], None
        for begin, end in pairwise(ends):
            now = {name for name, (opens, closes) in windows.items() if opens <= begin <= closes}
            if left is None:
                entries = rules.start(now)
            else:
                entries = [(p * q, after) for p, state in left if p for q, after in rules.instant(state, now)]
            period = Period(rules, {name for name in now if windows[name][1] > begin}, entries, most_states)
            self.periods.append((begin, end, period))
            if end < math.inf:
                left = list(zip(period.run(end - begin)[0], period.states, strict=True))

    def _at(self, time, quantity):
        begin, _, period = [each for each in self.periods if each[0] <= time][-1]
        return float((period.limit if time == math.inf else period.run(time - begin)[0]) @ quantity(period))

    def _integral(self, time, quantity):
        periods = [(min(end, time) - begin, period) for begin, end, period in self.periods if begin < time]
        return float(sum(period.run(hours)[1] @ quantity(period) for hours, period in periods))

    def _mean(self, time, quantity):
        return self._at(time, quantity) if time == math.inf else self._integral(time, quantity) / time

    def probability(self, time):
        return self._at(time, lambda period: period.down)

    def first_failure(self, time):
        return self._at(time, lambda period: period.has_failed)

    def frequency(self, time):
        return self._at(time, lambda period: period.frequency)

    def mean_unavailability(self, time):
        return self._mean(time, lambda period: period.down)

    def mean_frequency(self, time):
        return self._mean(time, lambda period: period.frequency)

    def mttf(self):
        begin, _, last = self.periods[-1]
        if not all(last.has_failed[members].all() for members in last.closed_classes):
            return math.inf
        early = self._integral(begin, lambda period: ~period.has_failed)
        return early + float(last.time_within(~last.has_failed, last.start).sum())
