"""Runs the VBA of the ribbon, the formulas' guard and the self-test in pyOpenVBA's interpreter, as either system would.

xlwings' own VBA is left out: where it would start a Python, this runs the same command in the present one.
"""

import re
from types import SimpleNamespace

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._preprocess import strip_directives
from pyopenvba.interpreter._values import EMPTY, NOTHING, VBAInt, error
from xlwings import constants

from tests.support import ROOT

MANUAL, AUTOMATIC = constants.Calculation.xlCalculationManual, constants.Calculation.xlCalculationAutomatic
_BRIDGE = """
Public Sub RunPython(command)
    Application.StartPython command
End Sub
Public Sub CleanUp()
    Application.ShowLog
End Sub
"""
_CLICK = "Sub Click{0}(tag)\nDim control As New IRibbonControl\ncontrol.Tag = tag\n{0} control\nEnd Sub\n"
_ASKING = """
Function InputBox(prompt, title, default)
    InputBox = Application.Ask(default)
End Function
Function GetSetting(program, section, key, default)
    GetSetting = Application.Remembered
End Function
Sub SaveSetting(program, section, key, value)
    Application.Remembered = value
End Sub
"""
_USER32 = """
Function FindWindowExA(within, after, kind, title)
    FindWindowExA = Application.NextWindow(after, kind)
End Function
Function IsWindowVisible(handle)
    IsWindowVisible = Application.WindowAt(handle).Visible
End Function
Function GetWindowThreadProcessId(handle, ByRef process)
    process = Application.WindowAt(handle).Process
End Function
Function GetCurrentProcessId()
    GetCurrentProcessId = 1
End Function
"""


class Thing(VBAObject):
    """An object for VBA whose members are its attributes. Any other is an error that VBA can trap, as in Excel."""

    def __init__(self, **members):
        vars(self).update(members)

    def _spelt(self, name):
        if (found := next((each for each in dir(self) if each.lower() == name.lower()), None)) is None:
            raise error(438, f"There is no {name}")
        return found

    def vba_get(self, name, args=(), named=None):
        found = getattr(self, self._spelt(name))
        found = found(*args) if callable(found) else found
        return EMPTY if found is None else VBAInt(found, "Long") if type(found) is int else found

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        setattr(self, self._spelt(name), value)


class Application(Thing):
    """A German Excel."""

    Calculation, EnableEvents, ScreenUpdating, StatusBar = AUTOMATIC, True, True, False
    EnableCancelKey = constants.EnableCancelKey.xlInterrupt
    Version, Build, OperatingSystem = "16.0", 19029, "Windows (64-bit) NT 10.00"
    ThisWorkbook = Caller = ActiveCell = NOTHING
    Remembered = ""
    is_volatile, logs_shown, windows = None, 0, ()

    def __init__(self, workbook="Book1", **members):
        super().__init__(ActiveWorkbook=Thing(Name=workbook) if workbook else NOTHING, **members)
        self.Workbooks = Thing(Add=lambda: setattr(self, "ActiveWorkbook", Thing(Name="Book1")))

    def International(self, index):
        kinds = constants.ApplicationInternational
        marks = {kinds.xlDecimalSeparator: ",", kinds.xlThousandsSeparator: ".", kinds.xlListSeparator: ";"}
        return (marks | {kinds.xlCountryCode: 49, kinds.xlCountrySetting: 49})[index]

    def Volatile(self, on):
        self.is_volatile = on

    # The rest stands for xlwings' VBA, and for Windows.

    def StartPython(self, command):
        exec(command, {})

    def Ask(self, default):
        return "http://127.0.0.1:5000"

    def ShowLog(self):
        self.logs_shown += 1

    def NextWindow(self, after, kind):
        return next((k for k, each in enumerate(self.windows, 1) if k > after and each.Kind == kind), 0)

    def WindowAt(self, handle):
        return self.windows[handle - 1]


class AddIn:
    def __init__(self, application, mac=False):
        self.application, self._excel = application, ExcelApplication()
        self._excel.interpreter.host.application = application
        self._excel.add_module("Public Tag As String", name="IRibbonControl", kind="class")
        self._excel.add_module(_BRIDGE, name="XlwingsBridge", kind="class")
        self._excel.add_module(_USER32 + _CLICK.format("FL_OnThisBook") + _CLICK.format("FL_OnAnyBook"), name="Driver")
        self._excel.add_module(_ASKING, name="Asking")
        for name in "FaclocRibbon", "FaclocCells", "FaclocSelfTest":
            source = (ROOT / "udfs" / "vba" / f"{name}.bas").read_text(encoding="ascii")
            source = strip_directives(source, constants={"Mac": int(mac)}).replace("LongPtr", "Long")
            self._excel.add_module(re.sub(r"(?m)^Private Declare .*", "", source), name=name)

    def run(self, macro, *arguments):
        return self._excel.interpreter.run(macro, arguments)

    def click(self, callback, tag):
        self.run(f"Click{callback}", tag)


class Keyboard:
    """Stands for Windows' user32."""

    def __init__(self, in_front):
        self.in_front, self.held = in_front, set()

    def GetAsyncKeyState(self, key):
        return -32768 if key in self.held else 0

    def GetForegroundWindow(self):
        return SimpleNamespace(process=self.in_front)

    def GetWindowThreadProcessId(self, window, process):
        process.contents.value = window.process
