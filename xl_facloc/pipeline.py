"""The one way from a problem to its report, which every door takes."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from xl_facloc.model.problem import Problem
from xl_facloc.report.build import build_report
from xl_facloc.report.content import Report
from xl_facloc.solvers.clock import Clock
from xl_facloc.studies.inquiry import inquire


def run(
    problem: Problem,
    progress: Callable[[str], None] | None = None,
    executor: Executor | None = None,
) -> Report:
    clock = Clock.start(problem.time_limit, progress)
    with _stopping_on_interrupt(clock):
        outcome, findings = inquire(problem, clock, executor)
    return build_report(problem, outcome, findings)


@contextmanager
def _stopping_on_interrupt(clock: Clock) -> Iterator[None]:
    """The first Ctrl-C ends the solve as the time limit would, with its best plan. A second one aborts."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is None:
        yield
        return

    def stop(number: int, frame: object) -> None:
        clock.stop.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
