"""Coasts, lakes, borders and states for a view. Made with Natural Earth, by scripts/make_outlines.py.

A file has three arrays for each layer: the `steps` in longitude and latitude from each point to the next, the `lengths`
of the lines, and the points' `ranks`. A line that is thinned loses its lowest ranks first.
"""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.report.maps.projection import Plane, Projection, View

Layer = Literal["coasts", "lakes", "borders", "states"]
Detail = Literal["coarse", "medium", "fine"]
"""Natural Earth's scales of 1 to 110, 50 and 10 million. Fine lakes and states are those of 50 million."""

LAYERS: tuple[Layer, ...] = ("coasts", "lakes", "borders", "states")
DATA = Path(__file__).parent / "data"
STEPS_PER_DEGREE = 500
_RANKS = 256
_KM_PER_POINT: dict[Detail, float] = {"coarse": 3.0, "medium": 0.4}
"""The view's width over the budget, from which each detail is enough."""
_DATE_LINE = 179.99
"""The source cuts land in two there, and the cut is no coast."""
_MERIDIANS = 2_000
"""Along these, land is told from water. They are several to each point of a map's width."""
_OFF_CENTRE = 0.4987654321
"""Where a meridian lies in its strip. An awkward share keeps it from passing exactly through a coast's corner."""


@dataclass(frozen=True, eq=False)
class _Lines:
    points: Floats
    line: Ints
    """The number of each point's line."""
    rank: Ints

    def only(self, kept: Bools) -> "_Lines":
        return _Lines(self.points[kept], self.line[kept], self.rank[kept])


def outlines(projection: Projection, view: View, budget: int) -> dict[Layer, Floats]:
    """The projected lines of each layer that has any in the view, with a row of NaN between one line and the next.

    Together they have at most `budget` rows. States are those of the US, Canada, Brazil and Australia.
    """
    if isinstance(projection, Plane):
        return {}
    layers = {name: _near(lines, projection, view) for name, lines in _load(detail_for(view, budget)).items()}

    def drawn(rank: int) -> dict[Layer, Floats]:
        return {name: _clipped(lines.only(lines.rank >= rank), view) for name, lines in layers.items()}

    def rows(rank: int) -> int:
        return sum(map(len, drawn(rank).values()))

    while rows(_RANKS - 1) > budget / 2:  # a layer's junctions alone would leave too little for the rest
        layers.popitem()
    least = bisect_left(range(_RANKS), True, key=lambda rank: rows(rank) <= budget)
    return {name: points for name, points in drawn(least).items() if len(points)}


def detail_for(view: View, budget: int) -> Detail:
    return next((each for each, km in _KM_PER_POINT.items() if max(view.width, view.height) >= km * budget), "fine")


def under_water(points: Floats, detail: Detail) -> Bools:
    """Whether each longitude and latitude is in the sea or a lake. Its longitude is rounded, as for a picture."""
    west = float(points[:, 0].min())
    step = max(float(points[:, 0].max()) - west, 1e-6) / _MERIDIANS
    meridian = np.minimum((points[:, 0] - west) // step, _MERIDIANS - 1)
    layers = _load("medium" if detail == "coarse" else detail)  # the coarse coasts have gaps

    def enclosed(lines: _Lines) -> Bools:
        """The North Pole is at sea, and each shore on the way there changes water to land or back."""
        shores = _crossings(lines, west + step * _OFF_CENTRE, step)
        beyond = np.searchsorted(shores, meridian * 360 + 180) - np.searchsorted(shores, meridian * 360 + points[:, 1])
        return np.asarray(beyond % 2 == 1)

    return ~enclosed(layers["coasts"]) | enclosed(layers["lakes"])


def _crossings(lines: _Lines, first: float, step: float) -> Floats:
    """Where lines cross evenly spaced meridians, in order: 360 times the meridian's number, plus the latitude."""
    x, y = lines.points.T
    x = (x - first + step) % 360 - step
    rise, run = np.diff(y), (np.diff(x) + 180) % 360 - 180
    found = []
    for turn in (-360, 0, 360):
        start = x[:-1] + turn
        ends = np.minimum(start, start + run), np.maximum(start, start + run)
        low, high = (np.clip(np.ceil(each / step), 0, _MERIDIANS) for each in ends)
        counts = np.where(np.diff(lines.line) == 0, high - low, 0).astype(np.int64)
        at = np.repeat(np.arange(len(counts)), counts)
        meridian = low[at] + (np.arange(len(at)) - np.searchsorted(at, at))
        found.append(meridian * 360 + y[at] + rise[at] * (meridian * step - start[at]) / run[at])
    return np.sort(np.concatenate(found))


def clipped(starts: Floats, ends: Floats, view: View) -> tuple[Floats, Floats]:
    """How far along each segment it enters the view and leaves it, by Liang and Barsky's method.

    A segment that misses the view leaves no later than it enters.
    """
    step = np.where(ends == starts, 1e-12, ends - starts)
    one, other = ((view.left, view.bottom) - starts) / step, ((view.right, view.top) - starts) / step
    return np.minimum(one, other).max(axis=1, initial=0), np.maximum(one, other).min(axis=1, initial=1)


@cache
def _load(detail: Detail) -> dict[Layer, _Lines]:
    found = {}
    with np.load(DATA / f"{detail}.npz") as file:
        for name in LAYERS:
            steps, lengths, ranks = (file[f"{name}_{part}"] for part in ("steps", "lengths", "ranks"))
            line = np.repeat(np.arange(len(lengths)), lengths)
            found[name] = _Lines(steps.cumsum(axis=1).T / STEPS_PER_DEGREE, line, ranks.astype(np.int64))
    return found


def _near(lines: _Lines, projection: Projection, view: View) -> _Lines:
    """Projected, and cut into the stretches that touch the view. Their ends survive all thinning of their line."""
    flat = projection(lines.points)
    low, high = np.minimum(flat[:-1], flat[1:]), np.maximum(flat[:-1], flat[1:])
    touching = ((high >= (view.left, view.bottom)) & (low <= (view.right, view.top))).all(axis=1)
    at = np.flatnonzero(touching & (np.diff(lines.line) == 0))
    is_cut = np.abs(lines.points[:, 0]) > _DATE_LINE
    at = at[~projection.torn(lines.points[at], lines.points[at + 1]) & ~(is_cut[at] & is_cut[at + 1])]
    leads, follows = np.zeros((2, len(flat)), bool)
    leads[at] = follows[at + 1] = True
    highest = np.zeros(lines.line[-1] + 1, np.int64)
    np.maximum.at(highest, lines.line, lines.rank)
    rank = np.where(leads & follows, lines.rank, highest[lines.line])
    return _Lines(flat, np.cumsum(leads & ~follows), rank).only(leads | follows)


def _clipped(lines: _Lines, view: View) -> Floats:
    at = np.flatnonzero(np.diff(lines.line) == 0)
    start, step = lines.points[at], lines.points[at + 1] - lines.points[at]
    enters, leaves = clipped(start, lines.points[at + 1], view)
    seen = enters < leaves
    at, start, step, enters, leaves = at[seen], start[seen], step[seen], enters[seen], leaves[seen]
    begins = np.ones(len(at), bool)
    begins[1:] = (np.diff(at) > 1) | (leaves[:-1] < 1)
    rows = np.stack([start * np.nan, start + enters[:, None] * step, start + leaves[:, None] * step], axis=1)
    return np.asarray(rows[np.column_stack([begins, begins, np.ones_like(begins)])][1:])
