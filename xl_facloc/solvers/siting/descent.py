"""Improving a placement by moving its new sites a little."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats, totals
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting.relaxed import Placement, Relaxed
from xl_facloc.solvers.siting.surface import ROUNDING

_STEPS = 3
"""Towards the medians, before the lots choose their sites again."""
_MOMENTUM = 8
"""A descent is given up if it would not catch its rival in so many more rounds at its present pace."""
_MOST_ROUNDS = 300


def alternated(relaxed: Relaxed, start: Placement, precision: float, clock: Clock, rival: float = np.inf) -> Placement:
    """Cooper's method: each lot takes its cheapest site, and each site moves to the median of its lots."""
    table = relaxed.table_of(start)
    best = relaxed.scored(start, table)
    for _ in range(_MOST_ROUNDS if len(start.points) else 0):
        moved = replace(best, points=relaxed.ground.snapped(relaxed.supplied(_medians(relaxed, best, table))))
        moved = relaxed.scored(moved, table := relaxed.table_of(moved))
        gain = best.score - moved.score
        best = moved if gain > 0 else best
        if gain <= precision * abs(best.score) or best.score - _MOMENTUM * gain > rival or clock.expired:
            break
    return best


def _medians(relaxed: Relaxed, placement: Placement, table: Floats) -> Floats:
    """A lot or a plant pulls as hard as its cost grows with the distance, where the site now stands."""
    owner, sites, surface = table[0].argmin(axis=0) - len(placement.listed), placement.points, relaxed.ground.surface
    anchors, weight, quantity, kind = relaxed.points, relaxed.hauls.slope[0], relaxed.quantity, relaxed.kind
    if not relaxed.hauls.is_proportional:
        weight = relaxed.hauls.slopes(surface.apart(anchors, sites[np.maximum(owner, 0)]))
    if len(placement.listed):
        anchors, weight, quantity, kind, owner = (each[owner >= 0] for each in (anchors, weight, quantity, kind, owner))
    if len(relaxed.plants):
        plants, kinds = relaxed.plants[relaxed.stocking(sites).argmin(axis=1)], relaxed.production.shape[1]
        site = np.repeat(np.arange(len(sites)), kinds)
        plants = plants.reshape(len(site), -1)
        slopes = relaxed.inbound.slopes(surface.apart(plants, sites[site]).reshape(-1, kinds)).ravel()
        weight = np.append(weight, slopes * totals(owner * kinds + kind, quantity, len(site)))
        anchors, owner = np.vstack([anchors, plants]), np.append(owner, site)
    return surface.medians(sites, anchors, weight, owner, _STEPS)


def nudged(
    relaxed: Relaxed, start: Placement, which: Iterable[int], scales: tuple[float, float], tries: int,
    random: np.random.Generator, clock: Clock,
) -> Placement:  # fmt: skip
    """Tries other points near each of these new sites in turn, which also works where the score has steps.

    `scales` are the least and the greatest move, as shares of a territory's size. A site rests after `tries` failures.
    """
    table, points, ground = relaxed.table_of(start), start.points.copy(), relaxed.ground
    for site in which:
        if clock.expired:
            break
        row = len(start.listed) + site
        others = np.delete(table, row, axis=1).min(axis=1, initial=np.inf)
        distance = ground.surface.distances(points[[site]], relaxed.points)[0]
        own = table[0, row] <= others[0]
        size = max(
            float(np.median(distance[own] if own.any() else distance)),
            float(distance[own].max(initial=0)) / 4,
            ROUNDING,
        )
        # Only the lots that a move of that size can win or lose are looked at again.
        hopeful = relaxed.table(points[[site]], distance=np.maximum(distance - 2 * scales[1] * size, 0)[None])[:, 0]
        at_stake = (hopeful < others).any(axis=0) | own
        some = relaxed.of_lots(np.flatnonzero(at_stake))
        rest = others[:, None, at_stake]
        sums = others[:, ~at_stake].sum(axis=1)
        score, failures = float(relaxed.score(np.minimum(table[:, row], others).sum(axis=1))), 0
        while failures < (tries if ground.is_open else 1) and not clock.expired:
            reach = scales[0] * size, scales[1] * size
            trials = (
                ground.around(points[site], reach, random) if ground.is_open else ground.vacant(points[site], points)
            )
            scores = relaxed.score(np.minimum(some.table(trials), rest).sum(axis=2) + sums[:, None])
            gain = score - float(scores.min(initial=np.inf))
            failures += gain <= scales[0] ** 2 * abs(score)
            if gain > 0:
                points[site], score = trials[scores.argmin()], score - gain
        table[:, row] = relaxed.table(points[[site]])[:, 0]
    return relaxed.scored(replace(start, points=points), table)
