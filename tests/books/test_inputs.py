"""Every kind of file, whole or not."""

import io
import random
import shutil
import struct
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table
from pytest import approx

import xl_facloc
from tests.sheets.test_cases import CASES
from tests.support import EXAMPLES, example, office, values, workbook
from tests.support.binary import xlsb
from xl_facloc.books.formats import containers, xlsx
from xl_facloc.sheets import text_files

OPTIMUM = approx(17165.158)


def problems(path):
    return [str(fault) for fault in xl_facloc.check(path)]


def one_sheet(path, title="Data"):
    """Appendix B's tables side by side: an Excel table, and two named ranges."""
    book, sheets = openpyxl.Workbook(), example("appendix-b")
    sheet = book.active
    sheet.title, sheet["A1"] = title, "Medford study"
    sheet.merge_cells("A1:H1")
    for name, (top, left) in {"Customers": (3, 1), "Sites": (3, 4), "Costs": (12, 2)}.items():
        for r, row in enumerate(sheets[name]):
            for c, value in enumerate(row):
                sheet.cell(top + r, left + c, value)
    sheet.add_table(Table(displayName="Customers", ref="A3:B8"))
    for name, cells in {"Sites": "$D$3:$F$8", "Costs": "$B$12:$G$17", "Plants": "$D$4:$D$8"}.items():
        book.defined_names[name] = DefinedName(name, attr_text=f"'{title}'!{cells}")
    book.save(path)
    return path


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    """Four workbooks as LibreOffice saves them in each kind of file."""
    folder, broken = tmp_path_factory.mktemp("converted"), example("appendix-b")
    broken["Costs"][1][1], broken["Costs"][2][2], broken["Costs"][3][3] = "=NA()", "=1/0", "=3+4"
    files = [workbook(folder / "plain.xlsx", example("appendix-b")), workbook(folder / "broken.xlsx", broken)]
    book = openpyxl.load_workbook(named := one_sheet(folder / "named.xlsx", "My data"))
    book.active.tables.clear()
    book.defined_names["Customers"] = DefinedName("Customers", attr_text="'My data'!$A$3:$B$8")
    book.save(named)
    files.append(shutil.copy(CASES / "merged_capacity.xlsx", folder / "merged.xlsx"))
    (folder / "out").mkdir()
    for kind in "xls", "ods", "xlsx", "xlsm:Calc MS Excel 2007 VBA XML":
        office.convert([*files, named], kind, folder / "out")
    return folder / "out"


@pytest.mark.xdist_group("converted")
@pytest.mark.parametrize("suffix", ["xlsx", "xlsm", "xls", "ods"])
def test_each_kind_of_workbook(converted, cli, suffix):
    for name in "plain", "named":
        assert cli("solve", converted / f"{name}.{suffix}")[0] == 0
        output = converted / f"{name}.results.{'xlsm' if suffix == 'xlsm' else 'xlsx'}"
        assert xl_facloc.solve(output).objective == OPTIMUM
        assert ("Only the values" in str(values(output)["Summary"])) == (suffix in ("xls", "ods"))
        output.unlink()
    assert xl_facloc.solve(converted / f"merged.{suffix}").objective == approx(50639.82)
    assert [fault.split(". ")[0] for fault in problems(converted / f"broken.{suffix}")] == [
        "Costs!B2: The cell holds the error #N/A",
        "Costs!C3: The cell holds the error #DIV/0!",
    ]


def test_a_binary_workbook(tmp_path):
    sheets = example("appendix-b")
    result = xl_facloc.solve(xlsb(tmp_path / "a.xlsb", sheets, names=["Plants"]))
    assert result.objective == OPTIMUM
    assert any(note.startswith("The name Plants is not one plain range") for note in result.notes)
    sheets["Costs"][1][2] = b"\x07"
    assert problems(xlsb(tmp_path / "b.xlsb", sheets))[0].startswith("Costs!C2: The cell holds the error #DIV/0!")


@pytest.mark.parametrize("title", ["Data", "Customers"])
def test_tables_and_named_ranges_share_a_sheet(tmp_path, title):
    result = xl_facloc.solve(one_sheet(tmp_path / "one.xlsx", title))
    assert result.objective == OPTIMUM
    assert "The name Plants has no header, or no rows, so it was not read as a table." in result.notes


def test_a_row_under_a_named_range_is_mentioned_and_a_fault_has_the_sheets_address(tmp_path):
    book = openpyxl.load_workbook(path := one_sheet(tmp_path / "one.xlsx"))
    book.active["D9"], book.active["G3"] = "D1", "Status"
    book.save(path)
    notes = {f"The range Sites ends at Data!F8. The {side} was not read." for side in ("row below", "next column")}
    assert notes <= set(xl_facloc.solve(path).notes)
    book.active["E5"] = "dear"
    book.save(path)
    assert problems(path)[0].startswith('Data!E5: Fixed cost is "dear"')


def test_a_formula_that_was_never_calculated(tmp_path):
    sheets = example("appendix-b")
    sheets["Costs"][2][1] = "=10+9"
    assert problems(workbook(tmp_path / "a.xlsx", sheets))[0].startswith("Costs!B3: The formula has never been")


def in_little_memory(path):
    """What `check` prints in a process that may take 1.5 GB. Only Linux can hold it to that."""

    def limit():
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (1500 << 20,) * 2)

    done = subprocess.run(
        [sys.executable, "-m", "xl_facloc", "check", path],
        preexec_fn=limit if sys.platform == "linux" else None,
        capture_output=True,
        text=True,
    )
    return done.returncode, done.stdout + done.stderr


def test_a_used_range_far_larger_than_the_data(tmp_path):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "far.xlsx", example("appendix-b")))
    book["Sites"]["XFD1048576"].font = Font(bold=True)
    book["Costs"]["XFD1048576"] = "end"
    book["Customers"].move_range("A1:B6", rows=900_000, cols=9000)
    book.save(path)
    assert in_little_memory(path)[0] == 0
    assert xl_facloc.solve(path).objective == OPTIMUM
    book["Customers"].cell(900_003, 9002, "#REF!")
    book.save(path)
    assert problems(path)[0].startswith("Customers!MHF900003: The cell holds the error #REF!")


def test_a_sheet_past_the_limit_is_refused_in_little_memory(tmp_path):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "wide.xlsx", example("appendix-b")))
    for k in range(10, 16_000):
        book["Costs"].cell(k, k, 1)
    book.save(path)
    far = example("appendix-b") | {"Costs": {0: ["a"], 1_000_000: [None] * 16_000 + [1.0]}}
    for file in path, xlsb(tmp_path / "far.xlsb", far):
        status, message = in_little_memory(file)
        assert (status, "the limit of 20,000,000 cells" in message) == (2, True)


def repacked(data, change):
    buffer, archive = io.BytesIO(), zipfile.ZipFile(io.BytesIO(data))
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as packed:
        for name in archive.namelist():
            packed.writestr(name, change(name, archive.read(name)))
    return buffer.getvalue()


@pytest.fixture
def good(tmp_path):
    return workbook(tmp_path / "good.xlsx", example("appendix-b")).read_bytes()


def test_a_file_that_unpacks_past_the_limit_is_refused_even_if_it_denies_it(good, tmp_path, monkeypatch):
    monkeypatch.setattr(containers, "MOST_BYTES", 1_000_000)
    data = repacked(good, lambda name, part: part + b" " * 5_000_000 * ("styles" in name))
    (path := tmp_path / "big.xlsx").write_bytes(data)
    assert "larger, unpacked, than the limit" in problems(path)[0]
    size = zipfile.ZipFile(path).getinfo("xl/styles.xml").file_size
    path.write_bytes(data.replace(struct.pack("<I", size), struct.pack("<I", 100)))
    assert "damaged" in problems(path)[0]


COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("a.xlsx", lambda good: good[: len(good) // 2], "a.xlsx is damaged or incomplete."),
        ("a.xlsx", lambda good: b"", "a.xlsx is empty."),
        ("a.xlsx", lambda good: b"Customer,Demand", "a.xlsx is not a workbook"),
        ("a.xls", lambda good: b"<html><table>", "a.xls is not a workbook"),
        ("a.xlsx", lambda good: COMPOUND, "a.xlsx is really an .xls file."),
        ("a.xls", lambda good: COMPOUND, "a.xls is damaged or incomplete."),
        ("a.xlsx", lambda good: COMPOUND + "EncryptedPackage".encode("utf-16-le"), "a.xlsx is protected by a password"),
        *((f"a.{kind}", lambda good: good, f"a.{kind} is really an .xlsx file.") for kind in ("xls", "xlsm", "ods")),
        ("Customers.csv", lambda good: good, "Customers.csv: The file is not text"),
    ],
)
def test_a_file_that_is_not_what_it_says(good, tmp_path, name, change, message):
    (tmp_path / name).write_bytes(change(good))
    assert problems(tmp_path / name)[0].startswith(message)


def test_a_workbook_with_damaged_parts_gives_a_result_or_our_own_error(good, tmp_path):
    draw, outcomes = random.Random(0), set()

    def damaged(name, part):
        at = draw.randrange(len(part))
        return part[:at] + draw.choice([b"", b"9", b"<", b'"']) + part[at + 1 :] if draw.random() < 0.15 else part

    for _ in range(150):
        (path := tmp_path / "a.xlsx").write_bytes(repacked(good, damaged))
        try:
            xl_facloc.solve(path).save(tmp_path / "out.xlsx")
            outcomes.add("result")
        except xl_facloc.InputError:
            outcomes.add("refused")
    assert outcomes == {"result", "refused"}


@pytest.mark.parametrize("separator", [";", "\t", "|"])
@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *((each, ["Köln", "東京"]) for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le")),
        ("cp1252", ["Köln", "Besançon"]),
        ("cp1251", ["Москва", "Новосибирск"]),
    ],
)
def test_csv_in_any_encoding_with_decimal_commas(tmp_path, separator, encoding, names):
    rows = [["Customer", "Demand", "X", "Y"], [names[0], "1,5", "0", "0"], [names[1], "2,25", "3", "4"]]
    (path := tmp_path / "stores.csv").write_text("\r\n".join(map(separator.join, rows)), encoding=encoding)
    result = xl_facloc.solve(path, {"Number of sites": 1})
    assert (result.open_sites, result.objective) == ([names[1]], 7.5)


def test_a_lone_table_of_units(tmp_path):
    (path := tmp_path / "branches.csv").write_text("Branch,Staff,Sales\nA,2,4\nB,4,2\n")
    result = xl_facloc.solve(path, {"DEA inputs": "Staff", "DEA outputs": "Sales"})
    assert result.tables["Scores"]["Efficiency"].tolist() == [1, 0.25]


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_a_full_sheet_past_the_limit_is_refused_before_its_cells_are_made(tmp_path, monkeypatch, suffix):
    rows, path = [[float(k)] * 50 for k in range(500)], tmp_path / f"Customers.{suffix}"
    workbook(path, {"Customers": rows}) if suffix == "xlsx" else path.write_text("1,2,3,4,5\n" * 5000)
    for module in xlsx, text_files:
        monkeypatch.setattr(module, "MOST_CELLS", 10_000)
    monkeypatch.setattr(xlsx, "_positions", None)
    monkeypatch.setattr(text_files, "list", None, raising=False)
    assert "more than the limit" in problems(path)[0]


def test_a_folders_old_results_and_stray_workbooks_are_not_read(tmp_path):
    shutil.copytree(EXAMPLES / "appendix-b", folder := tmp_path / "study")
    xl_facloc.solve(folder).save(folder / "out.xlsx")
    workbook(folder / "another study.xlsx", example("drop-trap"))
    (folder / "broken.xlsx").write_text("no workbook")
    result = xl_facloc.solve(folder)
    assert (result.model, result.objective) == ("fixed-charge", OPTIMUM)
    assert [each.startswith("another study") and "is not used" in each for each in result.assumed] == [True]
