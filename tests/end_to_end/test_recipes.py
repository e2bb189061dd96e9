"""Each row of the manual's "How do I model…" gives its result, which was worked by hand."""

import re

import pytest
from pytest import approx

from tests.support import ROOT, read
from xl_facloc.pipeline import run

ABOVE = "The row above, and"


def tables():
    text = (ROOT / "docs" / "how-do-i.md").read_text(encoding="utf-8")
    for block in re.findall(r"(?:^\|.*\n)+", text, re.M):
        header, _, *rows = ([cell.strip() for cell in line.strip("|").split("|")] for line in block.splitlines())
        yield header, rows


def recipes(last_header):
    typed = ""
    for question, cells, table, result in (row for header, rows in tables() if last_header in header for row in rows):
        typed = typed + cells if cells.startswith(ABOVE) else cells
        yield pytest.param(typed, table, result, id=question)


def followed(typed, **sheet_of):
    """The report of a recipe. The keywords say, by its first header, which sheet a table of the page is."""
    columns = {
        sheet_of[header[0]]: dict(zip(header, zip(*rows, strict=True), strict=True))
        for header, rows in tables()
        if header[0] in sheet_of
    }
    settings = {}
    for sheet, name, value in re.findall(r"`(?:([^`:]+): )?([^`=]+) = ([^`]+)`", typed):
        if sheet:
            columns.setdefault(sheet, {})[name] = [None if each == "–" else each for each in value.split(", ")]
        else:
            settings[name] = value
    sheets = {name: [list(each), *map(list, zip(*each.values(), strict=True))] for name, each in columns.items()}
    (button,) = re.findall(r"\*\*(\w+)\*\*", typed) or ["Solve"]
    report = run(read(sheets | {"Settings": list(settings.items())}, button.lower()), drawn=False)
    assert (report.caveat, report.assumed) == (None, ())
    return report


@pytest.mark.parametrize(("typed", "place", "figures"), list(recipes("Figures")))
def test_a_recipe_of_dea_gives_its_figures(typed, place, figures):
    table, header = place.split(": ")
    column = followed(typed, Unit="DEA").tables[table].column(header)
    assert ", ".join(each if isinstance(each, str) else f"{round(each, 3):g}" for each in column) == figures


@pytest.mark.parametrize(("typed", "table", "result"), list(recipes("Result")))
def test_a_recipe_gives_its_result(typed, table, result):
    report = followed(typed, Customer="Customers", Site="Sites")
    sites, _, total = result.rpartition(": ")
    assert report.objective == approx(float(total.replace(",", "").replace("profit ", "-")))
    assert report.tables[table].rows
    if sites:
        assert report.open_sites == sorted(re.findall("[A-C]", sites))
