"""Writing to a workbook that is open in a German Excel, through the add-in's own VBA."""

from dataclasses import replace

import openpyxl
import pytest
from pyopenvba.apps.excel import ExcelApplication

from tests.support import ROOT, TEMPLATES, solved, values
from tests.support.excel import calc_engine, calc_vba
from tests.support.excel.calc_engine import CALLS, ExcelError
from tests.support.scored import YEARS
from xl_facloc.books.live import cells, steps
from xl_facloc.books.live.dress import page_tasks
from xl_facloc.books.live.editing import add_sheet
from xl_facloc.books.live.existing import existing_sheets
from xl_facloc.books.live.formulas import defined_names
from xl_facloc.books.live.reading import live_input
from xl_facloc.books.live.results import follow, write_results
from xl_facloc.books.live.settings import apply_edits
from xl_facloc.books.placing.change import Arrangement, Change
from xl_facloc.books.placing.charts import chart_name
from xl_facloc.books.settings_form import edits_for
from xl_facloc.errors import InputError
from xl_facloc.report.content import Axis, Chart, Series, Table
from xl_facloc.report.pages.layout import CHART_DATA, table_page
from xl_facloc.report.pages.page import BODY, HEADER, Block, Box, Page, PlacedChart
from xl_facloc.sheets.setup import SettingRow

pytestmark = pytest.mark.xdist_group("libreoffice")
slow = pytest.mark.slow
systems = pytest.mark.parametrize("windows", [pytest.param(False, marks=slow), True], ids=["macOS", "Windows"])
MINE = {"Mine": [["mine"]]}


def pages(cost=1234.5, charts=()):
    """A small report: a Summary with one named figure and any charts, and a table."""
    table = Table("Sites", ("Site", "Cost", "Share"), [("007", cost, 0.25), ("b", 2.5, 0.75)], {"Share": "0.0%"})
    blocks = [Block(0, 0, [["Open b."]], [HEADER]), Block(4, 1, [[cost]], [replace(BODY, format="#,##0.00")])]
    summary = Page("Summary", blocks, [20.5, 30], {0: 30.5}, [Box(0, 0, 1, 2)], names={"Summary_Total_cost": Box(4, 1)})
    data = Page(CHART_DATA)
    data.add_table(figures := table.excerpt(["Site", "Cost"], 2))
    for k, title in enumerate(charts):
        chart = Chart("column", title, figures, (Series("2A9D8F"),), y=Axis("", 0, 1500.5, 500, "#,##0.0"))
        summary.charts.append(
            PlacedChart(chart, Box(6 + 10 * k, 0, 10, 2), Box(0, 0, 3, 2), CHART_DATA, chart_name(k, ""))
        )
    return [summary, table_page(table), *([data] if charts else [])]


def write(excel, given):
    """Each page over its earlier self. Any other result sheet is hidden."""
    sheets = existing_sheets(excel.book, defined := defined_names(excel.book))
    earlier, changes = {each.name: each for each in sheets if each.source.is_result}, []
    for page in given:
        if sheet := earlier.pop(page.name, None):
            table = next(iter(sheet.objects.tables), None)
            changes.append(Change(page, cleared=[page.extent], table=table, charts=sheet.charts()))
        else:
            changes.append(Change(page, is_new=True))
    changes += [Change(Page(name), visible=False) for name in earlier]
    return follow(excel.book, Arrangement(changes), defined, [each.source for each in sheets])


def figures(excel):
    """What the user's formulas see of them."""
    for row, formula in enumerate(["=Summary_Total_cost", "=SUM(Result_Sites[Cost])"], 2):
        excel.cell("Mine", f"A{row}").Formula = formula
    excel.app.calculate()
    return [excel.cell("Mine", f"A{row}").Value for row in (2, 3)]


def titles(excel):
    return [chart.EmbeddedObject.Title.String for chart in excel.impl._document.Sheets.getByName("Summary").Charts]


@systems
def test_formats_mean_the_same_under_a_decimal_comma(opened, windows):
    excel = opened(MINE, windows, name="ä;b|c%41 倉𠮷.xlsx")
    given = pages(charts=["Coûts; 50% | 倉"])
    given[0].links[Box(0, 0)], given[0].tab = "Result - Sites", "B45F06"
    assert write(excel, given) == []
    shown = [excel.cell("Result - Sites", each).String for each in ("A2", "B2", "C2")]
    assert (shown, excel.cell("Summary", "B5").String) == (["007", "1,234.5", "25.0%"], "1,234.50")
    summary = openpyxl.load_workbook(excel.saved())["Summary"]
    axis = summary._charts[0].y_axis
    assert (axis.scaling.max, axis.number_format.formatCode, titles(excel)) == (
        1500.5,
        "[$-409]#,##0.0",
        ["Coûts; 50% | 倉"],
    )
    assert summary.row_dimensions[1].height == pytest.approx(30.5, abs=0.1)
    assert (summary["A1"].hyperlink.location, summary["A1"].value) == ("'Result - Sites'!A1", "Open b.")
    assert (summary.sheet_properties.tabColor.rgb, str(summary.merged_cells)) == ("FFB45F06", "A1:B1")
    frozen = {"DisplayGridlines": True, "SplitColumn": 0, "SplitRow": 1, "FreezePanes": True}
    assert (excel.impl._views["Result - Sites"], excel.impl._views["Summary"]) == (frozen, {"DisplayGridlines": False})


@pytest.mark.parametrize(
    ("member", "drawn"),
    [
        ("XValues", ["Good"]),
        pytest.param("Add", ["Good"], marks=slow),
        pytest.param("MaximumScale", ["Bad", "Good"], marks=slow),
    ],
)
def test_a_chart_that_excel_refuses_costs_only_itself(opened, member, drawn):
    """One without all its data is taken away. One that only looks wrong stays."""
    excel, refusals = opened(MINE), iter([True])
    excel.app._refuses = lambda part, name, value: name == member and next(refusals, False)
    assert write(excel, pages(charts=["Bad", "Good"])) == [
        f'Excel could not finish the chart "Bad" on Summary (Die {member}-Eigenschaft kann nicht festgelegt werden).'
    ]
    assert (figures(excel), sorted(titles(excel))) == ([1234.5, 1237], drawn)


@slow
def test_the_frontier_and_the_malmquist_index_are_drawn_live(opened):
    excel, report = opened(MINE), solved(YEARS, malmquist="yes")
    assert write_results(excel.book, report) == []
    assert sorted(titles(excel)) == sorted(chart.title for chart in report.charts)
    book = openpyxl.load_workbook(excel.saved())
    (frontier,) = (each for each in book["Summary"]._charts if each.tagname == "scatterChart")
    drawn = [[[float(p.v) for p in axis.numRef.numCache.pt] for axis in (e.xVal, e.yVal)] for e in frontier.series]
    assert drawn[:2] == [[[1], [8]], [[1], [2]]]
    assert [ys[-1] / xs[-1] for xs, ys in drawn if xs[1:]] == pytest.approx([8, 8, 4, 4])


def test_a_format_that_excel_refuses_costs_only_itself(opened):
    excel = opened(MINE)
    excel.app._refuses = lambda part, name, value: value == "0.0%"
    (told,) = write(excel, pages())
    assert told.startswith("Excel could not set a number format on Result - Sites (")
    assert [excel.cell("Result - Sites", each).String for each in ("B2", "C2")] == ["1,234.5", "0.25"]
    assert excel.cell("Result - Sites", "C1").CellBackColor == 0x1F3864


def test_the_figures_are_in_place_before_any_decoration(opened):
    excel, seen = opened(MINE), []

    def refuses(part, name, value):
        if name == "Worksheets" and not seen:
            seen.append(figures(excel))
        return name == "Worksheets"

    excel.app._refuses = refuses
    told = write(excel, pages(charts=["Costs"]))
    assert seen == [[1234.5, 1237]]
    assert len(told) == len(set(told)) > 5


@systems
def test_without_the_addins_macro_the_figures_stand_and_old_charts_go(opened, windows):
    excel = opened(MINE, windows)
    write(excel, pages(charts=["Old"]))
    excel.app._has_addin = False
    (told,) = write(excel, pages(10, charts=["New"]))
    assert told.startswith("The values are all in place, but Excel did not run the add-in's macro")
    assert (figures(excel), titles(excel)) == ([10, 12.5], [])


def test_a_name_or_table_that_excel_refuses_is_told(opened, monkeypatch):
    def refuse(*arguments, **options):
        raise ExcelError("Ungültig.")

    excel, add = opened(MINE), calc_engine.Names.add
    monkeypatch.setattr(calc_engine.Tables, "add", refuse)
    monkeypatch.setattr(calc_engine.Names, "add", lambda *given: (add if "!" in given[1] else refuse)(*given))
    table, name = write(excel, pages())
    assert table == "Excel could not make the table Result_Sites on Result - Sites (Ungültig)."
    assert name.startswith("Excel could not point the name Summary_Total_cost at its cell")
    assert excel.cell("Summary", "B5").String == "1,234.50"


@systems
def test_a_protected_sheet_is_named_and_the_earlier_results_stay(opened, windows):
    excel = opened(MINE, windows)
    write(excel, pages())
    excel.impl._document.Sheets.getByName("Result - Sites").protect("")
    with pytest.raises(InputError, match="Result - Sites: The sheet is protected, so nothing was changed"):
        write(excel, pages(10))
    assert figures(excel) == [1234.5, 1237]


@systems
def test_sheets_are_shown_and_hidden_only_when_they_must_be(opened, windows):
    excel = opened(MINE, windows)
    write(excel, pages())
    excel.impl._document.protect("")
    assert write(excel, pages(10)) == []
    (told,) = write(excel, pages(20)[:1])
    assert told.startswith("Excel could not hide the sheet Result - Sites")
    excel.impl._document.unprotect("")
    assert write(excel, pages(20)[:1]) == []
    assert not excel.impl._document.Sheets.getByName("Result - Sites").IsVisible


def test_a_broken_name_is_mended_and_one_of_the_users_is_kept(opened):
    """The first reads #BEZUG! through xlwings. The second differs from ours only in case."""
    excel, given = opened(MINE), pages()
    given[0].names["Summary_Gap"] = Box(4, 3)
    excel.book.names.add("Summary_Total_cost", "=#REF!")
    excel.impl._document.NamedRanges.getByName("Summary_Total_cost").setContent("#REF!")
    excel.book.names.add("SUMMARY_GAP", "=Mine!$H$9")
    write(excel, given)
    assert figures(excel)[0] == 1234.5
    assert [each.refers_to for each in excel.book.names if each.name.upper() == "SUMMARY_GAP"] == ["=Mine!$H$9"]


def test_a_sheet_that_cannot_take_its_name_is_not_left_behind(opened):
    excel = opened(MINE)
    with pytest.raises(InputError, match="could not name a sheet MINE"):
        add_sheet(excel.book, "MINE")
    assert excel.book.sheet_names == ["Mine"]


def test_a_merge_never_swallows_a_value(opened):
    excel, given = opened(MINE), pages()
    given[0].blocks.append(Block(0, 1, [["kept"]], [BODY]))
    assert write(excel, given) == ["Excel could not merge cells on Summary (One of them is in use)."]
    assert excel.cell("Summary", "B1").String == "kept"


def test_blocks_leave_the_cells_between_them_unless_those_are_blank(opened, monkeypatch):
    monkeypatch.setattr(cells, "_MOST_AT_ONCE", 4)
    excel = opened({"Mine": [["a", "b", "c", "d"]] * 5})
    blocks = [Block(0, 0, [[1], [2]], [BODY]), Block(2, 0, [[3]], [BODY]), Block(4, 0, [[4]], [BODY])]
    blocks += [Block(0, 2, [[5]], [BODY]), Block(2, 2, [[6, 7]], [BODY] * 2)]
    CALLS.clear()
    cells.write_blocks(excel.book.sheets["Mine"], blocks, blank=[Box(0, 2, 3, 2)])
    assert values(excel.saved())["Mine"] == [[1, "b", 5], [2, "b"], [3, "b", 6, 7], list("abcd"), [4, "b", "c", "d"]]
    assert CALLS["Range", "raw_value", "set"] == 4


def test_more_steps_than_one_call_holds_and_an_answer_that_is_cut_short(opened, monkeypatch):
    excel = opened(MINE)
    sheets = ["Mine" if k % 7 else "No such sheet, with a long name " * 6 for k in range(200)]
    CALLS.clear()
    answers = steps.carry_out(excel.book, [("protected", name) for name in sheets])
    assert [each.failure is None for each in answers] == [name == "Mine" for name in sheets]
    assert CALLS["App", "run", "get"] > 1
    run = calc_vba.run
    monkeypatch.setattr(calc_vba, "run", lambda *arguments: run(*arguments)[:255])
    with pytest.raises(steps.NoAnswerError):
        steps.carry_out(excel.book, [("protected", name) for name in sheets])


def test_a_cell_cannot_call_the_macro(opened, monkeypatch):
    excel = opened(MINE)
    monkeypatch.setattr(calc_vba.Application, "Caller", property(lambda self: self.ActiveSheet.Range("A1")))
    with pytest.raises(steps.NoAnswerError):
        steps.carry_out(excel.book, [("names",)])


def test_set_up_keeps_its_rows_when_the_decoration_fails(opened, monkeypatch):
    excel = opened(MINE)
    excel.app._has_addin = False
    monkeypatch.setattr(calc_engine.DataValidation, "set_list", lambda *_: 1 / 0)
    rows = [SettingRow("Model", "location", choices=("location", "dea, with a comma"))]
    drop_down, looks = apply_edits(excel.book, edits_for(live_input(excel.book).sources, rows))
    assert drop_down.startswith("Excel could not make the drop-down in Settings!B2")
    assert looks.startswith("The values are all in place")
    assert values(excel.saved())["Settings"][1] == ["Model", "location"]


def test_a_drop_down_has_its_choices_apart_and_can_be_made_again(opened):
    excel = opened(MINE, windows=True)
    for choices in ("yes", "no"), ("no", "yes", "1.5"):
        rows = [SettingRow("Single sourcing", "no", choices=choices)]
        assert apply_edits(excel.book, edits_for(live_input(excel.book).sources, rows)) == []
    assert excel.cell("Settings", "B2").Validation.getFormula1() == '"no";"yes";"1.5"'


def test_a_hidden_last_sheet_does_not_keep_sheets_from_being_added(opened):
    excel = opened(MINE | {"Lists": [[1]]}, windows=True)
    excel.book.sheets["Lists"].visible = False
    assert (write(excel, pages()), excel.book.sheet_names) == ([], ["Mine", "Summary", "Result - Sites", "Lists"])


def test_a_filter_that_is_no_tables_is_lifted_before_a_sheet_is_written(opened):
    excel = opened(MINE)
    write(excel, pages())
    excel.cell("Summary", "A2:A5").Rows.IsFiltered = True
    assert (write(excel, pages(10)), excel.cell("Summary", "B5").Rows.IsVisible) == ([], True)


def test_the_formats_in_pyopenvbas_own_excel():
    """A second model of Excel, and not one of this project's making. It has no charts or tabs."""
    excel = ExcelApplication()
    excel.add_workbook()
    for name in "FaclocSteps", "FaclocDress", "FaclocCharts":
        excel.add_module((ROOT / "udfs" / "vba" / f"{name}.bas").read_text(encoding="ascii"), name=name)
    page = replace(pages()[0], name="Sheet1", links={Box(4, 1): "Sheet1"})
    tasks = [
        ";".join(map(steps._escaped, step))
        for _, step in page_tasks(Change(page, is_new=True, cleared=[Box(0, 0, 9, 2)]))
        if step[0] != "tab"
    ]
    assert {excel.run("Attempt", "Book1", each, 1) for each in tasks} == {""}
    asked = 'Range("B5").NumberFormat, Range("A1").Interior.Color, Range("B1").MergeCells, Range("B1").ColumnWidth'
    asked += ", ActiveSheet.Hyperlinks(1).SubAddress, ActiveWindow.DisplayGridlines"
    excel.add_module(f"Function Probe()\nProbe = Array({asked})\nEnd Function", name="Driver")
    assert excel.run("Probe") == ["#,##0.00", 0x64381F, True, 30, "'Sheet1'!A1", False]


def looks(path):
    def of(cell):
        font, align = cell.font, cell.alignment
        fill = cell.fill.fgColor.rgb[2:] if cell.fill.fill_type else None
        return (
            cell.number_format.removeprefix("[$-409]"),
            bool(font.b),
            font.sz,
            font.color.rgb[2:],
            fill,
            align.horizontal,
            bool(align.wrap_text),
        )

    sheets = [each for each in openpyxl.load_workbook(path) if each.title.startswith(("Summary", "Result - "))]
    sheets = [each for each in sheets if each.sheet_state == "visible"]
    filled = ((sheet.title, cell) for sheet in sheets for row in sheet for cell in row if cell.value is not None)
    found = {(name, cell.coordinate): of(cell) for name, cell in filled}
    return found | {each.title: (set(map(str, each.merged_cells)), len(each._charts)) for each in sheets}


@slow
def test_a_live_sheet_looks_like_the_files(opened, solve_json, tmp_path):
    solve_json(path := TEMPLATES / "fixed-charge.xlsx")
    excel = opened(path)
    assert write_results(excel.book, solved(values(path))) == []
    assert looks(excel.saved()) == looks(tmp_path / "out.xlsx")
