"""A sheet as it should look, in terms that both a file and a live workbook can follow."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from itertools import groupby

from xl_facloc.report.content import BY_ROW, NAVY, Chart, Table, Value, number_format
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.cells.grid import Corners

ROW_HEIGHT = 15
WIDEST = 70
"""A column with longer text wraps it."""
_MOST_LINES, _MOST_LINES_OF_PROSE = 8, 27
"""A long list is cut off by its row. A sentence gets as tall a row as Excel has, which is 409 points."""
LONGEST_TEXT = 32_000
"""A cell holds 32,767 characters."""


@dataclass(frozen=True)
class Style:
    bold: bool = False
    size: int = 11
    colour: str = "222222"
    fill: str | None = None
    align: str = "left"
    wrap: bool = False
    format: str = "General"
    indent: int = 0


BODY = Style()
HEADER = Style(bold=True, colour="FFFFFF", fill=NAVY, wrap=True)
HEADING = Style(bold=True, size=12, colour=NAVY)
MUTED = Style(colour="595959")
CAUTION = Style(colour="7A4100", fill="FFF3D6")


@dataclass(frozen=True)
class Box:
    """Rows and columns count from 0."""

    top: int
    left: int
    height: int = 1
    width: int = 1

    @classmethod
    def between(cls, corners: Corners) -> "Box":
        top, left, bottom, right = corners
        return cls(top, left, bottom - top + 1, right - left + 1)

    @property
    def corners(self) -> Corners:
        return self.top, self.left, self.top + self.height - 1, self.left + self.width - 1

    @property
    def address(self) -> str:
        return ranges.address(self.corners)

    def holds(self, row: int, column: int) -> bool:
        return 0 <= row - self.top < self.height and 0 <= column - self.left < self.width

    def contains(self, other: "Box") -> bool:
        return self.around(other) == self

    def overlaps(self, other: "Box") -> bool:
        return ranges.overlap(self.corners, other.corners)

    def around(self, other: "Box") -> "Box":
        return Box.between(ranges.around(self.corners, other.corners))

    def moved(self, down: int, across: int) -> "Box":
        return replace(self, top=self.top + down, left=self.left + across)

    def without(self, columns: Collection[int]) -> list["Box"]:
        runs = groupby(range(self.left, self.left + self.width), lambda column: column in columns)
        staying = [list(run) for is_out, run in runs if not is_out]
        return [replace(self, left=run[0], width=len(run)) for run in staying]


@dataclass(frozen=True, eq=False)
class Block:
    top: int
    left: int
    rows: Sequence[Sequence[Value]]
    styles: Sequence[Style]
    """One for each column."""

    @property
    def box(self) -> Box:
        return Box(self.top, self.left, len(self.rows), len(self.styles))

    def without(self, columns: Collection[int]) -> list["Block"]:
        spans = [slice(box.left - self.left, box.left - self.left + box.width) for box in self.box.without(columns)]
        return [Block(self.top, self.left + s.start, [row[s] for row in self.rows], self.styles[s]) for s in spans]


@dataclass(frozen=True, eq=False)
class PlacedChart:
    chart: Chart
    box: Box
    data: Box
    """Its data with their headers, on the page of chart data."""
    sheet: str = ""
    """That page's name."""
    name: str = ""


@dataclass(eq=False)
class Page:
    name: str
    blocks: list[Block] = field(default_factory=list)
    widths: list[float] = field(default_factory=list)
    """From column A. A width of 0 leaves its column as it is."""
    heights: dict[int, float] = field(default_factory=dict)
    merged: list[Box] = field(default_factory=list)
    breaks: list[int] = field(default_factory=list)
    """The rows that start a printed page."""
    charts: list[PlacedChart] = field(default_factory=list)
    names: dict[str, Box] = field(default_factory=dict)
    table: str | None = None
    """The name of the Excel table that starts at its corner, if there is one."""
    content: Table = field(default_factory=lambda: Table("", (), []))
    """That table."""
    hidden: bool = False
    links: dict[Box, str] = field(default_factory=dict)
    """The cells that lead to another sheet, with its name."""
    tab: str | None = None
    """The colour of the sheet's tab."""
    corner: Box = Box(0, 0)
    printed: Box | None = None
    """The print area, if it is not the whole page."""
    figures: Sequence[str] = ()
    """On a summary, the name of the figure in each cell of the headline."""

    @property
    def table_box(self) -> Box:
        """A table always has one row, if need be an empty one."""
        return replace(self.corner, height=max(len(self.content.rows), 1) + 1, width=len(self.content.columns))

    @property
    def extent(self) -> Box:
        return reduce(Box.around, [*(block.box for block in self.blocks), *self.merged], self.corner)

    def moved(self, down: int, across: int) -> "Page":
        return replace(
            self,
            corner=self.corner.moved(down, across),
            blocks=[replace(block, top=block.top + down, left=block.left + across) for block in self.blocks],
            widths=[*[0] * across, *self.widths] if self.widths else [],
            heights={row + down: height for row, height in self.heights.items()},
            merged=[box.moved(down, across) for box in self.merged],
            breaks=[row + down for row in self.breaks],
            charts=[replace(chart, box=chart.box.moved(down, across)) for chart in self.charts],
            names={name: box.moved(down, across) for name, box in self.names.items()},
            links={box.moved(down, across): sheet for box, sheet in self.links.items()},
        )

    def add_table(self, table: Table, top: int = 0, wrapped: Sequence[int] = ()) -> None:
        formats = [table.format(header) for header in table.columns]
        styles = [replace(BODY, format=each, align="left" if each == "General" else "right") for each in formats]
        for k in range(1, len(styles)):
            if styles[k].align == "left" and styles[k - 1].align == "right":
                styles[k] = replace(styles[k], indent=1)  # a gutter after a column of figures
        styles = [replace(style, wrap=k in wrapped) for k, style in enumerate(styles)]
        headers = [replace(HEADER, align=style.align, indent=style.indent) for style in styles]
        self.blocks.append(Block(top, 0, [table.columns], headers))
        rows = [tuple(map(_fitted, row)) for row in table.rows]
        if BY_ROW not in formats:
            self.blocks += [Block(top + 1, 0, rows, styles)] if rows else []
            return
        for r, row in enumerate(rows):
            own = number_format(value for value, each in zip(row, formats, strict=True) if each == BY_ROW)
            own_styles = [replace(style, format=own) if style.format == BY_ROW else style for style in styles]
            self.blocks.append(Block(top + 1 + r, 0, [row], own_styles))


def lines_of(table: Table, length: float) -> int:
    """Those that a row of a table is given, if its longest text is so many times the width of its cell."""
    return min(max(math.ceil(length), 1), _MOST_LINES_OF_PROSE if table.is_prose else _MOST_LINES)


def _fitted(value: Value) -> Value:
    return value[:LONGEST_TEXT] + " … (cut short)" if isinstance(value, str) and len(value) > LONGEST_TEXT else value


def displayed(value: Value, format: str) -> str:
    """A value much as a spreadsheet shows it in one of our formats."""
    if value is None or isinstance(value, str):
        return value or ""
    if format == BY_ROW:
        format = number_format([value])
    decimals = len(match[1]) if (match := re.search(r"\.(0+)", format)) else 0
    if format == "General":
        return f"{value:.10g}"
    return f"{value:.{decimals}%}" if "%" in format else f"{value:.2e}" if "E" in format else f"{value:,.{decimals}f}"


def column_width(table: Table, header: str) -> float:
    """Wide enough for the widest figure, for most text, and for the header on two lines beside its filter button."""
    values, format = table.column(header), table.format(header)
    numbers = [value for value in values if isinstance(value, int | float)]
    extremes = numbers if format == BY_ROW else [min(numbers), max(numbers)] if numbers else []
    texts = [value for value in values if isinstance(value, str)] + [displayed(value, format) for value in extremes]
    longest = max((len(text) + sum(c > "\u2e80" for c in text[:60]) for text in texts), default=0)
    words = max(map(len, header.split()), default=0)
    title = len(header) if len(header) <= 16 else max(words, math.ceil(len(header) / 2) + 2)
    return min(max(longest * 1.1 + 3, title + 4.5, 10), WIDEST)
