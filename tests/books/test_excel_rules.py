"""The checker finds each breach of Excel's rules, raises no false alarm, and sees every workbook that is written."""

import io
import re
import subprocess
import sys
import zipfile
from functools import cache

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.table import Table

from tests.support import EXAMPLES, ROOT, TEMPLATES, example, excel_rules, watch, workbook

BOOK, SHEET, STYLES, CHART = "xl/workbook.xml", "xl/worksheets/sheet1.xml", "xl/styles.xml", "xl/charts/chart1.xml"
TABLE, TYPES, LINKS = "xl/tables/table1.xml", "[Content_Types].xml", "xl/_rels/workbook.xml.rels"
CHAIN, STRINGS, SHEET_LINKS = "xl/calcChain.xml", "xl/sharedStrings.xml", "xl/worksheets/_rels/sheet1.xml.rels"
SLICER, CACHE, DRAWING = "xl/slicer.xml", "xl/slicerCache.xml", "xl/drawings/drawing1.xml"
EMOJI = "\N{DELIVERY TRUCK}"


@cache
def sound():
    """The parts of a workbook that has one of everything."""
    book = openpyxl.Workbook()
    sheet, _ = book.active, book.create_sheet("Bob's notes")
    for row in ["Site", "Cost", None, "Other"], ["A", 1.5, None, 1], ["B", "=B2*2"]:
        sheet.append(row)
    sheet.add_table(Table(displayName="Sites", ref="A1:B3"))
    sheet.add_table(Table(displayName="Others", ref="D1:D2"))
    sheet.merge_cells("F1:G2")
    sheet.column_dimensions["A"].width, sheet.row_dimensions[2].height, sheet["B2"].number_format = 20, 30, "0.000"
    sheet["A2"].hyperlink = Hyperlink("A2", location="'Bob''s notes'!A1")
    sheet.add_data_validation(DataValidation("list", '"yes,no"', prompt="Pick", promptTitle="Open", sqref="H1:H5"))
    sheet.conditional_formatting.add("B2", CellIsRule("equal", ["1"], font=Font(bold=True)))
    chart = BarChart()
    chart.add_data(Reference(sheet, 2, 1, 2, 3), titles_from_data=True)
    sheet.add_chart(chart)
    for name in "Rate", "Slicer_Site":
        book.defined_names.add(DefinedName(name, attr_text="Sheet!$B$2"))
    book.save(buffer := io.BytesIO())
    with zipfile.ZipFile(buffer) as archive:
        parts = {name: archive.read(name).decode().replace(" />", "/>") for name in archive.namelist()}
    for part, owner, xml in (
        (CHAIN, LINKS, '<calcChain><c r="B3" i="1"/></calcChain>'),
        (STRINGS, LINKS, "<sst><si><t>Spare</t></si></sst>"),
        (SLICER, SHEET_LINKS, '<slicers><slicer name="Site" cache="Slicer_Site"/></slicers>'),
        (CACHE, LINKS, '<definition name="Slicer_Site"><tableSlicerCache tableId="1" column="1"/></definition>'),
    ):
        if part not in parts:
            kind, parts[part] = part[3:-4], xml
            link = f'<Relationship Id="{kind}" Type="x/{kind}" Target="/{part}"/>'
            parts[owner] = parts[owner].replace("</Rel", link + "</Rel")
            if part not in parts[TYPES]:
                declared = f'<Override PartName="/{part}" ContentType="x.{kind}+xml"/>'
                parts[TYPES] = parts[TYPES].replace("</Types", declared + "</Types")
    return parts


def changed(*changes):
    parts = dict(sound())
    for part, pattern, new in changes:
        parts[part], count = re.subn(pattern, new, parts[part], count=1, flags=re.S)
        assert count, parts[part]
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def cell(address, xml):
    return SHEET, f'<c r="{address}".*?</c>', f'<c r="{address}" {xml}</c>'


def text(address, words):
    return cell(address, f't="inlineStr"><is><t>{words}</t></is>')


def sheet_name(name):
    return BOOK, "Bob's notes", name


def defined(attributes, formula="1"):
    return BOOK, "</definedNames>", rf"<definedName {attributes}>{formula}</definedName>\g<0>"


def axis(low, high):
    return CHART, "</scaling>", rf'<max val="{high}"/><min val="{low}"/>\g<0>'


BREACHES = [
    ("1 to 31", sheet_name("x" * 32)),
    ("1 to 31", sheet_name(EMOJI * 16)),
    ("forbidden", sheet_name("a/b")),
    ("forbidden", sheet_name("team'")),
    ("forbidden", sheet_name("'team")),
    ("reserved", sheet_name("HISTORY")),
    ("two sheets are called", sheet_name("SHEET")),
    ("two sheets have the id", (BOOK, 'sheetId="2"', 'sheetId="1"')),
    ("two sheets share", (LINKS, "sheet2.xml", "sheet1.xml")),
    ("active tab", (BOOK, 'state="visible"', 'state="hidden"')),
    ("active tab", (BOOK, 'activeTab="0"', 'activeTab="2"')),
    ("no sheet is visible", (BOOK, 'state="visible"(.*)state="visible"', r'state="hidden"\1state="hidden"')),
    *(("is not legal", defined(f'name="{name}"')) for name in ("a b", "1st", "TAX2024", "R1C1", "c", "x" * 256)),
    ("defined twice", defined('name="RATE"')),
    ("also a table's", defined('name="sites"')),
    ("belongs to no sheet", defined('name="Mine" localSheetId="2"')),
    ("missing sheet 'Gone'", defined('name="Mine"', "Gone!$A$1")),
    ("8,192", defined('name="Mine"', "1+" * 4096 + "1")),
    ("table name 'T1' is not legal", (TABLE, 'displayName="Sites"', 'displayName="T1"')),
    ("two tables are called", (TABLE, 'displayName="Sites"', 'displayName="OTHERS"')),
    ("two tables have the id", (TABLE, 'id="1"', 'id="2"')),
    ("two columns are called", (TABLE, '"Cost"', '"SITE"'), text("B1", "SITE")),
    ("1 to 255", (TABLE, "Cost", "x" * 256), text("B1", "x" * 256)),
    ("two columns have the id", (TABLE, 'Column id="2"', 'Column id="1"')),
    ("count of columns", (TABLE, 'count="2"', 'count="3"')),
    ("header cell B1", text("B1", "cost")),
    ("header cell B1", (TABLE, "Cost", "2024"), cell("B1", "><v>2024</v>")),
    ("header cell B1", (TABLE, "Cost", "a_x005F_x000a_b"), text("B1", "a\nb")),
    ("header cell B1", (TABLE, "Cost", "a\nb"), text("B1", "a\nb")),
    ("total cell A3", (TABLE, " ref=", ' totalsRowCount="1" ref='), (TABLE, '"Site"', '"Site" totalsRowLabel="All"')),
    ("its filter", (TABLE, " ref=", ' totalsRowCount="1" ref=')),
    ("its filter", (TABLE, 'Filter ref="A1:B3"', 'Filter ref="A1:B2"')),
    ("on no range", (TABLE, "A1:B3", "A0:B3")),
    ("not as wide", (TABLE, "A1:B3", "A1:C3")),
    ("no row for data", (TABLE, "A1:B3", "A1:B1")),
    ("table Others and table Sites overlap", (TABLE, "A1:B3", "A1:D3")),
    ("table Sites and the merge B3:C4 overlap", (SHEET, "F1:G2", "B3:C4")),
    ("the sheet's filter overlap", (SHEET, "</sheetData>", r'\g<0><autoFilter ref="A1:B3"/>')),
    ("list of tables", (SHEET, "<tablePart .*?/>", "")),
    ("row 1 is repeated", (SHEET, '<row r="2"', '<row r="1"')),
    ("beyond the sheet", (SHEET, '<row r="3"', '<row r="1048577"')),
    ("cell A2 is repeated", (SHEET, 'r="B2"', 'r="A2"')),
    ("cell D2 is repeated, out of order", (SHEET, 'r="B2"', 'r="E2"')),
    ("cell B12 is in row 2", (SHEET, 'r="B2"', 'r="B12"')),
    *(("not a finite number", cell("B2", f"><v>{value}</v>")) for value in ("inf", "nan", "np.float64(1.0)")),
    ("A3 has over 32,767", text("A3", "x" * 32_768)),
    ("A3 has over 32,767", text("A3", EMOJI * 16_384)),
    ("a shared string has over", (STRINGS, "</sst>", rf"<si><t>{'x' * 32_768}</t></si>\g<0>")),
    ("shared string that is missing", cell("A3", 't="s"><v>99</v>')),
    ("style 99 is missing", cell("B2", 's="99">')),
    ("B3 has over 8,192", cell("B3", f"><f>{'1+' * 4096}1</f>")),
    ("no master", cell("B3", '><f t="shared" si="0"/>')),
    ("missing sheet 'Gone away'", cell("B3", "><f>1+'Gone away'!A1</f>")),
    ("Sheet!B3, which holds no formula", cell("B3", "><v>3</v>")),
    ("chain has a missing sheet", (CHAIN, 'i="1"', 'i="7"')),
    ("F1:G2 and G2:H3 overlap", (SHEET, "</mergeCells>", r'<mergeCell ref="G2:H3"/>\g<0>')),
    ("is no range", (SHEET, "F1:G2", "G2:F1")),
    ("described twice", (SHEET, "</cols>", r'<col min="1" max="3"/>\g<0>')),
    ("no span", (SHEET, "</cols>", r'<col min="5" max="16385"/>\g<0>')),
    ("columns is empty", (SHEET, "<col .*?/>", "")),
    ("255 characters wide", (SHEET, 'width="20"', 'width="260"')),
    ("409 points", (SHEET, 'ht="30"', 'ht="410"')),
    ("page breaks", (SHEET, "</worksheet>", rf"<rowBreaks>{'<brk/>' * 1027}</rowBreaks>\g<0>")),
    ("leads to a missing sheet", (SHEET, "Bob''s", "Ann''s")),
    ("in no cell", (SHEET, 'ref="A2"', 'ref="A"')),
    ("a tip of over", (SHEET, 'ref="A2"', f'ref="A2" tooltip="{"x" * 256}"')),
    ("list at H1:H5 has over 255", (SHEET, "yes,no", "x" * 256)),
    ("stray quotation mark", (SHEET, "yes,no", '12" pipe,no')),
    ("is on a missing sheet", (SHEET, '"yes,no"', "Gone!A1:A2")),
    ("prompt at H1:H5 has over 255", (SHEET, "Pick", "x" * 256)),
    ("promptTitle at H1:H5 has over 32", (SHEET, '"Open"', f'"{"x" * 33}"')),
    ("applies to no cell", (SHEET, "H1:H5", "")),
    ("H1:H5 and H5 overlap", (SHEET, "</dataValidations>", r'<dataValidation sqref="H5"/>\g<0>')),
    *((f"no {name}", (STYLES, f"<{name}.*?</{name}>", "")) for name in ("fonts", "fills", "borders")),
    ("fill 1 is reserved", (STYLES, "gray125", "solid")),
    ("count of fonts", (STYLES, '<fonts count="1"', '<fonts count="2"')),
    ("fontId 5", (STYLES, 'fontId="0"', 'fontId="5"')),
    ("number format 164 is missing", (STYLES, "<numFmts.*?</numFmts>", "")),
    ("two number formats", (STYLES, "<numFmt .*?/>", r"\g<0>\g<0>")),
    ("number format is not of", (STYLES, "0.000", "0" * 256)),
    ("differential format 0", (STYLES, "<dxfs.*?</dxfs>", "")),
    ("over 255 series", (CHART, "<ser>.*?</ser>", r"\g<0>" * 256)),
    ("two series have the idx", (CHART, "<ser>.*?</ser>", r"\g<0>" * 2)),
    ("series' name", (CHART, "<tx>.*?</tx>", f"<tx><v>{'x' * 256}</v></tx>")),
    ("it refers to a missing sheet", (CHART, "'Sheet'!", "'Gone'!")),
    ("a point is not", (CHART, "</numRef>", r"<numCache><pt><v>inf</v></pt></numCache>\g<0>")),
    ("an axis does not run", axis(1, 1)),
    ("an axis does not run", axis(0, "inf")),
    ("a step", (CHART, "</valAx>", r'<majorUnit val="0"/>\g<0>')),
    ("has no slicer", (SLICER, "<slicer .*?/>", "")),
    ("has no cache", (LINKS, '<Relationship Id="slicerCache".*?/>', "")),
    ("two slicers", (SLICER, "<slicer .*?/>", r"\g<0>" * 2)),
    ("has no defined name", (BOOK, "Slicer_Site", "Slicer_Other")),
    ("table or column that is missing", (CACHE, 'column="1"', 'column="3"')),
    ("shows a slicer", (DRAWING, "</wsDr>", r'<slicer name="Gone"/>\g<0>')),
    ("table9.xml, which is missing", (SHEET_LINKS, "table1.xml", "table9.xml")),
    ("which it lacks", (SHEET_LINKS, "<Relationship [^>]*drawing1.*?/>", "")),
    ("two relationships", (LINKS, 'Id="calcChain"', 'Id="rId1"')),
    ("lacks the content type of a table", (TYPES, "<Override [^>]*table1.*?/>", "")),
    ("two content types", (TYPES, "<Override [^>]*table1.*?/>", r"\g<0>" * 2)),
    ("not well-formed", text("A3", "\x01")),
]
ALLOWED = [
    [],
    [text("A3", "x" * 32_766 + "_x000D_")],
    [(TABLE, "Cost", "a_x000a_b"), text("B1", "a\nb")],
    [defined('name="Rate" localSheetId="0"'), defined('name="TAXES2024"', '#REF!+[1]Gone!A1&amp;"Hello!"')],
    [cell("B2", '><f t="array" ref="B2:B3">1</f>'), cell("B3", "><v>1</v>")],
    [(SHEET, "yes,no", "x" * 255)],
]


@pytest.mark.parametrize("case", BREACHES, ids=lambda case: case[0])
def test_a_breach_is_found(case):
    expected, *changes = case
    assert expected in "\n".join(excel_rules.faults(changed(*changes)))


@pytest.mark.parametrize("changes", ALLOWED)
def test_what_is_just_within_the_rules_passes(changes):
    assert excel_rules.faults(changed(*changes)) == []


def test_workbooks_that_excel_saved_pass(data):
    paths = sorted((data / "excel-saved").glob("*.xlsx"))
    assert [excel_rules.faults(path) for path in paths] == [[]] * 3


def test_the_templates_pass():
    assert {fault for path in TEMPLATES.glob("*.xlsx") for fault in excel_rules.faults(path)} == set()


def test_a_fault_that_the_product_makes_is_seen_and_one_of_the_users_is_not(cli, tmp_path, monkeypatch):
    path = workbook(tmp_path / "plan.xlsx", example("appendix-b") | {"History": []})
    monkeypatch.setattr("xl_facloc.report.pages.layout.ROW_HEIGHT", 500)
    cli("solve", path)
    found = watch.faults(watch.collected())
    assert found
    assert all("409 points" in fault for fault in found)
    assert "the sheet name 'History' is reserved" in excel_rules.faults(path.with_name("plan.results.xlsx"))


def test_a_workbook_that_a_subprocess_writes_is_seen(tmp_path):
    command = [sys.executable, "-m", "xl_facloc", "setup", EXAMPLES / "appendix-b", "-o", out := tmp_path / "out.xlsx"]
    subprocess.run(command, check=True, capture_output=True, cwd=ROOT)
    assert out.read_bytes() in [after for _, after in watch.collected()]
