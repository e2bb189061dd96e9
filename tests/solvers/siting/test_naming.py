import numpy as np
from pytest import approx

from tests.support import solved
from tests.support.oracles.siting import apart, customers, sites_of
from xl_facloc.gazetteer.towns import load_towns

# Leeds, Manchester, Birmingham, London and Bristol
ENGLAND = np.array([[-1.548, 53.796], [-2.237, 53.481], [-1.900, 52.481], [-0.126, 51.509], [-2.597, 51.455]])
DEMAND = np.array([5.0, 5, 1, 7, 4])
SHEETS = {"Customers": customers(ENGLAND, DEMAND, globe=True)}


def test_the_best_pair_of_large_towns():
    towns = load_towns()
    large = np.flatnonzero((towns.countries == "GB") & (towns.population >= 100_000))
    distance = apart(towns.points[large], ENGLAND, globe=True)
    pairs = np.minimum(distance[:, None], distance) @ DEMAND
    report = solved(SHEETS, candidates="towns", smallest_town=100_000, number_of_sites=2)
    assert report.status == "optimal"
    assert report.objective == approx(pairs.min(), rel=1e-4)
    assert f"in any of the {len(large)} towns" in report.proof
    assert set(report.open_sites) <= {towns.names[k] for k in large}
    assert report.tables["Sites"].column("Near") == [f"{name}, GB" for name in report.open_sites]


def test_a_site_anywhere_has_its_nearest_towns_name():
    towns, report = load_towns(), solved(SHEETS, candidates="anywhere", number_of_sites=1)
    assert report.open_sites == [towns.names[apart(sites_of(report), towns.points, globe=True).argmin()]]


def test_a_new_site_does_not_take_a_listed_ones_name():
    sites = [["Site", "Status", "Longitude", "Latitude"], ["London", "open", -3.19, 55.95]]
    report = solved(
        {"Customers": customers([[-0.12574, 51.50853]], [1], True), "Sites": sites},
        candidates="towns",
        number_of_sites=2,
    )
    assert report.open_sites == ["London", "London 2"]
    assert report.tables["Sites"].column("Near") == ["Edinburgh, GB", "London, GB"]


def test_on_a_plane_it_is_named_after_a_customer():
    report = solved(
        {"Customers": customers([[0, 0], [9, 0], [9, 1]], [1, 5, 1])}, candidates="anywhere", number_of_sites=2
    )
    assert report.open_sites == ["Near C1", "Near C0"]
    assert sites_of(report).tolist() == [[9, 0], [0, 0]]


def test_a_customer_that_no_town_is_near_is_named():
    sheets = {"Customers": customers([*ENGLAND, [-12, 57]], [*DEMAND, 1], globe=True)}
    report = solved(sheets, candidates="towns", maximum_distance=100)
    assert report.status == "infeasible"
    assert "of C5." in report.proof


def test_a_service_level_that_no_towns_can_keep():
    sheets = {"Customers": customers([*ENGLAND, [-12, 57]], [*DEMAND, 3], globe=True)}
    report = solved(sheets, candidates="towns", service_distance=50, service_level=0.9)
    assert report.status == "infeasible"
    assert report.proof.startswith("Even a site in every town would have 88% of demand")
