"""Running kernel calls side by side. The kernel works without the interpreter's lock."""

import copy
import threading
from collections import deque
from collections.abc import Callable, Iterable

from relang.limits import Budget

_POLL = 0.05


def run_all(tasks: Iterable[Callable[[Budget], None]], budget: Budget) -> None:
    """Run the tasks, in order, on this thread and one more. The first exception stops them all."""
    waiting = deque(tasks)
    second = copy.copy(budget)
    faults: list[BaseException] = []

    def work(allowed: Budget) -> None:
        while not faults:
            try:
                task = waiting.popleft()
            except IndexError:
                return
            task(allowed)

    def assist() -> None:
        try:
            work(second)
        except BaseException as fault:
            faults.append(fault)

    thread = threading.Thread(target=assist, daemon=True)
    try:
        thread.start()
    except RuntimeError:  # no room for another thread
        work(budget)
        return
    try:
        work(budget)
        while thread.is_alive():
            thread.join(_POLL)
            budget.check()
    finally:
        waiting.clear()
        second.cancel()
        thread.join()
    if faults:
        raise faults.pop()
