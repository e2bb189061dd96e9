"""Which sheets are the product's, and where a report's pages go. A file and a live workbook follow the same rules."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count

from xl_facloc.report.content import Table
from xl_facloc.report.layout import CHART_DATA, PREFIX, SUMMARY, emptied_page, table_page
from xl_facloc.report.page import Page

MARK = "xl_facloc_result"
"""The name that each result sheet defines for itself. It survives saving in any spreadsheet program."""
CHART_NAME = "xl_facloc chart "


@dataclass(frozen=True)
class Existing:
    """A sheet that the workbook has already."""

    name: str
    marked: bool
    table: str | None = None
    columns: tuple[str, ...] = ()

    @property
    def ours(self) -> bool:
        """A result sheet that the user has renamed or copied, which adds "(2)", is theirs to keep."""
        return self.marked and (self.name == SUMMARY or self.name.startswith(PREFIX)) and not self.name.endswith(")")


def summary_of(existing: list[Existing]) -> str:
    """The name of our Summary, or an empty one."""
    return next((sheet.name for sheet in existing if sheet.ours and SUMMARY in sheet.name), "")


def placed(
    pages: list[Page], existing: list[Existing], names_in_use: set[str], referred_to: Callable[[Existing], bool]
) -> tuple[list[Page], str]:
    """The pages under names that take nothing from the user, and the name of the sheet of chart data.

    An earlier result's other sheets are emptied and hidden, never removed, and a table that a formula might point at
    keeps its columns. `names_in_use` are the workbook's tables and defined names.
    """
    ours = {sheet.name: sheet for sheet in existing if sheet.ours}
    theirs = {sheet.name.casefold() for sheet in existing if not sheet.ours}
    taken = {name.casefold() for name in names_in_use}
    result, data_sheet = [], CHART_DATA
    for page in pages:
        stem = PREFIX + SUMMARY if page.name == SUMMARY else page.name
        options = [page.name, stem, *(f"{stem[:24]} new {n or ''}".strip() for n in (0, *range(2, len(existing) + 2)))]
        name = next((each for each in options if each in ours), None)
        name = name or next(each for each in options if each.casefold() not in theirs)
        data_sheet = name if page.name == CHART_DATA else data_sheet
        before = ours.pop(name, None)
        page = replace(page, name=name)
        if page.table and before and before.table:
            page = table_page(_in_former_order(page.content, before.columns)) if referred_to(before) else page
            page = replace(page, name=name, table=before.table)
        elif page.table:
            numbered = (page.table + (f"_{n}" if n > 1 else "") for n in count(1))
            page.table = next(each for each in numbered if each.casefold() not in taken)
        result.append(page)
    return result + [emptied_page(sheet.name, sheet.table, sheet.columns) for sheet in ours.values()], data_sheet


def _in_former_order(table: Table, former: tuple[str, ...]) -> Table:
    """Each earlier column keeps its place, blank if need be, so that no reference comes to mean another figure."""
    own = {column.casefold(): k for k, column in enumerate(table.columns)}
    order = [own.pop(column.casefold(), None) for column in former] + list(own.values())
    columns = tuple(former[place] if k is None else table.columns[k] for place, k in enumerate(order))
    rows = [tuple(None if k is None else row[k] for k in order) for row in table.rows]
    return table if columns == table.columns else replace(table, columns=columns, rows=rows)


def is_ours_to_point(formula: str) -> bool:
    """Whether a defined name that has one of our names is ours: it is broken, or points at a Summary's headline."""
    return "#REF!" in formula or re.search(r"!\$(A\$[123]|[A-F]\$5)$", formula) is not None
