"""Adds result pages to a workbook at the level of its zip, so that nothing of the user's is read and written again.

Loading and saving with a spreadsheet library would lose cached values, pivot tables, slicers and much else.
"""

import io
import re
from contextlib import suppress
from dataclasses import replace

from xl_facloc.books.formats.xlsx import UNCALCULATED
from xl_facloc.books.ooxml import worksheet
from xl_facloc.books.ooxml.change import change_sheet, change_table
from xl_facloc.books.ooxml.drawing import redraw
from xl_facloc.books.ooxml.existing import existing_sheets
from xl_facloc.books.ooxml.styles import Styles
from xl_facloc.books.package import MAIN, OFFICE, PART_TYPE, Element, Package, SheetEntry, child, ordered_child
from xl_facloc.books.placing.arrange import Headlines, arranged, headlines
from xl_facloc.books.placing.change import Change
from xl_facloc.books.placing.existing import MARK, is_ours_to_point
from xl_facloc.report.content import Report
from xl_facloc.report.pages.page import Box, Page
from xl_facloc.sheets.cells.ranges import quoted

_WORKBOOK_ORDER = (
    "fileVersion fileSharing workbookPr AlternateContent revisionPtr workbookProtection bookViews sheets "
    "functionGroups externalReferences definedNames calcPr"
).split()
_HEAD = 20_000
"""The bytes at the start of a sheet, among which its views are."""


def _headlines_of(file: bytes) -> Headlines:
    with suppress(Exception):  # it may be anything at all, or nothing
        return headlines(existing_sheets(Package(io.BytesIO(file))))
    return {}


class Graft:
    def __init__(self, package: Package) -> None:
        self.package, self.workbook = package, package.edit(package.workbook)
        if not package.related(package.workbook, "styles"):
            part = package.unused("xl/styles{}.xml")
            package.put(part, f'<styleSheet xmlns="{MAIN}"/>'.encode(), PART_TYPE + "spreadsheetml.styles+xml")
            package.relate(package.workbook, "styles", part)
        self.styles = Styles(package.edit(package.related(package.workbook, "styles")[0]))
        self.tables = [
            package.view(part) for sheet in package.sheets() for part in package.related(sheet.part, "table")
        ]
        self._last_table = max((int(table.get("id", 0)) for table in self.tables), default=0)
        if not len(views := self._section("bookViews")):
            child(views, "workbookView")

    def add_results(self, report: Report, replaced: bytes = b"") -> list[str]:
        """Gives what the user should know of what became of their work, and of their other results.

        `replaced` is the file that this workbook will be saved over.
        """
        package, existing = self.package, existing_sheets(self.package)
        defined = {each.get("name", "").casefold(): each.text or "" for each in package.defined_names()}
        in_use = {*defined, *(table.get("displayName", "") for table in self.tables)}
        arrangement = arranged(report, existing, in_use, _headlines_of(replaced))
        sources = [sheet.source for sheet in existing]
        for change in (*arrangement.changes, *arrangement.copies):
            page = change.page
            self._add(change) if change.is_new else self._change(change)
            for name, box in page.names.items():
                if name.casefold() not in defined or is_ours_to_point(defined[name.casefold()], sources):
                    self.define(name, worksheet.reference(page.name, box))
        self.activate(str(arrangement.front))
        if any(source.is_result for source in sources):
            self.recalculate_on_opening()
        return arrangement.notes

    def _add(self, change: Change) -> None:
        page = change.page
        index = self.write(replace(page, hidden=not change.visible))
        self.define(MARK, worksheet.reference(page.name, Box(0, 0)), index).set("hidden", "1")
        if page.table:
            self.define("_xlnm.Print_Titles", f"{quoted(page.name)}!$1:$1", index)
        if page.printed:
            self.define("_xlnm.Print_Area", worksheet.reference(page.name, page.printed), index)

    def _change(self, change: Change) -> None:
        package, page = self.package, change.page
        index, sheet = next((k, each) for k, each in enumerate(package.sheets()) if each.name == page.name)
        root = package.edit(sheet.part)
        change_sheet(root, change, self.styles)
        if change.visible is not None:
            sheet.element.set("state", "visible" if change.visible else "hidden")
        if not change.is_whole:
            return
        self.define(MARK, worksheet.reference(page.name, page.corner), index)
        if drawing := redraw(package, sheet.part, [chart.key for chart in change.charts], page.charts):
            worksheet.section(root, "drawing").set(f"{{{OFFICE}}}id", drawing)
        else:
            root.remove(worksheet.section(root, "drawing"))
        if change.table and change.table.name:
            parts = package.related(sheet.part, "table")
            own = next(part for part in parts if package.view(part).get("displayName") == change.table.name)
            change_table(package.edit(own), change)
        elif page.table:
            tables = worksheet.section(root, "tableParts")
            child(tables, "tablePart").set(f"{{{OFFICE}}}id", self._new_table(sheet, page))
            tables.set("count", str(len(tables)))

    def write(self, page: Page) -> int:
        """Replaces the sheet of the page's name, or adds one, and gives its position."""
        package = self.package
        sheet = next((each for each in package.sheets() if each.name == page.name), None) or self._new_sheet(page.name)
        sheet.element.set("state", "hidden" if page.hidden else "visible")
        package.unrelate(sheet.part)
        drawing = redraw(package, sheet.part, (), page.charts)
        table = self._new_table(sheet, page) if page.table else None
        package.put(sheet.part, worksheet.worksheet(page, self.styles, drawing, table))
        return [each.name for each in package.sheets()].index(page.name)

    def _new_table(self, sheet: SheetEntry, page: Page) -> str:
        self._last_table += 1
        part = self.package.unused("xl/tables/table{}.xml")
        self.package.put(part, worksheet.table_part(page, self._last_table), PART_TYPE + "spreadsheetml.table+xml")
        return self.package.relate(sheet.part, "table", part)

    def _new_sheet(self, name: str) -> SheetEntry:
        package, sheets = self.package, self._section("sheets")
        part = package.unused("xl/worksheets/sheet{}.xml")
        package.put(part, b"", PART_TYPE + "spreadsheetml.worksheet+xml")
        number = max((int(each.get("sheetId", 0)) for each in sheets), default=0) + 1
        element = child(sheets, "sheet", name=name, sheetId=str(number))
        element.set(f"{{{OFFICE}}}id", package.relate(package.workbook, "worksheet", part))
        return SheetEntry(name, part, element)

    def _section(self, name: str) -> Element:
        return ordered_child(self.workbook, name, _WORKBOOK_ORDER)

    def define(self, name: str, formula: str, sheet: int | None = None) -> Element:
        names, scope = self._section("definedNames"), None if sheet is None else str(sheet)
        for each in names:
            if each.get("name", "").casefold() == name.casefold() and each.get("localSheetId") == scope:
                each.text = formula
                return each
        element = child(names, "definedName", name=name, **{} if scope is None else {"localSheetId": scope})
        element.text = formula
        return element

    def activate(self, name: str) -> None:
        """Opens the workbook on this sheet alone. With two selected, Excel would apply the user's next edit to both."""
        package = self.package
        for index, sheet in enumerate(package.sheets()):
            data = before = package.read(sheet.part) if sheet.part in package else b""
            if match := re.search(rb"""<(?:\w+:)?sheetView\b[^>]*?(\stabSelected=["']\w+["'])""", data[:_HEAD]):
                is_off = b"0" in match[1] or b"false" in match[1]
                data = data if is_off and sheet.name != name else data[: match.start(1)] + data[match.end(1) :]
            if sheet.name == name:
                self._section("bookViews")[0].set("activeTab", str(index))
                data = re.sub(rb"<(?:\w+:)?sheetView\b", rb'\g<0> tabSelected="1"', data, count=1)
            if data != before:
                package.put(sheet.part, data)

    def recalculate_on_opening(self) -> None:
        """The user's formulas may point at the results. The order of calculation is dropped for Excel to rebuild."""
        settings = self._section("calcPr")
        if settings.get("calcId") == UNCALCULATED[0] and settings.get("fullCalcOnLoad") != UNCALCULATED[1]:
            settings.set("calcId", "0")  # or the two together would say that its formulas were never calculated
        settings.set("fullCalcOnLoad", "1")
        for relation in self.package.relations(self.package.workbook):
            if relation.kind == "calcChain":
                self.package.unrelate(self.package.workbook, relation.id)
