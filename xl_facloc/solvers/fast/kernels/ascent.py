"""Raises the Lagrangian bound by subgradient steps, each in the running average of the directions so far."""

from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.solvers.fast.arrays import CLOSED, FREE, OPEN, Arrays, Decisions, States
from xl_facloc.solvers.fast.kernels.jit import ZERO, inner, kernel
from xl_facloc.solvers.fast.kernels.knapsack import fill
from xl_facloc.solvers.fast.kernels.relaxation import find_slope, relax
from xl_facloc.solvers.fast.kernels.selection import Desk
from xl_facloc.solvers.fast.kernels.tolls import first_quota
from xl_facloc.solvers.fast.kernels.work import Work


class Pace(NamedTuple):
    blend: float
    """The weight of the latest slope in the direction."""
    lead: float
    """A step adds this much of the latest slope to that direction, as Nesterov's method does."""
    patience: int
    shrink: float
    """The step shrinks by this factor after so many rounds without a better bound."""
    growth: float
    """It grows by this factor with each better bound."""
    astray: float
    """A step that opens every site lands many gaps below the best bound. From this many, it goes straight back."""
    side_share: float
    """The part of a step's length that goes to a side's price, on average."""


class Point(NamedTuple):
    """Where an ascent stands. The kernel changes the arrays in place."""

    trial: Floats
    heading: Floats
    swing: Floats
    """The recent mean of the square of each side's slope."""
    opening: Floats
    usage: Floats
    """How often each place, and each option, was chosen lately: about its value in the linear relaxation."""
    prices: Floats
    """The multipliers that gave the best bound. All that follows is as of that bound."""
    chosen: Bools
    option: Ints
    flipped: Floats
    """The bound if a free place were decided against `chosen`."""
    if_used: Floats
    """The bound if an option were used."""
    rent: Floats
    supply: Floats


class Goalposts(NamedTuple):
    cutoff: float
    """A bound that reaches this need rise no further."""
    target: float
    reach: float
    """Steps aim at `target`, or at the bound plus this and `_AMBITION` of itself if that is less."""


_MEMORY, _AMBITION = 20, 0.1
_LEAST_SWING = 1e-3
"""Of a side's size. It keeps the steps finite where a side happens to be just met."""
_MOST_LANES = 10_000_000
"""A call returns after this much work, so that the clock can be read."""


@kernel
def ascend(
    arrays: Arrays, work: Work, decisions: Decisions, point: Point, pace: Pace, posts: Goalposts, best: float,
    step: float, stalled: int, turn: int, until: int,
) -> tuple[float, float, int, int, int]:  # fmt: skip
    """Gives `best`, `step`, `stalled` and `turn` as they now are, and the lanes visited.

    Once the bound reaches the cutoff, or cannot rise, `turn` goes straight to `until`.
    """
    trial, values, (low, high, scale, _) = point.trial, work.values, work.steps
    if not _limits(arrays, work, decisions):
        return np.inf, step, stalled, until, len(trial)
    for m in range(len(trial)):
        trial[m] = min(max(trial[m], low[m]), high[m])
        point.prices[m] = min(max(point.prices[m], low[m]), high[m])

    visited, astray = 0, False
    while True:
        last = turn >= until or visited >= _MOST_LANES
        bound, lanes = relax(arrays, work, decisions, point.prices if last else trial, point.opening, last)
        visited += (
            (lanes if arrays.capacitated else lanes // 3)
            + 2 * len(trial)
            + (30 if arrays.capacitated else 2) * len(point.opening)
        )
        if last:
            _record(arrays, work, decisions.state, point, bound)
            return max(best, bound), step, stalled, turn, visited
        turn += 1
        improved, weight = bound > best, 1 / min(turn, _MEMORY)
        for j in range(len(point.opening)):
            point.opening[j] += weight * (values.picked[j] - point.opening[j])
            for o in range(arrays.options.first[j], arrays.options.first[j + 1]):
                point.usage[o] += weight * ((values.picked[j] and values.best[j] == o) - point.usage[o])
        if improved:
            best = bound
            for m in range(len(trial)):
                point.prices[m] = trial[m]
        if best >= posts.cutoff:
            return best, step, stalled, until, visited

        find_slope(arrays, work, decisions.state, trial, lanes)
        _scale_sides(arrays, work, point, pace.side_share, weight)
        gap = min(posts.target - best, posts.reach + _AMBITION * abs(best))
        astray, was_astray = best - bound > pace.astray * gap, astray
        blend = 1.0 if astray or was_astray else max(pace.blend, 1 / turn)
        steepness, agreement, norm = _steer(point, work, len(arrays.lots.size), blend, pace.lead)
        if steepness < 1e-18 * scale[0]:
            turn = until
            continue
        stalled = 0 if improved else stalled + (not astray)
        if improved and agreement >= 0:
            step = min(step * pace.growth, 2.0)
        elif stalled >= pace.patience or (astray and not was_astray):
            stalled, step = 0, step * pace.shrink
        length = (best - bound if astray else step * gap) / max(norm, 0.01 * steepness)
        for m in range(len(trial)):
            trial[m] = min(max(trial[m] + length * scale[m] * work.steps.slope[m], low[m]), high[m])


@inner
def _record(arrays: Arrays, work: Work, state: States, point: Point, bound: float) -> None:
    values, (products, sites) = work.values, point.supply.shape
    for j in range(len(state)):
        point.chosen[j], point.option[j] = values.picked[j], values.best[j]
        point.flipped[j] = bound + values.flips[j] - values.parts[int(j >= sites)] if state[j] == FREE else np.inf
        if_open = bound if values.picked[j] else point.flipped[j]
        for o in range(arrays.options.first[j], arrays.options.first[j + 1]):
            point.if_used[o] = if_open + values.option[o] - values.place[j] if if_open < np.inf else np.inf
    for j in range(sites if arrays.capacitated else 0):
        point.rent[j, 0], point.rent[j, 1] = values.rent[j, 0], values.rent[j, 1]
        for p in range(products):
            point.supply[p, j] = work.priced.supply[p, j]


@inner
def _scale_sides(arrays: Arrays, work: Work, point: Point, share: float, weight: float) -> None:
    """Sides come in any unit, so each is scaled by its own recent slopes to have a set part in the step."""
    _, _, scale, slope = work.steps
    sides, steepness = len(point.swing), 0.0
    for i in range(len(arrays.lots.size) if sides else 0):
        steepness += scale[i] * (slope[i] * slope[i] + _LEAST_SWING)
    for r in range(sides):
        m = len(slope) - sides + r
        point.swing[r] += min(weight, 0.2) * (slope[m] * slope[m] - point.swing[r])
        scale[m] = share * steepness / (point.swing[r] + (_LEAST_SWING * arrays.sides.size[r]) ** 2)


@inner
def _steer(point: Point, work: Work, lots: int, blend: float, lead: float) -> tuple[float, float, float]:
    """Turns the heading towards the slope, and puts the step's direction in the slope's place. Gives slope·slope,
    slope·(old heading) and direction·direction, over the multipliers that are free to move."""
    trial, heading, (low, high, scale, slope) = point.trial, point.heading, work.steps
    steepness, agreement, norm = 0.0, 0.0, 0.0
    for m in range(len(trial)):
        stuck = ((slope[m] > 0) & (trial[m] >= high[m])) | ((slope[m] < 0) & (trial[m] <= low[m]))
        free = 0.0 if stuck else slope[m]
        steepness += scale[m] * free * free
        agreement += scale[m] * free * heading[m]
        # A plant's or a side's slope swings widely, and only its average shows whether its limit binds.
        latest = free if m < lots else slope[m]
        heading[m] += blend * (latest - heading[m])
        slope[m] = direction = heading[m] + lead * latest
        stuck = ((direction > 0) & (trial[m] >= high[m])) | ((direction < 0) & (trial[m] <= low[m]))
        norm += 0.0 if stuck else scale[m] * direction * direction
    return steepness, agreement, norm


@inner
def _limits(arrays: Arrays, work: Work, decisions: Decisions) -> bool:
    """Readies the working space for these decisions. False if a lot has no site left."""
    (sites, plants, _, _), lots, (state, allowed, number) = arrays.supply.detour.shape, len(arrays.lots.size), decisions
    by_lot, by_site, near, room, counts = arrays.by_lot, arrays.by_site, work.near, work.values.room, arrays.counts
    (low, high, scale, _), tolls, has_floors = work.steps, arrays.tolls, False
    for q in range(len(tolls.place)):
        has_floors |= tolls.limit[q] < 0
    for j in range(sites + plants):
        room[j] = 0
        for o in range(arrays.options.first[j], arrays.options.first[j + 1]):
            room[j], work.offers.needed[o] = max(room[j], arrays.options.room[o] * allowed[o]), 0
            has_floors |= allowed[o] and arrays.options.floor[o] > 0
    for kind in range(2):
        a, b = (sites, sites + plants) if kind else (0, sites)
        work.values.fewest[kind] = _fewest(room[a:b], state[a:b], counts.fewest[kind], counts.need[kind], work.desk)
    work.values.fewest[0] = max(work.values.fewest[0], number[0])
    work.values.most[0], work.values.most[1] = min(counts.most[0], number[1]), counts.most[1]

    for i in range(lots):
        at, last = by_lot.first[i], by_lot.first[i + 1] - 1
        near.gathered[i], near.cost[at] = at, np.inf
        while at < last and state[by_lot.site[at]] == CLOSED:
            at += 1
        low[i], high[i], scale[i], near.scanned[i] = by_lot.cost[at], by_lot.cost[last], arrays.lots.size[i], at
        if low[i] == np.inf:
            return False
        if has_floors:  # a site that is short of its floor would pay to have a lot, so its price may be below any cost
            low[i] = -np.inf
    for j in range(0 if arrays.capacitated else sites):
        for at in range(by_site.first[j], by_site.first[j + 1]) if state[j] == OPEN else range(0):
            high[by_site.lot[at]] = min(high[by_site.lot[at]], by_site.cost[at])

    for m in range(lots, len(low)):
        low[m] = high[m] = scale[m] = 0
    for k in range(plants):
        if state[sites + k] == CLOSED:
            continue
        per_room = counts.need[0] / counts.need[1]
        high[lots + k], scale[lots + k] = np.inf, per_room / (room[sites + k] or counts.need[1])
        for j in range(sites if state[sites + k] == FREE else 0):
            if state[j] != CLOSED and arrays.supply.intake[j] > 0:
                link = lots + plants * (j + 1) + k
                high[link], scale[link] = np.inf, per_room / arrays.supply.intake[j]
    for q in range(len(tolls.place)):
        if state[tolls.place[q]] != CLOSED and tolls.size[q] > 0:
            high[first_quota(arrays, high) + q], scale[first_quota(arrays, high) + q] = np.inf, 1 / tolls.size[q]
    for r in range(len(arrays.sides.penalty)):
        high[len(high) - len(arrays.sides.penalty) + r] = arrays.sides.penalty[r]
    return True


@inner
def _fewest(room: Floats, state: States, fewest: int, need: float, desk: Desk) -> int:
    """The least number of open places, counting what it takes to hold the demand."""
    opened, count = 0, ZERO
    for j in range(len(state)):
        if state[j] == OPEN:
            opened, need = opened + 1, need - room[j]
        elif state[j] == FREE:
            desk.key[count], desk.item[count] = -room[j], j
            count += 1
    if need <= 0:
        return fewest
    whole, left = fill(desk.key, desk.item, count, room, need)
    return max(fewest, opened + whole + (left > 0))
