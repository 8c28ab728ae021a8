"""Answers found by trying every state, in exact arithmetic."""

from fractions import Fraction
from itertools import combinations, product
from math import prod


def subsets(names):
    return [frozenset(chosen) for size in range(len(names) + 1) for chosen in combinations(names, size)]


def probability(holds, chances):
    """The chance that `holds` is true of the set of failed events."""
    weights = {frozenset(): Fraction(1)}
    for name, chance in chances.items():
        weights = {s: w * (1 - chance) for s, w in weights.items()} | {
            s | {name}: w * chance for s, w in weights.items()
        }
    return sum((weight for failed, weight in weights.items() if holds(failed)), Fraction(0))


def minimal(names, holds):
    found = []
    for candidate in subsets(names):
        if not any(smaller <= candidate for smaller in found) and holds(candidate):
            found.append(candidate)
    return set(found)


def cut_sets(case):
    return minimal(case.chances, case.fails)


def path_sets(case):
    return minimal(case.chances, lambda working: not case.fails(frozenset(case.chances) - working))


def prime_implicants(names, holds):
    """As sets of "x" and "not x"."""
    names = list(names)
    implies = {}
    for cube in product((False, True, None), repeat=len(names)):
        if None in cube:
            free = cube.index(None)
            implies[cube] = all(implies[*cube[:free], value, *cube[free + 1 :]] for value in (False, True))
        else:
            implies[cube] = holds(frozenset(name for name, value in zip(names, cube, strict=True) if value))
    return {
        frozenset(
            name if value else f"not {name}" for name, value in zip(names, cube, strict=True) if value is not None
        )
        for cube, is_implicant in implies.items()
        if is_implicant
        and not any(implies[*cube[:i], None, *cube[i + 1 :]] for i, value in enumerate(cube) if value is not None)
    }


def is_coherent(case):
    return all(case.fails(s | {name}) for s in subsets(case.chances) if case.fails(s) for name in case.chances)


def all_fail(members, chances):
    return prod((chances[name] for name in members), start=Fraction(1))


def all_work(members, chances):
    return prod((1 - chances[name] for name in members), start=Fraction(1))
