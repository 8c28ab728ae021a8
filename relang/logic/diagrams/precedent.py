"""The order that won a costly race for one subject, as a first guess for others over much the same events."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Precedent(NamedTuple):
    ranks: Mapping[int, int]  # the place of each variable in the order
    work: int  # that the order took

    def order(self, fallback: Sequence[int]) -> list[int] | None:
        """None if most variables are new. Else each new one follows the variable before it in the other order."""
        if 2 * sum(node in self.ranks for node in fallback) <= len(fallback):
            return None
        ranks, rank = {}, -1
        for node in fallback:
            ranks[node] = rank = self.ranks.get(node, rank)
        return sorted(fallback, key=ranks.__getitem__)

    def renamed(self, names: Mapping[int, int]) -> Precedent:
        return Precedent({names[old]: rank for old, rank in self.ranks.items() if old in names}, self.work)
