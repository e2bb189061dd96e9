"""Lays the tables of a report, and the data of its charts, out on sheets."""

import math
from collections.abc import Iterable
from dataclasses import replace

from xl_facloc.report.content import Chart, Table
from xl_facloc.report.pages.page import HEADING, ROW_HEIGHT, WIDEST, Block, Box, Page, column_width, lines_of

SUMMARY = "Summary"
PREFIX = "Result - "
CHART_DATA = PREFIX + "Chart data"
SHEET_ROWS = 1_048_576
_FIRST_PAGE = Box(0, 0, 40, 5)
"""All that is printed of the charts' data, since a map's would be a hundred pages."""


def sheet_tables(tables: Iterable[Table]) -> tuple[list[Table], list[str]]:
    """One for each sheet, and a note for each that is too long for one."""
    found: list[Table] = []
    notes, most = [], SHEET_ROWS - 1
    for table in tables:
        parts = math.ceil(len(table.rows) / most) or 1
        for part in range(parts):
            rows = table.rows[part * most : (part + 1) * most]
            found.append(replace(table, name=f"{table.name} {part + 1}" if part else table.name, rows=rows))
        if parts > 1:
            too_many = f"{table.name} has {len(table.rows):,} rows, too many for a sheet."
            notes.append(f"{too_many} It continues to {PREFIX}{found[-1].name}.")
    return found, notes


def table_name(title: str) -> str:
    return "Result_" + "_".join(title.replace("-", " ").split())


def table_page(table: Table) -> Page:
    page = Page(PREFIX + table.name, table=table_name(table.name), content=table)
    page.widths = [column_width(table, header) for header in table.columns]
    long = [k for k, width in enumerate(page.widths) if width == WIDEST]
    page.add_table(table, wrapped=long)
    for r, row in enumerate(table.rows if long else (), 1):
        if (lines := lines_of(table, max(len(str(row[k])) for k in long) / WIDEST)) > 1:
            page.heights[r] = ROW_HEIGHT * lines
    page.heights[0] = ROW_HEIGHT * (2 if any(len(header) > 16 for header in table.columns) else 1) + 5
    return page


def chart_data(charts: list[Chart]) -> tuple[Page, list[Box]]:
    """Each chart has a block of its own. A map's or a frontier's comes last, as it may have thousands of rows."""
    page, boxes, top = Page(CHART_DATA, printed=_FIRST_PAGE), {}, 0
    for chart in sorted(charts, key=lambda chart: any(each.rows for each in chart.series)):
        page.blocks.append(Block(top, 0, [[chart.title]], [HEADING]))
        page.add_table(chart.data, top + 1)
        boxes[chart] = Box(top + 1, 0, len(chart.data.rows) + 1, len(chart.data.columns))
        top += len(chart.data.rows) + 3
    page.widths = [28, *[16] * (max((box.width for box in boxes.values()), default=1) - 1)]
    return page, [boxes[chart] for chart in charts]
