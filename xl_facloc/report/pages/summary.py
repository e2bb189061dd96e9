"""The Summary sheet: the decision, the headline figures, the charts, the main tables, the notes and the settings."""

import math
from collections.abc import Sequence
from dataclasses import replace

from xl_facloc.report.comparisons.tables import DEVIATION
from xl_facloc.report.content import NAVY, Chart, Figure, Report, Table, Value
from xl_facloc.report.courses.tables import PLANS_COMPARED
from xl_facloc.report.dea.excerpts import dea_excerpts
from xl_facloc.report.dea.scenarios import IN_BRIEF
from xl_facloc.report.pages import headline
from xl_facloc.report.pages.page import (
    BODY,
    CAUTION,
    HEADING,
    LONGEST_TEXT,
    MUTED,
    ROW_HEIGHT,
    Block,
    Box,
    Page,
    PlacedChart,
    Style,
    lines_of,
)
from xl_facloc.report.plans.business import BY_PRODUCT, LIMITED_LANES
from xl_facloc.report.profit import TOTAL_COST, bottom_line
from xl_facloc.report.sentences import assumptions
from xl_facloc.version import FINGERPRINT, FORMAT_VERSION, VERSION

COLUMNS, COLUMN_WIDTH = headline.STRIP, 20
PAGE_HEIGHT = 880
"""The points that fit on A4 and on Letter once the six columns are scaled to the width."""
MOST_ROWS = 15
_LOWEST_CURVE = 12
"""The rows to which a chart of lines may be flattened, so as to share a printed page with the map."""
LABELS_ROW, STANDING_ROW, MORE_LABELS_ROW = 3, 5, 6
"""The labels of the headline's first strip; the links to the workbook's other results; the second strip's labels."""
CLOSING = "Solving again rewrites"
"""How the last line starts, by which the end of an earlier summary is found."""
_LETTERS = 21
"""Of ordinary text, on one line of a column."""

COMPARISONS = {
    "Scenarios": ("Scenario", "Status", "Total cost", "Unmet", "Emissions", "Open sites", *IN_BRIEF),
    "Site choices": ("Site", "Times chosen", "Share"),
    "Plan changes": ("Between", "And", "Opens", "Closes", "Open sites after"),
    "Sensitivity": ("Value", "Status", "Total cost", "Unmet", "Emissions", "Open sites"),
}
"""Where a report has these, the base case's own tables are left to their sheets."""
EXCERPTS = {
    "Broken rules": ("Rule",),
    "Saving": ("Item", "Today", "Plan", "Saving", "Share saved", "Warning"),
    "Changes": ("Site", "Change", "Throughput today", "Throughput in the plan"),
    "Goals": ("Goal", "Direction", "Target", "Achieved", "Deviation", "DEA-only deviation"),
    "Costs": ("Item", "Cost", "Share"),
    "Sites": (
        "Site",
        "Near",
        "Throughput",
        "Capacity used",
        "Capacity",
        "Utilisation",
        "Fixed cost",
        "Storage cost",
        "Customers",
    ),
    "Facilities": ("Site", "Type", "Count", "Throughput", "Capacity", "Fixed cost"),
    "Plants": ("Plant", "Throughput", "Capacity used", "Capacity", "Utilisation", "Fixed cost"),
    "Unmet": ("Customer", "Product", "Quantity", "Shortage cost", "Lost sales", "Share of its demand"),
    BY_PRODUCT: ("Place", "Product", "Throughput", "Capacity", "Utilisation", "Cost"),
    LIMITED_LANES: ("From", "To", "Product", "Quantity", "Binds"),
    "Freight": ("Leg", "Mode", "Quantity", "Cost", "Emissions"),
    "Alternatives": ("Rank", "Status", "Total cost", "Above the best", "Open sites", "Facilities"),
    "Why this site": ("Site", "What if", "Status", "Extra cost", "Worth of capacity"),
    "Service": ("Figure", "Value", "Today", "Unit"),
}

OF_A_COURSE = {
    "Broken rules": EXCERPTS["Broken rules"],
    "Timeline": ("Period", "Total cost", "Opens", "Closes", "Unmet", "Open sites"),
    "Scenarios": (
        "Scenario",
        "Total cost",
        "Own best cost",
        "Own best profit",
        "Regret",
        "Own best sites",
    ),
    PLANS_COMPARED: ("Plan", "Status", "Total cost", "Worse by", "Open sites"),
    **{name: EXCERPTS[name] for name in ("Saving", "Costs", "Alternatives", "Why this site")},
    "Unmet": ("Scenario", "Period", *EXCERPTS["Unmet"]),
}
"""The first rows of Sites and the like would be those of one period or scenario alone."""

_NAMED = (*headline.OF_A_PLAN, *headline.OF_DEA)
_STATUS_COLOURS = {"optimal": "1E7B4F", "feasible": "B45F06"}


def excerpts(report: Report) -> list[Table]:
    """The start of each main table, without the columns that say nothing."""
    found = []
    is_comparison = COMPARISONS.keys() & report.tables and not report.is_one_plan
    wanted = COMPARISONS if is_comparison else OF_A_COURSE if report.span or report.is_one_plan else EXCERPTS
    for name, headers in wanted.items():
        if name in report.tables and (table := report.tables[name]).rows:
            present = [bottom_line(table) if each == TOTAL_COST else each for each in headers if each in table.columns]
            useful = [
                each
                for each in present
                if name in ("Goals", "Saving") or each in ("Regret", *IN_BRIEF) or any(table.column(each))
            ]
            title = {"Costs": "Cost split", "Sites": "Open sites", "Plants": "Open plants"}.get(name, name)
            found.append(_start_of(table, title, useful))
            found += _more_of_scenarios(table) if name == "Scenarios" else []
    scores = dea_excerpts(report, COLUMNS) if wanted is EXCERPTS else []
    return found + [_start_of(table, table.name, table.columns) for table in scores]


def _start_of(table: Table, title: str, headers: Sequence[str]) -> Table:
    more = f" (the first {MOST_ROWS} of {len(table.rows):,})" if len(table.rows) > MOST_ROWS else ""
    return replace(table.excerpt(headers[:COLUMNS], MOST_ROWS), name=title + more, is_prose=table.is_prose)


def _more_of_scenarios(table: Table) -> list[Table]:
    deviations = [each for each in table.columns if each.endswith(DEVIATION) and any(table.column(each))]
    parts = (["Scenario", *deviations[k : k + COLUMNS - 1]] for k in range(0, len(deviations), COLUMNS - 1))
    found = [_start_of(table, "Deviations by scenario", part) for part in parts]
    reasons: list[tuple[Value, ...]] = [
        (row["Scenario"], row["Reason"]) for row in table.records() if row.get("Reason")
    ]
    unproven = Table("Scenarios with no proven plan", ("Scenario", "Reason"), reasons[:MOST_ROWS])
    return [unproven, *found] if reasons else found


def summary_page(name: str, report: Report, chart_data: list[Box], earlier: Sequence[str] = ()) -> Page:
    """`earlier` are the `figures` of the page that it replaces."""
    flow = _Flow(Page(name, widths=[COLUMN_WIDTH] * COLUMNS))
    flow.paragraph(report.lead, Style(bold=True, size=15, colour=NAVY), "Summary_Decision")
    # The assumptions share the proof's cell, so that no figure moves and no formula quotes the proof without them.
    proof = "\n".join(filter(None, [*assumptions(report.assumed), report.particulars, report.proof]))
    flow.paragraph(proof, CAUTION if report.assumed else MUTED, "Summary_Proof")
    # A figure of another model points at this empty row, and never at a different figure.
    flow.page.names |= {_name(label): Box(flow.row, 0) for label in _NAMED}
    flow.skip(8)
    flow.headline(report, earlier)
    flow.charts(list(zip(report.charts, chart_data, strict=True)))
    for table in excerpts(report):
        flow.table(table)
    if report.notes:
        flow.heading("Notes", 2)
        for note in report.notes:
            flow.paragraph(note, BODY)
    if report.how_read:
        flow.heading("How the input was read", 2)
        for kind, text in report.how_read:
            flow.paragraph(f"{kind}: {text}", BODY)
    flow.pairs("Settings used", list(report.settings))
    made: list[tuple[str, Value]] = [("Made by", f"xl_facloc {VERSION}"), ("Format version", FORMAT_VERSION)]
    flow.pairs("About this result", [*made, (FINGERPRINT, report.fingerprint)])
    if report.tables:
        flow.paragraph(f"The Result sheets have every row of: {', '.join(report.tables)}.", MUTED)
    flow.paragraph(f"{CLOSING} these cells and the Result tables. What you type beside them stays.", MUTED)
    return flow.page


def _name(label: str) -> str:
    return "Summary_" + label.replace(" ", "_")


class _Flow:
    """Adds things to a page from the top down, and breaks the printed page between them rather than through them."""

    def __init__(self, page: Page) -> None:
        self.page, self.row, self._used = page, 0, 0.0

    def _keep_together(self, points: float) -> None:
        if self._used and self._used + points > PAGE_HEIGHT:
            self.page.breaks.append(self.row)
            self._used = 0

    def _advance(self, rows: int = 1, height: float = ROW_HEIGHT) -> None:
        if height != ROW_HEIGHT:
            self.page.heights[self.row] = height
        self.row += rows
        self._used += rows * height

    def skip(self, height: float = ROW_HEIGHT) -> None:
        self._advance(height=height)

    def paragraph(self, text: str, style: Style, name: str | None = None) -> None:
        per_line = COLUMNS * COLUMN_WIDTH * 11 / style.size * (1.03 if style.bold else 1.1)
        lines = sum(math.ceil(len(line) / per_line) for line in text.split("\n"))
        height = min(lines * style.size * 1.36 + (8 if style.bold else 2), 400)
        self._keep_together(height)
        self.page.blocks.append(Block(self.row, 0, [[text[:LONGEST_TEXT]]], [replace(style, wrap=True)]))
        self.page.merged.append(Box(self.row, 0, 1, COLUMNS))
        if name:
            self.page.names[name] = Box(self.row, 0)
        self._advance(height=height)

    def headline(self, report: Report, earlier: Sequence[str]) -> None:
        """A figure that no longer applies keeps its label, over an empty cell."""
        figures = {each.name: each for each in headline.figures(report)}
        names = self.page.figures = headline.seated(list(figures), earlier)
        for start in range(0, len(names), COLUMNS):
            strip = [figures.get(name, Figure(name)) for name in names[start : start + COLUMNS]]
            self._strip(strip, _STATUS_COLOURS.get(report.status, "B23A48"), is_first=not start)
            if not start:
                self.skip(4)

    def _strip(self, figures: list[Figure], status_colour: str, is_first: bool) -> None:
        is_minor = not is_first and all(each.name in ("", *headline.MINOR) for each in figures)
        label = Style(size=9, colour="595959", fill=None if is_minor else "EEF2F7", align="center")
        value = label if is_minor else replace(label, bold=True, size=13, colour=NAVY)
        styles = [replace(value, format=each.format) for each in figures]
        styles[0] = replace(styles[0], colour=status_colour) if is_first else styles[0]
        self.page.blocks.append(Block(self.row, 0, [[each.label or None for each in figures]], [label] * COLUMNS))
        self._advance(height=13 if is_minor else 18)
        self.page.blocks.append(Block(self.row, 0, [[each.value for each in figures]], styles))
        named = ((k, each.name) for k, each in enumerate(figures) if each.name in _NAMED)
        self.page.names |= {_name(name): Box(self.row, k) for k, name in named}
        self._advance(height=13 if is_minor else 26)

    def charts(self, charts: list[tuple[Chart, Box]]) -> None:
        lines: list[list[tuple[Chart, Box]]] = []
        for entry in charts:
            if not lines or lines[-1][0][0].span != entry[0].span or len(lines[-1]) * entry[0].span >= COLUMNS:
                lines.append([])
            lines[-1].append(entry)
        for line in lines:
            height = max(chart.height for chart, _ in line)
            left = int((PAGE_HEIGHT - self._used - 8) // ROW_HEIGHT)
            if left >= _LOWEST_CURVE and all(chart.kind == "scatter" for chart, _ in line):
                height = min(height, left)
            self._keep_together(height * ROW_HEIGHT + 8)
            self.skip(8)
            span = COLUMNS // len(line)
            for k, (chart, data) in enumerate(line):
                self.page.charts.append(PlacedChart(chart, Box(self.row, k * span, height, span), data))
            self._advance(height)

    def heading(self, text: str, rows_after: int) -> None:
        self.skip(10)
        self._keep_together(20 + rows_after * ROW_HEIGHT)
        self.page.blocks.append(Block(self.row, 0, [[text]], [HEADING]))
        self._advance(height=20)

    def table(self, table: Table) -> None:
        """Long text wraps. A last column of it takes all the width that is left."""
        last = len(table.columns) - 1
        lengths = [[len(value) if isinstance(value, str) else 0 for value in row] for row in table.rows]
        long = [k for k in range(last + 1) if any(row[k] > _LETTERS for row in lengths)]
        span = COLUMNS - last if last in long else 1
        widths = [_LETTERS] * last + [_LETTERS * span]
        lines = [lines_of(table, max(n / width for n, width in zip(row, widths, strict=True))) for row in lengths]
        self.heading(table.name, sum(lines) + 1)
        self.page.add_table(table, self.row, wrapped=long)
        self.page.merged += [Box(self.row + r, last, 1, span) for r in range(len(lines) + 1) if span > 1]
        self._advance(height=32 if any(len(header) > COLUMN_WIDTH - 1 for header in table.columns) else 18)
        for count in lines:
            self._advance(height=ROW_HEIGHT * count)

    def pairs(self, title: str, pairs: list[tuple[str, Value]]) -> None:
        self.heading(title, len(pairs))
        self.page.blocks.append(Block(self.row, 0, pairs, [replace(MUTED, wrap=True), BODY]))
        for name, _ in pairs:
            self._advance(height=ROW_HEIGHT * math.ceil(len(name) / _LETTERS))
