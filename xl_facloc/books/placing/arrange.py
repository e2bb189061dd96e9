"""A report, or the lack of one, as changes to a workbook."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count

from xl_facloc.books.placing import charts, kept
from xl_facloc.books.placing.change import Arrangement, Change
from xl_facloc.books.placing.existing import Content, Existing, Formula, is_named, is_ours, our_sheet
from xl_facloc.books.placing.fit import Fit
from xl_facloc.books.placing.pages import figures_on, new_page, refit_page, refit_summary
from xl_facloc.books.placing.record import RECORD, Result, Written
from xl_facloc.books.placing.tables import new_table, own_table, refit_table
from xl_facloc.report.content import NAVY, Report, Table, Value
from xl_facloc.report.pages import standing
from xl_facloc.report.pages.headline import is_of_another_model, is_of_dea
from xl_facloc.report.pages.layout import PREFIX, SUMMARY, chart_data, sheet_tables, table_name
from xl_facloc.report.pages.page import BODY, Block, Box, Page
from xl_facloc.report.pages.summary import COLUMNS, STANDING_ROW, summary_page
from xl_facloc.sheets.cells.values import as_text

_NO_TABLE = Table("", (), [])
_ANOTHER_MODEL = "The headline now has the figures of another model. Check any formula that points straight at them."

Headlines = Mapping[str, Sequence[str]]
"""The `figures` of summaries, by their sheets' names in lower case."""


def arranged(
    report: Report, sheets: Sequence[Existing], names_in_use: Iterable[str], replaced: Headlines | None = None
) -> Arrangement:
    """Puts a result beside those of the other commands. `names_in_use` are the workbook's tables and defined names.

    `replaced` are those of the file that the workbook will be saved over, at which another workbook may be pointing.
    """
    return _Arranger(sheets, names_in_use).add(report, replaced or {})


def headlines(sheets: Sequence[Existing]) -> Headlines:
    written = kept.held([sheet.source for sheet in sheets]).sheets
    fronts = {each.name.casefold(): each for each in sheets if is_ours(each.source) and kept.front_named(each.name)}
    return {name: figures_on(sheet, written.get(name)) for name, sheet in fronts.items()}


def emptied(sheets: Sequence[Existing]) -> Arrangement:
    """Clears every result."""
    arranger = _Arranger(sheets)
    arranger.record.results.clear()
    arranger.empty_the_rest()
    return arranger.finished()


def marked(sheets: Sequence[Existing], digests: Mapping[str, str]) -> Arrangement:
    """Marks the results that have turned stale, or current again."""
    arranger = _Arranger(sheets)
    if turned := arranger.judge(digests):
        arranger.mark(turned)
    return arranger.finished()


class _Arranger:
    def __init__(self, sheets: Sequence[Existing], names_in_use: Iterable[str] = ()) -> None:
        self.sheets = {sheet.name.casefold(): sheet for sheet in sheets}
        self.record = kept.held([sheet.source for sheet in sheets])
        self._names_in_use = names_in_use
        self.was_filled = {name.casefold() for result in self.record.results.values() for name in result.sheets}
        self.was_stale = {
            name.casefold() for each in self.record.results.values() if each.is_stale for name in each.sheets
        }
        self.changes: dict[str, Change] = {}
        self.copies: list[Change] = []
        self.notes: list[str] = []

    @cached_property
    def names(self) -> set[str]:
        """Only a new table needs them, and a live workbook must be asked for each."""
        return {name.casefold() for name in self._names_in_use}

    def add(self, report: Report, replaced: Headlines) -> Arrangement:
        slot, results = report.task if report.task in kept.OWN_TABLES else kept.PLAN, self.record.results
        has_plan = kept.PLAN in results and is_named(results[kept.PLAN].sheets[0], SUMMARY)
        leads = slot == kept.PLAN or not has_plan or (report.is_one_plan and report.objective is not None)
        results.pop(slot, None)
        uncovered = self._give_up_the_summary() if leads else []
        own = replace(
            report, tables={name: each for name, each in report.tables.items() if kept.is_own(slot, PREFIX + name)}
        )
        views = {SUMMARY: report} if leads else {}
        views |= {kept.front_page(slot): own} if slot != kept.PLAN else {}

        tables, overflow = sheet_tables((report if leads else own).tables.values())
        filled = [self._add_table(table) for table in tables]
        data, boxes = self._add_chart_data(report, redrawn=views)
        inputs = {part: report.digests.parts[part] for part in report.digests.used}
        results[slot] = Result(report.task, inputs, filled)
        turned = self.judge(report.digests.parts)
        self.empty_the_rest(but=views)
        stale = [standing.stale_note(each.task, each.sheets[0]) for each in results.values() if each.is_stale]

        def page(wanted: str, name: str, more: Sequence[str]) -> Page:
            sheet = self.sheets.get(name.casefold())
            earlier = figures_on(sheet, self._written(sheet)) if sheet else replaced.get(name.casefold(), ())
            if is_of_another_model(earlier, report.model == "dea"):
                more = [*more, _ANOTHER_MODEL]
            view = replace(views[wanted], notes=[*more, *self.notes, *overflow, *report.notes])
            made = summary_page(name, view, boxes, earlier)
            made.charts = [
                replace(each, sheet=data, name=charts.chart_name(k, data)) for k, each in enumerate(made.charts, 1)
            ]
            return made if wanted == SUMMARY else replace(made, names={})

        fronts = [self._add_summary(wanted, page) for wanted in views]
        results[slot].sheets[:0] = [front.page.name for front in fronts]
        for front in fronts:
            corner = front.page.extent
            kept.show_standing(front.page, Box(corner.top + STANDING_ROW, corner.left, 1, COLUMNS), results)
            front.visible = front is fronts[0]  # while a comparison has the Summary, its own page waits out of sight
        self.mark(turned, but=slot, uncovered=uncovered)
        # The Summary is the first of the sheets that are new.
        self.changes = {front.page.name.casefold(): front for front in fronts} | self.changes
        self.notes += stale
        return replace(self.finished(), front=fronts[0].page.name)

    def _give_up_the_summary(self) -> list[str]:
        """Each comparison keeps only its own sheets. Gives those that now have another front page."""
        results, uncovered = self.record.results, []
        for slot, result in list(results.items()):
            front, result.sheets = result.sheets[0], [name for name in result.sheets if kept.is_own(slot, name)]
            if not result.sheets:
                del results[slot]
            elif result.sheets[0] != front:
                uncovered.append(result.sheets[0])
        return uncovered

    def _add_table(self, table: Table) -> str:
        fit = self._placed(
            PREFIX + table.name,
            lambda name: new_table(name, table),
            lambda sheet: refit_table(sheet, table, self._written(sheet)),
        )
        page, former = fit.change.page, fit.change.table
        if former is None or former.name is None:
            wanted = table_name(table.name)
            numbered = (wanted + (f"_{n}" if n > 1 else "") for n in count(1))
            page.table = next(each for each in numbered if each.casefold() not in self.names)
            self.names.add(page.table.casefold())
            if page.table != wanted:
                fit.notes.append(
                    f"The table on {page.name} is called {page.table}, as {wanted} is taken. "
                    f"Formulas that name {wanted} do not show this result."
                )
        fit.written = replace(fit.written, table=page.table)
        return self._accept(fit).page.name

    def _add_chart_data(self, report: Report, redrawn: Collection[str]) -> tuple[str, list[Box]]:
        """On the first sheet that no chart which stays is reading."""
        if not report.charts:
            return "", []
        in_use, (page, boxes) = self._data_in_use(redrawn), chart_data(report.charts)
        for name in map(charts.data_sheet, count(1)):
            if (sheet := self.sheets.get(name.casefold())) is None:
                fit: Fit | None = new_page(replace(page, name=name))
            elif is_ours(sheet.source) and name.casefold() not in in_use:
                fit = refit_page(sheet, replace(page, name=sheet.name), self._written(sheet))
            else:
                continue
            if fit is not None:
                placed = self._accept(fit).page
                return placed.name, [box.moved(placed.extent.top, placed.extent.left) for box in boxes]
        raise AssertionError

    def _data_in_use(self, redrawn: Collection[str]) -> set[str]:
        staying = {name.casefold() for result in self.record.results.values() for name in result.sheets}

        def is_redrawn(sheet: Existing) -> bool:
            wanted = kept.front_named(sheet.name)
            return (
                is_ours(sheet.source)
                and wanted is not None
                and (wanted in redrawn or sheet.name.casefold() not in staying)
            )

        return charts.data_in_use(sheet for sheet in self.sheets.values() if not is_redrawn(sheet))

    def _add_summary(self, wanted: str, page: Callable[[str, str, Sequence[str]], Page]) -> Change:
        def refit(sheet: Existing) -> Fit | None:
            written = self._written(sheet)
            fit = refit_summary(sheet, page(wanted, sheet.name, ()), written)
            if fit is not None and fit.lost:  # the page itself tells where the user's work has gone
                fit = refit_summary(sheet, page(wanted, sheet.name, [self._loss(sheet.name)]), written)
            if fit is not None and is_of_another_model(figures_on(sheet, written), is_of_dea(fit.written.figures)):
                fit.notes.append(_ANOTHER_MODEL)
            return fit

        return self._accept(self._placed(wanted, lambda name: new_page(page(wanted, name, ())), refit))

    def _placed(self, wanted: str, new: Callable[[str], Fit], refit: Callable[[Existing], Fit | None]) -> Fit:
        """On the sheet that had it last, or any of ours that has room, or else a new one."""
        own = [sheet for sheet in self.sheets.values() if is_ours(sheet.source) and is_named(sheet.name, wanted)]
        blocked = []
        for sheet in sorted(own, key=lambda sheet: sheet.name.casefold() not in self.was_filled):
            if (fit := refit(sheet)) is not None:
                break
            blocked.append(sheet.name)
        else:
            fit = new(next(name for name in _names(wanted) if name.casefold() not in self.sheets))
        fit.notes += [
            f"A table, pivot table or array formula of yours leaves no room on {name}, so the result is on "
            f"{fit.change.page.name}. Point your formulas there."
            for name in blocked
            if name.casefold() in self.was_filled
        ]
        return fit

    def empty_the_rest(self, but: Collection[str] = ()) -> None:
        """Sheets that no result needs are emptied and hidden, never removed, so that references to them hold."""
        staying = {name.casefold() for result in self.record.results.values() for name in result.sheets}
        staying |= {*self.changes, *self._data_in_use(but)}
        for key, sheet in self.sheets.items():
            is_spared = key in staying or any(is_named(sheet.name, each) for each in (*but, RECORD))
            if is_ours(sheet.source) and not is_spared and (fit := self._emptied(sheet)):
                fit.change.visible, fit.written = (
                    None if fit.is_shared else False,
                    replace(fit.written, is_emptied=True),
                )
                self._accept(fit)

    def _emptied(self, sheet: Existing) -> Fit | None:
        """None for one that is empty already, or that the user has renamed and so kept."""
        written = self._written(sheet)
        if written is not None and written.is_emptied:
            return None
        if charts.is_data_sheet(sheet.name):
            return refit_page(sheet, Page(sheet.name), written)
        if kept.front_named(sheet.name):
            return refit_summary(sheet, Page(sheet.name, figures=figures_on(sheet, written)), written)
        table = own_table(sheet, _NO_TABLE, written)
        stem = table_name(sheet.name[len(PREFIX) :].partition(" new")[0]).casefold()
        if table is None or not (written or str(table.name).casefold().startswith(stem)):
            return None
        fit = refit_table(sheet, _NO_TABLE, written)
        if fit is not None and table.name is None:
            fit.change.page.table = None
        return fit

    def judge(self, digests: Mapping[str, str]) -> list[str]:
        """Gives the results that have turned stale, or current again."""
        results = self.record.results
        turned = [slot for slot, result in results.items() if result.is_stale != kept.is_stale(result, digests)]
        for slot in turned:
            results[slot].is_stale ^= True
        return turned

    def mark(self, turned: Collection[str], but: str = "", uncovered: Collection[str] = ()) -> None:
        results = self.record.results
        for slot in (each for each in results if each != but):
            for change in kept.marks(slot, results, self.sheets, slot in turned):
                change.visible = True if change.page.name in uncovered else None
                self.changes[change.page.name.casefold()] = change

    def finished(self) -> Arrangement:
        if not self.changes:
            return Arrangement()
        sheet = our_sheet((each.source for each in self.sheets.values()), RECORD)
        name = sheet.name if sheet else next(each for each in _names(RECORD) if each.casefold() not in self.sheets)
        before = [Box.between(sheet.grid.extent)] if sheet else []
        record = Change(self.record.page(name), is_new=sheet is None, cleared=before, is_whole=False, visible=False)
        return Arrangement([*self.changes.values(), record], self.copies, self.notes)

    def _written(self, sheet: Existing) -> Written | None:
        return self.record.sheets.get(sheet.name.casefold())

    def _accept(self, fit: Fit) -> Change:
        change, name = fit.change, fit.change.page.name
        if change.is_new or name.casefold() in self.was_stale:
            change.page.tab = NAVY
        if fit.lost:
            self.notes.append(self._loss(name))
            self.copies.append(
                Change(_copy(self._copy_name(name), self.sheets[name.casefold()], fit.lost), is_new=True)
            )
        self.notes += fit.notes
        self.changes[name.casefold()], self.record.sheets[name.casefold()] = change, fit.written
        return change

    def _copy_name(self, sheet: str) -> str:
        stem = "Kept - " + (sheet[len(PREFIX) :] if sheet.casefold().startswith(PREFIX.casefold()) else sheet)
        taken = {*self.sheets, *(copy.page.name.casefold() for copy in self.copies)}
        names = (f"{stem[:27]} {n}" if n > 1 else stem for n in count(1))
        return next(name for name in names if name.casefold() not in taken)

    def _loss(self, sheet: str) -> str:
        return (
            f"Cells that you had typed or changed on {sheet} were in the result's way, and are kept on "
            f"{self._copy_name(sheet)}. Check any formula that points at them."
        )


def _names(wanted: str) -> Iterator[str]:
    stem = PREFIX + SUMMARY if wanted == SUMMARY else wanted
    yield from (wanted, stem, f"{stem[:24]} new")
    yield from (f"{stem[:24]} new {n}" for n in count(2))


def _copy(name: str, sheet: Existing, box: Box) -> Page:
    """Each cell at its own address. A formula is kept as text, since it could not work outside its table."""

    def value(cell: Content) -> Value:
        return (
            cell
            if cell is None or isinstance(cell, float)
            else cell.text
            if isinstance(cell, Formula)
            else as_text(cell)
        )

    rows = [[value(cell) for cell in row] for row in sheet.cells(box)]
    while rows[1:] and rows[-1].count(None) == box.width:
        rows.pop()
    block = Block(box.top, box.left, rows, [replace(BODY, align="general")] * box.width)
    return Page(name, [block], widths=[0.0] * box.left + [18.0] * box.width)
