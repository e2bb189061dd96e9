"""The fewest sites that keep to the maximum distance and the service level, whatever they cost: a covering model."""

import math
from dataclasses import dataclass

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.mip import highs
from xl_facloc.solvers.mip.matrix import Matrix, Rows
from xl_facloc.solvers.siting.reaches import Reaches, widest_reaches
from xl_facloc.solvers.siting.relaxed import Placement, Relaxed

_WORK = 150_000_000
"""In distances looked at."""
_MOST_ENTRIES, _NODES = 800_000, 300
"""Of the model, and of its branch and bound. Past these the search for a plan makes better use of the time."""


@dataclass(frozen=True, eq=False)
class Cover:
    placement: Placement | None = None
    least: int = 0
    """Fewer sources are proven not to do."""
    points: Floats | None = None
    """Those that it chose from."""


def sparest(relaxed: Relaxed, is_exact: bool, clock: Clock) -> Cover:
    """`is_exact` says that the lots are the customers' own, and so that a proof is worth having."""
    limits = [relaxed.reach] if relaxed.reach < math.inf else []
    limits += [] if relaxed.allowance is None else [min(relaxed.radius, relaxed.reach)]
    try:
        new = widest_reaches(relaxed, limits, _WORK if is_exact else _WORK // 10, clock.share(0.5))
    except OutOfTimeError:
        return Cover()
    if not is_exact or np.count_nonzero(new.within) > _MOST_ENTRIES:
        stride = 1 + np.count_nonzero(new.within) // (_MOST_ENTRIES // 2)
        new = Reaches(new.points[::stride], new.within[::stride], is_complete=False)
    within = np.concatenate([reaches_in(relaxed, relaxed.listed), new.within])
    if not within.any():
        return Cover()
    found = highs.minimise(covering_model(relaxed, within), clock.quiet, 0, nodes=_NODES)
    least = math.ceil(found.bound - 1e-6) if new.is_complete and math.isfinite(found.bound) else 0
    if found.values is None:
        return Cover(None, least, new.points)
    is_listed, is_new = np.split(found.values[: len(within)] > 0.5, [len(relaxed.sources)])
    placement = Placement(np.flatnonzero(is_listed), new.points[is_new])
    return Cover(relaxed.scored(placement) if len(placement) else None, least, new.points)


def reaches_in(relaxed: Relaxed, table: Floats) -> Bools:
    """Sites by limits by lots."""
    is_allowed = table[0] <= relaxed.ceiling
    layers = [is_allowed] if relaxed.reach < math.inf else []
    return np.stack(layers if relaxed.allowance is None else [*layers, is_allowed & (table[1] == 0)], axis=1)


def covering_model(relaxed: Relaxed, within: Bools) -> Matrix:
    """A column for each source; and, under a service level, one for each lot that says whether it is covered."""
    sources, limits, lots = within.shape
    source, row = np.nonzero(within.reshape(sources, -1))
    rows = Rows(row, source, np.ones(len(row)), np.ones(limits * lots), np.full(limits * lots, np.inf))
    extra = 0 if relaxed.allowance is None else lots
    if relaxed.allowance is not None:
        missed, own = sources + np.arange(lots), (limits - 1) * lots + np.arange(lots)
        entries = np.append(row, own), np.append(source, missed), np.ones(len(row) + lots)
        mean = float(relaxed.quantity.mean())
        level = Rows(
            0 * own, missed, relaxed.quantity / mean, np.array([-np.inf]), np.array([relaxed.allowance / mean])
        )
        rows = Rows(*entries, rows.lower, rows.upper) + level
    is_source = np.arange(sources + extra) < sources
    lower: Floats = np.pad(relaxed.forced, (0, sources + extra - len(relaxed.forced))).astype(float)
    return Matrix(is_source.astype(float), 0, lower, np.ones(sources + extra), is_source, rows)
