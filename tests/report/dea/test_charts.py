import numpy as np
import openpyxl
from pytest import approx

from tests.support import solved, workbook
from tests.support.ooxml import schema_errors
from tests.support.reports import chart
from tests.support.scored import YEARS, units

MEANS = "Malmquist index and its parts: geometric means"


def test_two_periods_show_the_means_and_each_unit():
    report = solved(YEARS, malmquist="yes")
    assert chart(report, "DEA efficiency in 2024").data.rows == [("A", 1), ("B", 0.25)]
    assert chart(report, MEANS).data.rows == [approx(("2023 to 2024", 2**0.5 - 1, 0.5**0.5 - 1, 1))]
    by_unit = chart(report, "Malmquist index by unit, 2023 to 2024")
    assert np.array([row[1:] for row in by_unit.data.rows]) == approx(np.array([[3, 1, 1], [-0.5, -0.75, 1]]))


def test_more_periods_show_each_step_in_order():
    rows = [(name, year, staff, sales) for year, sales in ((9, 1), (10, 2), (11, 3)) for name, staff in ("A1", "B2")]
    data = chart(solved(units("Period, in: Staff, out: Sales", *rows), malmquist="yes"), MEANS).data
    assert data.column("Periods") == ["9 to 10", "10 to 11"]
    assert data.column("Frontier shift") == approx([1, 0.5])


def test_a_saved_frontier_reads_its_own_rows(solve_json, tmp_path):
    solve_json(given := workbook(tmp_path / "in.xlsx", YEARS), "--set", "Malmquist=yes")
    assert schema_errors(tmp_path / "out.xlsx") == schema_errors(given)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    (frontier,) = (each for each in book["Summary"]._charts if each.tagname == "scatterChart")
    efficient = frontier.series[0]
    cells = (each.f.partition("!")[2] for each in (efficient.tx.strRef, efficient.xVal.numRef, efficient.yVal.numRef))
    assert [book["Result - Chart data"][each.replace("$", "")].value for each in cells] == ["Efficient", 1, 8]
