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


def recipes():
    typed = ""
    for question, cells, table, result in (row for header, rows in tables() if "Result" in header for row in rows):
        typed = typed + cells if cells.startswith(ABOVE) else cells
        yield pytest.param(typed, table, result, id=question)


@pytest.mark.parametrize(("typed", "table", "result"), list(recipes()))
def test_a_recipe_gives_its_result(typed, table, result):
    columns = {
        f"{header[0]}s": dict(zip(header, zip(*rows, strict=True), strict=True))
        for header, rows in tables()
        if "Result" not in header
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

    sites, _, total = result.rpartition(": ")
    assert (report.caveat, report.assumed) == (None, ())
    assert report.objective == approx(float(total.replace(",", "").replace("profit ", "-")))
    assert report.tables[table].rows
    if sites:
        assert report.open_sites == sorted(re.findall("[A-C]", sites))
