"""The line that is drawn is the one that the solver, which knows nothing of it, measures each unit against."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from tests.support import seeds, solved
from tests.support.scored import LOSSES, MILLS, SHOPS, SIZES, YEARS, limits, units


def frontier(report):
    return next((each for each in report.charts if each.title.startswith("The frontier")), None)


def layers(chart):
    parts = ([chart.data.rows[k] for k in each.rows] for each in chart.series)
    return {rows[0][0]: [row[1:] for row in rows] for rows in parts}


def test_two_inputs_for_a_unit_of_output():
    chart = frontier(solved(SHOPS))
    assert (chart.x.title, chart.y.title) == ("Staff per unit of Sales", "Area per unit of Sales")
    drawn = layers(chart)
    assert drawn["Frontier"] == [(8, 1), (4, 2), (2, 4)]
    assert drawn["Frontier, extended"] == [(chart.x.high, 1), *drawn["Frontier"], (2, chart.y.high)]
    assert drawn["Not efficient"] == [(6, 6)]
    assert set("ABCDE") <= set(drawn)


def test_a_loss_a_bad_output_and_an_earlier_period():
    assert layers(frontier(solved(LOSSES, returns_to_scale="variable")))["Frontier"] == [(30, 12), (10, -4)]
    assert layers(frontier(solved(MILLS, measure="directional")))["Frontier"] == [(2, 8), (0, 0)]
    drawn = layers(frontier(solved(YEARS, malmquist="yes")))
    assert [y / x for x, y in (drawn["Frontier"][-1], drawn["Frontier in 2023"][-1])] == approx([8, 4])


SHAPES = [
    ("in: a, out: b", "constant", None),
    ("in: a, out: b", "variable", None),
    ("in: a, in: b, out: c", "constant", "c"),
    ("out: a, out: b, in: c", "constant", "c"),
    ("out: a (bad), out: b, in: c", "constant", "c"),
]


@pytest.mark.parametrize("seed", seeds(0, 2, 10))
@pytest.mark.parametrize(("headers", "returns", "per"), SHAPES)
def test_every_target_is_on_the_line(headers, returns, per, seed):
    """Each target is per 1 of `per`. Odd seeds limit the ratio of the two axes' weights, either way up."""
    draw = np.random.default_rng(seed)
    data = draw.integers(1, 12, (14, 3 if per else 2))
    sheets = units(headers, *([f"U{k}", *row] for k, row in enumerate(data.tolist())))
    if seed % 2 and (per or returns == "variable"):
        sheets |= limits((*draw.permutation(["a", "b"]).tolist(), 0.4, 1.5))
    report = solved(sheets, returns_to_scale=returns, orientation=["input", "output"][seed // 2 % 2])
    targets = {row[:2]: row[5] for row in report.tables["Targets"].rows}
    line = np.array(layers(frontier(report))["Frontier, extended"])
    stretches = [(start, end - start) for start, end in pairwise(line) if (start != end).any()]
    for unit in report.tables["Scores"].column("Unit"):
        point = np.array([targets[unit, "a"], targets[unit, "b"]]) / targets.get((unit, per), 1)
        # The hull is convex, so a target that is in line with a stretch is on the frontier, if perhaps off the chart.
        assert min(abs(np.linalg.det([way, point - start])) for start, way in stretches) < 1e-6


@pytest.mark.parametrize(
    ("sheets", "settings"),
    [
        (SHOPS, {"returns_to_scale": "variable"}),
        (SIZES | limits(("Sales", "Staff", None, 0.5)), {}),
        (SHOPS | limits(("Sales", "Staff", None, 3)), {}),
        (units("in: a, out: b", ("A", 1, "[1, 2]"), ("B", 2, 1)), {}),
        (units("in: a, out: b (ordinal)", ("A", 1, 2), ("B", 2, 1)), {}),
        (units("in: a, in: b, out: c, out: d", ("A", 1, 2, 3, 4), ("B", 2, 1, 1, 1)), {}),
    ],
)
def test_no_line_is_drawn_that_would_mislead(sheets, settings):
    report = solved(sheets, **settings)
    assert (report.status, frontier(report)) == ("optimal", None)


def test_units_with_no_place_or_far_out_are_counted_and_the_rest_share_dots():
    crowd = ([f"U{k}", 5 + k / 1000, 5, 1e6] for k in range(300))
    rows = ["Best", 2, 2, 1e6], ["Idle", 3, 3, 0], ["Far", 900, 900, 1e6], *crowd
    chart = frontier(solved(units("in: Staff, in: Area, out: Sales", *rows)))
    assert (chart.title, chart.x.title) == ("The frontier (2 units off the chart)", "Staff per 1,000,000 of Sales")
    drawn = layers(chart)
    assert drawn["Efficient"] == [(2, 2)]
    assert len(drawn["Not efficient"]) < 20
    assert set(drawn) == {"Efficient", "Not efficient", "Best", "Frontier, extended"}
