"""The cost curve with new sites.

As for listed sites, a point is the cheapest plan before the size bands, and the recommendation is with them.
"""

import math
from dataclasses import replace

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Outcome, Point
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting.fewest import fewest
from xl_facloc.solvers.siting.misses import beyond_both_ranges
from xl_facloc.solvers.siting.naming import named
from xl_facloc.solvers.siting.outcomes import outcome_of
from xl_facloc.solvers.siting.plans import Sited
from xl_facloc.solvers.siting.proof import bounded, with_known_bound
from xl_facloc.solvers.siting.study import Attempt, Study
from xl_facloc.wording import counted

_EFFORT = 0.4
"""Of the search at a point, which starts from its neighbour's sites."""
_BEYOND, _AROUND = 3, 12
"""With no Maximum sites, the curve runs to twice the best number: at least so many past it, and at most so many to
either side."""


def curve(network: Network, clock: Clock, gap: float) -> Outcome:
    assert network.greenfield is not None
    has_bands = network.storage is not None and len(network.storage) > 1
    whole = Study(network, gap, clock)
    if reasons := beyond_both_ranges(whole.fine.relaxed):
        return Outcome("infeasible", reasons=reasons)
    study = Study(replace(network, storage=None), gap, clock, whole.cover) if has_bands else whole
    turn, outcome = clock.at("The best number of warehouses"), None
    if network.greenfield.fewest:
        first, outcome = fewest(whole, turn.share(0.6))
        first = study.attempted(first.counts, clock.share(0.2), first.placement) if has_bands else first
    else:
        first = study.attempted(study.counts, turn.share(0.4))
    if not study.counts or (outcome is not None and outcome.found.best is None):
        return outcome or outcome_of(whole, bounded(whole, first, clock))
    if outcome is None:
        first = bounded(study, first, turn.share(0.4))
    counts = _drawn(study, study.sites_of(first.placement))
    points = _points(study, first, counts, clock.share(0.7 if has_bands else 0.9))
    plans = {
        count: _priced(network, study.fine.listed_first(each.sited)) for count, each in points.items() if each.sited
    }
    notes = []
    if outcome is None:
        lowest = min((plans[count] for count in sorted(plans)), key=lambda each: each.cost, default=None)
        best = Attempt(study.counts, lowest.placement if lowest else first.placement, lowest)
        if has_bands:
            best = whole.resized(best, clock.at("Sites and sizes together").share(0.5))
        else:
            best = replace(best, bound=max(first.bound, _least_bound(study, points)))
        outcome = outcome_of(whole, best if best.found.settled(gap) else bounded(whole, best, clock.share(0.8)))
        if lowest is not None and outcome.found.cost < lowest.cost - 1e-9 * lowest.plan.costs.gross:
            notes.append("The plan that is recommended was improved further, and so is below every point of the curve.")
    if outcome.found.best is None:
        return outcome

    def point(count: int) -> Point:
        found = points[count].found if count in points else Attempt(counts, first.placement, None).found
        return Point(
            count, found.status, named(network, plans[count].plan) if count in plans else None, None, found.gap
        )

    drawn = tuple(map(point, counts))
    if unproven := sum(each.status in ("feasible", "no-solution") for each in drawn):
        notes.append(f"{unproven} of the curve's {len(drawn)} points are not proven: see its Status and Gap.")
    if counts.start == study.counts.start > max(1, network.rules.min_sites):
        notes.append(f"The curve starts at {counts.start}, as fewer warehouses cannot keep the limits.")
    return replace(
        outcome, status="feasible" if unproven else outcome.status, curve=drawn, notes=(*notes, *outcome.notes)
    )


def _drawn(study: Study, middle: int) -> range:
    counts, rules = study.counts, study.network.rules
    if rules.max_sites is not None:
        return counts
    start = counts.start if rules.min_sites else max(counts.start, middle - _AROUND)
    return range(start, min(counts.stop, middle + min(max(middle, _BEYOND), _AROUND) + 1))


def _points(study: Study, first: Attempt, counts: range, clock: Clock) -> dict[int, Attempt]:
    """Outwards from the first, so that a time limit spoils the far ends of the curve and not the decision."""
    middle = study.sites_of(first.placement)
    points, searching = {middle: replace(first, counts=range(middle, middle + 1))}, clock.share(0.6)
    waiting = sorted(counts, key=lambda count: abs(count - middle))
    for done, count in enumerate(waiting[1:], 1):
        if not searching.expired:
            turn = searching.at(f"{counted(count, 'warehouse')} ({done + 1} of {len(waiting)})")
            like, share = points[count - 1 if count > middle else count + 1], min(1, 3 / (len(waiting) - done))
            points[count] = study.attempted(range(count, count + 1), turn.share(share), like.placement, _EFFORT)
    for done, count in enumerate(points):
        points[count] = bounded(study, points[count], clock.at("Bounding").share(min(1, 3 / (len(points) - done))))
    return {count: with_known_bound(study, each) for count, each in points.items()}


def _least_bound(study: Study, points: dict[int, Attempt]) -> float:
    """On every number of sites, drawn or not."""
    below, above = range(study.counts.start, min(points)), range(max(points) + 1, study.counts.stop)
    rest = (study.bounds.on(study.sources(each)) for each in (below, above) if each)
    return min([*(each.bound for each in points.values()), *rest], default=-math.inf)


def _priced(network: Network, sited: Sited) -> Sited:
    """With the size bands."""
    return replace(sited, plan=Evaluation(replace(sited.plan.network, storage=network.storage), sited.plan.plan))
