"""Shortage costs and prices."""

from math import inf

import pytest

from tests.support import read
from tests.support.business import PLAIN, STOCKED, refusal, says


def customers(header, hull, york):
    return PLAIN | {"Customers": [["Customer", "Demand", header], ["Hull", 2, hull], ["York", 3, york]]}


def orders(header, *rows):
    return PLAIN | {"Customers": [["Customer", "Product", "Demand", header], *rows]}


@pytest.mark.parametrize(
    ("york", "setting", "expected"), [(None, None, inf), (None, 7, 7), (9, 7, 9), ("must be met", 7, inf)]
)
def test_a_blank_takes_the_setting_and_with_neither_the_demand_must_be_met(york, setting, expected):
    shortage = read(customers("Shortage cost ($)", 5, york), shortage_cost=setting).network.shortage
    assert shortage.cost.tolist() == [[5], [expected]]
    assert not shortage.price.any()


def test_a_price_counts_only_with_profit():
    sheets = customers("Price", 5, 6)
    plain, shortage = read(sheets), read(sheets, objective="profit").network.shortage
    assert plain.network.shortage is None
    assert says(plain.notes, "Customers!C1", "only with the Objective profit")
    assert (shortage.price.tolist(), shortage.cost.tolist(), shortage.for_profit) == ([[5], [6]], [[0], [0]], True)


def test_products_give_what_customers_leave_blank():
    sheets = STOCKED | {
        "Customers": [["Customer", "Ale", "Rye", "Shortage cost"], ["Hull", 2, 1, 50], ["York", 3, 4, None]],
        "Products": [["Product", "Selling price", "Shortage cost"], ["Rye", 8, None], ["Ale", 6, 3]],
    }
    problem = read(sheets, objective="profit", shortage_cost=1)
    assert problem.network.products == ("Rye", "Ale")
    assert problem.network.shortage.price.tolist() == [[8, 6], [8, 6]]
    assert problem.network.shortage.cost.tolist() == [[50, 50], [1, 3]]
    assert says(problem.assumed, "Customers!D1", "in place of those in Products")


def test_a_long_list_has_a_price_on_each_row():
    rows = ["Hull", "Ale", 2, 5], ["York", "Rye", 4, 7], ["Hull", "Rye", 1, 6]
    problem = read(orders("Price", *rows), objective="profit")
    assert (problem.network.shortage.price.tolist(), problem.assumed) == ([[5, 6], [0, 7]], ())


def test_rows_that_are_added_up_keep_their_revenue():
    rows = ["Hull", "Ale", 1, 4], ["Hull", "Ale", 3, 8], ["York", "Ale", 2, 5], ["York", "Ale", 2, 5]
    problem = read(orders("Price", *rows), objective="profit", repeated_customers="add")
    assert problem.network.shortage.price.tolist() == [[(4 + 24) / 4], [5]]
    assert says(problem.assumed, "Customers!D2", "mean by quantity")


@pytest.mark.parametrize("where", ["Customers", "Orders"])
def test_the_demand_may_be_in_a_table_of_its_own(where):
    tables = {
        "Customers": [["Customer", "Latitude", "Longitude", "Price"], ["Hull", 53.7, -0.3, 5], ["York", 54, -1.1, 6]],
        "Orders": [["Customer", "Product", "Quantity", "Price"], ["York", "Ale", 3, 6], ["Hull", "Ale", 1, 5]],
    }
    tables["Orders"].append(["Hull", "Rye", 1, 5])
    sheets = {name: [row if name == where else row[:3] for row in rows] for name, rows in tables.items()}
    network = read(
        {"Shops": sheets["Customers"], "Orders": sheets["Orders"]}, customers_sheet="Shops", objective="profit"
    ).network
    assert (network.shortage.price * network.demand).tolist() == [[5, 5], [18, 0]]


@pytest.mark.parametrize("header", ["Shortage cost", "Price", "Shipment size"])
@pytest.mark.parametrize("listed", [True, False])
def test_such_a_column_is_no_product(header, listed):
    sheets = (STOCKED if listed else PLAIN) | {
        "Customers": [["Customer", header, "Ale", "Rye"], ["Hull", 9, 2, 1], ["York", 8, 3, 4]]
    }
    assert read(sheets).network.demand.tolist() == [[2, 1], [3, 4]]


def test_one_table_of_places_may_have_a_shortage_cost():
    header = ["Place", "X", "Y", "Demand", "Fixed cost", "Shortage cost"]
    network = read({"Data": [header, ["Hull", 0, 0, 2, 90, 5], ["York", 3, 4, 3, 80, 6]]}).network
    assert (network.shortage.cost.tolist(), network.sites.unit_cost.tolist()) == ([[5], [6]], [0, 0])


@pytest.mark.parametrize("header", ["Penalty", "Shortage cost per unit", "Shortge cost", "Lost sales cost"])
def test_a_column_like_a_shortage_cost_is_pointed_out(header):
    problem = read(customers(header, 5, 6))
    assert problem.network.shortage is None
    assert says(problem.assumed, "Customers!C1", '"Customers Shortage cost column"')
    assert read(customers(header, 5, 6), shortage_cost_column=header).network.shortage.cost.tolist() == [[5], [6]]


def test_a_shortage_cost_of_nothing_is_pointed_out():
    assert says(read(customers("Shortage cost", 0, 6)).assumed, "costs nothing to deliver nothing to Hull")


MIXED = orders("Shortage cost", ["Hull", "Ale", 1, 4], ["Hull", "Ale", 3, "must be met"], ["York", "Ale", 2, 5])


@pytest.mark.parametrize(
    ("sheets", "settings", "expected"),
    [
        (customers("Shortage cost", 5, -1), {}, "Customers!C3: Shortage cost is -1, but must be 0 or more"),
        (customers("Shortage cost", "high", 1), {}, 'Customers!C2: Shortage cost is "high", which is not a number'),
        (customers("Price", 5, None), {"objective": "profit"}, 'Customers!C3: There is no Price for "York"'),
        (PLAIN | {"Settings": [["Objective", "profit"]]}, {}, "Settings!B1: The Objective is profit, but nothing has"),
        (PLAIN | {"Settings": [["Objective", "proft"]]}, {}, 'Settings!B1: Objective is "proft". Use cost or profit'),
        (PLAIN | {"Settings": [["Shortage cost", "5 a unit"]]}, {}, 'Settings!B1: Shortage cost is "5 a unit"'),
        (
            STOCKED | {"Products": [["Product", "Price"], ["Ale", 3], ["Rye", None]]},
            {"objective": "profit"},
            'Products!B3: There is no Price for "Rye"',
        ),
        (MIXED, {"repeated_customers": "add"}, "Customers!D3: This row must be met, but is added up with"),
    ],
)
def test_a_fault_has_its_cell(sheets, settings, expected):
    assert refusal(sheets, **settings).startswith(expected)
