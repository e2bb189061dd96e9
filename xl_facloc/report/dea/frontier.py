"""The chart of the frontier, with the units behind it."""

from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.report.axes import amount_axis
from xl_facloc.report.content import GREY, NAVY, ORANGE, TEAL, Axis, Chart, Lettering, Series, Table, Value, plain
from xl_facloc.report.dea.appraisal import Appraisal, during
from xl_facloc.report.dea.section import Frontier, section_of
from xl_facloc.report.maps.layers import FAINT_INK, INK, Layer
from xl_facloc.report.maps.names import Names
from xl_facloc.report.maps.projection import View
from xl_facloc.wording import counted

_ROWS, _PLOT = 22, np.array([560.0, 240.0])
"""The chart's height; and about the least that its axes then span, in points."""
_MOST_NAMES, _DOT, _SMALL_DOT = 40, 7, 3
_FAR = 3
"""A unit is left out if it is this many times as far out as the frontier, and as nine in ten of the units."""


def frontier_chart(found: Appraisal) -> Chart | None:
    """With periods it is of the last, and also has the line of the first."""
    units, rows = found.units, found.latest
    if len(found.scored) < len(units.names) or len(rows) < 2 or (section := section_of(units)) is None:
        return None
    if (frontier := section.frontier(rows)) is None:
        return None
    earlier = section.frontier(units.cohorts[0]) if units.periods else None
    corners = np.vstack([each.corners for each in (frontier, earlier) if each])
    points = section.points(rows)
    reach = np.maximum(np.abs(corners).max(axis=0), np.nanquantile(np.abs(points), 0.9, axis=0, method="higher"))
    is_shown = (np.abs(points) <= _FAR * reach).all(axis=1)
    across, up = np.vstack([corners, points[is_shown]]).T.tolist()
    x, y = amount_axis(across, section.titles[0], 8, room=0.05), amount_axis(up, section.titles[1], 6, room=0.05)

    plot = _Plot(x, y)
    layers = plot.units(found, rows[is_shown], points[is_shown]) + plot.lines("Frontier", frontier, NAVY)
    title = f"The frontier{found.when}"
    if earlier is not None:
        layers += plot.lines(f"Frontier{during(units.periods[0])}", earlier, ORANGE)
        title += f", and{during(units.periods[0])} (orange)"
    if hidden := int((~is_shown).sum()):
        title += f" ({counted(hidden, 'unit')} off the chart)"
    return _chart(title, [each for each in layers if len(each.spots)], x, y)


class _Plot:
    def __init__(self, x: Axis, y: Axis) -> None:
        self.low, self.high = np.array([[x.low, y.low], [x.high, y.high]], float)
        self.scale = _PLOT / (self.high - self.low)

    def lines(self, name: str, frontier: Frontier, colour: str) -> list[Layer]:
        """A thin line runs from edge to edge, and a thick one over it from the first corner to the last."""
        corners = frontier.corners
        first, last = map(self._edge, corners[[0, -1]], frontier.rays)
        whole = Layer(f"{name}, extended", Series(colour, 0.75), np.vstack([first, corners, last]))
        return [Layer(name, Series(colour, 2), corners), whole] if len(corners) > 1 else [whole]

    def _edge(self, start: Floats, way: Floats) -> Floats:
        room = (np.where(way > 0, self.high, self.low) - start)[way != 0] / way[way != 0]
        return np.clip(start + way * min(room, default=0), self.low, self.high)

    def units(self, found: Appraisal, rows: Ints, points: Floats) -> list[Layer]:
        """Units that would hide each other share a dot. Of many, only those that score best are named."""
        is_best, is_few = found.values[rows] == found.units.best, len(rows) <= _MOST_NAMES
        spots, size = (points - self.low) * self.scale, _DOT if is_few else _SMALL_DOT
        layers = []
        for name, colour, dot, chosen in ("Efficient", TEAL, _DOT, is_best), ("Not efficient", GREY, size, ~is_best):
            kept = np.unique(spots[chosen] // (1 if is_few else _SMALL_DOT), axis=0, return_index=True)[1]
            layers.append(Layer(name, Series(colour, marker="circle", size=dot), points[chosen][np.sort(kept)]))

        named = [*np.flatnonzero(is_best), *np.flatnonzero(~is_best & is_few)][:_MOST_NAMES]
        names = Names(View(0, 0, *_PLOT))
        names.keep_clear(spots[named], np.full(len(named), _DOT))
        for k in named:
            lettering = Lettering(colour=INK if is_best[k] else FAINT_INK, bold=bool(is_best[k]))
            names.add(found.units.names[rows[k]], spots[k], _DOT, lettering, may_stray=False)
        return layers + [replace(each, spots=each.spots / self.scale + self.low) for each in names.layers]


def _chart(title: str, layers: list[Layer], x: Axis, y: Axis) -> Chart:
    rows: list[tuple[Value, ...]] = []
    series = []
    for layer in layers:
        series.append(replace(layer.style, rows=range(len(rows), len(rows) + len(layer.spots))))
        rows += [(None if k else layer.name, *map(plain, spot)) for k, spot in enumerate(layer.spots.tolist())]
    return Chart("scatter", title, Table(title, ("Layer", "X", "Y"), rows), tuple(series), x, y, span=6, height=_ROWS)
