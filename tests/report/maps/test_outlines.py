"""The projection and the outlines, against published figures and well-known places."""

import numpy as np
import pytest
from pytest import approx

from xl_facloc.report.maps.outlines import outlines, under_water
from xl_facloc.report.maps.projection import Regional, View, World, projection_for

SEATTLE, MIAMI, NEW_YORK, LOS_ANGELES = (-122.33, 47.61), (-80.19, 25.76), (-74.01, 40.71), (-118.24, 34.05)
AUCKLAND, SUVA, APIA, LONDON = (174.76, -36.85), (178.44, -18.14), (-171.77, -13.83), (-0.13, 51.51)
US, WORLD = [SEATTLE, MIAMI, NEW_YORK, LOS_ANGELES], [SEATTLE, MIAMI, LONDON, AUCKLAND, (103.8, 1.3)]


def drawn(places, budget=4000):
    points = np.array(places)
    projection = projection_for(points, geographic=True)
    view = View.around(projection(points), 0.05).shaped(1.5)
    return projection, view, outlines(projection, view, budget)


def km_from(lines, point):
    start, step = lines[:-1], np.diff(lines, axis=0)
    along = np.clip(((point - start) * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-12), 0, 1)
    return np.nanmin(np.hypot(*(start + along[:, None] * step - point).T))


def test_the_projections_give_their_published_values():
    """Snyder's worked example, for a radius of 3; and the half width and half height of Equal Earth."""
    assert Regional(-100, 40)(np.array([[100.0, -20]]))[0] * 3 / 6371 == approx([-4.2339303, 4.0257775])
    assert World(0)(np.array([[-180.0, 0], [0, 90]])).diagonal() / 6371 == approx([-2.70663, 1.31736], abs=1e-5)


@pytest.mark.parametrize(
    ("places", "km"), [([NEW_YORK, LOS_ANGELES, SEATTLE, MIAMI], 3936), ([SUVA, APIA, AUCKLAND], 1150)]
)
def test_distances_on_the_map_are_those_on_the_ground(places, km):
    one, other, *_ = projection_for(np.array(places), geographic=True)(np.array(places))
    assert np.hypot(*(one - other)) == approx(km, rel=0.02)
    assert (one[0] > other[0]) == (places[0] == NEW_YORK)  # east is to the right, over the date line too


def test_x_and_y_stay_as_they_are_and_have_no_outlines():
    points = np.array([[3.0, 400], [np.nan, np.nan], [-70, 41]])
    projection = projection_for(points, geographic=False)
    np.testing.assert_array_equal(projection(points), points)
    assert outlines(projection, View.around(points), 1000) == {}


@pytest.mark.parametrize("places", [US, WORLD, [SUVA, APIA, AUCKLAND], [(-74.3, 40.5), (-73.7, 41)]])
@pytest.mark.parametrize("budget", [300, 4000])
def test_outlines_keep_to_the_view_and_the_budget(places, budget):
    _, view, layers = drawn(places, budget)
    points = np.vstack(list(layers.values()))
    assert 50 < len(points) <= budget
    assert (np.nanmin(points, axis=0) >= np.array([view.left, view.bottom]) - 1e-6).all()
    assert (np.nanmax(points, axis=0) <= np.array([view.right, view.top]) + 1e-6).all()


def test_each_layer_passes_through_a_place_that_is_known_to_be_on_it():
    projection, _, layers = drawn(US)
    on = {"coasts": MIAMI, "lakes": (-87.61, 41.88), "borders": (-105, 49), "states": (-109.045, 36.999)}
    for name, place in on.items():
        near = [each for each, lines in layers.items() if km_from(lines, projection(np.array([place]))[0]) < 15]
        assert near == [name]


def test_no_line_crosses_the_world_where_the_map_is_cut():
    for lines in drawn(WORLD)[2].values():
        assert np.nanmax(np.abs(np.diff(lines[:, 0]))) < 3000


@pytest.mark.parametrize("projection", [Regional(-100, 40), Regional(179, -70), World(150)])
def test_the_inverse_leads_back(projection):
    points = np.array([*US, APIA, SUVA])
    back = projection.inverse(projection(points))
    assert (back - points + 180) % 360 - 180 == approx(0 * points, abs=0.01)
    assert np.isnan(projection.inverse(np.array([[17000.0, 8000]]))).all()


@pytest.mark.parametrize("detail", ["coarse", "fine"])
def test_water_is_told_from_land(detail):
    """The mid-Atlantic, Lake Superior, the Caspian, the Black Sea and the Koro Sea; then land, to Chukotka."""
    water = [(-40, 30), (-87.5, 47.6), (51, 42), (38.5, 43), (180.5, -17.6)]
    land = [(-105, 39.7), LONDON, (38.5, 50), (178, -17.8), (182, 67), (-178, 67), (134, -25)]
    assert under_water(np.array([*water, *land]), detail).tolist() == [True] * len(water) + [False] * len(land)


def test_the_date_line_is_no_coast():
    projection, _, layers = drawn([(178, 66), (-176, 68)])
    assert km_from(layers["coasts"], projection(np.array([[180.0, 67.5]]))[0]) > 50
