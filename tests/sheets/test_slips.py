"""A newcomer's slips: each is read as meant, questioned in a note, or refused with the remedy."""

import pytest

from tests.support import faults, read, solved

CUSTOMERS = [["Customer", "Demand"], ["Leeds", 20], ["Bath", 30]]
COSTS = [[None, "North", "South"], ["Leeds", 1, 9], ["Bath", 8, 2]]
SHEETS = {"Customers": CUSTOMERS, "Costs": COSTS}
CITIES = [["Customer", "Latitude", "Longitude"], ["Paris", 48.9, 2.4], ["Rome", 41.9, 12.5], ["Oslo", 59.9, 10.8]]
CITIES += [["Lisbon", 38.7, -9.1], ["Berlin", 52.5, 13.4], ["Athens", 38, 23.7]]


def test_a_dash_for_a_fixed_cost_is_mentioned():
    notes = read(SHEETS | {"Sites": [["Site", "Fixed cost"], ["North", 5], ["South", "-"]]}).notes
    assert "Sites: a dash for Fixed cost counts as 0 (B3)." in notes


def test_a_status_of_open_is_mentioned():
    notes = read(SHEETS | {"Sites": [["Site", "Status"], ["North", "Open"], ["South", None]]}).notes
    assert "Their Status keeps these open, whatever it costs: North." in notes


@pytest.mark.parametrize(
    ("sheets", "strays"),
    [
        ({"Customers": CITIES}, []),
        ({"Customers": [*CITIES, ["Lost", 0, 0]]}, ["Lost."]),
        ({"Customers": CITIES, "Sites": [["Site", "Latitude", "Longitude"], ["Swapped", 2.4, 48.9]]}, ["Swapped."]),
    ],
)
def test_coordinates_far_from_the_rest_are_mentioned(sheets, strays):
    assert [note.split(": ")[1] for note in read(sheets).notes if note.startswith("Far from most")] == strays


def test_columns_that_add_up_as_products_are_mentioned():
    notes = read(SHEETS | {"Customers": [["Customer", "Spring", "Autumn"], ["Leeds", 1, 2], ["Bath", 3, 4]]}).notes
    assert any("so add up" in note and '"Demand column"' in note for note in notes)


def test_a_columns_own_name_needs_no_units_and_is_listed():
    sites = [["Site", "Rent (EUR)"], ["North", 1000], ["South", 7]]
    problem = read(SHEETS | {"Sites": sites}, fixed_cost_column="Rent")
    assert problem.network.sites.fixed_cost.tolist() == [1000, 7]
    assert ("Fixed cost column", "Rent") in problem.settings
    both = [["Site", "Rent (old)", "Rent"], ["North", 1, 3], ["South", 2, 4]]
    assert read(SHEETS | {"Sites": both}, fixed_cost_column="Rent").network.sites.fixed_cost.tolist() == [3, 4]


@pytest.mark.parametrize("headers", [("Staff (FTE)", "Other"), ("Staff", "Staff (planned)")])
def test_dea_measures_need_no_units(headers):
    sheets = {"DEA": [["Unit", *headers, "Pallets (k)"], ["a", 1, 9, 4], ["b", 2, 1, 4]]}
    assert solved(sheets, dea_inputs="Staff", dea_outputs="Pallets").tables["Scores"].column("Efficiency") == [1, 0.5]


def test_an_examples_costs_that_were_left_in_are_one_fault():
    left = [COSTS[0], *([f"Mill {k}", 1, 2] for k in range(9))]
    (fault,) = faults({"Customers": CUSTOMERS, "Sites": [["Site"], ["North"], ["South"]], "Costs": left})
    assert "nor are the other 8. If the sheet is left from an example" in fault


@pytest.mark.parametrize(
    ("settings", "end"),
    [
        ({"demand_factor": 1.2}, "Make it a column of a Scenarios sheet, and run scenarios."),
        ({"service_level": 90, "service_distance": 500}, "Did you mean 90%?"),
        ({"service_level": 0.9, "service_distance": "far"}, "Type a number."),
    ],
)
def test_a_setting_gets_one_fitting_remedy(settings, end):
    (fault,) = faults({"Customers": CITIES}, **settings)
    assert fault.endswith(end)


@pytest.mark.parametrize("text", ["tbc", "n/a", "-"])
def test_text_for_the_first_demand_does_not_make_its_row_a_header(text):
    customers = [["Who", "Demand"], ["Hull", text], *CUSTOMERS[1:]]
    assert faults(SHEETS | {"Customers": customers})[0].startswith(f'Customers!B2: Demand is "{text}"')


@pytest.mark.parametrize("second", [["name", "forecast"], ["trading as", "(pallets)"], [None, "tonnes"]])
def test_a_second_row_of_headers_is_still_one(second):
    customers = [["Who", "Demand"], second, *CUSTOMERS[1:]]
    assert read(SHEETS | {"Customers": customers}).network.customers == ("Leeds", "Bath")
