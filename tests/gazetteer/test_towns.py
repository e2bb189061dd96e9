import numpy as np
from pytest import approx

from xl_facloc.gazetteer.towns import load_towns
from xl_facloc.model.geography import great_circle


def test_towns_are_labelled_by_state_in_north_america_and_by_country_elsewhere():
    towns = load_towns()
    found = towns.nearest(np.array([[-89.65, 39.80], [-1.549, 53.797], [-75.698, 45.411]]))
    assert [towns.label(town) for town in found] == ["Springfield, IL", "Leeds, GB", "Ottawa, ON"]
    assert list(towns.countries[found]) == ["US", "GB", "CA"]


def test_the_nearest_town_is_that_of_a_search_of_them_all():
    towns, random = load_towns(), np.random.default_rng(1)
    anywhere = random.uniform([-180, -90], [180, 90], (20, 2))
    crowded = random.uniform([5, 47], [15, 54], (150, 2))
    points = np.vstack([[[180, -17], [-179.99, -16.5], [0, 90]], anywhere, crowded])
    found = towns.nearest(points)
    for point, town in list(zip(points, found, strict=True))[:40]:
        assert great_circle(point, towns.points[town], "km") == approx(great_circle(point, towns.points, "km").min())
    assert len(towns.nearest(np.empty((0, 2)))) == 0


def test_villages_follow_the_towns_which_keep_their_numbers():
    towns, every = load_towns(), load_towns(villages=True)
    assert len(every) > len(towns)
    assert every.names[: len(towns)] == towns.names
