"""What a file's sheets hold already, for placing results among it."""

import re
from collections.abc import Iterator
from functools import cache, cached_property, partial
from itertools import chain

from xl_facloc.books.formats.xlsx import FORMULA, Xlsx
from xl_facloc.books.ooxml.worksheet import box_of, unescaped
from xl_facloc.books.package import OFFICE, Element, Package, SheetEntry
from xl_facloc.books.placing.existing import MARK, Existing, FoundChart, FoundTable, Objects
from xl_facloc.report.pages.page import Box
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.cells.grid import Grid, Source

_ARRAY = re.compile(rb"""<(?:\w+:)?f\s(?=[^>]*\bt=["'](?:array|dataTable))[^>]*?\bref=["']([A-Z\d:]+)""")
_RULE = re.compile(rb"conditionalFormatting|dataValidation")


def marks(package: Package) -> dict[str, str]:
    """The result sheets, with what the mark of each refers to."""
    found = {each.get("localSheetId"): each.text or "" for each in package.defined_names() if each.get("name") == MARK}
    return {sheet.name: found[str(k)] for k, sheet in enumerate(package.sheets()) if str(k) in found}


def existing_sheets(package: Package) -> list[Existing]:
    survey = _Survey(package)
    return [survey.existing(sheet) for sheet in package.sheets()]


def chart_frames(package: Package, drawing: str, root: Element) -> Iterator[tuple[Element, str, str]]:
    """Each chart of a drawing: its frame, its relation's ID, and its part."""
    targets = {each.id: each.target for each in package.relations(drawing) if each.kind == "chart"}
    for frame in list(root.iter("{*}graphicFrame")):
        for chart in frame.iter("{*}chart"):
            if targets.get(identity := chart.get(f"{{{OFFICE}}}id", ""), "") in package:
                yield frame, identity, targets[identity]


class _Survey:
    def __init__(self, package: Package) -> None:
        self.package, self.marks = package, marks(package)

    @cached_property
    def book(self) -> Xlsx:
        return Xlsx(self.package.original())

    def existing(self, sheet: SheetEntry) -> Existing:
        def load() -> Grid:
            return self.book.grid(sheet.name)

        def formulas() -> dict[tuple[int, int], str]:
            return self.book.formulas(sheet.name)

        source = Source(sheet.name, load, formulas=cache(formulas), is_result=sheet.name in self.marks)
        return Existing(source, partial(self._objects, sheet), cache(partial(self._charts, sheet)))

    def _objects(self, sheet: SheetEntry) -> Objects:
        package, xml = self.package, self.package.read(sheet.part)

        def boxes(kind: str, tag: str) -> list[Box]:
            found = (each for part in package.related(sheet.part, kind) for each in package.view(part).iter(tag))
            return [box_of(each.get("ref")) for each in found]

        tables = [_table(package.view(part)) for part in package.related(sheet.part, "table")]
        arrays = [box for each in _ARRAY.findall(xml) if (box := box_of(each.decode())).height * box.width > 1]
        is_plain = len(package.relations(sheet.part)) == 1 and not (FORMULA.search(xml) or _RULE.search(xml))
        words = [sheet.name, *(str(table.name) for table in tables)]
        return Objects(
            corner=Box(*box_of(self.marks.get(sheet.name)).corners[:2]),
            tables=tables,
            immovable=[*boxes("pivotTable", "{*}location"), *arrays],
            comments=boxes("comments", "{*}comment"),
            is_pointed_at=not is_plain or any(word.encode() in text for text in self._formulas for word in words),
        )

    @cached_property
    def _formulas(self) -> list[bytes]:
        """Whatever might refer to a result: names, and parts with formulas, charts or pivot tables."""
        package = self.package
        own = {
            part
            for sheet in package.sheets()
            if sheet.name in self.marks
            for part in (sheet.part, *package.related(sheet.part, "table"))
        }
        parts = (part for part in package if part.endswith(".xml") and part != package.workbook)
        texts = ((part, package.read(part)) for part in parts if not re.search("docProps|sharedStrings", part))
        names = [each for each in package.defined_names() if each.get("name") not in (MARK, "_xlnm.Print_Titles")]
        theirs = (text for part, text in texts if part not in own or FORMULA.search(text))
        return list(chain(theirs, ((each.text or "").encode() for each in names)))

    def _charts(self, sheet: SheetEntry) -> list[FoundChart]:
        package, found = self.package, []
        for drawing in package.related(sheet.part, "drawing"):
            for frame, _, part in chart_frames(package, drawing, package.view(drawing)):
                references = (ranges.parsed(each.text or "") for each in package.view(part).iter("{*}f"))
                reads = frozenset(each[0].casefold() for each in references if each and each[0])
                name = next((each.get("name", "") for each in frame.iter("{*}cNvPr")), "")
                found.append(FoundChart(name, part, reads))
        return found


def _table(root: Element) -> FoundTable:
    """A header row that is switched off is the row above."""
    top, left, bottom, right = box_of(root.get("ref")).corners
    has_totals = root.get("totalsRowCount", "0") != "0"
    top -= root.get("headerRowCount") == "0" and top > 0
    columns = tuple(unescaped(each.get("name", "")) for each in root.iter("{*}tableColumn"))
    return FoundTable(
        root.get("displayName"), Box.between((top, left, bottom - has_totals, right)), columns, has_totals
    )
