"""From an input's sheets to its layout. What the file is comes first, and only then what it lacks."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import cast

from xl_facloc.model.problem import Model
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Place, Source
from xl_facloc.sheets.cells.names import stem
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import Layout, Records
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.cautions import review
from xl_facloc.sheets.recognise.dea.table import Units
from xl_facloc.sheets.recognise.found import Found
from xl_facloc.sheets.recognise.roles.records import UnreadableError, plain_records
from xl_facloc.sheets.recognise.search.sheets import NetworkSearch
from xl_facloc.sheets.recognise.solver.takeover import take_over
from xl_facloc.sheets.recognise.unread import mention_unread_columns, mention_unread_tables
from xl_facloc.sheets.schema import (
    COSTS,
    CUSTOMERS,
    DEA,
    GOALS,
    PLANTS,
    STORAGE,
    TableKind,
)

_IMPLIED: dict[TableKind, Model] = {GOALS: "goals", STORAGE: "cost-curve"}


def recognise(book: Book, with_scenarios: bool) -> Layout:
    """Faults, questions and assumptions go to the book's log. Where there is a question, the likeliest answer holds."""
    layout = _Recogniser(Found(book)).layout(with_scenarios)
    review(book, layout)
    read = {line.grid.whole.sheet for line in layout.lines} | {sheet.name for sheet in book.period_sheets()}
    book.mention_near_misses(read)
    mention_unread_tables(book, layout, read)
    mention_unread_columns(book, layout)
    _mention_sources(book, layout)
    return _with_its_grids(book, layout, read)


def _mention_sources(book: Book, layout: Layout) -> None:
    for kind in schema.TABLES:
        region = book.muted().region(kind) if kind in (*layout.records, *layout.lanes) else None
        if region is not None and region.by == "synonym":
            book.log.note(f"The sheet {shown(region.source.name)} was read as {kind.name}.")
    for grid in (line.grid for line in layout.lines):
        for text in grid.remarks:
            book.log.note(text)
        for text in grid.doubts:
            book.log.assume(text)


def _with_its_grids(book: Book, layout: Layout, read: set[str]) -> Layout:
    """Those that a result's fingerprint covers."""
    named = {kind: e for kind, e in book.named_grids().items() if not kind.telling or kind in book.present}
    others = read - {grid.sheet for grid in named.values()} | {layout.solver_sheet}
    if any(role in table.columns for table in layout.records.values() for role in schema.PLACING):
        others |= {each.sheet or each.name for each in book.settings.gazetteer if isinstance(each, Source)}
    unnamed = tuple(sheet.grid for sheet in book.sheets if sheet.name in others)
    return replace(layout, named=named, unnamed=unnamed, by_period=frozenset(book.varied))


class _Recogniser:
    def __init__(self, found: Found) -> None:
        self.found, self.book, self.log, self.settings = found, found.book, found.book.log, found.book.settings

    def layout(self, with_scenarios: bool) -> Layout:
        chosen = cast(Model | None, self.settings.text(option.MODEL) or None)
        if chosen == "dea" or (chosen is None and self._is_dea()):
            self._add_units(is_needed=True)
            layout = Layout("dea")
        else:
            layout = self._location(chosen)
        if with_scenarios:
            self.found.add_plain(schema.SCENARIOS)
        return replace(
            layout, records={**self.found.records, **layout.records}, unreadable=frozenset(self.found.unreadable)
        )

    def _is_dea(self) -> bool:
        named = [kind for kind in (CUSTOMERS, COSTS, GOALS, STORAGE, PLANTS) if self.book.region(kind)]
        has_scoring = any(self.settings.value(each) != each.default for each in option.FURTHER_SCORING)
        is_asked_for = has_scoring or option.DEA_INPUTS in self.settings.given
        if is_asked_for and not self.found.is_in_format and set(named) <= {CUSTOMERS, PLANTS}:
            return True
        if CUSTOMERS in named or COSTS in named:
            return False
        if self.book.region(DEA):
            return not any(plain_records(self.book.muted(), kind, self.found.named_blocks(kind)) for kind in named)
        return not named and Units(self.book, self.found.blocks(self.found.free_sheets)).are_marked

    def _add_units(self, is_needed: bool) -> None:
        """Their limits come first, as the names of measures in those rows could be taken for headers."""
        if is_needed or self.found.named_blocks(DEA):
            self.found.add_plain(schema.WEIGHT_LIMITS)
            self.book.present.update(filter(self.found.has, [schema.WEIGHT_LIMITS]))
        self.found.add(DEA, partial(self._units, is_needed))

    def _units(self, is_needed: bool) -> Records | None:
        named, sheets = self.found.named_blocks(DEA), list[Source]()
        if not named and is_needed and not self.book.is_declined(DEA):
            others = [] if self.found.is_in_format else [e for e in self.book.sheets if stem(e.name) != "setting"]
            sheets = [each for each in self.book.sheets if each in (*self.found.free_sheets, *others)]
        found = Units(self.book, named or self.found.blocks(sheets)).records(is_named=bool(named))
        if found is None and is_needed:
            for sheet in sheets:
                _ = sheet.grid  # one that cannot be loaded is the likeliest reason, and says why
            remedy = 'Add one headed Unit, in: Name and out: Name, or name yours in the setting "DEA sheet".'
            self.log.fault(Place(), f"There is no DEA sheet with rows. {remedy}")
        return found

    def _location(self, chosen: Model | None) -> Layout:
        self.found.add_plain(schema.PERIODS)
        self.book.periods = self.found.records.get(schema.PERIODS)
        for kind in schema.TARIFFS, schema.PRODUCTION, schema.LANE_LIMITS:
            self.found.add_plain(kind)
        self.book.present |= self.found.records.keys() | self.found.unreadable
        for kind in schema.PRODUCTS, schema.TYPES, STORAGE, schema.ASSIGNMENTS:
            self.found.add_plain(kind)
        goals = self._goals(chosen)
        model: Model = chosen or next((e for kind, e in _IMPLIED.items() if self.found.has(kind)), "fixed-charge")
        if model == "goals":
            self._add_units(is_needed=False)
        for kind in (each for each in (GOALS, DEA) if model != "goals" and self.book.region(each)):
            self.log.note(f"The model {model} does not use the {kind.name} sheet.")
        try:
            saved = None if self.found.is_in_format else take_over(self.book)
            layout = saved or NetworkSearch(self.found).layout(goals)
        except UnreadableError as error:
            self.found.unreadable.add(error.kind)
            return Layout(model)
        self._doubt_production(layout)
        is_network = not chosen and model == "fixed-charge" and PLANTS in layout.records
        return replace(layout, model="network" if is_network else model, goal_names=goals if model == "goals" else ())

    def _doubt_production(self, layout: Layout) -> None:
        """It is the user's own if it names products, and the demand is for none in particular."""
        table, customers = self.found.records.get(schema.PRODUCTION), layout.records[CUSTOMERS]
        product = table.columns.get(schema.PRODUCT) if table else None
        if product is None or not any(product.line.cells) or not product.line.grid.addressed:
            return
        is_asked_for = any(self.settings.of_table(schema.PRODUCTION, aspect) for aspect in ("sheet", "range"))
        has_products = customers.products or (customers.orders and customers.orders.product)
        if not (is_asked_for or has_products or schema.PRODUCTS in self.found.records):
            del self.found.records[schema.PRODUCTION]
            self.book.present.remove(schema.PRODUCTION)
            text = f"{product.line.place()}: the table was not read, as the demand is not given by product."
            self.log.assume(f"{text} To use it, head a column of demand with each product's name.")

    def _goals(self, chosen: Model | None) -> tuple[str, ...]:
        """Adds the table if the model has a use for it. Gives the goals either way, as Sites may have their columns."""
        if chosen in (None, "goals"):
            self.found.add_plain(GOALS)
        table = self.found.records.get(GOALS)
        with suppress(UnreadableError):
            if table is None and (blocks := self.found.named_blocks(GOALS)):
                table = plain_records(self.book.muted(), GOALS, blocks)
        return tuple(map(as_text, table.names.cells)) if table else ()
