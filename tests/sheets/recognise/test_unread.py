"""A workbook's own sheets, columns and rows keep out of its answer, though they are named like those of the format."""

import pytest

from tests.support import read, solved
from tests.support.business import PLAIN, STOCKED, says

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
