"""The few points that are worth a site when all that counts is who is in reach of it.

A point's *reach* is the lots within each limit on distance. Only a reach that is no part of another is needed. Where
sites may go anywhere, each of those is had at a lot, or where the circles around two lots cross.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.freight.stores import row_blocks
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting.relaxed import Relaxed
from xl_facloc.solvers.siting.surface import ROUNDING

_FEW, _MOST_COMPARED = 200, 2500
"""The reaches that are compared each with each: at first, and at most."""
_MARGIN = 5 * ROUNDING
"""How far a crossing is inside its circles, for a plan; or outside them, for a proof."""

Bits = NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class Reaches:
    points: Floats
    """A site at one has its reach, unless some lot is on the very edge of it."""
    within: Bools
    """Points by limits by lots."""
    is_complete: bool
    """Whether every reach that any site can have is part of one of these."""


def widest_reaches(relaxed: Relaxed, limits: list[float], work: int, clock: Clock) -> Reaches:
    """Only some points are tried if all, times the lots, would come to more than `work`. Raises OutOfTimeError."""
    ground, surface, lots = relaxed.ground, relaxed.ground.surface, len(relaxed.points)
    pairs = _crossing_circles(relaxed, limits) if ground.is_open else np.zeros((2, 0), dtype=np.int64)
    stride = 1 + (pairs.shape[1] if ground.is_open else len(ground.places)) * lots // work
    places = relaxed.points if ground.is_open else ground.places[::stride]
    outer, exact, inner = (
        np.vstack([places, _crossings(relaxed, np.array(limits) + margin, pairs[:, ::stride])])
        for margin in (_MARGIN, 0, -_MARGIN)
    )
    edges, parts = np.array(limits)[:, None] + (2 * _MARGIN if ground.is_open else ROUNDING), []
    for rows in row_blocks(len(outer), lots * len(limits)):
        clock.check()
        within = surface.distances(outer[rows], relaxed.points)[:, None] <= edges
        parts.append(np.packbits(within.reshape(len(within), -1), axis=1))
    bits = np.vstack(parts)
    distinct = np.unique(bits.view(f"V{bits.shape[1]}"), return_index=True)[1]
    kept = _widest(outer, bits, distinct[bits[distinct].any(axis=1)], clock)
    within = np.unpackbits(bits[kept], axis=1, count=lots * len(limits)).astype(bool)
    is_complete = stride == 1 and (max(limits) < surface.convex_to or not ground.is_open)
    # Circles that only touch have no point inside both, but where they touch may be a round figure.
    inside = relaxed.ground.surface.distances(inner[kept], relaxed.points)[:, None] < np.array(limits)[:, None]
    is_lost = np.any(within > inside.reshape(within.shape), axis=1, keepdims=True)
    return Reaches(
        np.where(is_lost, exact[kept], inner[kept]), within.reshape(len(kept), len(limits), lots), is_complete
    )


def _crossing_circles(relaxed: Relaxed, limits: list[float]) -> Ints:
    """Two rows of circles, each numbered by its limit and then its lot. Of a pair's two crossings, one is enough:
    going round any region, the numbers of its arcs must rise somewhere."""
    apart = np.tile(relaxed.ground.surface.distances(relaxed.points, relaxed.points), (len(limits), len(limits)))
    radii = np.repeat(limits, len(relaxed.points))
    cross = (apart <= radii[:, None] + radii + 2 * _MARGIN) & (apart > np.abs(radii[:, None] - radii) + ROUNDING)
    return np.array(np.nonzero(np.triu(cross, 1)))


def _crossings(relaxed: Relaxed, limits: Floats, pairs: Ints) -> Floats:
    limit, lot = np.divmod(pairs, len(relaxed.points))
    radii = np.maximum(limits, ROUNDING)[limit]
    return relaxed.ground.surface.crossings(relaxed.points[lot[0]], radii[0], relaxed.points[lot[1]], radii[1])


def _widest(points: Floats, bits: Bits, rows: Ints, clock: Clock) -> Ints:
    """Without most of those whose reach is part of another's. That is nearly always a neighbour's."""
    if len(rows) > _FEW:
        order = rows[np.argsort(points[rows, np.ptp(points[rows], axis=0).argmax()], kind="stable")]
        rows = np.concatenate([_widest(points, bits, half, clock) for half in np.array_split(order, 2)])
    if not 1 < len(rows) <= _MOST_COMPARED:
        return rows
    clock.check()
    differing = np.flatnonzero(np.unpackbits(np.bitwise_or.reduce(bits[rows]) & ~np.bitwise_and.reduce(bits[rows])))
    has = np.unpackbits(bits[rows], axis=1)[:, differing].astype(np.float32)
    return np.compress((has @ (1 - has).T == 0).sum(axis=1) == 1, rows)
