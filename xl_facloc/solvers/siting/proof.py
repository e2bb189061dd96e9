"""Closing the gap of an attempt from both sides: a higher bound, and a better plan from what the bound has learnt."""

import math
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting.cuts import covers
from xl_facloc.solvers.siting.search import Search
from xl_facloc.solvers.siting.shortlists import SHORTLIST_GAP
from xl_facloc.solvers.siting.study import Attempt, Study

_TURNS = 3
_TOLLED_COUNTS, _COUNT_EFFORT = 8, 0.5
"""The most numbers of sites for which tolls are sought; and the effort of the search at each."""
_MOST_LANES, _EFFORT = 400_000, 5
"""Of a choice among given points; and its seconds' work."""
_FEW_LANES = 15_000
"""A choice among so few is proven sooner than a shortlist of them is made."""


def bounded(study: Study, attempt: Attempt, clock: Clock) -> Attempt:
    if attempt.tolls is not None and len(attempt.counts) > 1:
        attempt = _count_by_count(study, attempt, clock)
    else:
        attempt = _by_prices(study, attempt, clock)
    is_over = study.fine.relaxed.ground.is_open or attempt.found.settled(study.gap) or clock.expired
    return attempt if is_over else _among_useful_places(study, attempt, clock)


def _count_by_count(study: Study, best: Attempt, clock: Clock) -> Attempt:
    """Tolls are right for one number of sites, and the best plan may have a number that no tolls make best."""
    own, tried = study.sites_of(best.placement), list[int]()
    for turn in range(_TOLLED_COUNTS):
        middle, reach = study.sites_of(best.placement), 1 + turn // 2
        near = [
            count for count in range(middle - reach, middle + reach + 1) if count in best.counts and count not in tried
        ]
        lowest = {count: study.bounds.on(study.sources(range(count, count + 1))) for count in near}
        count = min(near, key=lambda each: (each != own, lowest[each]), default=None)
        if clock.expired or best.found.settled(study.gap) or (turn and _are_few_left(study, best)):
            break
        if count is None or (count != own and lowest[count] >= best.found.cost - study.gap * abs(best.found.cost)):
            continue
        share = clock.share(0.35)
        one = study.attempted(range(count, count + 1), share.share(0.6), best.placement, _COUNT_EFFORT)
        one = _by_prices(study, one.with_plan(best.sited) if count == middle else one, share)
        best = with_known_bound(study, best.with_plan(one.sited))
        tried.append(count)
    return best


def _by_prices(study: Study, attempt: Attempt, clock: Clock) -> Attempt:
    study = study.under(attempt.tolls)
    attempt = with_known_bound(study, attempt)
    for _ in range(0 if attempt.found.settled(study.gap) else _TURNS):
        cost, placement = attempt.found.cost, attempt.placement
        extra = max(cost - study.fine.relaxed.scored(placement).score, 0) if attempt.sited else 0.0
        study.bounds.tighten(study.sources(attempt.counts), placement, extra, study.gap, clock.share(0.7))
        attempt = with_known_bound(study, attempt)
        if attempt.found.settled(max(study.gap, SHORTLIST_GAP)) or _are_few_left(study, attempt):
            break
        attempt = _with_favourites(study, attempt, clock.share(0.7))
        if attempt.sited is None or attempt.sited.cost >= cost - SHORTLIST_GAP * abs(attempt.sited.cost):
            break
        study.bounds.reopen(len(attempt.placement))
    return attempt


def with_known_bound(study: Study, attempt: Attempt) -> Attempt:
    """From the prices that have been found so far, for whatever number of sites."""
    sources = study.sources(attempt.counts)
    bound = study.bounds.on(sources)
    is_refuted = attempt.sited is None and bound > study.ceiling_for(sources.stop)
    return replace(attempt, bound=math.inf if is_refuted else max(bound, attempt.bound))


def _useful_places(study: Study, attempt: Attempt) -> Floats:
    relaxed, sources = study.fine.relaxed, study.sources(attempt.counts)
    below = study.ceiling_for(sources.stop) if attempt.sited is None else attempt.sited.cost
    return np.compress(study.bounds.useful_places(sources, below), relaxed.ground.places, axis=0)


def _lanes(study: Study, points: Floats) -> int:
    return (len(points) + study.network.listed) * len(study.fine.relaxed.points)


def _are_few_left(study: Study, attempt: Attempt) -> bool:
    return not study.fine.relaxed.ground.is_open and _lanes(study, _useful_places(study, attempt)) <= _FEW_LANES


def _among_useful_places(study: Study, attempt: Attempt, clock: Clock) -> Attempt:
    """Where few places are left that no bound rules out, they are solved for as listed sites."""
    points = _useful_places(study, attempt)
    if (lanes := _lanes(study, points)) > _MOST_LANES:
        return attempt
    effort = _EFFORT * (4 if lanes <= _FEW_LANES else 1)
    sited, bound = study.fine.chosen(points, attempt.counts, attempt.sited, study.gap, clock, effort)
    bound = max(attempt.bound, min(bound, attempt.found.cost))
    return replace(attempt.with_plan(sited), bound=bound)


def _with_favourites(study: Study, attempt: Attempt, clock: Clock) -> Attempt:
    """The prices heed the capacities and the limits as a whole, and so know points that the search does not."""
    planner, relaxed, sources = study.coarse, study.coarse.relaxed, study.sources(attempt.counts)
    liked = [points for count, points in study.bounds.favourites.items() if count in sources]
    points = np.vstack([relaxed.points[:0], *(each[: len(each) // len(liked)] for each in liked)])
    if not 0 < len(points) * len(relaxed.points) <= _MOST_LANES:
        return attempt
    search, like = Search(relaxed, sources), relaxed.scored(attempt.placement)
    start = attempt.sited if study.groups is None else planner.priced(like, clock.share(0.2))
    if relaxed.has_steps and (start is None or not start.is_dearer_than(like)):
        options = covers(relaxed, points, sources, like, clock.share(0.6))
        chosen = min((search.polished(each, clock) for each in options), key=lambda each: each.score, default=like)
        chosen = search.polished(search.improved(chosen, 0.2, clock.share(0.3)), clock.share(0.3))
        found = planner.priced(chosen, clock.share(0.5)) if relaxed.keeps_the_rules(chosen) else None
    else:
        found, _ = planner.chosen(points, attempt.counts, start, SHORTLIST_GAP, clock.share(0.5), _EFFORT)
        found = found and planner.settled(found, clock.share(0.5))
    if found is None or (start is not None and found.cost >= start.cost):
        return attempt
    if study.groups is not None:
        binds = found.is_dearer_than(relaxed.scored(found.placement))
        found = study.for_everyone(attempt.counts, found.placement, binds, 0.5, clock).sited
    return attempt.with_plan(found)
