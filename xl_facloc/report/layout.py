"""Lays a report out on sheets."""

import math
from dataclasses import replace

from xl_facloc.report.content import Chart, Report, Table
from xl_facloc.report.page import HEADING, ROW_HEIGHT, WIDEST, Block, Box, Page, column_width
from xl_facloc.report.summary import summary_page

SUMMARY = "Summary"
PREFIX = "Result - "
CHART_DATA = PREFIX + "Chart data"
SHEET_ROWS = 1_048_576


def lay_out(report: Report) -> list[Page]:
    pages: list[Page] = []
    for table in report.tables.values():
        parts = math.ceil(len(table.rows) / (SHEET_ROWS - 1)) or 1
        for part in range(parts):
            rows = table.rows[part * (SHEET_ROWS - 1) : (part + 1) * (SHEET_ROWS - 1)]
            pages.append(table_page(replace(table, name=table.name + f" {part + 1}" * bool(part), rows=rows)))
        if parts > 1:
            note = f"{table.name} has {len(table.rows):,} rows, too many for a sheet. It continues to {pages[-1].name}."
            report = replace(report, notes=[note, *report.notes])
    data, boxes = _chart_data(report.charts)
    return [summary_page(SUMMARY, report, boxes), *pages, *([data] if report.charts else [])]


def table_page(table: Table) -> Page:
    page = Page(PREFIX + table.name, content=table)
    page.table = "Result_" + "_".join(table.name.replace("-", " ").split())
    page.widths = [column_width(table, header) for header in table.columns]
    long = [k for k, width in enumerate(page.widths) if width == WIDEST]
    page.add_table(table, wrapped=long)
    for r, row in enumerate(table.rows if long else (), 1):
        if (lines := math.ceil(max(len(str(row[k])) for k in long) / WIDEST)) > 1:
            page.heights[r] = ROW_HEIGHT * min(lines, 8)
    page.heights[0] = ROW_HEIGHT * (2 if any(len(header) > 16 for header in table.columns) else 1) + 5
    return page


def emptied_page(name: str, table: str | None, columns: tuple[str, ...]) -> Page:
    """What is left of a result sheet that is no longer needed: out of sight, but references to it still hold."""
    page = replace(table_page(Table("", columns, [])), name=name, table=table) if table else Page(name)
    return replace(page, hidden=True)


def _chart_data(charts: list[Chart]) -> tuple[Page, list[Box]]:
    """Each chart has a block of its own, as a live workbook can only chart one unbroken range."""
    page, boxes, top = Page(CHART_DATA), [], 0
    for chart in charts:
        page.blocks.append(Block(top, 0, [[chart.title]], [HEADING]))
        page.add_table(chart.data, top + 1)
        boxes.append(Box(top + 1, 0, len(chart.data.rows) + 1, len(chart.data.columns)))
        top += len(chart.data.rows) + 3
    page.widths = [28, *[16] * (max((box.width for box in boxes), default=1) - 1)]
    return page, boxes
