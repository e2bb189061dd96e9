"""Customers, sites and plants that are given by name."""

import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from pytest import approx

import xl_facloc
from tests.support import TEMPLATES, answered, faults, question, read, solved, workbook

TOWNS = [["Town", "Demand"], ["Leeds", 20], ["Bristol", 30], ["Glasgow", 5]]
LEEDS_TO_BRISTOL, LEEDS_TO_GLASGOW = 270, 288
"""In km, as the crow flies."""
GERMAN = "DE\t01067\tDresden\tSachsen\tSN\t\t00\t\t\t51.06\t13.72\t4\n"
GERMAN += "DE\t20095\tHamburg\tHamburg\tHH\t\t00\t\t\t53.55\t10\t4\n"
BY_POSTCODE = {"Customers": [["PLZ", "Demand"], [1067, 1], [20095, 2]]}


def matched(sheets, **settings):
    return {each.name: each.matched for each in read(sheets, **settings).locations}


def test_town_names_and_demands_are_enough():
    report = solved({"Orders": TOWNS}, number_of_sites=1)
    assert (report.open_sites, report.objective) == (["Bristol"], approx(20 * LEEDS_TO_BRISTOL + 5 * 503, rel=0.02))
    assert report.tables["Locations"].columns == ("Name", "Matched", "Found by", "Latitude", "Longitude")
    assert '"Bristol" is Bristol, England, GB' in report.assumed[0]


def test_sites_and_plants_are_looked_up_too_and_typed_coordinates_stay():
    customers = [
        ["Customer", "City", "Lat", "Lon", "Demand"],
        ["a", "Paris", 53.8, -1.55, 1],
        ["b", "Bristol", None, None, 0],
    ]
    sheets = {
        "Customers": customers,
        "Sites": [["Site"], ["Leeds depot"]],
        "Plants": [["Plant", "Town"], ["P", "Glasgow"]],
    }
    report = solved(sheets, country="UK")
    assert report.tables["Locations"].column("Name") == ["b", "Leeds depot", "P"]
    assert report.objective == approx(LEEDS_TO_GLASGOW, rel=0.02)


def test_tables_on_one_sheet_need_no_figures_to_be_places():
    sheet = [*TOWNS, [], ["Warehouse", "City"], ["W1", "Leeds"], ["W2", "Cardiff"]]
    assert read({"Study": sheet}).network.sites.names == ("W1", "W2")


@pytest.mark.parametrize("kind", ["customers", "towns", "anywhere"])
def test_a_bare_list_reaches_new_sites(tmp_path, kind):
    (path := tmp_path / "list.csv").write_text("\n".join(f"{town},{demand}" for town, demand in TOWNS))
    result = xl_facloc.solve(path, {"Candidates": kind, "Number of sites": 2})
    assert result.objective == approx(5 * LEEDS_TO_GLASGOW, rel=0.02)


def test_a_repeated_town_is_told_apart_by_its_state_even_beside_lanes_that_do_so():
    rows = [
        ["State", "City", "Demand", "Fixed cost"],
        ["IL", "Springfield", 1, 5],
        ["MO", "Springfield", 2, 5],
        ["IL", "Peoria", 3, 5],
    ]
    network, names = read({"Data": rows}).network, ("Springfield, IL", "Springfield, MO", "Peoria")
    assert (network.customers, network.sites.names) == (names, names)
    assert network.customer_points[:, 1] == approx([39.8, 37.2, 40.7], abs=0.1)
    lanes = [["Site", "Customer", "Distance"], *(["W", name, 10] for name in names)]
    assert solved({"Customers": [row[:3] for row in rows], "Distances": lanes}).objective == 60


def test_rows_of_one_address_are_still_one_customers():
    rows = [["City", "State", "Demand"], ["Salem", "OR", 1], ["Salem", "MA", 2], ["Salem", "OR", 4]]
    assert read({"Customers": rows}, repeated_customers="add").network.demand.ravel().tolist() == [5, 2]


def test_a_first_row_with_no_figure_is_not_taken_for_the_header():
    assert faults({"List": [TOWNS[0], ["York", "n/a"], *TOWNS[1:]]})[0].startswith('List!B2: Demand is "n/a"')


def test_firms_with_only_a_state_stand_at_its_centre_as_an_assumption():
    rows = [["Customer", "State", "Demand"], ["Acme", "TX", 1], ["Zed", "OH", 1], ["Bolt", "CA", 1]]
    problem = read({"Customers": rows})
    assert [each.matched for each in problem.locations] == ["Texas (US)", "Ohio (US)", "California (US)"]
    assert "at the centre of its population" in problem.assumed[0]


def test_a_sales_region_is_no_state():
    rows = [["Customer", "Region", "Demand"], ["Leeds", "North", 1], ["Bristol", "West", 1], ["York", "North", 1]]
    assert matched({"Customers": rows})["York"] == "York, England, GB"


def test_namesakes_are_asked_about_and_each_kind_of_answer_settles_them(tmp_path):
    sheets = {"Customers": [["City", "Demand"], ["Denver", 1], ["Springfield", 2]]}
    asked = question(sheets)
    assert (asked.cell, {"Where is Springfield": "Springfield, MA, US"} in asked.answers) == ("A3", True)
    result, taken = answered(workbook(tmp_path / "towns.xlsx", sheets))
    assert result.tables["Locations"]["Matched"][1] == taken["Where is Springfield"]
    for answer in "62701, US", "springfield illinois", "39.8 N, 89.6 W":
        assert read(sheets, **{"where is springfield": answer}).locations[1].longitude == approx(-89.6, abs=0.1)
    assert '"Springfield" is Springfield' in read(sheets, namesakes="likeliest").assumed[0]


def test_each_miss_is_told_at_its_cell_with_its_suggestions():
    found = faults({"Customers": [*TOWNS, ["Shefield", 1], ["Notingham", 1], ["Edinbrugh", 1]]})
    assert [each.partition(",")[0] for each in found] == [
        'Customers!A5: "Shefield" was not found. Did you mean Sheffield',
        'Customers!A6: "Notingham" was not found. Did you mean Nottingham',
        'Customers!A7: "Edinbrugh" was not found. Did you mean Edinburgh',
    ]


def test_where_nothing_has_coordinates_the_customers_are_blamed_first():
    sheets = {"Customers": [["Customer", "Demand"], ["A", 1], ["North", 2]], "Sites": [["Site"], ["W1"], ["W2"]]}
    (fault,) = faults(sheets)
    assert fault.startswith("Customers: There is nothing to work out the costs from.")


def test_a_city_column_beside_lanes_changes_nothing_unless_places_are_asked_for():
    customers = [["Customer", "City", "Demand"], ["a", "Springfield", 1], ["b", "Nowhere at all", 2]]
    sheets = {"Customers": customers, "Costs": [[None, "W"], ["a", 3], ["b", 4]], "Settings": [["Country", "n/a"]]}
    report = solved(sheets)
    assert (report.objective, "Locations" in report.tables, report.assumed) == (11, False, ())
    sheets = {"Customers": TOWNS, "Distances": [[None, "Leeds"], ["Leeds", 0], ["Bristol", 1], ["Glasgow", 2]]}
    assert read(sheets).network.customer_points is None
    assert read(sheets, find_places="yes").network.sites.points[0] == approx([-1.5, 53.8], abs=0.1)


def test_a_rule_of_service_beside_costs_gets_its_distances_from_the_towns():
    sheets = {
        "Customers": TOWNS,
        "Costs": [[None, "Leeds", "Bath"], ["Leeds", 2, 1], ["Bristol", 2, 1], ["Glasgow", 2, 1]],
    }
    assert solved(sheets, maximum_distance=100 + LEEDS_TO_BRISTOL).objective == 20 + 30 + 2 * 5
    assert solved(sheets, service_distance=50, service_level=0.9).objective == 2 * 19.5 + 0.5 + 30 + 5


def test_a_solve_that_has_coordinates_loads_none_of_the_gazetteer(tmp_path):
    rows = [["Customer", "City", "Latitude", "Longitude"], ["a", "Leeds", 53.8, -1.5], ["b", "York", 54, -1.1]]
    sheets = {"Customers": rows, "Sites": [["Site", "City"], ["a", "Bath"]]}
    code = (
        "import sys, xl_facloc\n"
        "sys.addaudithook(lambda event, about: event == 'open' and 'gazetteer' in str(about[0]) and print(about[0]))\n"
        "for path in sys.argv[1:]: print(xl_facloc.solve(path).status)"
    )
    paths = workbook(tmp_path / "typed.xlsx", sheets), TEMPLATES / "fixed-charge.xlsx"
    out = subprocess.run([sys.executable, "-c", code, *paths], capture_output=True, text=True, check=True).stdout
    assert (out.count("optimal"), ".npz" in out, "locating" in out) == (2, False, False)


def test_a_table_of_the_users_own_places_goes_first():
    own = [["Name", "Latitude", "Longitude"], ["North", 55, -2], ["Leeds", 51.2, 0.6]]
    customers = [["Customer", "Demand"], ["North", 1], ["Leeds", 1], ["Bristol, UK", 1]]
    for name, settings in ("Gazetteer", {}), ("My places", {"gazetteer": "My places"}):
        found = read({"Customers": customers, name: own}, **settings).locations
        assert [each.latitude for each in found] == approx([55, 51.2, 51.5], abs=0.06)


@pytest.mark.parametrize("name", ["DE.txt", "DE.zip", "mine.csv", "Pasted"])
def test_other_countries_postcodes_come_from_a_file_beside_the_workbook(tmp_path, name):
    (tmp_path / "DE.txt").write_text(GERMAN)
    (tmp_path / "mine.csv").write_text("Postcode;Lat;Lon\n01067;51,06;13,72\n20095;53,55;10,0", encoding="utf-16")
    with zipfile.ZipFile(tmp_path / "DE.zip", "w") as archive:
        archive.writestr("readme.txt", "Postal codes")
        archive.writestr("DE.txt", GERMAN)
    pasted = {"Pasted": [line.split("\t") for line in GERMAN.splitlines()]} if name == "Pasted" else {}
    path = workbook(tmp_path / "study.xlsx", BY_POSTCODE | pasted | {"Settings": [["Gazetteer", name]]})
    assert list(xl_facloc.solve(path).tables["Locations"]["Latitude"]) == [51.06, 53.55]


def test_without_such_a_file_the_fault_says_what_to_add():
    assert "name GeoNames' postcode file in Gazetteer" in faults(BY_POSTCODE, country="Germany")[0]


@pytest.mark.parametrize(
    "name",
    [
        r"\\files.invalid\share\DE.txt",
        "//files.invalid/DE.txt",
        "https://files.invalid/DE.zip",
        "/net/files.invalid/DE.txt",
        "../../../../../../../../../../net/files.invalid/x",
    ],
)
def test_a_workbook_cannot_have_a_file_elsewhere_so_much_as_looked_at(monkeypatch, tmp_path, name):
    looked_at, stat = [], Path.stat
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(
        Path, "stat", lambda path, **more: looked_at.append(path) if "invalid" in str(path) else stat(path, **more)
    )
    found = faults(BY_POSTCODE | {"Settings": [["Gazetteer", name]]})
    assert (looked_at, found[0].startswith("Settings!B1: The Gazetteer")) == ([], True)


def test_a_distance_under_the_other_unit_is_an_assumption():
    lanes = [["Site", "Customer", "Distance (km)"], *(["W", row[0], 1] for row in TOWNS[1:])]
    (assumed,) = read({"Customers": TOWNS, "Distances": lanes}, distance_unit="miles").assumed
    assert "says km, but Distance unit is miles" in assumed
