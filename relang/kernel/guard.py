"""Calls into the kernel, under the limits in force."""

from collections.abc import Iterator
from contextlib import contextmanager

from relang.kernel import _native
from relang.limits import Budget, current_budget


@contextmanager
def guarded() -> Iterator[Budget]:
    """The budget to pass to the kernel. A kernel that runs out of memory becomes a `LimitError`."""
    budget = current_budget()
    try:
        yield budget
    except _native.MemoryLimit:
        raise budget.out_of_memory() from None
