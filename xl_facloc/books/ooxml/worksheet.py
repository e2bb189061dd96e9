"""A page as worksheet XML. It is written as text, which is several times faster than through cell objects."""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.sax.saxutils import escape, quoteattr

from xl_facloc.books.ooxml.styles import Styles
from xl_facloc.books.package import MAIN, OFFICE, Element, ordered_child
from xl_facloc.report.pages.page import ROW_HEIGHT, Box, Page
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.cells.grid import letters
from xl_facloc.sheets.cells.ranges import quoted

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_OPENING = f'{DECLARATION}<worksheet xmlns="{MAIN}" xmlns:r="{OFFICE}"><sheetPr>'
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_ORDER = (
    "sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetCalcPr sheetProtection protectedRanges scenarios "
    "autoFilter sortState dataConsolidate customSheetViews mergeCells phoneticPr conditionalFormatting dataValidations "
    "hyperlinks printOptions pageMargins pageSetup headerFooter rowBreaks colBreaks customProperties cellWatches "
    "ignoredErrors smartTags drawing legacyDrawing legacyDrawingHF drawingHF picture oleObjects controls "
    "AlternateContent webPublishItems tableParts"
).split()


def writable(text: str) -> str:
    """Text with the characters that XML cannot hold in the format's own escape."""
    return _UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)


def section(worksheet: Element, name: str) -> Element:
    return ordered_child(worksheet, name, _ORDER)


def box_of(reference: str | None) -> Box:
    """A1, for anything but a plain range."""
    parsed = ranges.parsed(reference or "")
    return Box.between(parsed[1]) if parsed else Box(0, 0)


def address(box: Box, fixed: bool = False) -> str:
    sign = "$" if fixed else ""
    first = f"{sign}{letters(box.left)}{sign}{box.top + 1}"
    last = f"{sign}{letters(box.left + box.width - 1)}{sign}{box.top + box.height}"
    return first if first == last else f"{first}:{last}"


def reference(sheet: str, box: Box) -> str:
    return f"{quoted(sheet)}!{address(box, fixed=True)}"


def links(page: Page) -> list[dict[str, str]]:
    return [{"ref": address(box), "location": f"{quoted(sheet)}!A1"} for box, sheet in page.links.items()]


def worksheet(page: Page, styles: Styles, drawing: str | None, table: str | None) -> bytes:
    """`drawing` and `table` are relation IDs. A page with a coloured tab is a result, and is fitted for printing."""
    ours = page.tab is not None
    frozen = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>' if page.table else ""
    lines = "" if page.table or not ours else ' showGridLines="0"'
    widths = "".join(
        f'<col min="{k}" max="{k}" width="{width:.1f}" customWidth="1"/>'
        for k, width in enumerate(page.widths, 1)
        if width
    )
    linked = "".join(f'<hyperlink ref="{each["ref"]}" location={quoteattr(each["location"])}/>' for each in links(page))
    merges = "".join(f'<mergeCell ref="{address(box)}"/>' for box in page.merged)
    breaks = "".join(f'<brk id="{row}" max="16383" man="1"/>' for row in page.breaks)
    boxes = [block.box for block in page.blocks] or [Box(0, 0)]
    extent = Box(0, 0, max(box.top + box.height for box in boxes), max(box.left + box.width for box in boxes) or 1)
    count, ignored = len(page.breaks), f'<ignoredError sqref="{address(extent)}" numberStoredAsText="1"/>'
    wide = sum(page.widths) > 100 and not (ours and page.merged)
    parts = [
        _OPENING,
        f'<tabColor rgb="FF{page.tab}"/><pageSetUpPr fitToPage="1"/>' if ours else "",
        f'</sheetPr><dimension ref="{address(extent)}"/>',
        f'<sheetViews><sheetView{lines} workbookViewId="0">{frozen}</sheetView></sheetViews>',
        f'<sheetFormatPr defaultRowHeight="{ROW_HEIGHT}" customHeight="1"/>',
        f"<cols>{widths}</cols>" if widths else "",
        "<sheetData>",
        *rows(page, styles),
        "</sheetData>",
        f'<mergeCells count="{len(page.merged)}">{merges}</mergeCells>' if merges else "",
        f"<hyperlinks>{linked}</hyperlinks>" if linked else "",
        '<pageMargins left="0.5" right="0.5" top="0.7" bottom="0.7" header="0.3" footer="0.3"/>',
        f'<pageSetup fitToHeight="0" orientation="{"landscape" if wide else "portrait"}"/>',
        "<headerFooter><oddHeader>&amp;L&amp;A</oddHeader><oddFooter>&amp;R&amp;P / &amp;N</oddFooter></headerFooter>",
        f'<rowBreaks count="{count}" manualBreakCount="{count}">{breaks}</rowBreaks>' if breaks else "",
        f"<ignoredErrors>{ignored}</ignoredErrors>" if ours else "",
        f'<drawing r:id="{drawing}"/>' if drawing else "",
        f'<tableParts count="1"><tablePart r:id="{table}"/></tableParts>' if table else "",
        "</worksheet>",
    ]
    return "".join(parts).encode()


def rows(page: Page, styles: Styles) -> Iterator[str]:
    cells: dict[int, list[str]] = defaultdict(list, {row: [] for row in page.heights})
    for block in sorted(page.blocks, key=lambda block: block.left):
        columns = [(letters(block.left + k), styles.index(style), style) for k, style in enumerate(block.styles)]
        for r, row in enumerate(block.rows, block.top + 1):
            written = cells[r - 1]
            for value, (column, index, style) in zip(row, columns, strict=True):
                if isinstance(value, str):
                    index = index if value[:1].isalpha() else styles.index(style, literal=True)
                    text = f'<is><t xml:space="preserve">{escape(writable(value))}</t></is>'
                    written.append(f'<c r="{column}{r}" s="{index}" t="inlineStr">{text}</c>')
                elif value is not None:
                    written.append(f'<c r="{column}{r}" s="{index}"><v>{value!r}</v></c>')
                elif style.fill is not None:
                    written.append(f'<c r="{column}{r}" s="{index}"/>')
    for number in sorted(cells):
        height = f' ht="{page.heights[number]:.1f}" customHeight="1"' if number in page.heights else ""
        yield f'<row r="{number + 1}"{height}>{"".join(cells[number])}</row>'


def table_part(page: Page, number: int) -> bytes:
    columns = "".join(
        f'<tableColumn id="{k}" name={quoteattr(writable(name))}/>' for k, name in enumerate(page.content.columns, 1)
    )
    extent = address(page.table_box)
    return (
        f'{DECLARATION}<table xmlns="{MAIN}" id="{number}" name="{page.table}" displayName="{page.table}" '
        f'ref="{extent}" totalsRowShown="0"><autoFilter ref="{extent}"/>'
        f'<tableColumns count="{len(page.content.columns)}">{columns}</tableColumns>'
        '<tableStyleInfo name="TableStyleLight1" showFirstColumn="0" showLastColumn="0" showRowStripes="1" '
        'showColumnStripes="0"/></table>'
    ).encode()
