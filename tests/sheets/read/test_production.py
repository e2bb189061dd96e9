"""Who makes and handles what."""

from math import inf

import pytest

from tests.support import read
from tests.support.business import PLAIN, STOCKED, refusal, says

HEADER = ["Plant", "Site", "Product", "Capacity", "Unit cost"]


def made(*rows, base=STOCKED):
    return base | {"Production": [HEADER, *rows]}


def test_a_listed_place_has_only_its_listed_products():
    problem = read(made(["Mill", None, "rye", 7, 2], [None, "South", "Ale", None, 1], ["Mill", None, "Ale", 0, None]))
    production = problem.network.production
    assert production.handles.tolist() == [[True, True], [True, False], [True, True], [True, True]]
    assert production.capacity.tolist() == [[inf, inf], [inf, inf], [0, 7], [inf, inf]]
    assert production.unit_cost.tolist() == [[0, 0], [1, 0], [0, 2], [0, 0]]
    assert says(problem.notes, "no row for Works")
    assert not problem.assumed


@pytest.mark.parametrize("header", ["Plant", "Site"])
def test_either_header_will_do_and_figures_are_optional(header):
    production = read(STOCKED | {"Production": [[header, "Product"], ["North", "Ale"], ["Works", "Rye"]]})
    assert production.network.production.handles.tolist() == [[True, False], [True, True], [True, True], [False, True]]


def test_the_column_decides_for_a_name_that_is_both():
    both = STOCKED | {
        "Plants": [["Plant"], ["North"]],
        "Inbound costs": [["Plant", "Site", "Cost"], ["North", "South", 1]],
    }
    sheets = made(["North", None, "Ale", 5, 0], [None, "North", "Ale", 6, 0], base=both)
    assert read(sheets).network.production.capacity[:, 0].tolist() == [6, inf, 5]


@pytest.mark.parametrize("product", [None, "Widgets"])
def test_the_only_product_needs_no_name(product):
    problem = read(made([None, "North", product, 4, 1], base=PLAIN), production_sheet=product and "Production")
    assert problem.network.production.capacity.tolist() == [[4], [inf]]


def test_it_makes_each_customer_s_one_product_count():
    customers = [["Customer", "Demand", "Product"], ["Hull", 2, "Ale"], ["York", 3, "Rye"]]
    network = read(made([None, "North", "Ale", 4, 1], base=PLAIN | {"Customers": customers})).network
    assert (network.demand.tolist(), network.production.handles[0].tolist()) == ([[2, 0], [0, 3]], [True, False])


def test_an_empty_row_and_column_cut_nothing_off():
    rows = [
        ["Capacity", None, "Product", "Unit cost", "Plant"],
        [None, None, "Rye", 1, "Works"],
        [],
        [3, None, "Ale", 2, "Mill"],
    ]
    assert read(STOCKED | {"Production": rows}).network.production.capacity[2:].tolist() == [[3, inf], [inf, inf]]


def test_a_second_table_on_its_sheet_is_pointed_out():
    problem = read(made(["Mill", None, "Ale", 7, 2], [], [], ["Month", "Output"], ["May", 5], ["June", 6]))
    assert problem.network.production.capacity.min() == 7
    assert says(problem.assumed, "Production is Production!A1:E2, without Production!A5:B7")


def test_a_first_row_with_no_figure_is_no_header():
    sheets = made([None, "North", "Ale", "some", None], ["Mill", None, "Ale", 7, 2])
    assert refusal(sheets).startswith('Production!D2: Capacity is "some"')


def test_a_place_that_one_period_leaves_out_is_pointed_out():
    rows = [["Plant", "Product", "Capacity", "Year"], ["Mill", "Ale", 1, None], ["Works", "Ale", 2, 2028]]
    problem = read(STOCKED | {"Production": rows, "Periods": [["Period", "Weight"], [2027, 1], [2028, 1]]})
    assert [each.network.production.capacity[2:, 0].tolist() for each in problem.periods] == [[1, inf], [1, 2]]
    assert says(problem.assumed, "no row for Works in 2027")


def test_use_capacities_covers_these_too():
    production = read(made(["Mill", None, "Ale", 7, 2]), use_capacities="no").network.production
    assert (production.capacity.min(), production.unit_cost.max(), production.handles[2, 1]) == (inf, 2, False)


def test_a_cost_beside_the_place_s_own_is_shown():
    sheets = made(["Mill", None, "Ale", 7, 2]) | {"Plants": [["Plant", "Unit cost"], ["Mill", 1], ["Works", 1]]}
    assert says(read(sheets).assumed, "added to the place's own, at Mill.")


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (["Mil", None, "Rye", 1, 1], 'A3: "Mil" is not a site or a plant. Did you mean "Mill"?'),
        (["Mill", None, "Rey", 1, 1], 'C3: "Rey" is not a product that Customers has. Did you mean "Rye"?'),
        (["Mill", None, "Ale", 1, 1], 'A3: "Mill" already has this product, in A2.'),
        (["Mill", None, None, 1, 1], "C3: The row has no Product."),
        (["Mill", "North", "Rye", 1, 1], "B3: The row has both a plant and a site."),
        ([None, None, "Rye", 1, 1], "A3: The row has no plant or site."),
        (["Mill", None, "Rye", -1, 1], "D3: Capacity is -1, but must be 0 or more."),
        (["Mill", None, "Rye", 1, "dear"], 'E3: Unit cost is "dear", which is not a number.'),
        (["#N/A", None, "Rye", 1, 1], "A3: The cell holds the error #N/A."),
    ],
)
def test_a_fault_has_its_cell(row, expected):
    assert refusal(made(["Mill", None, "Ale", 7, 2], row)).startswith(f"Production!{expected}")
