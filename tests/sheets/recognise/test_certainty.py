"""What is sure, what is assumed and what is asked, one kind of evidence at a time."""

import datetime

import pytest
from pytest import approx

from tests.support import faults, question, read, solved

CUSTOMERS = [["Customer", "Demand"], ["Leeds", 20], ["Bath", 30]]
SITES = [["Site", "Fixed cost", "Capacity"], ["North", 100, 45], ["South", 10, 25]]
COSTS = [[None, "North", "South"], ["Leeds", 1, 9], ["Bath", 8, 2]]
SHEETS = {"Customers": CUSTOMERS, "Sites": SITES, "Costs": COSTS}
OPTIMUM = 110 + 20 * 1 + 25 * 2 + 5 * 8


def beside(rows, *columns):
    return [[*row, *more] for row, *more in zip(rows, *columns, strict=True)]


def customers(*headers):
    """With a different column of figures under each header."""
    columns = ([header, 20 + k, 30 + k] for k, header in enumerate(headers))
    return SHEETS | {"Customers": beside([row[:1] for row in CUSTOMERS], *columns)}


@pytest.mark.parametrize(
    "sheets",
    [
        SHEETS | {"Customers": beside(CUSTOMERS, ["Price", 3, 4], ["Population", 9e5, 1e5], ["Product", "a", "b"])},
        SHEETS | {"Sites": beside(SITES, ["Quality of life", 3, 4], ["Cost centre", 410, 420], ["Price", 2, 3])},
        SHEETS
        | {
            "Workings": [[None, "North", "South"], ["Leeds", 5, 5], ["Bath", 5, 5]],
            "Old sites": [SITES[0], ["North", 1, 1]],
        },
        SHEETS | {"Customers": [["Customer", "Ale", "Rye"], ["Leeds", 5, 15], ["Bath", 30, None]]},
        {
            "Costs": [
                [None, "Leeds", "Bath", "Capacity", "Fixed cost"],
                ["South", 9, 2, 25, 10],
                ["North", 1, 8, None, 100],
                ["Demand", 20, 30],
            ]
        },
    ],
    ids=["customers' columns", "sites' columns", "other sheets", "products", "a blank capacity"],
)
def test_what_format_1_describes_needs_no_question(sheets):
    report = solved(sheets)
    assert report.objective == OPTIMUM
    assert [text for text in report.assumed if "read as products" not in text] == []


def test_a_production_sheet_of_products_that_nobody_orders_leaves_the_answer_and_is_pointed_out():
    rows = [["Site", "Product", "Capacity", "Unit cost"], ["North", "a", 1, 9], ["South", "a", 1, 9]]
    report = solved(SHEETS | {"Production": rows})
    assert report.objective == OPTIMUM
    (text,) = report.assumed
    assert text.startswith("Production!B1: the table was not read")


def test_a_matrix_on_the_users_own_sheet_is_pointed_out_but_left_alone():
    located = [["Customer", "Demand", "X", "Y"], ["Leeds", 20, 0, 0], ["Bath", 30, 3, 4]]
    report = solved(
        {"Customers": located, "Road km": [[None, "Leeds", "Bath"], ["Leeds", 0, 7], ["Bath", 7, 0]]}, number_of_sites=1
    )
    assert report.objective == 100
    assert report.assumed[0].startswith("Road km!A1:C3 has figures between these places, which are not used.")


@pytest.mark.parametrize("other", ["Account no", "Year", "ZIP", "Unit price", "Lat", "Costo variable", "Customer ID"])
def test_what_is_no_quantity_is_not_added_to_demand(other):
    sheets = customers("Cartons", other)
    sheets["Customers"] = beside(sheets["Customers"], ["Lon", 1, 2]) if other == "Lat" else sheets["Customers"]
    assert read(sheets).network.demand.tolist() == [[20], [30]]


@pytest.mark.parametrize(
    ("headers", "first"),
    [
        (("2023", "2024"), "2024"),
        (("Demand 2025", "Demand 2024"), "Demand 2025"),
        (("weight", "volume"), "weight"),
        (("Sales (units)", "Sales (EUR)"), "Sales (units)"),
        (("Last forecast", "Base forecast"), "Base forecast"),
    ],
)
def test_columns_that_are_one_demand_in_other_terms_are_a_question(headers, first):
    asked = question(customers(*headers))
    assert asked.answers[0] == {"Demand column": first}
    assert read(customers(*headers), **asked.answers[0]).network.demand.shape == (2, 1)


@pytest.mark.parametrize(
    ("header", "figures", "first"),
    [
        ("Rent", (1000, 900), "Fixed cost"),
        ("Cost", (1000, 900), "Fixed cost"),
        ("Cost", (2, 3), "Unit cost"),
        ("Annual operating cost", (1000, 900), "Fixed cost"),
        ("Limit", (45, 25), "Capacity"),
    ],
)
def test_a_column_that_looks_like_a_figure_of_the_sites_is_a_question(header, figures, first):
    sheets = SHEETS | {"Sites": beside([row[:1] for row in SITES], [header, *figures])}
    asked = question(sheets)
    assert asked.answers[0] == {f"Sites {first} column": header}
    assert all(read(sheets, **answer) for answer in asked.answers)


def test_rows_for_different_years_are_a_question_and_never_offered_as_a_sum():
    dates = [datetime.date(2024, 3, 1), datetime.date(2025, 1, 9), datetime.date(2025, 5, 2), datetime.date(2025, 6, 1)]
    rows = [["Customer", "Demand"], ["Leeds", 99], ["Leeds", 15], ["Bath", 30], ["Leeds", 5]]
    sheets = SHEETS | {"Customers": beside(rows, ["Date", *dates])}
    assert question(sheets).answers == ({"Customers filter": "Date: 2025"}, {"Customers filter": "Date: 2024"})
    assert question(sheets, customers_filter="Date: 2025").answers == ({"Repeated customers": "add"},)
    assert solved(sheets, customers_filter="Date: 2025", repeated_customers="add").objective == OPTIMUM
    assert "are added up" in read(sheets, repeated_customers="add").assumed[0]


def test_two_places_with_one_name_are_not_added_up():
    rows = [["ID", "Name", "Demand", "X", "Y"], [7, "Newport", 1, 0, 0], [9, "Newport", 1, 3, 4]]
    assert question({"Customers": rows}).answers == ({"Customers Customer column": "ID"},)
    assert "in another place" in faults({"Customers": rows}, repeated_customers="add")[0]


def test_order_lines_beside_a_list_of_customers():
    orders = [["Customer ID", "Product", "Qty"], [2, "a", 10], [1, "a", 20], [2, "b", 20]]
    sheets = {"Customers": [["ID", "Name"], [1, "Leeds"], [2, "Bath"], [3, "Ely"]], "Orders": orders, "Sites": SITES}
    sheets["Costs"] = [COSTS[0], [1, 1, 9], [2, 8, 2], [3, 1, 1]]
    assert solved(sheets).objective == OPTIMUM


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Node", "Type", "Demand", "Capacity", "Fixed cost"],
            ["North", "DC", None, 45, 100],
            ["Leeds", "Store", 20],
            ["South", "DC", None, 25, 10],
            ["Bath", "Store", 30],
        ],
        [
            ["Label", "Oferta", "Demanda", "Costo fijo"],
            ["North", 45, None, 100],
            ["South", 25, None, 10],
            ["Leeds", None, 20],
            ["Bath", None, 30],
        ],
    ],
    ids=["by a column", "by its blanks"],
)
def test_one_table_of_sites_and_customers(rows):
    assert solved({"nodes": rows, "rates": COSTS}).objective == OPTIMUM


def test_a_size_in_each_pair_of_columns():
    sizes = {"capacity": [[None, "Low", "High"], ["North", 20, 50], ["South", 30, 50]]}
    sizes["fixed_cost"] = [[None, "Low", "High"], ["North", 5, 70], ["South", 6, 80]]
    report = solved({"demand": CUSTOMERS, "freight": COSTS} | sizes)
    assert (report.objective, report.tables["Facilities"].column("Type")) == (5 + 6 + 20 + 60, ["Low", "Low"])


def test_a_matrix_for_each_product():
    ale, rye = (
        [[f"{name} freight"], COSTS[0], ["Leeds", k, 9], ["Bath", 8, 2 * k], []] for name, k in (("Ale", 1), ("Rye", 3))
    )
    sheets = {"Customers": [["Customer", "Ale", "Rye"], ["Leeds", 1, 10], ["Bath", 100, 1000]], "Costs": ale + rye}
    assert solved(sheets).objective == 1 + 30 + 200 + 6000


def test_two_cost_matrices_are_a_question_and_may_add_up():
    duty = [["Handling cost"], COSTS[0], ["Leeds", 1, 1], ["Bath", 1, 1]]
    sheets = SHEETS | {"Costs": [["Freight cost"], *COSTS, [], *duty]}
    answers = question(sheets).answers
    assert [solved(sheets, **answer).objective for answer in answers] == [OPTIMUM + 50, OPTIMUM, 110 + 50]


def test_distances_that_are_given_one_way_are_a_question():
    places = {"a": 0, "b": 1, "c": 5, "d": 6}
    lanes = [["From", "To", "km"], *([p, q, y - x] for p, x in places.items() for q, y in places.items() if x < y)]
    sheets = {"towns": [["Town", "Demand"], *([name, 1] for name in places)], "roads": lanes}
    assert question(sheets, number_of_sites=2).answers[0] == {"Both ways": "yes"}
    assert solved(sheets, number_of_sites=2, both_ways="yes").objective == 2


@pytest.mark.parametrize(
    ("corner", "north_to_bath"), [("From \\ To", 7), ("Site / Customer", 7), ("Customer \\ Site", 1), (None, 1)]
)
def test_a_corner_says_which_way_a_square_matrix_runs(corner, north_to_bath):
    sheets = {"Customers": CUSTOMERS, "Costs": [[corner, "Leeds", "Bath"], ["Leeds", 0, 7], ["Bath", 1, 0]]}
    assert read(sheets).network.lanes.cost.array()[1, 0, 0] == north_to_bath
    assert read(sheets, costs_rows="sites").network.lanes.cost.array()[1, 0, 0] == 7
    assert read(sheets, costs_rows="customers").assumed == ()


TABLEAU = [
    ["Study"],
    [],
    [None, None, "Leeds", "Bath", "A", "B"],
    [None, "North", 1, 8, 45, 100],
    [None, "South", 9, 2, 25, 10],
]
TABLEAU += [[None, "C", 20, 30], [], ["Elsewhere", 45], [None, 25]]


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"costs_range": "Model!B3:F6"},
        {"costs_range": "Model!B3:D5", "costs_rows": "sites"},
        {"costs_range": "Model!C4:D5", "demand_column": "Model!C6:D6", "capacity_column": "Model!B8:B9"},
        {"costs_sheet": "Model", "customers_sheet": "Model", "sites_sheet": "Model"},
    ],
)
def test_every_mapping_works_on_a_tableau(more):
    mappings = {"demand_column": "C", "capacity_column": "A", "fixed_cost_column": "B"} | more
    assert solved({"Model": TABLEAU}, **mappings).objective == OPTIMUM


def test_a_range_that_stops_short_is_pointed_out():
    sheets = {"Data": [*CUSTOMERS, ["Ely", 5]], "Costs": COSTS}
    assert any('just before the row "Ely"' in text for text in read(sheets, customers_range="Data!A1:B3").assumed)
    assert "which is no range" in faults(sheets, customers_range="Dat!A1:B3")[0]


def test_none_leaves_out_a_sheet_or_a_column():
    assert solved(SHEETS, sites_sheet="none").objective == 80
    assert solved(SHEETS, capacity_column="none").objective == 110 + 80


@pytest.mark.parametrize(
    ("header", "flag", "right"),
    [
        ("Status", None, 110 + 80),
        ("Status", "may open", 100 + 260),
        ("Available", None, 100 + 260),
        ("Exclude", None, 10 + 240),
    ],
)
def test_status_as_a_flag(header, flag, right):
    sites = [["Site", "Fixed cost", header], ["North", 100, "yes"], ["South", 10, "no"]]
    assert solved(SHEETS | {"Sites": sites}, status_column=header, status_flag=flag).objective == right


def test_figures_in_different_units_are_not_taken_on_a_guess():
    sheets = customers("demand_kg") | {"Sites": [["Site", "capacity_tonnes"], ["North", 45], ["South", 25]]}
    assert '"demand_kg" and "capacity_tonnes" are in different units' in faults(sheets)[0]
    sheets = customers("Demand (kg)") | {"Sites": [["Site", "Capacity (t)"], ["North", 45], ["South", 25]]}
    assert "are in different units, but are taken as they stand" in read(sheets).assumed[0]


def test_single_figures_on_the_users_sheet():
    rows = [["Max warehouses", 1], ["Cost per mile", 2], [], ["Store", "Qty", "X", "Y"], ["a", 1, 0, 0], ["b", 2, 3, 4]]
    report = solved({"Study": rows})
    assert (report.objective, len(report.assumed)) == (10, 2)
    rows[0] = ["Fixed cost per warehouse", 3]
    assert solved({"Study": rows}, **question({"Study": rows}).answers[0]).objective == 6


@pytest.mark.parametrize("label", ["Average", "Mean", "Max", "Std dev"])
def test_a_summary_row_is_no_unit(label):
    figures = {"Max": [5, 9], "Std dev": [1.53, 2.65]}.get(label, [3.33, 6])
    rows = [
        ["Unit", "in: a", "out: b"],
        ["p", 2, 4],
        ["q", 3, 9],
        ["Max", 5, 5] if label != "Max" else ["r", 5, 5],
        [label, *figures],
    ]
    assert solved({"DEA": rows}).tables["Scores"].column("Efficiency") == approx([2 / 3, 1, 1 / 3])


def test_inputs_and_outputs_under_banners():
    rows = [[None, "Inputs", None, "Outputs"], ["Shop", "Staff", "Floor", "Sales"], ["a", 2, 5, 4], ["b", 4, 10, 2]]
    assert solved({"Sheet1": rows}).tables["Scores"].column("Efficiency") == approx([1, 0.25])


def test_a_fault_is_told_once_with_a_count():
    rows = [CUSTOMERS[0], *([f"c{k}", "tbc"] for k in range(300))]
    (fault,) = faults({"Customers": beside(rows, ["X", *range(300)], ["Y", *range(300)])})
    assert fault.endswith("Type a number. The same holds 300 times in all: also in B3, B4, B5, B6, B7 and 294 more.")


def test_lanes_under_other_names_are_not_matched_by_their_order():
    lanes = [[None, "S1", "S2", "S3"], ["D1", 1, 2, 3], ["D2", 3, 2, 1]]
    (fault,) = faults({"needs": [["Store", "Demand"], ["p", 1], ["q", 2], ["r", 3]], "rates": lanes})
    assert 'These lanes lead to "S1", but the customers are "p"' in fault


def test_a_setting_that_is_not_known_is_assumed_away():
    problem = read(SHEETS | {"Settings": [["Setting", "Value"], ["Budget", 500]]})
    assert problem.assumed == ('Settings!A2: "Budget" is not a setting, and was ignored.',)
    assert set(problem.assumed) <= set(problem.notes)
