"""Runs a search's jobs on two cores, with the same outcome as on one.

A job sees only what was known when it was handed out. Jobs report in the order in which they would end if their effort
were time, whichever really ends first.
"""

import heapq
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeAlias

Report: TypeAlias = Callable[[], None]
Job: TypeAlias = Callable[[], Report]
"""It runs in any thread, and gives back what is then to be done in the search's own."""

HANDS = 2
_AHEAD = 2
"""Jobs in waiting, so that a thread need not idle until the other's job has reported."""
_spare_cores = threading.Semaphore(max((os.cpu_count() or 1) // HANDS, 0))
"""Searches that run side by side share these."""


class Crew:
    def __init__(self, pool: ThreadPoolExecutor | None) -> None:
        self._pool, self._free_at, self._number = pool, [0.0] * HANDS, 0
        self._due: list[tuple[float, int, Job]] = []
        self.dismissed = threading.Event()
        """Set once no more reports will be heard, for the jobs to stop at."""

    @property
    def is_idle(self) -> bool:
        return not self._due

    @property
    def is_full(self) -> bool:
        return len(self._due) >= HANDS + _AHEAD

    def hand_out(self, job: Job, effort: float) -> None:
        self._number, end = self._number + 1, self._free_at[0] + effort
        heapq.heapreplace(self._free_at, end)
        heapq.heappush(self._due, (end, self._number, job if self._pool is None else self._pool.submit(job).result))

    def hear_next(self) -> None:
        heapq.heappop(self._due)[2]()()


@contextmanager
def crew(threads: bool) -> Iterator[Crew]:
    """Without `threads`, or without cores to spare, each job runs when its report is due."""
    if not threads or not _spare_cores.acquire(blocking=False):
        yield Crew(None)
        return
    try:
        with ThreadPoolExecutor(HANDS, "search") as pool:
            try:
                yield (hands := Crew(pool))
            finally:
                hands.dismissed.set()
    finally:
        _spare_cores.release()
