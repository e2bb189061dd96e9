"""Which charts are ours, and which sheet of data each reads. A chart that stays keeps its data."""

import re
from collections.abc import Iterable

from xl_facloc.books.placing.existing import Existing, FoundChart
from xl_facloc.report.pages.layout import CHART_DATA

CHART_NAME = "xl_facloc chart "
_DATA_SHEET = re.compile(rf"{CHART_DATA}(?: (\d+)| new(?: \d+)?)?", re.I)


def data_sheet(number: int) -> str:
    return f"{CHART_DATA} {number}" if number > 1 else CHART_DATA


def is_data_sheet(name: str) -> bool:
    return _DATA_SHEET.fullmatch(name) is not None


def chart_name(number: int, sheet: str) -> str:
    """It tells the sheet of data too, which saves asking Excel."""
    match = _DATA_SHEET.fullmatch(sheet)
    return f"{CHART_NAME}{number}" + (f" on {match[1]}" if match and match[1] else "")


def read_by(name: str) -> frozenset[str]:
    """The reverse of `chart_name`."""
    match = re.match(rf"{CHART_NAME}\d+(?: on (\d+))?", name)
    return frozenset([data_sheet(int(match[1] or 1)).casefold()] if match else [])


def our_charts(sheet: Existing) -> list[FoundChart]:
    """Some programs do not keep a chart's name. On a result sheet it is then known by its data."""
    return [
        chart
        for chart in sheet.charts()
        if chart.name.startswith(CHART_NAME) or (sheet.source.is_result and any(map(is_data_sheet, chart.reads)))
    ]


def data_in_use(sheets: Iterable[Existing]) -> set[str]:
    """The sheets, in lower case, that our charts on these sheets read."""
    return {name for sheet in sheets for chart in our_charts(sheet) for name in chart.reads}
