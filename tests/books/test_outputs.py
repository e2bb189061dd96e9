"""Nothing of the user's is lost in saving: not a part of a workbook, not an earlier file, not a solve."""

import errno
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlwings
from lxml import etree
from pytest import approx

import xl_facloc
from tests.support import EXAMPLES, edit, example, office, values, workbook
from tests.support.ooxml import schema_errors
from xl_facloc import commands
from xl_facloc.books.ooxml.graft import Graft
from xl_facloc.books.package import Package
from xl_facloc.report.pages import layout
from xl_facloc.report.pages.page import BODY, Block, Page

INDEXES = {"[Content_Types].xml", "xl/_rels/workbook.xml.rels", "xl/workbook.xml", "xl/styles.xml"}


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}


def is_kept(old, new):
    """Whether the element is all there in the new one, which may have more children, after or between its own."""
    changing = {"count", "activeTab", "fullCalcOnLoad"}
    if old.tag != new.tag or (old.text or "").strip() != (new.text or "").strip():
        return False
    rest = iter(new)
    children = (child for child in old if "calcChain" not in str(child.attrib))
    same = all(new.get(name) == value for name, value in old.items() if name not in changing)
    return same and all(any(is_kept(child, other) for other in rest) for child in children)


@pytest.mark.parametrize("name", ["formula.xlsx", "loadExample.xlsx", "pic_in_cell.xlsx", "quickstart_standalone.xlsm"])
def test_every_part_of_a_workbook_that_excel_saved_is_kept(cli, data, tmp_path, name):
    original = Path(xlwings.__file__).with_name(name) if name.endswith("xlsm") else data / "excel-saved" / name
    graft, path = Graft(Package(io.BytesIO(original.read_bytes()))), tmp_path / name
    for title, rows in example("appendix-b").items():
        graft.write(Page(title, [Block(0, 0, rows, [BODY] * len(rows[0]))]))
    with path.open("wb") as file:
        graft.package.save(file)
    before = parts(original)
    assert name.endswith("xlsx") or "xl/vbaProject.bin" in before
    for again in False, True:
        assert cli("solve", path, "--in-place")[0] == 0
        after = parts(path)
        for part, content in before.items():
            if part in INDEXES:
                assert is_kept(etree.fromstring(content), etree.fromstring(after[part])), part
            elif not (again and part == "xl/calcChain.xml"):
                assert after[part] in (content, content.replace(b' tabSelected="1"', b"", 1)), part
    assert not is_kept(*(etree.fromstring(each["xl/workbook.xml"]) for each in (after, before)))  # the check can fail
    assert len(schema_errors(path)) <= len(schema_errors(original))


@pytest.fixture
def book(tmp_path):
    return workbook(tmp_path / "plan.xlsx", example("appendix-b"))


def test_the_users_report_follows_another_solve(cli, book, tmp_path):
    cli("solve", book, "--in-place")
    formulas = ["=Summary_Total_cost", "=SUM(Result_Sites[Fixed cost])", "='Result - Sites'!A6"]
    edit(book, lambda book: book.create_sheet("Board").append(formulas))
    cli("solve", book, "--in-place", "--set", "Number of sites=5")
    assert openpyxl.load_workbook(book).calculation.fullCalcOnLoad
    (tmp_path / "opened").mkdir()
    [opened] = office.convert([book], "xlsx", tmp_path / "opened")
    assert values(opened)["Board"] == [[approx(27937.515), 2 * 5281 + 2 * 5524 + 5775, "C1"]]


@pytest.mark.parametrize("step", ["os.fsync", "pathlib.Path.replace"])
def test_killed_while_saving(cli, book, step):
    before = book.read_bytes()
    code = f"import os, pathlib, sys, xl_facloc.cli; {step} = lambda *_: os._exit(9); xl_facloc.cli.main(sys.argv[1:])"
    assert subprocess.run([sys.executable, "-c", code, "solve", book, "--in-place"]).returncode == 9
    assert (book.read_bytes(), len(list(book.parent.iterdir()))) == (before, 2)
    cli("solve", book, "--in-place")
    assert list(book.parent.iterdir()) == [book]


def test_on_a_full_disk_the_answer_is_still_printed(cli, book, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = book.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    status, out, err = cli("solve", book, "--in-place", "--json")
    assert (status, json.loads(out)["objective"], book.read_bytes()) == (2, approx(17165.158), before)
    assert "is as it was: No space left on device. Make room" in err
    assert list(book.parent.iterdir()) == [book]


@pytest.mark.parametrize("trouble", ["windows lock", "owner file", "changed", "read-only folder"])
def test_a_result_that_cannot_go_where_it_should_is_saved_elsewhere(cli, book, monkeypatch, tmp_path_factory, trouble):
    spare, replace, run = book.with_name("plan 2.xlsx"), Path.replace, commands.run

    def refusing(self, target):
        if target == book or (trouble == "read-only folder" and target.parent == book.parent):
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(self, target)

    def meddling(*arguments):
        edit(book, lambda book: book.create_sheet("Newer"))
        return run(*arguments)

    if trouble == "owner file":
        book.with_name("~$plan.xlsx").touch()
    elif trouble == "changed":
        monkeypatch.setattr(commands, "run", meddling)
    else:
        monkeypatch.setattr(Path, "replace", refusing)
        monkeypatch.setattr(tempfile, "tempdir", str(elsewhere := tmp_path_factory.mktemp("temporary")))
        spare = elsewhere / spare.name if trouble == "read-only folder" else spare
    status, _, err = cli("solve", book, "--in-place")
    assert (status, f"The result is saved as {spare} instead." in err) == (2, True)
    assert ("Summary" in values(spare), "Summary" in values(book)) == (True, False)
    assert ("Newer" in values(book)) == (trouble == "changed")


def test_a_result_can_be_saved_in_place_twice(book):
    result = xl_facloc.solve(book)
    for _ in range(2):
        result.save(book)
    assert "Summary" in values(book)


def test_text_stays_text_in_cells_and_charts(cli, tmp_path):
    names = ["007", "=1+1", "+44", "@x", "1E5", "a<b&c", "_x000D_"]
    (tmp_path / "Customers.csv").write_text("Customer,X,Y\n" + "".join(f"{n},{k},0\n" for k, n in enumerate(names)))
    cli("solve", tmp_path / "Customers.csv", "-o", output := tmp_path / "out.xlsx")
    assert xl_facloc.solve(output).open_sites == names
    book = openpyxl.load_workbook(output)
    assert {cell.data_type for name in ("Customers", "Result - Sites") for cell in book[name]["A"]} == {"s"}
    labels = next(chart for chart in book["Summary"]._charts if chart.tagname == "barChart")
    assert [point.v for point in labels.series[0].cat.strRef.strCache.pt][:6] == names[:6]


def test_a_table_too_long_for_a_sheet_continues(solve_json, book, monkeypatch, tmp_path):
    monkeypatch.setattr(layout, "SHEET_ROWS", 5)
    flows, sheets = solve_json(book)["tables"]["Flows"], values(tmp_path / "out.xlsx")
    assert sheets["Result - Flows"][1:] + sheets["Result - Flows 2"][1:] == [list(row.values()) for row in flows]
    assert "It continues to Result - Flows 2." in str(sheets["Summary"])


@pytest.mark.parametrize("source", ["workbook", "csv"])
def test_check_says_when_results_are_stale(cli, book, tmp_path, source):
    def results(path):
        return json.loads(cli("check", path, "--json")[1])["results"]

    given = book if source == "workbook" else shutil.copytree(EXAMPLES / "appendix-b", tmp_path / "tables")
    cli("solve", given, "-o", output := tmp_path / "out.xlsx")
    assert (results(given), results(output)) == (None, "current")
    edit(output, lambda book: (book["Sites"].insert_rows(1, 2), book.create_sheet("Mine").append([1])))
    assert results(output) == "current"
    edit(output, lambda book: book["Costs"].cell(2, 2, 8.000001))
    assert results(output) == "stale"
    assert "are stale" in cli("check", output)[1]
