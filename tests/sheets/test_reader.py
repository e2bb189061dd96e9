"""What the tables mean."""

import math

import numpy as np
import pytest
from pytest import approx

from tests.support import example, faults, read, solved

CUSTOMERS = [["Customer", "Demand"], ["X", 2], ["Y", 3], ["Z", 4]]
SITES = [["Site", "Fixed cost"], ["A", 10], ["B", 20]]
MATRIX = [[None, "A", "B"], ["X", 1, 2], ["Y", 3, None], ["Z", 5, 6]]
EXPECTED = [[1, 2], [3, math.inf], [5, 6]]


def costs(sheets, **settings):
    return read(sheets, **settings).network.lanes.cost.array()[:, :, 0].tolist()


@pytest.mark.parametrize("sites", [{"Sites": SITES}, {}], ids=["listed", "gathered"])
@pytest.mark.parametrize(
    "rows",
    [
        MATRIX,
        [list(row) for row in zip(*MATRIX, strict=True)],
        [MATRIX[0], MATRIX[3], MATRIX[1], MATRIX[2]],
        [[*row[1:], row[0]] for row in MATRIX],
        [["Site", "Customer", "Cost"], ["A", "X", 1], ["B", "X", 2], ["A", "Y", 3], ["A", "Z", 5], ["B", "Z", 6]],
        [["From", "To", "Cost"], ["X", "A", 1], ["X", "B", 2], ["Y", "A", 3], ["Z", "A", 5], ["Z", "B", 6]],
    ],
    ids=["matrix", "transposed", "reordered", "labels last", "list", "list towards the sites"],
)
def test_lanes_align_by_label(rows, sites):
    assert costs({"Customers": CUSTOMERS, "Costs": rows} | sites) == EXPECTED


def test_numbered_places_are_oriented_by_how_many_there_are():
    sheets = {"Customers": [["Customer", "Demand"], [1, 1], [2, 1], [3, 1]]}
    assert costs(sheets | {"Costs": [[None, 1, 2, 3], [1, 4, 5, 6], [2, 7, 8, 9]]}) == [[4, 7], [5, 8], [6, 9]]


def test_with_the_same_labels_rows_are_customers():
    problem = read({"Customers": CUSTOMERS[:3], "Costs": [[None, "X", "Y"], ["X", 0, 1], ["Y", 7, 0]]})
    assert problem.network.lanes.cost.array()[1, 0, 0] == 7
    assert problem.assumed[0].startswith("Costs is square and not symmetric. Its rows were read as customers and its")


def test_whole_demand_costs():
    sheets = {"Customers": CUSTOMERS, "Costs": MATRIX}
    assert solved(sheets, cost_basis="whole demand").objective == approx(1 + 3 + 5)


def test_a_cost_for_one_product_overrides_the_cost_for_all():
    sheets = {
        "Customers": [["Customer", "Ale", "Rye"], ["X", 1, 1]],
        "Costs": [["Site", "Customer", "Product", "Cost"], ["A", "X", "Rye", 9], ["A", "X", None, 2]],
    }
    assert read(sheets).network.lanes.cost.array().tolist() == [[[2, 9]]]


def test_costs_from_distances():
    assert (
        costs({"Customers": CUSTOMERS, "Distances": MATRIX}, cost_per_distance=2) == (2 * np.array(EXPECTED)).tolist()
    )


def test_costs_from_planar_coordinates():
    sheets = {"Customers": [["Customer", "Demand", "X", "Y"], ["P", 1, 0, 0], ["Q", 1, 3, 4]]}
    assert costs(sheets, road_factor=1.2, cost_per_distance=10) == [[0, 60], [60, 0]]


@pytest.mark.parametrize(("unit", "radius"), [("km", 6371), ("miles", 3958.8)])
def test_great_circle_distances(unit, radius):
    rows = [["Customer", "Latitude", "Longitude"], ["Equator", 0, 179], ["Pole", 90, 0], ["Over the line", 0, -179]]
    assert costs({"Customers": rows}, distance_unit=unit)[0] == approx([0, radius * math.pi / 2, radius * math.pi / 90])


def test_a_type_for_one_site_overrides_the_type_for_any():
    types = [["Type", "Site", "Fixed cost"], ["Shed", "B", 7], ["Shed", None, 5], ["Silo", "A", 9]]
    found = read({"Customers": CUSTOMERS, "Sites": SITES, "Costs": MATRIX, "Facility types": types}).network.types
    assert np.where(found.allowed, found.fixed_cost, -1).tolist() == [[5, 9], [7, -1]]


@pytest.mark.parametrize(
    ("name", "without", "model"),
    [
        ("fang-li", [], "goals"),
        ("fang-li", ["Goals"], "fixed-charge"),
        ("fang-li", ["Goals", "Customers", "Sites", "Costs"], "dea"),
        ("drop-trap", [], "cost-curve"),
    ],
)
def test_the_model_follows_from_the_sheets(name, without, model):
    assert read({k: rows for k, rows in example(name).items() if k not in [*without, "Settings"]}).model == model


def test_names_match_whatever_their_case_and_spacing():
    sheets = {" CUSTOMERS": [["customer", "DEMAND "], ["x", 2]], "costs": [[None, "A"], [" X", 4]]}
    assert solved(sheets | {"settings": [["setting", "value"], ["numberofsites", 1]]}).objective == 8


def test_every_problem_is_listed_with_its_cell_value_and_remedy():
    sheets = {
        "Settings": [["Setting", "Value"], ["Single sorcing", "yes"], ["Method", "fast"], ["Number of sites", 1.5]],
        "Customers": [["Customer", "Demand"], ["X", "lots"], ["Y", -3], ["y", None], ["Z", "#N/A"]],
        "Sites": [["Site", "Status", "Capcity"], ["Alpha", "maybe", 5]],
        "Costs": [[None, "Alpah"], ["X", 1], ["Y", "one"]],
    }
    assert sorted(faults(sheets)) == [
        'Costs!B1: "Alpah" is not a site in Sites. Did you mean "Alpha"? Correct it, or add it to Sites.',
        'Costs!B3: Cost is "one", which is not a number. Type a number.',
        'Customers!A4: The customer "y" has several rows. Are they one customer\'s, to be added up? '
        'Set "Repeated customers" to add.',
        'Customers!B2: Demand is "lots", which is not a number. Type a number.',
        "Customers!B3: Demand is -3, but must be 0 or more. Correct the value.",
        "Customers!B4: Demand is blank. Type a number.",
        "Customers!B5: The cell holds the error #N/A. Mend its formula, or type a value.",
        'Settings!A2: "Single sorcing" is not a setting. Did you mean "Single sourcing"?',
        'Settings!B3: Method is "fast". Use best, paper or mip.',
        "Settings!B4: Number of sites is 1.5, but must be a whole number. Correct the value.",
        'Sites!B2: Status is "maybe". Use open, closed or free.',
        'Sites!C1: "Capcity" would go unused. Is it Capacity? Set "Sites Capacity column" to Capcity; or '
        '"Sites Capacity column" to none.',
    ]


GOALS = ["Goal", "Direction", "Target"]


@pytest.mark.parametrize(
    ("sheets", "start"),
    [
        ({"Customers": None, "Costs": None}, "There is no Customers sheet"),
        ({"Costs": None}, "Customers: There is nothing to work out the costs from."),
        ({"Settings": [["Maximum distance", 5]]}, "Customers: There is nothing to work out the Maximum distance from."),
        ({"Settings": [["Minimum sites", 2], ["Maximum sites", 1]]}, "Settings!B1: Minimum sites is 2, but Maximum"),
        ({"Storage": [["From throughput", "Fixed cost"], [5, 1]]}, "Storage!A2: The first band starts at 5"),
        ({"Costs": [["Site", "Customer", "Cost"], ["A", "X", 1], ["a", "x", 2]]}, "Costs!A3: The lane from"),
        ({"Goals": [GOALS, ["Totl cost", "at most", 1]]}, 'Goals!A2: "Totl cost" is not a goal. Did you mean "Total'),
        ({"Goals": [GOALS, ["Efficiency", "at least", 1]]}, "Goals!A2: Efficiency needs scores."),
        ({"Goals": [GOALS[:2], ["Total cost", "at most"]]}, "Goals!A1: No column is headed Target."),
        ({"Products": [["Product"], ["Ale"], ["Rye"]]}, 'Products!A2: The product "Ale" has no column in Customers.'),
        (
            {"Goals": [GOALS, ["Efficiency", "at least", 1]], "DEA": [["Unit", "in: a", "out: b"], ["A", 1, 1]]},
            'DEA: The site "B" has no row',
        ),
    ],
)
def test_what_a_model_cannot_do_without(sheets, start):
    given = {"Customers": CUSTOMERS, "Sites": SITES, "Costs": MATRIX} | sheets
    assert faults({name: rows for name, rows in given.items() if rows})[0].startswith(start)


def test_an_unknown_cost_is_not_zero():
    sheets = {"Customers": CUSTOMERS, "Costs": MATRIX, "Sites": [["Site", "Fixed cost"], ["A", "n/a"], ["B", "-"]]}
    assert faults(sheets) == ['Sites!B2: Fixed cost is "n/a", which is not a number. Type a number.']
