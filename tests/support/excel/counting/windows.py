"""Each property that is read or set, each method and each step through a collection is one COM call."""

import inspect
from types import SimpleNamespace

from tests.support.excel.counting import model

_METHODS = {"Activate", "AutoFit", "Axes", "ChartObjects", "Clear", "Invoke", "Merge", "Move", "SeriesCollection"}
"""Besides those that the model spells out. Naming a method costs nothing; calling it does."""


def connect(sheets):
    """xlwings' app and book for a workbook with these sheets, and the list that gets an entry for each call."""
    calls = []

    def wrapped(value):
        return Dispatch(value) if isinstance(value, model.Thing) or inspect.ismethod(value) else value

    def bare(value):
        return value._inner if isinstance(value, Dispatch) else value

    class Dispatch:
        def __init__(self, inner):
            vars(self)["_inner"] = inner

        def __getattr__(self, name):
            found = getattr(self._inner, name)
            if not (inspect.ismethod(found) or name in _METHODS or name in ("_oleobj_", "GetIDsOfNames")):
                calls.append(name)
            return wrapped(found)

        def __setattr__(self, name, value):
            calls.append(name)
            setattr(self._inner, name, bare(value))

        def __call__(self, *arguments, **options):
            calls.append("a method")
            return wrapped(self._inner(*map(bare, arguments), **{name: bare(each) for name, each in options.items()}))

        def __iter__(self):
            calls.extend(["_NewEnum", "Next"])
            for each in self._inner:
                calls.append("Next")
                yield wrapped(each)

    processes = SimpleNamespace(GetWindowThreadProcessId=lambda window: (1, 1))
    errors = SimpleNamespace(com_error=KeyError, TimeType=SimpleNamespace)
    engine = model.engine("_xlwindows.py", win32process=processes, pywintypes=errors)
    engine.COMRetryMethodWrapper, engine.is_hwnd_xl_app = (lambda method: method), (lambda window: True)
    excel = Dispatch(model.Application(sheets))
    return engine.App(xl=excel), engine.Book(xl=excel.ActiveWorkbook), calls
