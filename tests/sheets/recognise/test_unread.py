"""A workbook's own sheets, columns and rows keep out of its answer, though they are named like those of the format."""

import pytest

from tests.support import read, solved
from tests.support.business import PLAIN, STOCKED, refusal, says

PLAIN_COST = 10 + 2 * 1 + 3 * 3


@pytest.mark.parametrize(
    ("name", "rows", "is_assumed"),
    [
        ("Production", [["Date", "Shift", "Scrap"], ["Monday", "Early", 3]], False),
        ("Production", [["Site", "Product", "Units made"], ["North", "Ale", 1]], True),
        ("Production", [["Depot", "SKU", "Max capacity"], ["North", "Ale", 1]], True),
        ("Tariffs", [["Country", "Duty"], ["Peru", 0.1]], False),
        ("Tariffs", [["Country", "Rate per unit"], ["Peru", 3]], True),
        ("Periods", [["Period", "Start", "Weight"], ["P1", "May", 2], ["P2", "June", 2]], True),
        ("Periods", [["Period"], [2027], [2028]], True),
        ("Periods", [["Period", "Notes", "Country"], ["Q1", "Slow", "UK"], ["Q2", "Busy", "UK"]], True),
        ("Periods", [["Period", "Open", "Close"], ["Q1", "1 January", "31 March"]], True),
        ("Lane limits", [["From", "To"], ["North", "Hull"]], True),
        ("Periods", [["Year", "Demand factor"], [2027, 1], [2028, 2]], True),
        ("Lane limits", [["Origin", "Destination", "Max"], ["North", "Hull", 1]], True),
        ("Tarifs", [["Leg", "Rate per unit"], ["outbound", 3]], True),
        ("Freight rates", [["Mode", "Rate per unit"], ["Road", 3]], True),
        ("Years", [["Period", "Demand factor"], [2027, 1], [2028, 2]], True),
        ("Production plan", [["Site", "Product", "Capacity"], ["North", "Ale", 1]], True),
    ],
)
def test_such_a_sheet_is_pointed_out_and_not_read(name, rows, is_assumed):
    report = solved(PLAIN | {name: rows})
    assert report.objective == PLAIN_COST
    assert says(report.notes, f'The sheet "{name}" was not read')
    assert bool(report.assumed) == is_assumed
    assert read(PLAIN | {name: rows}).digests == read(PLAIN).digests


def test_a_mapping_asks_for_such_a_sheet_or_declines_it():
    sheets = STOCKED | {"Production": [["Factory", "SKU", "Max capacity"], ["Mill", "Ale", 7]]}
    assert read(sheets, production_sheet="Production").network.production.capacity.min() == 7
    assert not read(sheets, production_sheet="none").assumed


def test_a_sheet_called_production_may_still_be_the_sites():
    sheets = {"Shops": PLAIN["Customers"], "Production": PLAIN["Sites"], "Freight": PLAIN["Costs"]}
    assert (solved(sheets).objective, read(sheets).assumed) == (PLAIN_COST, ())


def test_without_periods_a_cost_to_open_may_be_the_fixed_cost():
    assert solved(PLAIN | {"Sites": [["Site", "Cost to open"], *PLAIN["Sites"][1:]]}).objective == PLAIN_COST
    beside = read(PLAIN | {"Sites": [["Site", "Fixed cost", "Cost to open"], ["North", 10, 7], ["South", 20, 8]]})
    assert beside.network.sites.cost_to_open is None
    assert says(beside.notes, "Sites!C1", "only with a Periods table")


@pytest.mark.parametrize(
    "rows",
    [
        [["Objective", "Minimise total cost"]],
        [["Objectives", "Fewer depots"], ["Objective", 125000]],
        [["Discount rate", 8]],
        [["Discount rate (real)", 0.05], ["Annual discount rate", 0.08]],
        [["Shortage cost", "not allowed"]],
        [["Maximum emissions", 5000]],
        [["Demand growth", 0.03]],
        [["Periods", 5]],
        [["Production rate", 40]],
        [["Tariff rate", 0.1]],
        [["Storage cost", 3]],
    ],
    ids=lambda rows: rows[0][0],
)
def test_such_a_row_of_settings_is_pointed_out_and_not_read(rows):
    report = solved(PLAIN | {"Settings": [["Setting", "Value"], *rows]})
    assert report.objective == PLAIN_COST
    assert says(report.assumed, "Settings!", "ignored")


def test_such_rows_have_the_digest_that_format_1_gave_them():
    rows = [["Objectives", "Fewer depots"], ["Annual discount rate", 0.08]]
    assert read(PLAIN | {"Settings": rows}).digests.parts["tables"] == "837709-9eb8a6-0ca539"


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Production", [["Plant", "Product", "Capacity"], ["Mill", "Ale"]]),
        ("Lane limits", [["From", "To", "Maximum"], ["North", "Hull"]]),
        ("Periods", [["Period", "Demand factor"], [2027]]),
        ("Tariffs", [["Mode", "Emissions per unit"], ["Road"]]),
    ],
)
def test_a_table_that_is_read_is_shown_and_is_in_the_digest(name, rows):
    base = PLAIN | {"Distances": PLAIN["Costs"]} if name == "Tariffs" else STOCKED
    one, other = (read(base | {name: [rows[0], [*rows[1], figure]]}) for figure in (7, 8))
    assert name in dict(one.how_read)
    assert one.digests.parts["tables"] != other.digests.parts["tables"]


YEARS = {"Periods": [["Period", "Demand factor"], [2027, 1], [2028, 2]]}
DRIVEN = STOCKED | {"Distances": PLAIN["Costs"]}


@pytest.mark.parametrize(
    ("name", "rows", "beside"),
    [
        ("Tariffs", [["Mode", "Emissions per unit", "From km"], ["near", 2, 0], ["far", 1, 50]], {}),
        ("Production", [["Plant", "Product", "Capacity", "Allowed"], ["Mill", "Ale", None, "no"]], {}),
        ("Lane limits", [["From", "To", "Maximum", "Season"], ["North", "Hull", 9, "winter"]], {}),
        ("Facility types", [["Type", "Fixed cost", "Capacity", "Capex"], ["Shed", 1, 50, 900]], YEARS),
        ("Customers", [["Customer", "Ale", "Rye", "Growth"], ["Hull", 2, 1, 0.1], ["York", 3, 4, 0]], YEARS),
        ("Assignments", [["Site", "Customer", "Year"], ["North", "Hull", 2027], ["South", "Hull", 2028]], {}),
    ],
)
def test_an_unread_column_that_may_change_the_answer_is_shown_unless_headed_notes(name, rows, beside):
    *headers, last = rows[0]
    assert says(read(DRIVEN | beside | {name: rows}).assumed, f"{name}!", f'"{last}" is not used')
    assert not says(read(DRIVEN | beside | {name: [[*headers, "Notes"], *rows[1:]]}).assumed, "is not used")


def test_tariffs_by_product_are_refused_unless_one_is_chosen():
    sheets = DRIVEN | {"Tariffs": [["Mode", "Product", "Rate per unit"], ["van", "Ale", 1], ["reefer", "Rye", 5]]}
    assert refusal(sheets).startswith("Tariffs!B1: A row of Tariffs holds for every product")
    assert not says(read(sheets, tariffs_filter="Product: Ale").assumed, '"Product"')


def test_a_tariff_in_another_unit_of_distance_is_shown():
    sheets = DRIVEN | {"Tariffs": [["Mode", "Emissions per unit (per mile)"], ["van", 1]]}
    assert says(read(sheets).assumed, "Tariffs!B1 says miles")
    assert not says(read(sheets, distance_unit="miles").assumed, "says miles")


def test_a_limit_is_no_share():
    def limited(cell):
        return PLAIN | {"Lane limits": [["From", "To", "Maximum"], ["North", "Hull", cell]]}

    assert refusal(limited("50%")).startswith('Lane limits!C2: Maximum is "50%", but is in units.')
    assert says(read(limited(0.5)).assumed, "Lane limits!C2", "as a share")


def test_a_shortage_cost_that_every_customer_overrides_is_idle():
    for own, is_idle in (9, True), (None, False):
        customers = [["Customer", "Demand", "Shortage cost"], ["Hull", 2, 9], ["York", 3, own]]
        sheets = PLAIN | {"Customers": customers, "Scenarios": [["Scenario", "Shortage cost"], ["Mild", 1]]}
        assert says(read(sheets, "scenarios").notes, "Mild", "nothing to act on", "Shortage cost") == is_idle


def test_a_price_that_a_scenario_uses_is_not_called_unused():
    customers = [["Customer", "Demand", "Price"], ["Hull", 2, 9], ["York", 3, 9]]
    sheets = PLAIN | {"Customers": customers, "Scenarios": [["Scenario", "Objective"], ["Sell", "profit"]]}
    assert [says(read(sheets, task).notes, '"Price"') for task in ("solve", "scenarios")] == [True, False]


def test_the_scenarios_of_one_plan_are_shown_as_read():
    sheets = PLAIN | {"Scenarios": [["Scenario", "Maximum sites"], ["Few", 1]]}
    shown = dict(read(sheets, "scenarios", one_plan_for_all="regret").how_read)
    assert shown["Scenarios"] == "Scenarios!A1:B2: Scenario; Maximum sites."


def test_a_shared_last_word_makes_no_hint():
    assert says(read(PLAIN | {"Settings": [["Inbound rate", 1]]}).assumed, 'mean "Inbound cost per distance"?')
    assert "Did you mean" not in refusal(PLAIN | {"Scenarios": [["Scenario", "Price factor"], ["Up", 2]]}, "scenarios")
