"""When each place is open, as a bar along the periods. It is drawn as a map is, so every writer can draw it."""

import math
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.evaluation.timeline import Course
from xl_facloc.report.content import GREY, NAVY, PALETTE, TEAL, Chart, Lettering, Series
from xl_facloc.report.courses.moves import decided
from xl_facloc.report.maps import key
from xl_facloc.report.maps.frame import WIDTH, Frame
from xl_facloc.report.maps.layers import INK, WHITE, Layer, segments
from xl_facloc.report.maps.names import PADDING, shortened, text, width_of
from xl_facloc.report.maps.projection import Plane, View
from xl_facloc.report.maps.stacking import Stack
from xl_facloc.report.pages.page import ROW_HEIGHT
from xl_facloc.report.spells import spells

MOST_PLACES = 30
_PITCH, _HEADER = 19, 24
"""In points: from one bar to the next, and the room for the periods' names."""
_HEIGHT_FOR_A_LABEL, _AROUND = 3, 70
"""LibreOffice wraps a label at a third of the chart's height, of which the title and the key are so many points."""
_BARS = {"Site open": Series(NAVY, 7), "Plant open": Series(PALETTE[0], 7), "Open today": Series(GREY, 7)}
_OPENS = Series(TEAL, marker="circle", size=13, rim=WHITE)
_CLOSES = Series(PALETTE[3], marker="diamond", size=14, rim=WHITE)
_RULE = Series("D9DEE5", 0.5)
_PLACE, _PERIOD = Lettering("left", 9, INK, bold=False), Lettering("centre", 9, INK)


def gantt(course: Course) -> Chart | None:
    """None if nothing is ever open."""
    steps, network = course.timelines[0].steps, course.timelines[0].steps[0].plan.network
    assert steps[0].before is not None
    is_open = np.column_stack([steps[0].before, *(step.is_open for step in steps)])
    if not (places := _in_order(is_open, decided(course))):
        return None
    more = f" ({MOST_PLACES} of {len(places):,} places)" if len(places) > MOST_PLACES else ""
    places = places[:MOST_PLACES]
    names, has_today = [shortened(network.sources[j]) for j in places], bool(is_open[places, 0].any())
    periods = [shortened(step.name) for step in steps]
    widest = max(width_of(name, _PLACE) for name in names)
    left, least = widest + 4 * PADDING, _HEIGHT_FOR_A_LABEL * widest - _AROUND
    height = math.ceil(max(_HEADER + _PITCH * len(places), least) / ROW_HEIGHT) * ROW_HEIGHT
    # Column 0 is today, which takes no room if nothing is open then.
    edges = np.linspace(left, WIDTH - 2 * PADDING, len(steps) + has_today + 1)
    edges = edges if has_today else np.append(left, edges)
    levels = (height - _HEADER) * (1 - (np.arange(len(places)) + 0.5) / len(places))

    stack = Stack()
    feet = np.column_stack([np.unique(edges), np.zeros(len(np.unique(edges)))])
    stack.shading.append(Layer("Periods", _RULE, segments(feet, feet + np.array([0, height - PADDING]))))
    stack.lines = _bars(is_open[places], np.array(places) >= len(network.sites), edges, levels)
    stack.places = _changes(is_open[places], edges, levels)
    stack.words = [text(name, left - 2 * PADDING, y, _PLACE) for name, y in zip(names, levels, strict=True)]
    stack.words += _headers(["Today", *periods] if has_today else periods, np.unique(edges), height - _HEADER / 2)
    drawn = [each for each in (*stack.lines, *stack.places) if len(each.spots)]
    legend, depth = key.key([[(e.name, replace(e.style, line=min(e.style.line, 4)), 14)] for e in drawn])
    stack.words += legend
    return stack.chart(f"What opens and closes when{more}", Frame(Plane(), View(0, 0, WIDTH, height), height), depth)


def _in_order(is_open: Bools, decided: Bools) -> list[int]:
    """By when they open and then when they close. If there are too many, those that change come first."""
    places = np.flatnonzero(is_open.any(axis=1) & decided).tolist()
    is_crowded = len(places) > MOST_PLACES
    return sorted(
        places, key=lambda j: (is_crowded and is_open[j, 1:].all(), is_open[j].argmax(), is_open[j, ::-1].argmax())
    )


def _bars(is_open: Bools, is_plant: Bools, edges: Floats, levels: Floats) -> list[Layer]:
    ends: dict[str, list[tuple[float, float, float]]] = {name: [] for name in _BARS}
    for row, plant, y in zip(is_open.tolist(), is_plant, levels, strict=True):
        ends["Open today"] += [(edges[0], edges[1], y)] if row[0] else []
        own = ends["Plant open" if plant else "Site open"]
        own += [(edges[spell.start + 1], edges[spell.stop + 1], y) for spell in spells(row[1:])]
    figures = {name: np.array(each).reshape(-1, 3) for name, each in ends.items()}
    return [Layer(name, _BARS[name], segments(each[:, [0, 2]], each[:, [1, 2]])) for name, each in figures.items()]


def _changes(is_open: Bools, edges: Floats, levels: Floats) -> list[Layer]:
    change, layers = np.diff(is_open.astype(np.int64), axis=1), []
    for name, style, sign in ("Opens", _OPENS, 1), ("Closes", _CLOSES, -1):
        place, period = np.nonzero(change == sign)
        layers.append(Layer(name, style, np.column_stack([edges[period + 1], levels[place]])))
    return layers


def _headers(names: list[str], edges: Floats, y: float) -> list[Layer]:
    """Every one, or as many as have room."""
    every = math.ceil(max(width_of(name, _PERIOD) for name in names) / (edges[1] - edges[0]))
    middles = (edges[:-1] + edges[1:]) / 2
    return [text(name, x, y, _PERIOD) for name, x in zip(names[::every], middles[::every], strict=True)]
