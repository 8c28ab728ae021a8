"""Espresso minimisation through PyEDA, as a program of its own: its C code can be stopped only by ending the process.

It reads a job as JSON and writes the cover. A cube is a list of literals, numbered as in the kernel.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Sequence
from functools import reduce
from typing import Any

from pyeda.boolalg.expr import And, Or, exprvar
from pyeda.boolalg.minimization import espresso_exprs


def minimised_cover(
    terms: Sequence[tuple[str, Sequence[int]]], root: int, negate: bool, prime: bool
) -> list[list[int]]:
    """An irredundant cover of a term or of its negation, or else all of its prime implicants."""
    normal = _normal_form(terms, root, negate)
    if normal.is_zero() or normal.is_one():
        return [[]] * normal.is_one()
    (cover,) = espresso_exprs(normal)
    if prime:
        cover = cover.complete_sum()
    if cover.is_zero() or cover.is_one():
        return [[]] * cover.is_one()
    return sorted(
        sorted(2 + 2 * literal.top.indices[0] + (literal != literal.top) for literal in cube) for cube in cover.cover
    )


def _normal_form(terms: Sequence[tuple[str, Sequence[int]]], root: int, negate: bool) -> Any:
    """Sums of products, gate by gate, so that absorption keeps them small on the way up."""
    wanted = {(root, negate)}
    for index in range(root, -1, -1):
        operator, operands = terms[index]
        for sense in (False, True):
            if (index, sense) in wanted and operator != "event":
                senses = (False, True) if operator == "Xor" else (sense != (operator == "Not"),)
                wanted.update((operand, inner) for operand in operands for inner in senses)
    forms: dict[tuple[int, bool], Any] = {}
    for index, negated in sorted(wanted):
        operator, operands = terms[index]
        if operator == "event":
            variable = exprvar("x", operands[0])
            form = ~variable if negated else variable
        elif operator == "Not":
            form = forms[operands[0], not negated]
        elif operator == "Xor":
            odd, even = Or(), And()
            for operand in operands:
                yes, no = forms[operand, False], forms[operand, True]
                odd, even = (_sum([_product(odd, a), _product(even, b)]) for a, b in [(no, yes), (yes, no)])
            form = even if negated else odd
        else:
            parts = [forms[operand, negated] for operand in operands]
            form = _sum(parts) if (operator == "Or") != negated else reduce(_product, parts, And())
        forms[index, negated] = form
    return forms[root, negate]


def _sum(parts: Sequence[Any]) -> Any:
    return Or(*parts).to_dnf()


def _product(first: Any, second: Any) -> Any:
    return And(first, second).to_dnf()


def main() -> None:
    job = json.load(sys.stdin)
    if sys.platform != "win32":
        import resource

        # These hold even if the parent is killed.
        limits = {resource.RLIMIT_CPU: job["seconds"], resource.RLIMIT_CORE: 0}
        if sys.platform == "linux":  # macOS refuses a limit below the vast space that a process starts with
            limits[resource.RLIMIT_AS] = job["bytes"]
        for kind, most in limits.items():
            ceiling = resource.getrlimit(kind)[1]
            resource.setrlimit(kind, (most if ceiling == resource.RLIM_INFINITY else min(most, ceiling), ceiling))
    json.dump(minimised_cover(job["terms"], job["root"], job["negate"], job["prime"]), sys.stdout)


if __name__ == "__main__":
    main()
