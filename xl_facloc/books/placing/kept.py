"""The results that a workbook holds side by side: a plan, scenarios and a sensitivity; and which are stale."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from xl_facloc.books.placing.change import Change
from xl_facloc.books.placing.charts import is_data_sheet
from xl_facloc.books.placing.existing import Existing, is_named, is_ours, our_sheet
from xl_facloc.books.placing.pages import headline
from xl_facloc.books.placing.record import RECORD, Record, Result, read_record
from xl_facloc.report.content import NAVY, ORANGE
from xl_facloc.report.pages import standing
from xl_facloc.report.pages.layout import PREFIX, SUMMARY
from xl_facloc.report.pages.page import Box, Page
from xl_facloc.report.pages.summary import COLUMNS, LABELS_ROW, STANDING_ROW
from xl_facloc.sheets.cells.grid import Source
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.version import FINGERPRINT

PLAN = "solve"
"""The slot that Solve and Evaluate share. Those of the comparisons have their commands' names too."""
OWN_TABLES = {
    "scenarios": ("Scenarios", "Site choices", "Scenario scores"),
    "sensitivity": ("Sensitivity", "Plan changes"),
}


def front_page(slot: str) -> str:
    return f"{PREFIX}{slot.capitalize()} summary"


def front_named(sheet: str) -> str | None:
    """The front page that a sheet of this name stands for, if any."""
    return next((each for each in (SUMMARY, *map(front_page, OWN_TABLES)) if is_named(sheet, each)), None)


def is_own(slot: str, sheet: str) -> bool:
    """Whether the sheet is this comparison's alone, rather than the Summary or a table of the base case."""
    return sheet.casefold().startswith(tuple((PREFIX + name).casefold() for name in OWN_TABLES.get(slot, ())))


def held(sheets: Sequence[Source]) -> Record:
    """The record, less the sheets that have since been renamed or deleted."""
    record = read_record(sheets) or _of_format_1(sheets)
    ours = {sheet.name.casefold(): sheet.name for sheet in sheets if is_ours(sheet)}
    for result in record.results.values():
        result.sheets = [ours[name.casefold()] for name in result.sheets if name.casefold() in ours]
    results = {slot: result for slot, result in record.results.items() if result.sheets}
    return Record(results, {name: each for name, each in record.sheets.items() if name in ours})


def _of_format_1(sheets: Sequence[Source]) -> Record:
    """It holds the result of one command, whose Summary has the fingerprint of the whole input."""
    summary = our_sheet(sheets, SUMMARY)
    row = next((list(row) for row in (summary.grid.rows if summary else ()) if FINGERPRINT in row), None)
    if summary is None or row is None:
        return Record()
    others = (each for each in sheets if is_ours(each) and each is not summary and not is_data_sheet(each.name))
    filled = [each.name for each in others if not is_named(each.name, RECORD) and each.grid.filled_rows[1:]]
    inputs = {FINGERPRINT: next((as_text(cell) for cell in row[row.index(FINGERPRINT) + 1 :] if cell), "")}
    own = {slot: [name for name in filled if is_own(slot, name)] for slot in OWN_TABLES}
    # Where the record was deleted, a comparison with a page of its own may be of any input.
    unknown = [slot for slot in own if our_sheet(sheets, front_page(slot))]
    lead = next((slot for slot, names in own.items() if names and slot not in unknown), PLAN)
    results = {
        slot: Result(slot, {FINGERPRINT: ""}, sorted(own[slot], key=lambda name: "summary" not in name))
        for slot in unknown
    }
    rest = [name for name in filled if not any(name in own[slot] for slot in unknown)]
    return Record({lead: Result(lead, inputs, [summary.name, *rest])} | results)


def is_stale(result: Result, digests: Mapping[str, str]) -> bool:
    return any(digests.get(part) != digest for part, digest in result.inputs.items())


def freshness(sheets: Sequence[Source], digests: Mapping[str, str]) -> dict[str, str]:
    """Whether the result of each command is "current" or "stale". The Summary's comes first."""
    results = sorted(held(sheets).results.values(), key=lambda result: not is_named(result.sheets[0], SUMMARY))
    return {result.task: "stale" if is_stale(result, digests) else "current" for result in results}


def show_standing(page: Page, row: Box, results: Mapping[str, Result]) -> None:
    ordered = [results[slot] for slot in (PLAN, *OWN_TABLES) if slot in results]
    standing.add_links(page, row, [(each.task, each.is_stale, each.sheets[0]) for each in ordered])


def marks(slot: str, results: Mapping[str, Result], sheets: Mapping[str, Existing], has_turned: bool) -> list[Change]:
    """For a result that stays: its page's links, and a stamp on each sheet if it `has_turned` stale or current."""
    result, changes = results[slot], []
    for name in result.sheets if has_turned else result.sheets[:1]:
        sheet, page = sheets[name.casefold()], Page(name)
        change = Change(page, is_whole=False, visible=None)
        page.tab = (ORANGE if result.is_stale else NAVY) if has_turned else None
        labels = headline(sheet)
        row = labels and Box(labels.top + STANDING_ROW - LABELS_ROW, labels.left, 1, COLUMNS)
        if has_turned:
            change.cleared = [box for box, content in sheet.outside(row).items() if standing.is_stamp(content)]
        if row and all(cell is None or standing.is_stamp(cell) for cell in sheet.cells(row)[0]):
            change.cleared.append(row)
            show_standing(page, row, results)
        elif has_turned and result.is_stale:
            standing.add_stamp(page, _beside(sheet), result.task)
        changes.append(change)
    return changes


def _beside(sheet: Existing) -> Box:
    """A free cell in the top row, which no table would take for its own."""
    taken = Box.between(sheet.source.grid.extent)
    for box in (*(table.area for table in sheet.objects.tables), *(Box(*at) for at in sheet.source.formulas())):
        taken = taken.around(box)
    return replace(taken, left=min(taken.left + taken.width + 1, 16_383), height=1, width=1)
