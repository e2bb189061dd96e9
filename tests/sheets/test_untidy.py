"""Tables as analysts keep them, one kind of untidiness at a time."""

import csv
import math
import shutil

import numpy as np
import openpyxl
import pytest
from pytest import approx

import xl_facloc
from tests.support import answered, faults, read, solved
from tests.support.oracles import dea
from xl_facloc.sheets import limits

CUSTOMERS = [["Customer", "Demand"], ["Leeds", 20], ["Bath", 30]]
COSTS = [[None, "North", "South"], ["Leeds", 1, 9], ["Bath", 8, 2]]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *(("1200", 1200), ("$1,200.50", 1200.5), ("1.200,50 €", 1200.5), ("1\u00a0200", 1200), ("1'200.5", 1200.5)),
        *(
            ("12%", 0.12),
            ("£1,200", 1200),
            ("1,20,000", 120000),
            ("１２", 12),
            ("1.2e3", 1200),
            ("(5)", -5),
            ("−5", -5),
        ),
        *(("-", math.inf), ("n/a", math.inf), ("M", math.inf), (" ", math.inf)),
    ],
)
def test_a_cost_as_text(text, value):
    network = read({"Customers": CUSTOMERS, "Costs": [COSTS[0], ["Leeds", text, 9], COSTS[2]]}).network
    assert network.lanes.cost.array()[0, 0, 0] == value


def test_a_number_with_two_meanings_is_refused_until_the_mark_is_set():
    sheets = {"Customers": [CUSTOMERS[0], ["Leeds", "1,234"], ["Bath", "2,345"]], "Costs": COSTS}
    assert faults(sheets)[0].startswith('Customers!B2: "1,234" could be 1.234 or 1234.')
    assert [read(sheets, decimal_mark=mark).network.demand[0, 0] for mark in ("point", "comma")] == [1234, 1.234]


def test_totals_are_passed_over_but_a_customer_called_total_is_not():
    costs = [[*COSTS[0], "Total"], [*COSTS[1], 10], [*COSTS[2], 10], ["Total", 9, 11, 20]]
    report = solved({"Customers": [*CUSTOMERS, ["Total", 50]], "Costs": costs})
    assert (report.objective, "Customers: passed over row 4 (a total)." in report.notes) == (80, True)
    customers = [["Customer", "Demand", "X", "Y"], ["a", 1, 0, 0], ["Total Wine", 1, 0, 0], ["b", 5, 1, 1]]
    assert read({"Customers": customers}).network.customers == ("a", "Total Wine", "b")
    assert "does not add up" in faults({"Customers": [*CUSTOMERS, ["Total", 51]], "Costs": COSTS})[0]


TABLEAU = [
    ["From \\ To", "Leeds", "Bath", "Capacity", "Fixed cost"],
    ["North", 1, 8, 45, 100],
    ["South", 9, 2, 25, 10],
    ["Demand", 20, 30, None, None],
]


@pytest.mark.parametrize("rows", [TABLEAU, list(zip(*TABLEAU, strict=True))], ids=["rows", "columns"])
@pytest.mark.parametrize("name", ["Costs", "Sheet1"])
def test_the_textbook_tableau(rows, name):
    assert solved({name: rows}).objective == 110 + 20 * 1 + 25 * 2 + 5 * 8


def test_a_mapping_names_any_sheet_or_column():
    sheets = {"Kunden": [["Kunde", "Menge", "Gewicht"], ["Leeds", 20, 1], ["Bath", 30, 1]], "Fracht": COSTS}
    report = solved(sheets, customers_sheet="Kunden", costs_sheet="Fracht", demand_column="Menge")
    assert report.objective == 80
    assert 'Kunden: columns not used: "Gewicht".' in report.notes
    assert '"Mange"' in faults(sheets, customers_sheet="Kunden", costs_sheet="Fracht", demand_column="Mange")[0]


def test_names_that_are_numbers_or_in_any_script():
    customers = [["Customer", "Demand"], ["007", 1], [101, 1], ["New  York", 1], ["Ｔōkyō 東京", 1], ["ΑΘΉΝΑ", 1]]
    costs = [[None, 1], [7, 1], ["101", 2], ["new york", 3], ["Tōkyō 東京", 4], ["Αθήνα", 5]]
    flows = solved({"Customers": customers, "Costs": costs}).tables["Flows"]
    assert (flows.column("Customer")[:2], flows.column("Cost")) == (["007", "101"], [1, 2, 3, 4, 5])


def test_coordinates_out_of_range_and_blank_lanes():
    rows = [["Customer", "lat", "lng"], ["a", 91, 0], ["b", 0, -181]]
    assert sorted(fault[:12] for fault in faults({"Customers": rows})) == ["Customers!B2", "Customers!C3"]
    notes = read({"Customers": CUSTOMERS, "Costs": [*COSTS[:2], ["Bath", None, 2]]}).notes
    assert "1 lane of 4 blank or absent, and not used." in notes


def test_sites_that_stand_at_customers():
    rows = [["Customer", "X", "Y"], ["Leeds", 0, 0], ["Bath", 3, 4]]
    assert any(note.startswith("No sites are listed, so each customer") for note in read({"Customers": rows}).notes)
    (fault,) = faults({"Customers": rows, "Sites": [["Site"], ["Leeds"], ["Bathe"]]})
    assert fault.startswith('Sites: There are no coordinates for "Bathe". Did you mean "Bath"?')


def test_too_many_lanes_are_refused_before_they_are_made():
    rows = [["Customer", "X", "Y"], *([f"c{k}", k, 0] for k in range(math.isqrt(limits.MOST_LANES) + 1))]
    assert "the limit is 250,000,000" in faults({"Customers": rows})[0]


def test_too_many_units():
    rows = [["Unit", "in: a", "out: b"], *([f"u{k}", 1, 1] for k in range(limits.MOST_UNITS + 1))]
    assert "the limit is 50,000" in faults({"DEA": rows})[0]


def test_the_lokigi_files(data, tmp_path):
    demand, matrix = (shutil.copy(path, tmp_path / path.name) for path in sorted((data / "layouts").glob("brighton*")))
    weights = {name: float(value) for name, value in list(csv.reader(demand.read_text("utf-8").splitlines()))[1:]}
    (_, *sites), *rows = csv.reader(matrix.read_text("utf-8").splitlines())
    totals = sum(weights[name] * np.array(row, float) for name, *row in rows)
    result, _ = answered(tmp_path, {"Number of sites": 1})
    assert (result.open_sites, result.objective) == ([sites[totals.argmin()]], approx(totals.min()))


def test_the_log_hub_file(data):
    path = data / "layouts" / "loghub_location_planning.xlsx"
    names = {"Demand column": "weight", "Capacity column": "maxWeight", "Unit cost column": "costsPerWeightUnit"}
    result, (asking, answers) = xl_facloc.solve(path, names), answered(path)
    assert (asking.objective, set(answers.values())) == (approx(result.objective), {"weight", "maxWeight"})
    book = openpyxl.load_workbook(path, data_only=True)
    fixed = {row[1]: row[11] for row in book["warehouses"].values}
    assert (result.status, len(result.tables["Assignments"])) == ("optimal", 98)
    assert result.tables["Sites"]["Fixed cost"].tolist() == [fixed[name] for name in result.open_sites]
    assert result.tables["Flows"]["Quantity"].sum() == approx(
        sum(row[4] or 0 for row in list(book["customers"].values)[1:])
    )


@pytest.mark.parametrize(
    ("file", "sheet", "inputs", "outputs"),
    [
        ("dea_offset_spaces", "Sheet1", ["x1", "x2", "input with space"], ["output starts with space"]),
        ("dea_road_councils", "Sheet2", ["Expenditure/sealed km (NZD)"], ["STE", "PII", "SCI"]),
    ],
)
def test_the_pydea_files(data, file, sheet, inputs, outputs):
    path = data / "layouts" / f"{file}.xlsx"
    names = {"DEA sheet": sheet, "DEA inputs": ", ".join(inputs), "DEA outputs": ", ".join(outputs)}
    rows = [row for row in openpyxl.load_workbook(path, data_only=True)[sheet].values if any(row)]
    columns = {str(header).strip(): rest for header, *rest in zip(*rows, strict=True)}
    study = dea.Study([dea.Column.exact("in" if name in inputs else "out", columns[name]) for name in inputs + outputs])
    expected = [dea.score(study, unit) for unit in study.rows]
    assert xl_facloc.solve(path, names).tables["Scores"]["Efficiency"].tolist() == approx(expected)
    assert answered(path, names | {"DEA sheet": None})[0].tables["Scores"]["Efficiency"].tolist() == approx(expected)
