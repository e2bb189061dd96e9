"""A page's looks, as steps for the add-in's FaclocDress.bas."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from xl_facloc.books.live.setbacks import Task
from xl_facloc.books.live.steps import Field, colour
from xl_facloc.books.placing.change import Change
from xl_facloc.report.pages.page import ROW_HEIGHT, Block, Box, Page
from xl_facloc.sheets.cells.ranges import quoted

_MOST_AREAS = 200
"""In one step, so that it fits in one call."""
_MOST_FROZEN = 5

_Setting = tuple[Box, tuple[Field, ...]]
"""Some cells, and the fields of the step for them."""


def page_tasks(change: Change) -> Iterator[Task]:
    """All but the charts. Links come before styles, since a link brings a font of its own."""
    page, name = change.page, change.page.name
    yield from _grouped("clear the earlier formats", "plain", name, ((box, ()) for box in change.cleared))
    links = ((box, (f"{quoted(target)}!A1",)) for box, target in page.links.items())
    yield from _grouped("make the links", "link", name, links)
    yield from block_tasks(name, page.blocks)
    yield from width_tasks(name, page.widths)
    yield from _grouped("merge cells", "merge", name, ((box, ()) for box in page.merged), most=1)
    yield from _height_tasks(page, change.cleared if change.is_whole else ())
    if page.tab:
        yield f"colour the tab of {name}", ("tab", name, colour(page.tab))
    if change.is_new:
        frozen = page.table_box.top + 1 if page.table and page.table_box.top < _MOST_FROZEN else 0
        yield f"set the gridlines and frozen rows of {name}", ("view", name, bool(page.table), frozen)


def block_tasks(sheet: str, blocks: Sequence[Block]) -> Iterator[Task]:
    formats: list[_Setting] = []
    styles: list[_Setting] = []
    for block in blocks:
        left = block.left
        for style, run in groupby(block.styles if block.rows else ()):
            box = Box(block.top, left, len(block.rows), len(list(run)))
            left += box.width
            font = style.bold, style.size, colour(style.colour)
            formats.append((box, (style.format,)))
            styles.append((box, (*font, colour(style.fill), style.align, style.wrap, style.indent)))
    yield from _grouped("set a number format", "format", sheet, formats)
    yield from _grouped("set the fonts and colours", "style", sheet, styles)


def width_tasks(sheet: str, widths: Sequence[float]) -> Iterator[Task]:
    columns = ((Box(0, column), (round(width, 1),)) for column, width in enumerate(widths) if width)
    return _grouped("set the widths of the columns", "width", sheet, columns)


def _height_tasks(page: Page, cleared: Sequence[Box]) -> Iterator[Task]:
    """A table may have a million rows with long text, so Excel fits those."""
    purpose, table = "set the heights of the rows", page.table_box
    body = range(table.top + 1, table.top + table.height) if page.table else range(0)
    maps = [placed.box for placed in page.charts if placed.chart.paper]  # they do not shrink to fit their rows
    yield from _grouped(purpose, "height", page.name, ((box, (ROW_HEIGHT,)) for box in (*cleared, *maps)))
    own = ((Box(row, 0), (round(height, 1),)) for row, height in page.heights.items() if row not in body)
    yield from _grouped(purpose, "height", page.name, own)
    if any(row in body for row in page.heights):
        yield from _grouped(purpose, "fit", page.name, [(Box(body.start, table.left, len(body)), ())])


def _grouped(
    purpose: str, verb: str, sheet: str, settings: Iterable[_Setting], most: int = _MOST_AREAS
) -> Iterator[Task]:
    """One step for all the cells that get the same."""
    areas = defaultdict(list)
    for box, fields in settings:
        areas[fields].append(box.address)
    for fields, places in areas.items():
        for k in range(0, len(places), most):
            yield f"{purpose} on {sheet}", (verb, sheet, ",".join(places[k : k + most]), *fields)
