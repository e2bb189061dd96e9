"""Adding sheets of input to a file."""

import re
from xml.sax.saxutils import escape

from xl_facloc.books.additions import Addition, grid_of, mark_of, marks
from xl_facloc.books.ooxml.graft import Graft
from xl_facloc.books.ooxml.settings import apply_edits
from xl_facloc.books.ooxml.worksheet import reference
from xl_facloc.books.package import Package
from xl_facloc.report.pages.page import Box


def add(graft: Graft, addition: Addition) -> None:
    package = graft.package
    for index, sheet in enumerate(package.sheets()):
        if sheet.name in addition.renamed:
            sheet.element.set("name", addition.renamed[sheet.name])
        if sheet.name in (*addition.renamed, *(page.name for page in addition.pages)):
            for name in package.defined_names():
                if name.get("localSheetId") == str(index) and marks([name.get("name", "")]):
                    name.getparent().remove(name)  # type: ignore[union-attr]
    is_replacing = {sheet.name for sheet in package.sheets()} & {page.name for page in addition.pages}
    for page in addition.pages:
        graft.define(mark_of(grid_of(page)), reference(page.name, Box(0, 0)), graft.write(page)).set("hidden", "1")
    if addition.settings:
        apply_edits(graft, addition.settings)
    if is_replacing:
        graft.recalculate_on_opening()
    graft.activate(addition.pages[0].name)


def can_be_renamed(package: Package, sheet: str) -> bool:
    """Only if no formula, name, chart or pivot table speaks of it. Text that merely looks like one counts too."""
    if re.search("[\"']", sheet):
        return False
    name = re.escape(escape(sheet).encode())
    mention = re.compile(rb"""%s(?:['"!:]|&apos;|&quot;)""" % name, re.IGNORECASE)
    named = (each.text or "" for each in package.defined_names() if not marks([each.get("name", "")]))
    parts = (part for part in package if part.endswith(".xml") and part != package.workbook and "/" in part)
    has_macros = bool(package.related(package.workbook, "vbaProject"))
    return not (
        has_macros
        or any(mention.search(escape(text).encode()) for text in named)
        or any(
            mention.search(package.read(part))
            for part in parts
            if not part.endswith("/styles.xml") and "/tables/" not in part
        )
    )


def can_be_replaced(package: Package, sheet: str) -> bool:
    """Only if no comment, chart or table would go with it."""
    part = next(each.part for each in package.sheets() if each.name == sheet)
    return all(relation.kind == "printerSettings" for relation in package.relations(part))
