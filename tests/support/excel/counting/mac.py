"""As with appscript, naming a property or an element costs nothing, and each command is one Apple event."""

from types import SimpleNamespace
from unittest.mock import MagicMock

from tests.support.excel.counting import model

_NAMES = {
    "sheets": "Worksheets",
    "named_items": "Names",
    "range_object": "Range",
    "first_row_index": "Row",
    "first_column_index": "Column",
    "entry_index": "Index",
    "references": "RefersTo",
    "left_position": "Left",
    "worksheet": "Worksheets",
    "named_item": "Names",
    "list_object": "ListObjects",
    "chart_object": "ChartObjects",
    "series": "SeriesCollection",
    "total": "ShowTotals",
    "row": "Rows",
    "column": "Columns",
}


def _member(thing, name):
    if isinstance(thing, model.Items) and name == "name":
        return [each.Name for each in thing] or "missing_value"
    return getattr(thing, _in_the_model(name))


def _in_the_model(name):
    return _NAMES.get(name) or name.title().replace("_", "")


class _Keyword(str):
    AS_name = property(str)


class _Keywords:
    def __getattr__(self, name):
        return _Keyword(name)


class Reference:
    """It is followed only when a command is sent, so one by name goes stale as it would in Excel."""

    def __init__(self, calls, root, path=()):
        self._calls, self._root, self._path = calls, root, path

    def __getattr__(self, name):
        return Reference(self._calls, self._root, (*self._path, name))

    def __getitem__(self, key):
        return Reference(self._calls, self._root, (*self._path, [key]))

    def _found(self, path=None):
        match list(self._path if path is None else path):
            case [*sheet, "cells", [address]]:
                return self._found(sheet).Range(address)
            case [*sheet, "rows", [row], "columns", [column]]:
                return self._found(sheet).Cells(row, column)
            case [*owner, [key]]:
                return self._found(owner)(key)
            case [*owner, name]:
                return _member(self._found(owner), name)
        return self._root

    def _to(self, thing):
        return Reference(self._calls, thing)

    def __call__(self, *arguments, **options):
        *path, command = self._path
        if command == "ID":  # no command, but a way of naming an element
            return self._to(model.Thing())
        self._calls.append(command)
        follow = getattr(Reference, f"_{command}_command", None)
        return True if follow is None else follow(self, path, *arguments, **options)

    def _get_command(self, path):
        found = self._found(path)
        if path[-1] in ("calculation", "visible"):
            return (
                "calculation_automatic" if path[-1] == "calculation" else "sheet_visible" if found else "sheet_hidden"
            )
        return [*map(self._to, found)] if isinstance(found, model.Items) else found

    def _set_command(self, path, value):
        setattr(self._found(path[:-1]), _in_the_model(path[-1]), value)

    def _count_command(self, path, each):
        return _member(self._found(path), each).Count

    def _exists_command(self, path):
        try:
            return bool(self._found(path))
        except KeyError:
            return False

    def _properties_command(self, path):
        return SimpleNamespace(get=lambda name: _member(self._found(path), name))

    def _get_address_command(self, path):
        return self._found(path).Address

    def _make_command(self, path, new, at, with_properties=None):
        items, given = _member(self._found(path), new), with_properties or {}
        if new == "list_object":
            return self._to(items.Add(given["range_object"]._found()))
        return self._to(items.Add(given["name"], given["references"]) if new == "named_item" else items.Add())

    def _resize_command(self, path, range):
        self._found(path).Resize(range._found())

    def _delete_command(self, path):
        self._found(path).Delete()

    def _set_source_data_command(self, path, source, plot_by):
        self._found(path).SetSourceData(source._found(), plot_by)

    def _get_axis_command(self, path, **which):
        return SimpleNamespace(AS_aemreference=SimpleNamespace(_key=1))

    def _run_VB_macro_command(self, path, macro, **arguments):
        return self._root.Run(macro, *arguments.values())


def connect(sheets):
    """xlwings' app and book for a workbook with these sheets, and the list that gets an entry for each event."""
    calls = []
    errors = SimpleNamespace(CommandError=KeyError, Reference=Reference)
    engine = model.engine("_xlmac.py", **{"appscript": MagicMock(k=_Keywords()), "appscript.reference": errors})
    engine.App.pid = 1
    engine.App.activate = lambda app, steal_focus: calls.extend(["frontmost"] * 2)
    app = engine.App(xl=Reference(calls, model.Application(sheets)))
    return app, engine.Book(app, "plan.xlsx"), calls
