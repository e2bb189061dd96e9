"""Adds our cell formats to a workbook's styles, after its own and without repeating any."""

from lxml import etree

from xl_facloc.books.package import Element, child, parse
from xl_facloc.report.pages.page import Style

_ORDER = ("numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs")
_BUILT_IN = {"General": 0, "0": 1, "0.00": 2, "#,##0": 3, "#,##0.00": 4, "0%": 9, "0.00%": 10, "0.00E+00": 11}
_LAST_BUILT_IN = 163
"""Excel keeps the numbers up to this one for formats of its own."""
_DEFAULTS = {
    "fonts": ['<font><sz val="11"/><name val="Calibri"/></font>'],
    "fills": ['<fill><patternFill patternType="none"/></fill>', '<fill><patternFill patternType="gray125"/></fill>'],
    "borders": ["<border/>"],
    "cellStyleXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'],
    "cellXfs": ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'],
}
"""Excel gives the first of each list to every plain cell, and keeps two fills for itself. Some programs write none."""


class Styles:
    def __init__(self, root: Element) -> None:
        self._root = root
        self._known: dict[tuple[Style, bool], int] = {}
        self._members: dict[str, dict[object, int]] = {}

    def index(self, style: Style, literal: bool = False) -> int:
        """The style's number. `literal` marks text that Excel must not reinterpret when the cell is edited."""
        if not self._known:
            self._add_defaults()
        if (style, literal) not in self._known:
            self._known[style, literal] = self._added(style, literal)
        return self._known[style, literal]

    def _add_defaults(self) -> None:
        for name, defaults in _DEFAULTS.items():
            members = self._list(name)
            for missing in defaults[len(members.findall("*")) :]:
                members.extend(parse(f'<list xmlns="{etree.QName(members).namespace or ""}">{missing}</list>'.encode()))
                members.set("count", str(len(members.findall("*"))))

    def _added(self, style: Style, literal: bool) -> int:
        font = child(self._list("fonts"), "font")
        if style.bold:
            child(font, "b")
        child(font, "sz", val=str(style.size))
        child(font, "color", rgb="FF" + style.colour)
        child(font, "name", val="Calibri")
        child(font, "family", val="2")
        ids = {"numFmtId": self._format(style.format), "fontId": self._kept(font), "fillId": 0, "borderId": 0}
        if style.fill is not None:
            fill = child(self._list("fills"), "fill")
            child(child(fill, "patternFill", patternType="solid"), "fgColor", rgb="FF" + style.fill)
            ids["fillId"] = self._kept(fill)
        flags = ["applyNumberFormat", "applyFont", "applyFill", "applyAlignment"]
        if literal:
            flags.append("quotePrefix")
        attributes = {name: str(value) for name, value in ids.items()} | dict.fromkeys(flags, "1")
        cell = child(self._list("cellXfs"), "xf", **attributes)
        wrap, indent = str(int(style.wrap)), str(style.indent)
        child(cell, "alignment", horizontal=style.align, vertical="center", wrapText=wrap, indent=indent)
        return self._kept(cell)

    def _format(self, code: str) -> int:
        if code in _BUILT_IN:
            return _BUILT_IN[code]
        formats = self._list("numFmts")
        for each in formats.findall("{*}numFmt"):
            if each.get("formatCode") == code:
                return int(each.get("numFmtId", 0))
        number = max([_LAST_BUILT_IN, *(int(each.get("numFmtId", 0)) for each in self._root.iter("{*}numFmt"))]) + 1
        child(formats, "numFmt", numFmtId=str(number), formatCode=code)
        formats.set("count", str(len(formats)))
        return number

    def _list(self, name: str) -> Element:
        found = self._root.find("{*}" + name)
        if found is None:
            found = child(self._root, name)
            earlier = _ORDER[: _ORDER.index(name)]
            self._root.insert(sum(self._root.find("{*}" + each) is not None for each in earlier), found)
        return found

    def _kept(self, new: Element) -> int:
        """The position of the element just appended, or of an equal one that was there before."""
        parent = new.getparent()
        assert parent is not None
        members = list(parent.iterchildren(etree.Element))
        name = str(parent.tag)
        if name not in self._members:
            self._members[name] = {_signature(each): k for k, each in enumerate(members[:-1])}
        position = self._members[name].setdefault(_signature(new), len(members) - 1)
        if position < len(members) - 1:
            parent.remove(new)
        else:
            parent.set("count", str(len(members)))
        return position


def _signature(element: Element) -> object:
    return tuple((each.tag, tuple(sorted(each.items()))) for each in element.iter())
