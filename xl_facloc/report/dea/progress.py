"""The Malmquist index of many units at once."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import geometric_mean
from typing import NamedTuple

from xl_facloc.model.dea.scores import Change
from xl_facloc.report.dea.appraisal import Appraisal


class Progress(NamedTuple):
    productivity: float
    """The index."""
    catch_up: float
    shift: float


def mean_progress(changes: Iterable[Change]) -> Progress | None:
    """Geometric means, over the changes that have both parts: so the parts still multiply to the index."""
    parts = [(each.catch_up, each.shift) for each in changes if each.catch_up and each.shift]
    if not parts:
        return None
    catch_up, shift = map(geometric_mean, zip(*parts, strict=True))
    return Progress(catch_up * shift, catch_up, shift)


def by_step(found: Appraisal) -> dict[str, list[Change]]:
    """The changes of each step from one period to the next, such as "2023 to 2024", the earliest first."""
    steps = defaultdict(list)
    for change in sorted(found.insights.changes, key=lambda each: found.units.period[each.before]):
        steps[f"{found.period_of(change.before)} to {found.period_of(change.after)}"].append(change)
    return steps
