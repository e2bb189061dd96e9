"""Making a change to a sheet that a file has already. All that the change does not mention stays as it is."""

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import replace

from xl_facloc.books.ooxml import worksheet
from xl_facloc.books.ooxml.cells import Cells, pasted
from xl_facloc.books.ooxml.styles import Styles
from xl_facloc.books.ooxml.worksheet import address, box_of, section, unescaped, writable
from xl_facloc.books.package import MAIN, Element, child, parse
from xl_facloc.books.placing.change import Change
from xl_facloc.report.pages.page import Box, Page


def change_sheet(root: Element, change: Change, styles: Styles) -> None:
    page = change.page
    _change_cells(Cells(section(root, "sheetData")), change, styles)
    merges = [{"ref": address(box)} for box in page.merged]
    _replace(root, "mergeCells", "mergeCell", [*change.cleared, *(block.box for block in page.blocks)], merges)
    _replace(root, "hyperlinks", "hyperlink", change.cleared, worksheet.links(page))
    if (merged := root.find("{*}mergeCells")) is not None:
        merged.set("count", str(len(merged)))
    if (extent := root.find("{*}dimension")) is not None:
        reached = box_of(extent.get("ref")).around(_table_area(change) if page.table else page.extent)
        extent.set("ref", address(reached))
    if page.tab:
        _colour_tab(section(root, "sheetPr"), page.tab)
    if change.is_whole:
        set_widths(root, page.widths)
        _set_printing(root, page)


def _table_area(change: Change) -> Box:
    return replace(change.table, box=change.page.table_box).area if change.table else change.page.table_box


def _change_cells(cells: Cells, change: Change, styles: Styles) -> None:
    page, table, moved = change.page, change.table, []
    cells.unshare()
    if table is not None:
        body, last = table.body, _table_area(change).corners[2]
        for k, sources in change.carried.items():
            found = (
                (r, cells.get(body.top + s, body.left + k)) for r, s in enumerate(sources, body.top) if s is not None
            )
            moved += [(r, pasted(cell, r)) for r, cell in found if cell is not None]
            cells.clear(replace(body, left=body.left + k, width=1).around(Box(last - table.has_totals, body.left + k)))
        if table.has_totals:
            was_last = table.area.corners[2]
            totals = (cells.get(was_last, body.left + k) for k in range(body.width))
            moved += [(last, pasted(cell, last, translate=False)) for cell in totals if cell is not None]
            for r in was_last, last:
                cells.clear(Box(r, body.left, 1, page.table_box.width))
    for box in change.cleared:
        cells.clear(box)
        for _, row in cells.within(box) if change.is_whole else ():
            for name in "hidden", "ht", "customHeight":  # a filter may have hidden it
                row.attrib.pop(name, "")
    for new in parse(f'<sheetData xmlns="{MAIN}">{"".join(worksheet.rows(page, styles))}</sheetData>'.encode()):
        cells.put(r := int(new.get("r", 0)) - 1, list(new))
        cells.row(r).attrib.update(dict(new.attrib))
    for r, cell in moved:
        cells.put(r, [cell])
    cells.sort()


def _replace(root: Element, name: str, tag: str, cleared: list[Box], new: Iterable[dict[str, str]]) -> None:
    """In a list of things with ranges."""
    listing = section(root, name)
    for each in listing.findall("{*}" + tag):
        if any(box_of(each.get("ref")).overlaps(box) for box in cleared):
            listing.remove(each)
    for attributes in new:
        child(listing, tag, **attributes)
    if not len(listing):
        root.remove(listing)


def _colour_tab(properties: Element, colour: str) -> None:
    for old in properties.findall("{*}tabColor"):
        properties.remove(old)
    properties.insert(0, child(properties, "tabColor", rgb="FF" + colour))


def set_widths(root: Element, widths: list[float]) -> None:
    for number, width in ((k, width) for k, width in enumerate(widths, 1) if width):
        columns = section(root, "cols")
        found = next((each for each in columns if int(each.get("min", 0)) <= number <= int(each.get("max", 0))), None)
        if found is None:
            found = child(columns, "col", min=str(number), max=str(number))
        for first, last in (int(found.get("min", 0)), number - 1), (number + 1, int(found.get("max", 0))):
            if first <= last:  # the others of its run
                columns.append(rest := deepcopy(found))
                rest.attrib.update({"min": str(first), "max": str(last)})
        found.attrib.update({"min": str(number), "max": str(number), "width": f"{width:.1f}", "customWidth": "1"})
        columns[:] = sorted(columns, key=lambda each: int(each.get("min", 0)))


def _set_printing(root: Element, page: Page) -> None:
    """And keeps Excel from flagging the names that look like numbers."""
    if not page.table:
        root.remove(section(root, "rowBreaks"))
    if page.breaks:
        breaks = section(root, "rowBreaks")
        breaks.attrib.update(dict.fromkeys(("count", "manualBreakCount"), str(len(page.breaks))))
        for row in page.breaks:
            child(breaks, "brk", id=str(row), max="16383", man="1")
    ignored = section(root, "ignoredErrors")
    if len(ignored) == 0 or (len(ignored) == 1 and set(ignored[0].keys()) == {"sqref", "numberStoredAsText"}):
        del ignored[:]
        child(ignored, "ignoredError", sqref=address(page.extent), numberStoredAsText="1")


def change_table(root: Element, change: Change) -> None:
    """Its columns keep their IDs, which a slicer relies on. A filter or a sort was of other rows, and is dropped."""
    page = change.page
    root.set("ref", address(_table_area(change)))
    for name in "headerRowCount", "insertRow":
        root.attrib.pop(name, "")
    for sort in root.findall("{*}sortState"):
        root.remove(sort)
    for buttons in root.findall("{*}autoFilter"):
        buttons.set("ref", address(page.table_box))
        del buttons[:]
    (columns,) = root.findall("{*}tableColumns")
    former = {unescaped(each.get("name", "")): each for each in columns}
    fresh, listing = max((int(each.get("id", 0)) for each in columns), default=0) + 1, []
    for k, name in enumerate(page.content.columns):
        listing.append(
            former[name] if name in former else child(columns, "tableColumn", id=str(fresh + k), name=writable(name))
        )
        for formula in listing[-1].findall("{*}calculatedColumnFormula") if k not in change.carried else ():
            listing[-1].remove(formula)
    columns[:] = listing
    columns.set("count", str(len(listing)))
