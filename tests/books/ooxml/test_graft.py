"""Results go into a workbook without taking anything from it."""

import zipfile

import openpyxl
import pytest

from tests.support import edit, example, values, workbook
from tests.support.ooxml import schema_errors


@pytest.fixture
def book(tmp_path):
    return workbook(tmp_path / "plan.xlsx", example("drop-trap"))


def test_the_users_own_summary_is_not_overwritten(cli, tmp_path):
    mine = {"Summary": [["My own"]], "Result - Sites": [["Mine too"]]}
    path = workbook(tmp_path / "plan.xlsx", example("drop-trap") | mine)
    for _ in range(2):
        assert cli("solve", path, "--in-place")[0] == 0
        sheets = values(path)
        assert {name: sheets[name] for name in mine} == mine
        assert [name for name in sheets if "Summary" in name or "- Sites" in name] == [
            *mine,
            "Result - Summary",
            "Result - Sites new",
        ]


def test_a_renamed_result_sheet_is_kept(cli, book):
    cli("solve", book, "--in-place")
    before = values(book)["Result - Sites"]
    edit(book, lambda book: setattr(book["Result - Sites"], "title", "First try"))
    assert cli("solve", book, "--in-place", "--set", "Number of sites=3")[0] == 0
    assert (values(book)["First try"], len(values(book)["Result - Sites"])) == (before, 4)
    tables = [name for sheet in openpyxl.load_workbook(book) for name in sheet.tables]
    assert len(tables) == len(set(tables))


def test_no_figure_of_an_earlier_solve_is_left(cli, book):
    before = schema_errors(book)
    cli("solve", book, "--in-place", "--method", "paper")
    assert cli("solve", book, "--in-place", "--set", "Number of sites=9")[0] == 3
    results = {name: rows for name, rows in values(book).items() if name.startswith("Result")}
    assert "Result - Trace" in results
    assert all(len(rows) <= 1 for rows in results.values())
    assert {sheet.title for sheet in openpyxl.load_workbook(book) if sheet.sheet_state == "hidden"} == set(results)
    assert schema_errors(book) == before


def test_solving_again_does_not_grow_the_workbook(cli, book):
    shapes = []
    for _ in range(3):
        cli("solve", book, "--in-place")
        archive = zipfile.ZipFile(book)
        shapes.append((len(archive.namelist()), archive.read("xl/styles.xml")))
    assert shapes[0] == shapes[1] == shapes[2]


def test_headline_figures_have_defined_names(cli, book):
    cli("solve", book, "--in-place")
    loaded = openpyxl.load_workbook(book)
    found = {
        name: loaded[s][cell].value for name, each in loaded.defined_names.items() for s, cell in each.destinations
    }
    assert {"Summary_Status": "optimal", "Summary_Total_cost": 66, "Summary_Sites_open": 1}.items() <= found.items()


def test_only_the_summary_is_selected(cli, book):
    cli("solve", book, "--in-place")
    assert [sheet.title for sheet in openpyxl.load_workbook(book) if sheet.sheet_view.tabSelected] == ["Summary"]
