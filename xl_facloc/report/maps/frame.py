"""What part of the world a chart's map shows, and where on the paper a place falls.

Paper is measured in points, from the map's bottom left corner.
"""

import math
from dataclasses import dataclass

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.report.maps.projection import Plane, Projection, View, known, projection_for
from xl_facloc.report.pages.page import ROW_HEIGHT

WIDTH = 616
"""With its margins, this is the width of the summary's six columns in Excel's usual font."""
_FEWEST_ROWS, _MOST_ROWS = 18, 28
_MARGIN = 0.055
"""Of the longer side: room for the outermost markers."""
_TAIL = 0.02
"""The share of the customers, and of their demand, that may be left out on each side for being far from the rest."""
_GAP, _NEAR = 0.08, 0.3
"""As shares of the longer side of the box so far: the gap that parts far customers from the rest, and how far the map
stretches for another place."""
_WORTH_LEAVING_OUT = 1.4
"""How much larger the rest must come out, for far customers to be left out."""
_LEAST_KM, _AROUND_ONE_PLACE = 1.0, 100.0
"""The view's least height; and its height, in km or in units of Y, if all is in one place."""


@dataclass(frozen=True)
class Frame:
    projection: Projection
    view: View
    height: int

    @property
    def scale(self) -> float:
        """Points to a km, or to a unit of X and Y."""
        return WIDTH / self.view.width

    @property
    def paper(self) -> View:
        return View(0, 0, WIDTH, self.height)

    def placed(self, points: Floats) -> Floats:
        """From the network's coordinates."""
        return self.on_paper(self.projection(points))

    def on_paper(self, flat: Floats) -> Floats:
        return (flat - (self.view.left, self.view.bottom)) * self.scale

    def flat(self, spots: Floats) -> Floats:
        """The reverse of `on_paper`."""
        return spots / self.scale + (self.view.left, self.view.bottom)

    def at_the_edge(self, points: Floats, inset: float) -> Floats:
        """For far places, in their direction as an atlas has it: China is west of the US, and not over the pole."""
        middle = np.array([[WIDTH, self.height]]) / 2
        away = points - (centre := self.projection.inverse(self.flat(middle)))
        if not isinstance(self.projection, Plane):
            away[:, 0] = ((away[:, 0] + 180) % 360 - 180) * math.cos(math.radians(centre[0, 1]))
        return np.asarray(middle + away / np.abs(away / (middle - inset)).max(axis=1, keepdims=True))

    def shows(self, spots: Floats) -> Bools:
        return self.paper.holds(spots)


def frame_for(customers: Floats, demand: Floats, sites: Floats, others: Floats, geographic: bool) -> Frame | None:
    """It has all these sites. A few far customers, or far `others`, must not shrink the rest to a corner.

    None if nothing has coordinates.
    """
    is_known = np.isfinite(customers).all(axis=1) & (demand > 0)
    customers, demand, sites = customers[is_known], demand[is_known], known(sites)
    if not len(customers) + len(sites):
        return None
    places, kept = np.vstack([sites, customers]), np.ones(len(sites) + len(customers), bool)
    for _ in range(2):  # the far places skew the first projection
        flat = (projection := projection_for(places[kept], geographic))(places)
        kept = _together(flat, np.vstack([flat[: len(sites)], _bulk(flat[len(sites) :], demand)]))
    others = known(others)
    if _extent(flat[kept]):
        others = others[View.around(flat[kept], _NEAR).holds(projection(others))]

    projection = projection_for(places := np.vstack([places[kept], others]), geographic)
    flat = projection(places)
    least = _AROUND_ONE_PLACE if not _extent(flat) else _LEAST_KM if geographic else 0
    view = View.around(flat, _MARGIN, least)
    rows = math.ceil(WIDTH * view.height / view.width / ROW_HEIGHT)
    height = min(max(rows, _FEWEST_ROWS), _MOST_ROWS) * ROW_HEIGHT
    return Frame(projection, view.shaped(WIDTH / height), height)


def _extent(flat: Floats) -> float:
    return float(np.ptp(flat, axis=0).max())


def _together(flat: Floats, core: Floats) -> Bools:
    """The points that no wide gap parts from the core; or all, if leaving the others out would gain little."""
    kept = np.zeros(len(flat), bool)
    while (wider := View.around(core, _GAP).holds(flat)).sum() > kept.sum():
        kept, core = wider, np.vstack([core, flat[wider & ~kept]])
    return kept if 0 < _WORTH_LEAVING_OUT * _extent(core) < _extent(flat) else np.ones(len(flat), bool)


def _bulk(flat: Floats, demand: Floats) -> Floats:
    """Points whose box has all but the tails, whether those are measured by number or by demand."""
    weights = (np.ones(len(flat)), demand) if len(flat) else ()
    ends = (np.quantile(flat, [_TAIL, 1 - _TAIL], axis=0, weights=each, method="inverted_cdf") for each in weights)
    return np.vstack([flat[:0], *ends])
