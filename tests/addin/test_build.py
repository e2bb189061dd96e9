"""The built add-in: read back, analysed, and run in a VBA interpreter."""

import json
import re
import zipfile
from importlib import resources
from pathlib import Path

import pytest
from lxml import etree
from oletools.olevba import VBA_Parser
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyvbaanalysis.cli import main as analyse

from tests.support.excel.ribbon import AddIn, Application
from xl_facloc.addin import bridge, build
from xl_facloc.errors import InputError
from xl_facloc.udfs import macros
from xl_facloc.udfs.registry import FUNCTIONS

WRITTEN = [path.stem for path in (Path(__file__).parents[2] / "udfs" / "vba").glob("*.bas")]
OURS = [*WRITTEN, "FaclocFunctions", "FaclocHelp"]


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xl_facloc.xlam"
    path.write_bytes(build.build())
    return path


@pytest.fixture(scope="module")
def modules(addin):
    parser = VBA_Parser(str(addin))
    found = {name.rpartition(".")[0]: code.replace("\r\n", "\n") for *_, name, code in parser.extract_macros()}
    parser.close()
    return found


@pytest.fixture(scope="module")
def ribbon(addin):
    return etree.fromstring(zipfile.ZipFile(addin).read("customUI/customUI.xml"))


def body(source):
    return re.sub(r"^Attribute .*\n", "", source, flags=re.M)


def test_olevba_reads_back_the_sources(modules):
    assert set(modules) == {*OURS, bridge.NAME, "Dictionary", "ThisWorkbook", "Sheet2"}
    assert {name: body(modules[name]) for name in OURS} == build._modules()


def test_static_analysis(addin, capsys):
    """xlwings' modules may have warnings, and ours nothing at all."""
    analyse([str(addin), "--format", "json"])
    (project,) = json.loads(capsys.readouterr().out)
    found = {each["module"]: each["diagnostics"] for each in project["modules"]}
    assert [each for diagnostics in found.values() for each in diagnostics if each["severity"] == "error"] == []
    assert {name: found[name] for name in OURS} == {name: [] for name in OURS}


def test_no_directive_negates_a_platform(addin):
    """VBA's own constants are 1, whose negation is true too. A Mac would compile what only Windows has."""
    sources = [code for *_, file, code in VBA_Parser(str(addin)).extract_macros() if Path(file).stem in OURS]
    assert any("#If Mac Then" in code for code in sources)
    assert not [line for code in sources for line in code.splitlines() if line.strip().startswith("#If Not Mac")]


def test_the_ribbon_follows_microsofts_schema(ribbon):
    """Elements, attributes and lengths, against the schema as the Open XML SDK states it."""
    file = resources.files("openxml_audit") / "data/openxml/schemas/schemas_microsoft_com_office_2006_01_customui.json"
    types = {each["Name"]: each for each in json.loads(file.read_text(encoding="utf-8"))["Types"]}

    def check(element, kind):
        allowed = {each["QName"][1:]: each for each in kind.get("Attributes", [])}
        for name, value in element.items():
            arguments = [each for rule in allowed[name].get("Validators", []) for each in rule.get("Arguments", [])]
            assert all(len(value) <= int(each["Value"]) for each in arguments if each.get("Name") == "MaxLength")
        children = {each["Name"].rpartition(":")[2]: each["Name"] for each in kind.get("Children", [])}
        for each in element:
            check(each, types[children[etree.QName(each).localname]])

    assert ribbon.tag == "{http://schemas.microsoft.com/office/2006/01/customui}customUI"
    check(ribbon, types["mso:CT_CustomUI/mso:customUI"])
    ids = [each.get("id") for each in ribbon.iter() if each.get("id")]
    assert len(ids) == len(set(ids))


@pytest.mark.parametrize("has_workbook", [True, False])
def test_every_button_reaches_a_python_macro(ribbon, monkeypatch, has_workbook):
    reached = []
    monkeypatch.setattr(
        macros, "run", lambda macro, name, *answers: reached.append((macro, bytes.fromhex(name).decode("utf-16-be")))
    )
    buttons = list(ribbon.iter("{*}button"))
    for button in buttons:
        AddIn(Application("Book1" if has_workbook else None)).click(button.get("onAction"), button.get("tag"))
    expected = [each.get("tag") for each in buttons if has_workbook or each.get("onAction") == "FL_OnAnyBook"]
    assert reached == [(tag, "Book1") for tag in expected]
    assert {each.get("tag") for each in buttons} == set(macros.MACROS)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ('FL_Cells(Range("B2"))', 0.00004),
        ('UBound(FL_Cells(Range("A:C")), 1) & "x" & UBound(FL_Cells(Range("A:C")), 2)', "3x2"),
        ('IsError(FL_Cells(Range("A1:A2,B1:B2")))', True),
        ('FL_Cells("text")', "text"),
        ("IsMissing(FL_Cells())", True),
    ],
)
def test_reading_a_range(modules, expression, expected):
    excel = ExcelApplication()
    excel.add_workbook()
    excel.add_module(body(modules["FaclocCells"]), name="FaclocCells")
    cells = 'Range("B2").Value = 0.00004\nRange("B2").NumberFormat = "$0.00"\nRange("B3").Value = 1'
    excel.add_module(f"Function Probe()\n{cells}\nProbe = {expression}\nEnd Function", name="Driver")
    assert excel.run("Probe") == expected


def test_every_function_has_the_wizard_guard_first_and_its_help_registered(modules):
    for function in FUNCTIONS:
        assert re.search(rf"Function {function.name}\(.*\)\n *If FL_Excuse\(\) <> ", modules["FaclocFunctions"])
        assert f'MacroOptions Macro:="{function.name}"' in modules["FaclocHelp"]
    assert max(len(line) for name in OURS for line in modules[name].splitlines()) < 1024


def test_no_workbook_has_a_say_in_how_python_starts(modules, addin):
    code = "\n".join(line for line in modules[bridge.NAME].splitlines() if not line.strip().startswith("'"))
    assert not re.search(
        r'ActiveWorkbook\.(Full)?Name|ADD_WORKBOOK|"\.py"|source = "(sheet|directory)"|"cmd\.exe', code
    )
    assert len(re.findall(r" -B -P -c |' -P", code)) == 3
    assert " -B -c " not in code
    assert "ActiveWorkbook" not in modules["FaclocFunctions"]
    with ExcelFile(addin) as book:
        standard = [each.name for each in book.vba_project().modules if each.kind.name == "standard"]
    callable_from_cells = re.findall(r"^(?:Public )?Function (\w+)", "".join(map(modules.get, standard)), re.M)
    helpers = {"FL_Cells", "FL_Excuse", "FL_Facts", "FL_Steps"}
    assert set(callable_from_cells) == {*helpers, *(function.name for function in FUNCTIONS)}


def test_an_xlwings_that_cannot_be_made_safe_is_refused():
    with pytest.raises(InputError, match=r"cannot be built safely with xlwings 9\.0"):
        bridge.hardened("Sub Rewritten()\nEnd Sub", "9.0")
