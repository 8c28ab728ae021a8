"""Minimal cut sets and sequences by brute force over the rules of `naive_chain`, for models without Markov blocks."""

from heapq import heappop, heappush
from itertools import count, product

from naive_chain import EVER_TOP, Rules, State, TooLargeError


class _Said(float):
    """A probability that remembers which tosses came up on the way."""

    def __new__(cls, value, names=()):
        made = super().__new__(cls, value)
        made.names = names
        return made

    def __mul__(self, other):
        return _Said(float(self) * float(other), (*self.names, *getattr(other, "names", ())))

    def __rmul__(self, other):
        return _Said(float(self) * other, self.names)


def holds(whole, part):
    rest = iter(whole)
    return all(each in rest for each in part)


def least(runs):
    return {run for run in runs if not any(other != run and holds(run, other) for other in runs)}


def minimal_runs(model, toss_names, ordered=False, first_failure=False, most=4000):
    """As tuples of names. A common cause is named by its members; `toss_names` has a name for each dependency."""
    events = tuple(
        each._replace(fail_to_start=_Said(each.fail_to_start, (f"{each.name} fails to start",)))
        for each in model.events
    )
    dependencies = tuple(
        each._replace(number=_Said(each.number, (name,))) if each.kind == "triggered" and each.number < 1 else each
        for each, name in zip(model.dependencies, toss_names, strict=True)
    )
    rules = Rules(model._replace(events=events, dependencies=dependencies))
    windows = [gate for gate in rules.gates if gate.operator == "ever"]
    # A window that opens at a time does so before one closes then.
    ticks = {(gate.window[0], 0) for gate in windows} | {(gate.window[1], 1) for gate in windows}
    ticks = sorted(tick for tick in ticks if tick[0] < float("inf"))
    watching = [{g.name for g in windows if (g.window[0], 0) <= tick < (g.window[1], 1)} for tick in ticks]
    queue, numbers, seen, found = [], count(), {}, set()

    def offer(run, period, outcomes):
        for probability, state in outcomes:
            longer = (*run, *getattr(probability, "names", ()))
            longer = longer if ordered else tuple(sorted(set(longer)))
            heappush(queue, (len(longer), next(numbers), longer, period, state))

    for run, state in _starts(rules):
        offer(run, 0, rules.instant(state, watching[0]))
    while queue:
        *_, run, period, state = heappop(queue)
        if any(holds(run, other) for other in (*found, *seen.setdefault((period, state), []))):
            continue
        seen[period, state].append(run)
        if len(seen) > most or len(queue) > 10 * most:
            raise TooLargeError
        if period + 1 < len(ticks):
            offer(run, period + 1, rules.instant(state, watching[period + 1]))
        elif (EVER_TOP if first_failure else model.top) in state.failed:
            found.add(run)
        for names, after in _moves(rules, state, watching[period]):
            offer((*run, *names), period, rules.settle(state, after, watching[period]))
    return least(found)


def _name(rules, cause):
    return ",".join(rules.causes[cause][1])


def _moves(rules, state, windows):
    for cause, (law, _) in enumerate(rules.causes):
        if rules.has_failed(state, cause):
            if law.repair and rules.has_crew(state, cause):
                yield (), rules.evaluate(rules.moved(state, cause, 0), windows)
        elif rules.failure_rate(state, cause):
            after = rules.evaluate(rules.moved(state, cause, law.phases), windows)
            if rules.allows(state, after):
                yield (_name(rules, cause),), after


def _starts(rules):
    early = [cause for cause, (law, _) in enumerate(rules.causes) if law.at_start]
    turns = {
        rules.own[name]: (number, place)
        for number, each in rules.of_kind("in_sequence")
        for place, name in enumerate(each.members)
        if place and name in rules.own
    }
    memory = tuple((frozenset(g.inputs[: g.k]), frozenset()) if g.operator == "standby" else () for g in rules.gates)
    for chosen in product((False, True), repeat=len(early)):
        causes = [cause for cause, is_chosen in zip(early, chosen, strict=True) if is_chosen]
        names = tuple(_name(rules, cause) for cause in causes)
        if all(len(set(each.members).intersection(names)) < 2 for _, each in rules.of_kind("exclusive")):
            phases = tuple(int(cause in causes and cause not in turns) for cause in range(len(rules.causes)))
            pending = frozenset(turns[cause] for cause in causes if cause in turns)
            yield names, State(phases, (), frozenset(), memory, rules.awake(memory), pending=pending)
