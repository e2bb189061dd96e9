"""Runs xlwings' own Windows code for formulas on any system, with pywin32 replaced by mocks."""

import contextlib
import ctypes
import datetime
import importlib
import sys
from types import SimpleNamespace
from unittest import mock

import xlwings as xw

MISSING = -2147352572
"""How an omitted argument arrives."""
NA, SPILL = -2146826246, -2146826243

_PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32gui win32process win32timezone win32event win32com win32com.client"
)


@contextlib.contextmanager
def xlwings_udfs():
    """Gives the module xlwings.udfs, with xlwings' decorators live."""
    if sys.platform == "win32":
        yield importlib.import_module("xlwings.udfs")
        return
    mocks = {name: mock.MagicMock() for name in _PYWIN32.split()}
    mocks["pywintypes"].configure_mock(TimeType=datetime.datetime, com_error=OSError)
    mocks["pythoncom"].__file__ = ""
    for name in "CDispatch", "CoClassBaseClass", "DispatchBaseClass":
        setattr(mocks["win32com.client"], name, type(name, (), {}))
    mocks["xlwings.com_server"] = SimpleNamespace(loop=None)
    sys.modules.update(mocks)
    with mock.patch.multiple(ctypes, create=True, oledll=mock.DEFAULT, windll=mock.DEFAULT, PyDLL=mock.DEFAULT):
        engine, udfs = (importlib.import_module(f"xlwings.{name}") for name in ("_xlwindows", "udfs"))
    active = xw.Engine(impl=engine.engine)
    with (
        mock.patch.multiple(xw, func=udfs.xlfunc, arg=udfs.xlarg),
        mock.patch.multiple(xw.engines, active=active, engines_by_name={"excel": active}),
    ):
        yield udfs
    for name in mocks:
        del sys.modules[name]
