"""Raises the Lagrangian bound by subgradient steps, each in the running average of the directions so far."""

from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.solvers.fast.instance import CLOSED, FREE, OPEN, Arrays, States
from xl_facloc.solvers.fast.kernel import ZERO, kernel
from xl_facloc.solvers.fast.kernels import relaxation
from xl_facloc.solvers.fast.kernels.knapsack import fill
from xl_facloc.solvers.fast.kernels.relaxation import Work
from xl_facloc.solvers.fast.kernels.selection import Desk, choose


class Pace(NamedTuple):
    blend: float
    """The weight of the latest slope in the direction."""
    patience: int
    """The step shrinks after this many rounds without a better bound."""
    growth: float
    """It grows by this factor with each better bound."""


class Point(NamedTuple):
    """Where an ascent stands. The kernel changes the arrays in place."""

    state: States
    trial: Floats
    heading: Floats
    opening: Floats
    """How often each place was chosen lately: about its value in the linear relaxation."""
    prices: Floats
    """The multipliers that gave the best bound. The next two are as of that bound."""
    chosen: Bools
    flipped: Floats
    """The bound if a free place were decided against `chosen`."""


_SHRINK, _MEMORY = 0.6, 20
_MOST_LANES = 30_000_000
"""A call returns after this much work, so that the clock can be read."""


@kernel
def ascend(
    arrays: Arrays, work: Work, desk: Desk, point: Point, pace: Pace, cutoff: float, target: float, best: float,
    step: float, stalled: int, turn: int, until: int,
) -> tuple[float, float, int, int, int]:  # fmt: skip
    """Gives `best`, `step`, `stalled` and `turn` as they now are, and the lanes visited.

    Once the bound reaches `cutoff`, or cannot rise, `turn` goes straight to `until`.
    """
    state, trial, heading, opening, prices, chosen, flipped = point
    (sites, plants, _), lots, places = arrays.detour.shape, len(work.scanned), len(state)
    low, high, scale = np.zeros(len(prices)), np.zeros(len(prices)), np.zeros(len(prices))
    if not _limits(arrays, work, state, low, high, scale):
        return np.inf, step, stalled, until, lots
    fewest = (
        _fewest(arrays.room[:sites], state[:sites], arrays.fewest[0], arrays.need[0], desk),
        _fewest(arrays.room[sites:], state[sites:], arrays.fewest[1], arrays.need[1], desk),
    )
    slope, parts = np.zeros(len(prices)), np.zeros(2)
    value, picked, flips = np.zeros(places), np.zeros(places, np.bool_), np.zeros(places)
    for m in range(len(prices)):
        trial[m] = min(max(trial[m], low[m]), high[m])

    visited = 0
    while turn < until and visited < _MOST_LANES:
        turn, bound = turn + 1, 0.0
        for m in range(len(prices)):
            slope[m] = m < lots
            bound += trial[m] * (m < lots)
        for j in range(places):
            value[j] = arrays.fixed[j]
        relaxation.gather(arrays, work, state, trial)
        if arrays.capacitated:
            lanes = relaxation.value_limited(arrays, work, state, trial, value)
        else:
            lanes = relaxation.value_unlimited(work, trial, value)
        visited += lanes + 4 * len(prices) + 4 * places
        for kind in range(1 + (plants > 0)):
            a, b = (sites, places) if kind else (0, sites)
            parts[kind] = choose(value[a:b], arrays.room[a:b], state[a:b], fewest[kind], arrays.most[kind],
                                 arrays.need[kind], desk, picked[a:b], flips[a:b])  # fmt: skip
        bound += parts[0] + parts[1]

        improved, number = bound > best, 0
        for j in range(places):
            number += picked[j]
            opening[j] += (picked[j] - opening[j]) / min(turn, _MEMORY)
        if improved:
            best = bound
            for m in range(len(prices)):
                prices[m] = trial[m]
            for j in range(places):
                chosen[j], flipped[j] = picked[j], bound + flips[j] - parts[int(j >= sites)]
        if best >= cutoff:
            return best, step, stalled, until, visited

        if arrays.capacitated:
            relaxation.slope_limited(arrays, work, state, picked, slope)
        else:
            relaxation.slope_unlimited(arrays, work, trial, picked, number * lots < 4 * lanes, slope)
        steepness, agreement, norm = _steer(point, slope, low, high, scale, lots, pace.blend if turn > 1 else 1.0)
        if steepness < 1e-18 * scale[0]:
            return best, step, stalled, until, visited
        stalled = 0 if improved else stalled + 1
        if improved and agreement >= 0:
            step = min(step * pace.growth, 2.0)
        elif stalled >= pace.patience:
            stalled, step = 0, step * _SHRINK
        length = step * (target - best) / max(norm, 0.01 * steepness)
        for m in range(len(prices)):
            trial[m] = min(max(trial[m] + length * scale[m] * heading[m], low[m]), high[m])
    return best, step, stalled, turn, visited


@kernel
def _steer(
    point: Point, slope: Floats, low: Floats, high: Floats, scale: Floats, lots: int, blend: float
) -> tuple[float, float, float]:
    """Turns the heading towards the slope. Gives slope·slope, slope·(old heading) and heading·heading, over the
    multipliers that are free to move."""
    trial, heading = point.trial, point.heading
    steepness, agreement, norm = 0.0, 0.0, 0.0
    for m in range(len(trial)):
        if not ((slope[m] > 0 and trial[m] >= high[m]) or (slope[m] < 0 and trial[m] <= low[m])):
            steepness += scale[m] * slope[m] * slope[m]
            agreement += scale[m] * slope[m] * heading[m]
        elif m < lots:  # a plant's slope swings widely, and only its average shows whether its limit binds
            slope[m] = 0
        heading[m] += blend * (slope[m] - heading[m])
        if not ((heading[m] > 0 and trial[m] >= high[m]) or (heading[m] < 0 and trial[m] <= low[m])):
            norm += scale[m] * heading[m] * heading[m]
    return steepness, agreement, norm


@kernel
def _limits(arrays: Arrays, work: Work, state: States, low: Floats, high: Floats, scale: Floats) -> bool:
    """Sets the range in which each multiplier is worth seeking, and its scale. False if a lot has no site left."""
    (sites, plants, _), lots = arrays.detour.shape, len(work.scanned)
    for i in range(lots):
        work.scanned[i] = work.gathered[i] = at = 0
        while arrays.ranked[i, at] < np.inf and state[arrays.order[i, at]] == CLOSED:
            at += 1
        low[i], high[i], scale[i] = arrays.ranked[i, at], np.inf, arrays.size[i]
        if low[i] == np.inf:
            return False
        work.scanned[i], work.near_cost[i, 0] = at, np.inf
    for j in range(0 if arrays.capacitated else sites):
        if state[j] == OPEN:
            for i in range(lots):
                high[i] = min(high[i], arrays.cost[j, i])
    for k in range(plants):
        if state[sites + k] == CLOSED:
            continue
        per_room = arrays.need[0] / arrays.need[1]
        high[lots + k], scale[lots + k] = np.inf, per_room / (arrays.room[sites + k] or arrays.need[1])
        for j in range(sites if state[sites + k] == FREE else 0):
            if state[j] != CLOSED and arrays.intake[j] > 0:
                link = lots + plants * (j + 1) + k
                high[link], scale[link] = np.inf, per_room / arrays.intake[j]
    return True


@kernel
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
