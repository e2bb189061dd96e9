"""Solves many problems side by side, within one time limit.

The default executor is a pool of threads: HiGHS and the compiled code run outside Python's lock, and unlike processes,
threads need nothing of the program that started Python, be it Excel or a notebook.
"""

import math
import os
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial

from xl_facloc.errors import VerificationError
from xl_facloc.model.findings import Verdict
from xl_facloc.model.problem import Problem
from xl_facloc.solvers import dispatch
from xl_facloc.solvers.clock import Clock

UNSOLVED = Verdict("no-solution", reason="The time ran out.", cut_short=True)
_WORTH_AGAIN = 1.5
"""A problem is solved again only if it would have this many times as long."""
_POLL, _GRACE = 0.1, 0.7
"""The seconds between looks at the solves, and for which those that are running are awaited once the time is up."""


def verdicts(
    problems: Sequence[Problem], clock: Clock, executor: Executor | None, sketched: bool = True
) -> list[Verdict]:
    """Each gets its share of the time. Those that need more are tried again in what the others leave.

    Where no map will show them they need not be `sketched`, and then hold nothing that grows with the customers.
    """
    problems = [replace(each, repeats=max(each.repeats, len(problems))) for each in problems]
    with ThreadPoolExecutor(_workers()) as threads:
        pool, first_share = executor or threads, _share(clock, len(problems))
        decide = partial(_decided, stop=None if executor else clock.stop, sketched=sketched)
        found = _round(problems, clock, pool, decide)
        again = [k for k, verdict in enumerate(found) if verdict.cut_short and problems[k].time_limit > first_share]
        if _share(clock, len(again)) > _WORTH_AGAIN * first_share:
            for k, verdict in zip(again, _round([problems[k] for k in again], clock, pool, decide), strict=True):
                found[k] = verdict if verdict.status != "no-solution" else found[k]
    return found


def without_curve(problem: Problem) -> Problem:
    """For the same plan, without the rest of the cost curve."""
    return replace(problem, model="fixed-charge") if problem.model == "cost-curve" else problem


def cheapest_first(listed: Iterable[Verdict]) -> tuple[Verdict, ...]:
    return tuple(sorted(listed, key=lambda each: math.inf if each.cost is None else each.cost))


def _workers() -> int:
    return os.cpu_count() or 1


def _turns(waiting: int) -> int:
    return math.ceil(max(waiting, 1) / _workers())


def _share(clock: Clock, waiting: int) -> float:
    return clock.left / _turns(waiting)


def _round(problems: Sequence[Problem], clock: Clock, pool: Executor, decide: Callable[..., Verdict]) -> list[Verdict]:
    deadline, count = time.time() + clock.left, len(problems)
    futures = [pool.submit(decide, problem, deadline, _turns(count - k)) for k, problem in enumerate(problems)]
    while (waiting := wait(futures, _POLL).not_done) and not clock.expired:
        clock.tell(f"{count - len(waiting)} of {count} solved")
    wait([future for future in waiting if not future.cancel()], _GRACE)
    return [future.result() if future.done() and not future.cancelled() else UNSOLVED for future in futures]


def _decided(problem: Problem, deadline: float, turns: int, stop: threading.Event | None, sketched: bool) -> Verdict:
    """Runs in the executor, perhaps on another computer."""
    clock = Clock.start(min(problem.time_limit, (deadline - time.time()) / turns))
    clock = clock if stop is None else replace(clock, stop=stop)
    if problem.method != "paper":
        problem = without_curve(problem)
    try:
        verdict = UNSOLVED if clock.expired else Verdict.of(dispatch.solve(problem, clock), clock.expired)
    except VerificationError as error:
        return Verdict("no-solution", reason=f"The answer failed the independent check. {error}")
    return verdict if sketched else replace(verdict, sketch=None)
