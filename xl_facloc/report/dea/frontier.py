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
_SAMPLES, _LINE_WEIGHT = 100, 30
"""A name keeps off a line, which it knows by so many points on each stretch, each worth more than the worst side."""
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
    lines = plot.lines("Frontier", frontier, NAVY)
    title = f"The frontier{found.when}"
    if earlier is not None:
        lines += plot.lines(f"Frontier{during(units.periods[0])}", earlier, ORANGE)
        title += f", and{during(units.periods[0])} (orange)"
    if hidden := int((~is_shown).sum()):
        title += f" ({counted(hidden, 'unit')} off the chart)"
    layers = plot.units(found, rows[is_shown], points[is_shown], lines) + lines
    return _chart(title, [each for each in layers if len(each.spots)], x, y)


class _Plot:
    def __init__(self, x: Axis, y: Axis) -> None:
        self.low, self.high = np.array([[x.low, y.low], [x.high, y.high]], float)
        self.scale = _PLOT / (self.high - self.low)

    def lines(self, name: str, frontier: Frontier, colour: str) -> list[Layer]:
        """A thin line runs from edge to edge. A thick one leaves out the level and upright rays, which have slack."""
        ends = np.array(list(map(self._edge, frontier.corners[[0, -1]], frontier.rays)))
        whole, (first, last) = np.insert(ends, 1, frontier.corners, axis=0), map(all, frontier.rays)
        strong, thin = whole[0 if first else 1 : None if last else -1], Series(colour, 0.75)
        thick = [Layer(name, Series(colour, 2), strong)] if len(strong) > 1 else []
        return [*thick, Layer(f"{name}, extended", thin, whole)]

    def _edge(self, start: Floats, way: Floats) -> Floats:
        room = (np.where(way > 0, self.high, self.low) - start)[way != 0] / way[way != 0]
        return np.clip(start + way * min(room, default=0), self.low, self.high)

    def units(self, found: Appraisal, rows: Ints, points: Floats, lines: list[Layer]) -> list[Layer]:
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
        for line in lines:
            along = np.linspace(line.spots[:-1], line.spots[1:], _SAMPLES).reshape(-1, 2)
            names.avoid((along - self.low) * self.scale, np.full(len(along), _LINE_WEIGHT))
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
    data = Table(title, ("Layer", x.title, y.title), rows)
    return Chart("scatter", title, data, tuple(series), x, y, span=6, height=_ROWS)
