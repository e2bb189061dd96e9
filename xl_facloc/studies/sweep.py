"""Sensitivity: solves at each step of a range, then closes in by bisection on where the plan changes."""

from concurrent.futures import Executor
from dataclasses import replace

from xl_facloc.model.findings import Verdict, changes
from xl_facloc.model.outcome import sharpened
from xl_facloc.model.problem import Sweep
from xl_facloc.solvers.clock import Clock
from xl_facloc.studies.batch import UNSOLVED, verdicts

PARTS = 1000
"""A change is placed to within one of this many parts of the range."""
_AT_ONCE = 32


def swept(sweep: Sweep, clock: Clock, executor: Executor | None) -> tuple[tuple[float, Verdict], ...]:
    """The steps, and the nearest value tried on either side of each change."""
    points = _tried(sweep, list(sweep.values), clock.share(0.7), executor)
    narrow = 1 if sweep.whole else (sweep.values[-1] - sweep.values[0]) / PARTS
    while not clock.expired:
        middles = ((low + high) / 2 for low, high in changes(points) if high - low > narrow)
        rounded = (value // 1 if sweep.whole else float(f"{value:.12g}") for value in middles)
        if not (values := [value for value in rounded if value not in points]):
            break
        points |= _tried(sweep, values, clock, executor)
    kept = {*sweep.values, *(value for pair in changes(points) for value in pair)}
    return tuple((value, points[value]) for value in sorted(kept))


def _tried(sweep: Sweep, values: list[float], clock: Clock, executor: Executor | None) -> dict[float, Verdict]:
    """A few at a time, as each problem may be a copy of a large network. All go by the same means, so that they settle
    ties alike."""
    found = dict.fromkeys(values, UNSOLVED)
    for first in range(0, len(values), _AT_ONCE):
        some = values[first : first + _AT_ONCE]
        turn = clock.share(len(some) / (len(values) - first)).at(f"Varying {sweep.name}")
        made = (sweep.at(value) for value in some if not turn.expired)
        problems = [replace(problem, gap=sharpened(problem.gap), repeats=len(sweep.values)) for problem in made]
        found |= zip(some, verdicts(problems, turn, executor), strict=False)
    return found
