"""Reading a workbook that is open in an Excel with all the awkwardness that `calc_engine` lists."""

import random

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from tests.support import workbook
from tests.support.excel.calc_engine import CALLS
from xl_facloc.books.live.reading import live_input
from xl_facloc.errors import InputError
from xl_facloc.sheets.cells.grid import Broken

pytestmark = pytest.mark.xdist_group("libreoffice")
systems = pytest.mark.parametrize("windows", [False, True], ids=["macOS", "Windows"])
ERROR = "=NA()"


def source(excel, name="Data"):
    return next(each for each in live_input(excel.book).sources if each.name == name)


def cells_read(excel):
    grid = source(excel).grid
    places = ((r, c) for r in grid.filled_rows for c in range(grid.width) if grid.rows[r][c] is not None)
    return {str(grid.at(*place).cell): grid.rows[place[0]][place[1]] for place in places}


def protect(excel, sheet="Data"):
    excel.impl._document.Sheets.getByName(sheet).protect("")


@pytest.mark.parametrize(
    ("drops", "protected"), [(True, False), pytest.param(False, True, marks=pytest.mark.slow)], ids=["shifts", "blank"]
)
def test_an_error_on_a_mac_never_becomes_a_cost(opened, drops, protected):
    """With the row shifted, A's fixed cost would be 10, and the plan would cost 60."""
    excel = opened(
        {
            "Sites": [["Site", "Note", "Fixed cost", "Capacity"], ["A", ERROR, 1000, 10], ["B", "new", 300, 10]],
            "Customers": [["Customer", "Demand"], ["x", 10]],
            "Costs": [[None, "A", "B"], ["x", 5, 5]],
        }
    )
    excel.app._drops_errors = drops
    if protected:
        protect(excel, "Sites")
    excel.click("solve")
    assert excel.cell("Summary", "B5").Value == 350
    excel.impl._document.Sheets.getByName("Sites").unprotect("")
    excel.cell("Sites", "D3").Formula = ERROR
    if protected:
        protect(excel, "Sites")
    assert excel.click("solve", alerts=1).startswith("Sites!D3: The cell holds the error")


def scattered(seed):
    draw = random.Random(seed)
    share = draw.choice([0.05, 0.3, 0.8])
    kinds = [lambda: float(draw.randrange(1000)), lambda: f"t{draw.randrange(1000)}", lambda: None]
    return [[ERROR if draw.random() < share else draw.choice(kinds)() for _ in range(7)] for _ in range(12)]


SHAPES = {
    "one cell": [[ERROR]],
    "one row": [[1, ERROR, 3]],
    "one column": [[1], [ERROR], [3]],
    "a whole row": [[1, 2], [ERROR, ERROR], [5, 6]],
    "a whole column": [[1, ERROR, 3], [4, ERROR, 6]],
    "a diagonal": [[ERROR, 2], [3, ERROR]],
    "all": [[ERROR, ERROR], [ERROR, ERROR]],
}
MANY = {"more than an address holds": [[k, ERROR if k % 2 else "x"] for k in range(40)]}


@pytest.mark.parametrize(
    "shapes",
    [SHAPES, pytest.param(MANY | {f"seed {seed}": scattered(seed) for seed in range(3)}, marks=pytest.mark.slow)],
    ids=["by design", "scattered"],
)
def test_every_cell_keeps_its_place_on_a_mac(opened, shapes):
    excel = opened({name: [[], *([None, *row] for row in rows)] for name, rows in shapes.items()})
    for protected, drops in (False, True), (False, False), (True, True), (True, False):
        excel.app._drops_errors = drops
        sources = {each.name: each for each in live_input(excel.book).sources}
        for name, rows in shapes.items():
            if protected:
                protect(excel, name)
            grid = sources[name].grid
            found = {
                grid.on_sheet(r, c): ERROR if isinstance(cell, Broken) else cell
                for r, row in enumerate(grid.rows)
                for c, cell in enumerate(row)
                if cell is not None
            }
            typed = {(r, c): cell for r, row in enumerate(rows, 1) for c, cell in enumerate(row, 1) if cell is not None}
            assert found == typed, (name, protected, drops)
        # Such a read can crash Excel, so it is made only where Excel will not say where the errors are.
        assert bool(excel.app._errors_read) == protected


def test_a_column_of_errors_takes_few_reads(opened):
    excel = opened({"Data": [[k, ERROR, k] for k in range(500)]})
    CALLS.clear()
    assert len(cells_read(excel)) == 1500
    assert CALLS["Range", "raw_value", "get"] == 2


@pytest.mark.slow
@pytest.mark.parametrize(("windows", "protected"), [(True, False), (True, True), (False, False), (False, True)])
def test_a_huge_used_range_with_no_formula_in_it(opened, windows, protected):
    excel = opened({"Data": [["a", 1], ["b", 2]]}, windows)
    strays = {f"C{row}": float(row) for row in range(1000, 21000, 1000)} | {"ZZ900000": 9.0}
    for address, value in strays.items():
        excel.cell("Data", address).Value = value
    if protected:
        protect(excel)
    assert cells_read(excel) == {"A1": "a", "B1": 1, "A2": "b", "B2": 2} | strays


@systems
def test_without_the_addins_macro_a_sheet_is_read_whole_or_refused(opened, windows):
    excel = opened({"Data": [[1, "=A1+1"]]}, windows)
    excel.app._has_addin = False
    assert (cells_read(excel), source(excel).formulas()) == ({"A1": 1, "B1": 2}, {(0, 1): "=A1+1"})
    excel.cell("Data", "ZZ900000").Value = 9
    with pytest.raises(InputError, match="Data: The sheet spans more than the limit"):
        cells_read(excel)


@systems
def test_formulas_and_names_come_in_english(opened, tmp_path, windows):
    formulas = {(1, 1): "=SUMPRODUCT(A1:B1,A1:B1)*0.5", (2, 0): '=IF(A1>1,"50%|ü",2)'}
    sheets = {"Data": [[1, 2], [None, formulas[1, 1]], [formulas[2, 0]]], "Lone": [[], [None, "=SUM(1,2)"]]}
    book = openpyxl.load_workbook(path := workbook(tmp_path / "given.xlsx", sheets))
    book["Data"].defined_names["solver_rhs1"] = DefinedName("solver_rhs1", attr_text="0.5")
    book.save(path)
    excel = opened(path, windows)
    assert excel.book.sheets["Data"].range("B2").formula == "=SUMMENPRODUKT(A1:B1;A1:B1)*0,5"
    assert (source(excel).formulas(), source(excel).names) == (formulas, {"solver_rhs1": "=0.5"})
    assert source(excel, "Lone").formulas() == {(1, 1): "=SUM(1,2)"}


@systems
def test_hidden_formulas_are_no_obstacle_until_they_are_needed(opened, windows):
    excel = opened({"Data": [[None, "A", "B"], ["x", 5, "=2*3"], ["y", 4, 1]]}, windows)
    protection = (cell := excel.cell("Data", "C2")).CellProtection
    protection.IsFormulaHidden = True
    cell.CellProtection = protection
    protect(excel)
    assert cells_read(excel)["C2"] == 6
    with pytest.raises(InputError, match="Data: Excel will not show this sheet's formulas"):
        source(excel).formulas()


@systems
@pytest.mark.parametrize("rows", [[[1 / 64]], [["Rate", 2.5], [-1 / 128, 2**-20]]])
def test_a_currency_format_rounds_nothing(opened, windows, rows):
    excel = opened({"Data": rows}, windows)
    excel.book.sheets["Data"].range("A1:B2").number_format = "$0,00"
    assert list(cells_read(excel).values()) == [cell for row in rows for cell in row]
