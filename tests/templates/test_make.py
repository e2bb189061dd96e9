import io
import zipfile

import openpyxl
import pytest

from tests.support import TEMPLATES, values
from tests.support.ooxml import schema_errors
from xl_facloc import starters
from xl_facloc.templates import make

CHARTS = {
    "cost-curve": ["Network map", "Cost by number of warehouses", "Cost split", "Site throughput"],
    "fixed-charge": ["Cost split", "Site utilisation"],
    "facility-types": ["Network map", "Cost split", "Site utilisation"],
    "dea": ["DEA efficiency"],
    "goals": [
        *("Fixed cost: met", "Transport cost: missed", "Total cost: met", "Quality of life: missed"),
        *("Efficiency: missed", "Number of sites: met", "Cost split", "Site throughput", "DEA efficiency"),
    ],
    "network": ["Network map", "Cost split", "Site utilisation", "Plant utilisation"],
    "greenfield": ["Network map", "Cost by number of warehouses", "Cost split", "Site throughput"],
    "five-year": [  # openpyxl lists the charts of fixed size first
        *("What opens and closes when", "Network map, 2031", "Total cost by period, weighted"),
        *("Today's network and the plan", "Cost split"),
    ],
}


def test_the_script_makes_the_templates_that_ship():
    made = {template.name: template for template in make.templates()}
    assert tuple(made) == starters.TEMPLATES
    for name, template in made.items():
        buffer = io.BytesIO()
        make.workbook(template).save(buffer)
        fresh, shipped = zipfile.ZipFile(buffer), zipfile.ZipFile(TEMPLATES / f"{name}.xlsx")
        for part in (each for each in fresh.namelist() if each.startswith("xl/")):
            assert fresh.read(part) == shipped.read(part), "run: python -m xl_facloc.templates.make"


@pytest.mark.parametrize("name", starters.TEMPLATES)
def test_a_template_solves_to_tables_and_native_charts(solve_json, tmp_path, name):
    template, output = TEMPLATES / f"{name}.xlsx", tmp_path / "out.xlsx"
    result = solve_json(template)
    assert result["status"] == "optimal"
    unused = [note for note in result["notes"] if "not used" in note or "passed over" in note or "ignored" in note]
    assert [note.partition(" is not used")[0] for note in unused] == (
        ["One plan for all"] if name == "five-year" else []
    )
    assert schema_errors(output) == schema_errors(template)

    book, sheets = openpyxl.load_workbook(output), values(output)
    assert book.active.title == "Summary"
    assert [chart.title.tx.rich.p[0].r[0].t for chart in book["Summary"]._charts] == CHARTS[name]
    for table, records in result["tables"].items():
        sheet = book[f"Result - {table}"]
        header, *rows = sheet.iter_rows(values_only=True)
        assert [dict(zip(header, row, strict=True)) for row in rows] == records
        assert [each.ref for each in sheet.tables.values()] == [sheet.dimensions]
    assert {name: sheets[name] for name in values(template)} == values(template)
    assert_charts_store_their_cells(book)


def assert_charts_store_their_cells(book):
    for series in (series for chart in book["Summary"]._charts for series in chart.series):
        source = (series.val or series.yVal).numRef
        sheet, _, cells = source.f.partition("!")
        cells = book[sheet.strip("'")][cells.replace("$", "") if ":" in cells else f"{cells}:{cells}"]
        stored = {point.idx: float(point.v) for point in source.numCache.pt}
        assert stored == {k: cell.value for k, (cell,) in enumerate(cells) if cell.value is not None}
        assert stored


def test_the_greenfield_template_has_only_towns_and_demands():
    sheets = values(TEMPLATES / "greenfield.xlsx")
    assert set(sheets) == {"Start here", "Settings", "Customers", "Formulas"}
    assert list(sheets["Customers"][0]) == ["Customer", "State", "Country", "Demand"]


@pytest.mark.slow
def test_the_five_year_template_shows_what_each_part_is_for(solve_json):
    """Its timeline changes after the first year, and its one plan is not the base case's."""
    result = solve_json(TEMPLATES / "five-year.xlsx", "--method", "mip", command="scenarios")
    tables = result["tables"]
    assert (result["status"], result["assumed"]) == ("optimal", [])
    assert any(row["Opens"] for row in tables["Timeline"][1:])
    assert all(row["Worse by"] > 1e-3 * result["objective"] for row in tables["Plans compared"][1:])
    expected = sum(row["Probability"] * row["Total cost"] for row in tables["Scenarios"])
    for total in (
        expected,
        sum(row["Total cost"] for row in tables["Timeline"]),
        sum(e["Cost"] for e in tables["Costs"]),
    ):
        assert total == pytest.approx(result["objective"])
    assert tables["Unmet"]
    assert "Rail container" in {row["Mode"] for row in tables["Freight"]}
    assert max(row["Utilisation"] for row in tables["Throughput by product"]) == pytest.approx(1)
