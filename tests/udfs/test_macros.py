"""The ribbon's macros, through xlwings, on workbooks that are open in LibreOffice."""

import ast
import random
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import xlwings as xw
from pytest import approx

from benchmarks.instances import location
from tests.books.test_inputs import one_sheet
from tests.sheets.test_cases import CASES
from tests.support import TEMPLATES, example, values, workbook
from tests.support.excel import calc_engine
from tests.support.excel.calc_engine import CALLS
from tests.support.layouts import known, solver_sheet
from tests.test_setting_up import STUDY, choices
from xl_facloc.books.live import results as live_results
from xl_facloc.starters import TEMPLATES as NAMES
from xl_facloc.udfs import documents, macros

pytestmark = pytest.mark.xdist_group("libreoffice")


def results(path):
    """The result sheets' values, but for the solving time."""
    sheets = {name: rows for name, rows in values(path).items() if name.startswith(("Summary", "Result - "))}
    del sheets["Result - Record"]  # it has a digest of that time
    for name in (each for each in sheets if each.casefold().endswith("summary")):
        r, labels = next((r, row) for r, row in enumerate(sheets[name]) if "Seconds" in row)
        sheets[name][r + 1][labels.index("Seconds")] = None
    return {
        name: [[approx(v, rel=1e-13) if isinstance(v, float) else v for v in row] for row in rows]
        for name, rows in sheets.items()
    }


def plain_results(path):
    return {name: [[getattr(v, "expected", v) for v in row] for row in rows] for name, rows in results(path).items()}


@pytest.mark.slow
@pytest.mark.parametrize("name", [each for each in NAMES if each != "five-year"])  # a small timeline is written below
def test_every_button_twice_on_every_template(opened, solve_json, tmp_path, monkeypatch, name):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(
        macros.webbrowser, "open", lambda url: "FL_LOCATE" in Path(url.removeprefix("file://")).read_text()
    )
    solve_json(TEMPLATES / f"{name}.xlsx")
    expected, charts = (
        results(tmp_path / "out.xlsx"),
        len(openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"]._charts),
    )
    excel = opened(TEMPLATES / f"{name}.xlsx", windows=name in NAMES[::2])
    for copy in f"{name}.xlsx", f"{name} 2.xlsx":
        assert excel.click("check", alerts=1).startswith("No problems found.")
        excel.click("solve")
        assert plain_results(excel.saved()) == expected
        assert len(excel.book.sheets["Summary"].charts) == charts
        assert excel.impl._document.CurrentController.ActiveSheet.Name == "Summary"
        assert "PROBLEM" not in excel.click("diagnose", alerts=1)
        excel.click("help")
        excel.click(f"new-{name}")
        assert excel.app._books[-1].name == copy
        assert (tmp_path / copy).read_bytes() == (TEMPLATES / f"{name}.xlsx").read_bytes()
    for _ in range(2):
        excel.click("clear")
        book = openpyxl.load_workbook(saved := excel.saved())
        assert [sheet.title for sheet in book if sheet.sheet_state == "visible"] == list(values(excel.path))
        assert all(len(rows) <= 1 for sheet, rows in values(saved).items() if sheet in expected)
    if name == "dea":
        excel.click("solve")
        assert plain_results(excel.saved()) == expected


@pytest.mark.parametrize("macro", ["scenarios", "sensitivity", "evaluate", "solve"])
@pytest.mark.slow
def test_the_what_if_buttons(opened, solve_json, tmp_path, macro):
    book = openpyxl.load_workbook(TEMPLATES / "fixed-charge.xlsx")
    book["Sites"]["H2"] = book["Sites"]["H3"] = book["Sites"]["H4"] = "yes"
    for name, value in book["Settings"].iter_rows(max_col=2):
        value.value = {"Alternatives": 3, "Explain sites": "yes", "Service report": "yes"}.get(name.value, value.value)
    book.save(tmp_path / "asking.xlsx")
    solve_json(tmp_path / "asking.xlsx", command=macro)
    excel = opened(tmp_path / "asking.xlsx")
    excel.click(macro)
    assert plain_results(excel.saved()) == results(tmp_path / "out.xlsx")


def test_the_set_up_button(opened):
    excel = opened({"My data": STUDY})
    assert excel.click("solve", alerts=1).startswith("Set up puts each question into Settings")
    for _ in range(2):
        assert "It has 2 questions" in excel.click("setup", alerts=1)
    book = openpyxl.load_workbook(excel.saved())
    asked = [value for _, value, remark in book["Settings"].iter_rows() if remark.value.startswith("Question:")]
    assert len(asked) == 2
    for cell in asked:
        excel.cell("Settings", cell.coordinate).String = choices(book, cell)[0]
    excel.click("solve")
    assert excel.cell("Summary", "B5").Value == 220


def test_the_set_up_button_writes_coordinates_beside_towns(opened):
    excel = opened({"Customers": [["City", "Country", "Demand"], ["Paris", "FR", 1], ["Lyon", "FR", 2]]})
    assert "coordinates" in excel.click("setup", alerts=1)
    header, paris, _ = values(excel.saved())["Customers"]
    assert paris[header.index("Latitude")] == pytest.approx(48.86, abs=0.05)


def test_set_up_tells_of_a_drop_down_that_failed(opened):
    excel = opened({"My data": STUDY})
    excel.app._refuses = lambda part, name, value: name == "Validation"
    assert "Excel could not make the drop-down in Settings!" in excel.click("setup", alerts=1)


@pytest.mark.parametrize("windows", [False, True])
@pytest.mark.slow
def test_merged_cells_and_a_solver_model_are_read_live(opened, tmp_path, windows):
    excel = opened(CASES / "merged_capacity.xlsx", windows)
    excel.click("solve")
    assert excel.cell("Summary", "B5").Value == approx(50639.82)
    problem = known(draw := random.Random(2))
    book = openpyxl.load_workbook(path := solver_sheet(problem, draw, tmp_path / "model.xlsx"))
    for name in book.active.defined_names.values():
        name.hidden = False  # LibreOffice would drop them
    book.save(path)
    excel = opened(path, windows, name="solver.xlsx")
    excel.click("solve")
    assert excel.cell("Summary", "B5").Value == approx(problem.optimum())
    assert "The plan saved with Solver" in excel.cell("Summary", "A1").String


def test_the_export_button(opened, tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    path = tmp_path / "fixed-charge model.lp"
    assert str(path) in opened(example("appendix-b")).click("export", alerts=1)
    assert "share_A1_to_Mill_1" in path.read_text()


@pytest.mark.slow
def test_unsaved_edits_are_solved_and_the_users_formulas_follow(opened):
    excel = opened(example("appendix-b") | {"Mine": [["x"]]}, name="a=b; $(it's) 倉.xlsx")
    excel.click("solve")
    formulas = ["=Summary_Total_cost", "=SUM(Result_Sites[Fixed cost])", "=$'Result - Sites'.A4"]
    for row, formula in enumerate(formulas, 1):
        excel.cell("Mine", f"A{row}").Formula = formula
    excel.cell("Sites", "B6").Value = 99999
    for before in [], ["clear"]:
        for macro in (*before, "solve"):
            excel.click(macro)
        excel.app.calculate()
        assert [row[0] for row in values(excel.saved())["Mine"]] == [approx(17663.844), 5281 * 2 + 5524, "B1"]


@pytest.mark.slow
def test_the_two_paths_take_over_each_others_results(opened, solve_json, cli, tmp_path):
    solve_json(TEMPLATES / "goals.xlsx")
    excel = opened(tmp_path / "out.xlsx")
    excel.click("solve")
    assert plain_results(excel.saved()) == results(tmp_path / "out.xlsx")
    fresh = opened(TEMPLATES / "goals.xlsx", name="fresh.xlsx")
    fresh.click("solve")
    assert cli("solve", saved := fresh.saved(), "--in-place")[0] == 0
    assert plain_results(saved) == results(tmp_path / "out.xlsx")


@pytest.mark.slow
def test_a_sheet_of_the_users_is_never_overwritten_or_cleared(opened):
    excel = opened(example("drop-trap") | {"Summary": [["Mine"]], "Result - Curve": [["Mine too"]]})
    for macro in "solve", "solve", "clear":
        excel.click(macro)
        sheets = values(excel.saved())
        assert (sheets["Summary"], sheets["Result - Curve"]) == ([["Mine"]], [["Mine too"]])
    assert {"Result - Summary", "Result - Curve new"} <= set(sheets)


def test_names_stay_text(opened):
    excel = opened({"Customers": [["Customer", "X", "Y"], ["007", 0, 0], ["b", 5, 5], ["c", 9, 0]]})
    excel.cell("Customers", "A3").String, excel.cell("Customers", "A4").String = "=A1", "'t Zand"
    excel.click("solve")
    assert [row[0] for row in values(excel.saved())["Result - Sites"][1:]] == ["007", "=A1", "'t Zand"]


@pytest.mark.parametrize("windows", [True, False], ids=["Windows", "macOS"])
@pytest.mark.parametrize("formula", ["=NA()", "=1/0", "=SQRT(-1)"])
@pytest.mark.parametrize("macro", ["check", "solve"])
def test_an_error_cell_is_named_and_selected(opened, windows, formula, macro):
    excel = opened(example("appendix-b"), windows)
    excel.cell("Costs", "C4").Formula = formula
    assert excel.click(macro, alerts=1).startswith("Costs!C4: The cell holds the error #")
    assert (excel.impl._selected, "Summary" in excel.book.sheet_names) == ("$Costs.$C$4", False)


def test_tables_and_named_ranges_share_a_live_sheet(opened, tmp_path):
    excel = opened(one_sheet(tmp_path / "one.xlsx"))
    excel.click("solve")
    assert excel.cell("Summary", "B5").Value == approx(17165.158)
    assert "as it is now" in excel.click("check", alerts=1)
    excel.cell("Data", "E4").Value = 1
    assert "are stale" in excel.click("check", alerts=1)


def test_a_stray_value_far_from_a_live_table(opened):
    excel = opened(example("appendix-b"), windows=True)
    excel.cell("Costs", "ZZ900000").String = "end"
    excel.click("solve")
    assert excel.cell("Summary", "B5").Value == approx(17165.158)


@pytest.mark.parametrize("windows", [pytest.param(False, marks=pytest.mark.slow), True])
def test_a_cell_in_a_currency_format_keeps_its_decimals(opened, windows):
    excel = opened(location([1e6], np.array([[0.00004]])), windows)
    excel.book.sheets["Costs"].range("B2").number_format = "$0,00"
    excel.click("solve")
    assert excel.cell("Summary", "B5").Value == approx(40)


def test_the_state_is_restored_after_a_failure(opened, monkeypatch):
    excel = opened(example("appendix-b"))
    excel.click("solve")
    monkeypatch.setattr(live_results, "write_blocks", lambda *_: 1 / 0)
    for calculation in "automatic", "manual":
        excel.app.calculation = calculation
        message = excel.click("solve", alerts=1)
        assert (message.startswith("Excel could not finish"), "Traceback" in message) == (True, False)
        assert (excel.app.calculation, excel.cell("Summary", "B5").String) == (calculation, "")
    assert any("Solving" in status for status in excel.app._statuses if status)


@pytest.mark.slow
def test_the_calls_into_excel_do_not_grow_with_the_rows(opened):
    counts = []
    for customers in 30, 3000:
        excel = opened(location(np.ones(customers), np.ones((customers, 2)), [1, 2]), name=f"{customers}.xlsx")
        CALLS.clear()
        excel.click("solve")
        counts.append({call: count for call, count in CALLS.items() if call[1] != "status_bar"})
    assert counts[0] == counts[1]


def engine_members(file):
    """(class, member, "get" or "set") for all that an engine implements."""

    def parsed(name):
        tree = ast.parse((Path(xw.__file__).parent / name).read_text(encoding="utf-8"))
        return {node.name: node for node in tree.body if isinstance(node, ast.ClassDef)}

    def is_stub(method):
        return any(isinstance(each, ast.Raise) for each in method.body) and len(method.body) <= 2

    classes, bases = parsed(file), parsed("base_classes.py")
    members = set()
    for name, node in classes.items():
        parents = [classes.get(b.id) if isinstance(b, ast.Name) else bases.get(b.attr) for b in node.bases]
        for method in (each for owner in (node, *filter(None, parents)) for each in owner.body):
            if isinstance(method, ast.FunctionDef) and method.name == "__init__":
                stored = (each for each in ast.walk(method) if isinstance(getattr(each, "ctx", None), ast.Store))
                members |= {(name, each.attr, "get") for each in stored if isinstance(each, ast.Attribute)}
            elif isinstance(method, ast.FunctionDef) and not is_stub(method):
                sets = any(getattr(each, "attr", "") == "setter" for each in method.decorator_list)
                members.add((name, method.name, "set" if sets else "get"))
    return members


def test_every_call_exists_in_both_of_xlwings_engines(opened):
    """The product can only call what our engine has, since anything else fails; so check all that it has."""
    excel = opened(example("drop-trap"))
    CALLS.clear()
    excel.click("solve")
    offered = set()
    for name, kind in vars(calc_engine).items():
        if isinstance(kind, type) and issubclass(kind, calc_engine.Counted) and kind.__name__ == name:
            for member, value in vars(kind).items():
                if not member.startswith("_"):
                    gets = not isinstance(value, property) or value.fget
                    sets = value.fset if isinstance(value, property) else isinstance(value, bool | str)
                    offered |= {(name, member, way) for way, has in (("get", gets), ("set", sets)) if has}
    assert len(offered) > 60
    for file in "_xlwindows.py", "_xlmac.py":
        assert (offered | set(CALLS)) - engine_members(file) <= {("Range", "options", "get")}  # xlwings sets that
    assert ("Sheet", "freeze_panes", "get") not in engine_members("_xlmac.py")  # the check can fail


@pytest.mark.slow
def test_one_plan_for_a_timeline_is_written_and_mapped_as_the_command_line_does(
    opened, solve_json, tmp_path, monkeypatch
):
    sheets = {
        "Customers": [["Customer", "Demand", "X", "Y"], ["a", 4, 0, 0], ["b", 0.5, 10, 5]],
        "Sites": [["Site", "Fixed cost", "X", "Y", "Cost to open"], ["A", 10, 0, 0, 1], ["B", 10, 10, 5, 1]],
        "Periods": [["Period", "Demand factor"], [2027, 1], [2028, 3]],
        "Scenarios": [["Scenario", "Transport cost factor"], ["Usual", 1], ["Dear", 2]],
        "Settings": [["One plan for all", "expected cost"], ["Shortage cost", 20]],
    }
    solve_json(workbook(tmp_path / "in.xlsx", sheets), command="scenarios")
    excel = opened(tmp_path / "in.xlsx")
    excel.click("scenarios")
    assert plain_results(excel.saved()) == results(tmp_path / "out.xlsx")
    assert len(excel.book.sheets["Summary"].charts) == len(
        openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"]._charts
    )
    monkeypatch.setattr(documents, "folder", lambda: tmp_path)
    monkeypatch.setattr(macros.webbrowser, "open", bool)
    assert excel.click("map", alerts=1).startswith("The map is saved")
