"""Making Set up's edits in a file: only these cells change, and the rest is as it was."""

import math

from xl_facloc.books.ooxml.cells import Cells
from xl_facloc.books.ooxml.change import set_widths
from xl_facloc.books.ooxml.graft import Graft
from xl_facloc.books.ooxml.worksheet import address, box_of, reference, rows, section, writable
from xl_facloc.books.package import MAIN, Element, child, parse
from xl_facloc.books.settings_form import WIDTHS, DropDown, Edits
from xl_facloc.books.settings_marks import marks_page, widened
from xl_facloc.report.pages.page import ROW_HEIGHT, Block, Box, Page
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.markings import Marking


def apply_edits(graft: Graft, edits: Edits) -> None:
    package = graft.package
    if edits.is_new:
        graft.write(Page(edits.sheet, widths=list(WIDTHS)))
    if edits.choices.blocks:
        graft.write(edits.choices)
    for marking in edits.markings:
        _mark(graft, marking)
    entry = next(each for each in package.sheets() if each.name == edits.sheet)
    entry.element.set("state", "visible")
    graft.activate(edits.sheet)
    root = package.edit(entry.part)
    cells = Cells(section(root, "sheetData"))
    for block in edits.cells:
        _put(graft, cells, block)
    cells.sort()
    for each in edits.drop_downs:
        _validate(root, each, edits.choices.name)
    for stale in root.findall("{*}dimension"):
        root.remove(stale)


def _mark(graft: Graft, marking: Marking) -> None:
    package, page = graft.package, marks_page(marking)
    part = next(each.part for each in package.sheets() if each.name == page.name)
    root = package.edit(part)
    cells = Cells(section(root, "sheetData"))
    for block in page.blocks:
        cells.clear(block.box)
    for row in parse(f'<sheetData xmlns="{MAIN}">{"".join(rows(page, graft.styles))}</sheetData>'.encode()):
        cells.put(int(row.get("r", 0)) - 1, list(row))
    set_widths(root, page.widths)
    for extent in root.findall("{*}dimension"):
        extent.set("ref", address(box_of(extent.get("ref")).around(page.extent)))
    _widen(root.findall("{*}autoFilter"), marking)
    for table in map(package.edit, package.related(part, "table")):
        if table.get("tableType", "worksheet") == "worksheet" and widened(marking, box_of(table.get("ref"))):
            _widen([table, *table.findall("{*}autoFilter")], marking)
            (columns,) = table.findall("{*}tableColumns")
            for number, role in enumerate(marking.added, max(int(each.get("id", 0)) for each in columns) + 1):
                child(columns, "tableColumn", id=str(number), name=role.name)
            columns.set("count", str(len(columns)))


def _widen(elements: list[Element], marking: Marking) -> None:
    for each in elements:
        if box := widened(marking, box_of(each.get("ref"))):
            each.set("ref", address(box))


def _put(graft: Graft, cells: Cells, block: Block) -> None:
    row, text, style = cells.row(block.top), block.rows[0][0], block.styles[0]
    cells.put(block.top, [cell := child(row, "c", r=address(block.box), s=str(graft.styles.index(style)))])
    if text is not None:
        cell.set("t", "inlineStr")
        child(child(cell, "is"), "t").text = writable(str(text))
    if style.wrap and (lines := math.ceil(len(str(text or "")) / (0.8 * WIDTHS[-1]))) > 1:
        row.attrib.update({"ht": str(ROW_HEIGHT * lines), "customHeight": "1"})


def _validate(root: Element, drop_down: DropDown, choices_sheet: str) -> None:
    """A cell can have one rule only. One that the user gave a whole range stays."""
    box, rules = Box(drop_down.row, drop_down.column), section(root, "dataValidations")
    for rule in rules.findall("{*}dataValidation"):
        covered = filter(None, map(ranges.parsed, rule.get("sqref", "").split()))
        if rule.get("sqref") == address(box):
            rules.remove(rule)
        elif any(ranges.overlap(corners, (box.top, box.left) * 2) for _, corners in covered):
            return
    rule = child(rules, "dataValidation", type="list", allowBlank="1", sqref=address(box))
    inline = writable(f'"{",".join(drop_down.choices)}"')
    child(rule, "formula1").text = reference(choices_sheet, drop_down.source) if drop_down.source else inline
    rules.set("count", str(len(rules)))
