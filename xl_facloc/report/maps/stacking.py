"""Layers become a chart, in which each lies in front of the right others whatever program draws it.

Excel draws a chart's last series in front, and LibreOffice its first. So the shading goes in the middle, and what must
be seen over it is listed on both sides, reading the same cells. The customers' many series are listed only once, before
the middle: Excel draws a series that has only markers in front of all that have lines.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.report.content import Axis, Chart, Paper, Table, Value
from xl_facloc.report.maps.frame import WIDTH, Frame
from xl_facloc.report.maps.layers import Layer
from xl_facloc.report.pages.page import ROW_HEIGHT

_TITLE, _EDGE = 38, 7
"""The room above the map, and on its other sides, in points. Together they are three rows."""
_CLEARANCE = 3
"""Above the next row, or the chart's border would be printed on the next page."""
_TOUCHING = 1.0
"""In points. LibreOffice drops a line's first point if the line before ended there, so two such lines are joined."""


@dataclass
class Stack:
    """The kinds of layer from the back to the front, and likewise the layers of each kind."""

    shading: list[Layer] = field(default_factory=list)
    lines: list[Layer] = field(default_factory=list)
    dots: list[Layer] = field(default_factory=list)
    places: list[Layer] = field(default_factory=list)
    words: list[Layer] = field(default_factory=list)
    """Labels are in front of all series, wherever theirs is."""

    @property
    def series(self) -> list[Layer]:
        before = [*self.places[::-1], *self.dots, *self.lines[::-1]]
        return [each for each in (*before, *self.shading, *self.lines, *self.places, *self.words) if len(each.spots)]

    def chart(self, title: str, frame: Frame, depth: int) -> Chart:
        """`depth` is that of the key, under the map. The data are in km or in X and Y, to a tenth of a point."""
        decimals = math.ceil(math.log10(frame.scale * 10))
        rows: list[tuple[Value, ...]] = []
        styles = {}
        for layer in dict.fromkeys(self.series):
            start = len(rows)
            for x, y in (frame.flat(_joined(layer.spots)).round(decimals) + 0.0).tolist():
                name = layer.name if len(rows) == start else None
                rows.append((name, rows[-1][1], None) if math.isnan(y) else (name, x, y))  # a blank y is a gap
            styles[layer] = replace(layer.style, rows=range(start, len(rows)))
        (left, bottom), (right, top) = frame.flat(np.array([[0, -depth], [WIDTH, frame.height]])).tolist()
        height = _TITLE + frame.height + depth + _EDGE
        return Chart(
            "map",
            title,
            Table(title, ("Layer", "X", "Y"), rows),
            tuple(styles[layer] for layer in self.series),
            Axis("", left, right),
            Axis("", bottom, top),
            span=6,
            height=height // ROW_HEIGHT,
            paper=Paper(WIDTH + 2 * _EDGE, height - _CLEARANCE, (_EDGE, _TITLE, WIDTH, frame.height + depth)),
        )


def _joined(spots: Floats) -> Floats:
    gaps = np.flatnonzero(np.isnan(spots[:, 0]))
    return np.delete(spots, gaps[np.abs(spots[gaps + 1] - spots[gaps - 1]).max(axis=1) < _TOUCHING], axis=0)
