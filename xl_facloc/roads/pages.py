"""Measured lanes as sheets: a list, or a matrix of distances and one of times."""

import math
from dataclasses import replace

from xl_facloc.model.arrays import Floats
from xl_facloc.report.content import Value
from xl_facloc.report.pages.layout import SHEET_ROWS
from xl_facloc.report.pages.page import BODY, HEADER, WIDEST, Block, Page
from xl_facloc.roads.measuring import Measured
from xl_facloc.sheets.schema import DISTANCES

_DISTANCE, _TIME = (replace(BODY, align="right", format=each) for each in ("#,##0.00", "#,##0.0"))
_OVER_FIGURES = replace(HEADER, align="right")
_FIGURES_WIDTH = 20
_TIME_HEADER = "Time per trip (min)"
"""A plain "Time" would be asked about, as some inputs give their distances so."""


def is_a_list(lanes: Measured) -> bool:
    """Inbound lanes never are: with a column of times and none of costs, their list would raise a question."""
    return lanes.leg.kind is DISTANCES and lanes.distance.size < SHEET_ROWS


def columns(lanes: Measured) -> dict[str, list[Value]]:
    """The lanes as a list, by its headers."""
    starts, ends, fields = lanes.leg.origins.names, lanes.leg.destinations.names, lanes.leg.kind.fields
    return {
        fields[0].name: [name for name in starts for _ in ends],
        fields[1].name: [*ends] * len(starts),
        f"Distance ({lanes.unit})": _cells(lanes.distance.ravel()),
        _TIME_HEADER: _cells(lanes.minutes.ravel()),
    }


def list_page(name: str, lanes: Measured) -> Page:
    table, leg = columns(lanes), lanes.leg
    head = Block(0, 0, [list(table)], [HEADER, HEADER, _OVER_FIGURES, _OVER_FIGURES])
    body = Block(1, 0, list(zip(*table.values(), strict=True)), [BODY, BODY, _DISTANCE, _TIME])
    widths = [_width(leg.origins.names), _width(leg.destinations.names), _FIGURES_WIDTH, _FIGURES_WIDTH]
    return Page(name, [head, body], widths)


def matrix_page(name: str, lanes: Measured, of_times: bool = False) -> Page:
    """The longer side runs down, as a sheet has few columns."""
    figures, style = (lanes.minutes, _TIME) if of_times else (lanes.distance, _DISTANCE)
    sides, titles = [lanes.leg.origins.names, lanes.leg.destinations.names], [e.name for e in lanes.leg.kind.fields[:2]]
    if not origins_run_down(lanes):
        figures, sides, titles = figures.T, sides[::-1], titles[::-1]
    (down, across), corner = sides, f"{titles[0]} / {titles[1]} ({'min' if of_times else lanes.unit})"
    head = Block(0, 0, [[corner, *across]], [HEADER, *[_OVER_FIGURES] * len(across)])
    rows = [[label, *_cells(row)] for label, row in zip(down, figures, strict=True)]
    body = Block(1, 0, rows, [BODY, *[style] * len(across)])
    return Page(name, [head, body], [_width((corner, *down)), *[_FIGURES_WIDTH] * len(across)])


def origins_run_down(lanes: Measured) -> bool:
    return len(lanes.leg.origins) > len(lanes.leg.destinations)


def _cells(figures: Floats) -> list[Value]:
    return [None if math.isnan(each) else each for each in figures.tolist()]


def _width(names: tuple[str, ...]) -> float:
    return min(max(map(len, names)) * 1.1 + 8, WIDEST)
