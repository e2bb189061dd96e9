"""The cells of a worksheet that is there already, changed in place."""

from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy

from lxml import etree
from openpyxl.formula.translate import Translator, TranslatorError

from xl_facloc.books.package import Element, child
from xl_facloc.report.pages.page import Box
from xl_facloc.sheets.cells.grid import column_number, letters

_DIGITS = "0123456789"


def column_of(cell: Element) -> int:
    return column_number(cell.get("r", "A").rstrip(_DIGITS))


class Cells:
    def __init__(self, data: Element) -> None:
        """A row or a cell may leave out its address, and then follows the one before. Here each is given one."""
        self.data = data
        self.rows: dict[int, Element] = {}
        r = 0
        for row in data.iterchildren("{*}row"):
            row.set("r", str(r := int(row.get("r", r + 1))))
            row.attrib.pop("spans", "")
            self.rows[r - 1] = row
        for cell in data.xpath("*/*[local-name() = 'c' and not(@r)]"):
            before = cell.getprevious()
            cell.set("r", f"{letters(0 if before is None else column_of(before) + 1)}{cell.getparent().get('r')}")

    def unshare(self) -> None:
        """A file stores a formula once for a range. Each cell gets its own, so that any can be cleared or moved."""
        masters: dict[str | None, Translator] = {}
        shared = [(each, each.getparent()) for each in self.data.iter("{*}f") if each.get("t") == "shared"]
        for formula, cell in sorted(shared, key=lambda pair: not pair[0].text):
            assert cell is not None
            if formula.text:
                masters[formula.get("si")] = Translator("=" + formula.text, cell.get("r", ""))
            elif master := masters.get(formula.get("si")):
                formula.text = master.translate_formula(cell.get("r"))[1:]
            for name in "t", "si", "ref":
                formula.attrib.pop(name, "")

    def within(self, box: Box) -> Iterator[tuple[int, Element]]:
        for r in self._rows_of(box):
            yield r, self.rows[r]

    def _rows_of(self, box: Box) -> Iterable[int]:
        return [r for r in range(box.top, box.top + box.height) if r in self.rows]

    def clear(self, box: Box) -> None:
        for _, row in self.within(box):
            cells = row.findall("{*}c")
            if (
                len(cells) == len(row) > 0
                and box.left <= column_of(cells[0])
                and column_of(cells[-1]) <= box.corners[3]
            ):
                del row[:]
                continue
            for cell in cells:
                if box.holds(box.top, column_of(cell)):
                    row.remove(cell)

    def get(self, r: int, c: int) -> Element | None:
        cells = self.rows[r].iterchildren("{*}c") if r in self.rows else ()
        address = f"{letters(c)}{r + 1}"
        return next((cell for cell in cells if cell.get("r") == address), None)

    def row(self, r: int) -> Element:
        if r not in self.rows:
            self.rows[r] = child(self.data, "row", r=str(r + 1))
        return self.rows[r]

    def put(self, r: int, cells: Sequence[Element]) -> None:
        """In place of any that have their addresses. They come in order."""
        row = self.row(r)
        if len(row):
            by_column = {column_of(cell): cell for cell in (*row.iterchildren("{*}c"), *cells)}
            cells = [by_column[c] for c in sorted(by_column)]
        row[:] = cells

    def sort(self) -> None:
        if list(self.rows) != sorted(self.rows):
            self.data[:] = [self.rows[r] for r in sorted(self.rows)]


def pasted(cell: Element, r: int, translate: bool = True) -> Element:
    """A copy for another row. A formula's references move with it, and its stored value is no longer true."""
    new, address = deepcopy(cell), f"{letters(column_of(cell))}{r + 1}"
    if (formula := new.find("{*}f")) is not None:
        if formula.text and translate:
            try:
                formula.text = Translator("=" + formula.text, cell.get("r", "")).translate_formula(address)[1:]
            except TranslatorError:
                formula.text = "#REF!"  # it would point above the first row
        if formula.get("ref"):
            formula.set("ref", address)
        etree.strip_elements(new, "{*}v")
        new.attrib.pop("t", "")
    new.set("r", address)
    return new
