"""What the objects that VBA works on have in common."""

import inspect

from pyopenvba.interpreter._inventory import members_of
from pyopenvba.interpreter._objects import VBAObject
from pyopenvba.interpreter._values import EMPTY, VBAInt, error

_OFFICES = {
    "FillFormat": {"forecolor", "visible"},
    "LineFormat": {"forecolor", "visible", "weight"},
    "ColorFormat": {"rgb"},
}
"""Classes of Office's own, which the inventory of Excel's type library lacks."""
_UNLISTED = {"DataLabel": {"font"}}
"""Members that Microsoft's reference has, and the inventory lacks."""


def refusal(words):
    return error(1004, words)


def _as_text(value):
    """VBA's text is UTF-16, in which two halves make one character."""
    return value.encode("utf-16", "surrogatepass").decode("utf-16") if isinstance(value, str) else value


class Part(VBAObject):
    """Its attributes are its members. Each must be one that Excel's type library gives the class of this name."""

    refuses = staticmethod(lambda part, member, value: False)

    def vba_get(self, name, args=(), named=None):
        if name.islower():  # as the interpreter has it for a global, such as ActiveSheet
            name = next(each for each in dir(self) if each.lower() == name)
        self._check(name, args)
        found = self._get(name)
        if inspect.ismethod(found):
            found = found(*map(_as_text, args), **(named or {}))
        else:
            assert not args
        return EMPTY if found is None else VBAInt(found, "Long") if type(found) is int else found

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        self._check(name, value)
        self._set(name, _as_text(value))

    def vba_value(self):
        """Excel's own properties are handed an object as it is, so that a series can keep its range."""
        return self

    def _get(self, name):
        return getattr(self, name)

    def _set(self, name, value):
        assert hasattr(type(self), name), f"{self.vba_type_name}.{name} is not in this stand-in"
        setattr(self, name, value)

    def _check(self, name, value):
        kind = self.vba_type_name
        is_member = name.lower() in (_OFFICES.get(kind) or members_of(kind, "excel"))
        assert is_member or name.lower() in _UNLISTED.get(kind, ()), f"Excel's {kind} has no {name}"
        if Part.refuses(self, name, value):
            raise refusal(f"Die {name}-Eigenschaft kann nicht festgelegt werden.")


class Listing(Part):
    vba_type_name = "Names"

    def __init__(self, members):
        self._members = members

    Count = property(lambda self: len(self._members))

    def vba_iterate(self):
        return iter(self._members)
