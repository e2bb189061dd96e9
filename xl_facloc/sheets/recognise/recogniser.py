"""From an input's sheets to its layout. What the file is comes first, and only then what it lacks."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import cast

from xl_facloc.errors import InputError
from xl_facloc.model.problem import Model
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.cells.grid import FROM_FILES, Grid, Line, Place, Source
from xl_facloc.sheets.cells.names import stem
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import Layout, Records
from xl_facloc.sheets.log import Log
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.cautions import review
from xl_facloc.sheets.recognise.dea.table import Units
from xl_facloc.sheets.recognise.evidence.added import is_the_table
from xl_facloc.sheets.recognise.evidence.words import Strength, is_stale
from xl_facloc.sheets.recognise.roles.records import UnreadableError, keyed_like, plain_records
from xl_facloc.sheets.recognise.search.best_places import is_located
from xl_facloc.sheets.recognise.search.leftovers import mention_blocks, stated_settings
from xl_facloc.sheets.recognise.search.network import Search
from xl_facloc.sheets.recognise.search.place_tables import place_records
from xl_facloc.sheets.recognise.search.spare import helpful, is_complete, says_what_it_holds
from xl_facloc.sheets.recognise.search.survey import Survey
from xl_facloc.sheets.recognise.shapes.blocks import Block
from xl_facloc.sheets.recognise.solver.takeover import mention_saved_model, take_over
from xl_facloc.sheets.recognise.unread import mention_unread_columns, mention_unread_tables
from xl_facloc.sheets.schema import (
    COSTS,
    CUSTOMERS,
    DEA,
    DISTANCES,
    GOALS,
    INBOUND,
    PLANTS,
    SITES,
    STORAGE,
    Field,
    TableKind,
)
from xl_facloc.sheets.settings import CHOICES_SHEET
from xl_facloc.wording import listed

_SMALL = 100_000
"""A sheet that is the user's own is not loaded for a mere look if it has more cells."""
_LANES = frozenset([schema.COST, schema.DISTANCE])
_LIMITS = frozenset([option.NUMBER_OF_SITES, option.MAXIMUM_SITES, option.CANDIDATES])
"""With one of these settings, an input needs no table of sites to say how many should open."""


def recognise(book: Book, with_scenarios: bool) -> Layout:
    """Faults, questions and assumptions go to the book's log. Where there is a question, the likeliest answer holds."""
    layout = _Recogniser(book).layout(with_scenarios)
    review(book, layout)
    sheets = {line.grid.whole for line in layout.lines}
    of_periods = {sheet.name for sheet in book.period_sheets()}
    book.mention_near_misses({grid.sheet for grid in sheets} | of_periods)
    mention_unread_tables(book, layout, {grid.sheet for grid in sheets} | of_periods)
    mention_unread_columns(book, layout)
    for kind in schema.TABLES:
        region = book.muted().region(kind) if kind in (*layout.records, *layout.lanes) else None
        if region is not None and region.by == "synonym":
            book.log.note(f"The sheet {shown(region.source.name)} was read as {kind.name}.")
    for grid in (line.grid for line in layout.lines):
        for text in grid.remarks:
            book.log.note(text)
        for text in grid.doubts:
            book.log.assume(text)
    named = {kind: e for kind, e in book.named_grids().items() if not kind.telling or kind in book.present}
    read = ({grid.sheet for grid in sheets} | of_periods) - {grid.sheet for grid in named.values()} | {
        layout.solver_sheet
    }
    if any(role in table.columns for table in layout.records.values() for role in schema.PLACING):
        read |= {each.sheet or each.name for each in book.settings.gazetteer if isinstance(each, Source)}
    unnamed = tuple(sheet.grid for sheet in book.sheets if sheet.name in read)
    return replace(layout, named=named, unnamed=unnamed, by_period=frozenset(book.varied))


class _Recogniser:
    def __init__(self, book: Book) -> None:
        self.book, self.log, self.settings = book, book.log, book.settings
        self.records: dict[TableKind, Records] = {}
        self.unreadable: set[TableKind] = set()
        customers = book.region(CUSTOMERS)
        self.is_in_format = customers is not None and customers.by == "name"
        """Whether it has a table called Customers. Its other sheets are then the user's own."""

    def layout(self, with_scenarios: bool) -> Layout:
        chosen = cast(Model | None, self.settings.text(option.MODEL) or None)
        if chosen == "dea" or (chosen is None and self._is_dea()):
            self._add_units(is_needed=True)
            layout = Layout("dea")
        else:
            layout = self._location(chosen)
        if with_scenarios:
            self._add_plain(schema.SCENARIOS)
        return replace(layout, records={**self.records, **layout.records}, unreadable=frozenset(self.unreadable))

    @cached_property
    def _free_sheets(self) -> list[Source]:
        """Those that no table has to itself by name."""
        return [
            sheet
            for sheet in self.book.sheets
            if not self.book.muted().is_named(sheet) and not sheet.is_result and sheet.name != CHOICES_SHEET
        ]

    def _blocks(self, sheets: list[Source], with_figures: bool = True) -> list[Block]:
        """Their blocks, but for those that are another table already. A sheet that cannot be loaded has none."""
        found = []
        for sheet in sheets:
            with suppress(InputError):
                found += [] if _is_a_solver_report(sheet.grid) else self.book.blocks(sheet, with_figures)
        taken = [table.area for table in self.records.values() if table.area]
        return [
            b
            for b in found
            if not any(e.sheet == b.area.sheet and ranges.overlap(e.corners, b.area.corners) for e in taken)
        ]

    def _is_dea(self) -> bool:
        named = [kind for kind in (CUSTOMERS, COSTS, GOALS, STORAGE, PLANTS) if self.book.region(kind)]
        has_scoring = any(self.settings.value(each) != each.default for each in option.FURTHER_SCORING)
        is_asked_for = has_scoring or option.DEA_INPUTS in self.settings.given
        if is_asked_for and not self.is_in_format and set(named) <= {CUSTOMERS, PLANTS}:
            return True
        if CUSTOMERS in named or COSTS in named:
            return False
        if self.book.region(DEA):
            return not any(plain_records(self.book.muted(), kind, self._named_blocks(kind)) for kind in named)
        return not named and Units(self.book, self._blocks(self._free_sheets)).are_marked

    def _named_blocks(self, kind: TableKind) -> list[Block]:
        """By name; or else, outside the format, under a caption that is its name."""
        if region := self.book.region(kind):
            return self.book.candidates(region)
        if self.is_in_format or self.book.is_declined(kind):
            return []
        names = {stem(alias) for alias in kind.aliases}
        return [e for e in self._blocks(self._free_sheets) if stem(e.caption) in names and is_the_table(e, kind)]

    def _add(self, kind: TableKind, find: Callable[[], Records | None]) -> None:
        try:
            if (found := find()) is not None:
                self.records[kind] = found
        except UnreadableError as error:
            self.unreadable.add(error.kind)

    def _add_plain(self, kind: TableKind) -> None:
        if blocks := self._named_blocks(kind):
            self._add(kind, partial(plain_records, self.book, kind, blocks))

    def _add_units(self, is_needed: bool) -> None:
        """Their limits come first, as the names of measures in those rows could be taken for headers."""
        if is_needed or self._named_blocks(DEA):
            self._add_plain(schema.WEIGHT_LIMITS)
            self.book.present |= {schema.WEIGHT_LIMITS} & {*self.records, *self.unreadable}
        self._add(DEA, partial(self._units, is_needed))

    def _units(self, is_needed: bool) -> Records | None:
        blocks = self._named_blocks(DEA)
        searched = (
            []
            if blocks or not is_needed or self.book.is_declined(DEA)
            else self._blocks(
                [
                    e
                    for e in self.book.sheets
                    if e in self._free_sheets or (not self.is_in_format and stem(e.name) != "setting")
                ]
            )
        )
        found = Units(self.book, blocks or searched).records(is_named=bool(blocks))
        if found is None and is_needed:
            remedy = 'Add one headed Unit, in: Name and out: Name, or name yours in the setting "DEA sheet".'
            self.log.fault(Place(), f"There is no DEA sheet with rows. {remedy}")
        return found

    def _location(self, chosen: Model | None) -> Layout:
        self._add_plain(schema.PERIODS)
        self.book.periods = self.records.get(schema.PERIODS)
        for kind in schema.TARIFFS, schema.PRODUCTION, schema.LANE_LIMITS:
            self._add_plain(kind)
        self.book.present |= self.records.keys() | self.unreadable
        for kind in schema.PRODUCTS, schema.TYPES, STORAGE, schema.ASSIGNMENTS:
            self._add_plain(kind)
        goals = self._goals(chosen)
        model: Model = chosen or (
            "goals"
            if GOALS in (*self.records, *self.unreadable)
            else "cost-curve"
            if STORAGE in (*self.records, *self.unreadable)
            else "fixed-charge"
        )
        if model == "goals":
            self._add_units(is_needed=False)
        for kind in (each for each in (GOALS, DEA) if model != "goals" and self.book.region(each)):
            self.log.note(f"The model {model} does not use the {kind.name} sheet.")
        try:
            layout = (None if self.is_in_format else take_over(self.book)) or self._network(goals)
        except UnreadableError as error:
            self.unreadable.add(error.kind)
            return Layout(model)
        self._doubt_production(layout)
        is_network = not chosen and model == "fixed-charge" and PLANTS in layout.records
        return replace(layout, model="network" if is_network else model, goal_names=goals if model == "goals" else ())

    def _named_products(self) -> list[Line]:
        roles = (schema.PRODUCTION, schema.PRODUCT), (schema.LANE_LIMITS, schema.LIMIT_PRODUCT)
        found = (self.records[kind].columns.get(role) for kind, role in roles if kind in self.records)
        return [column.line for column in found if column and any(column.line.cells)]

    def _doubt_production(self, layout: Layout) -> None:
        """It is the user's own if it names products, and the demand is for none in particular."""
        table, customers = self.records.get(schema.PRODUCTION), layout.records[CUSTOMERS]
        product = table.columns.get(schema.PRODUCT) if table else None
        if product is None or not any(product.line.cells) or not product.line.grid.addressed:
            return
        is_asked_for = any(self.settings.of_table(schema.PRODUCTION, aspect) for aspect in ("sheet", "range"))
        has_products = customers.products or (customers.orders and customers.orders.product)
        if not (is_asked_for or has_products or schema.PRODUCTS in self.records):
            del self.records[schema.PRODUCTION]
            self.book.present.remove(schema.PRODUCTION)
            text = f"{product.line.place()}: the table was not read, as the demand is not given by product."
            self.log.assume(f"{text} To use it, head a column of demand with each product's name.")

    def _goals(self, chosen: Model | None) -> tuple[str, ...]:
        """Adds the table if the model has a use for it. Gives the goals either way, as Sites may have their columns."""
        if chosen in (None, "goals"):
            self._add_plain(GOALS)
        table = self.records.get(GOALS)
        with suppress(UnreadableError):
            table = (
                table
                or ((blocks := self._named_blocks(GOALS)) and plain_records(self.book.muted(), GOALS, blocks))
                or None
            )
        return tuple(map(as_text, table.names.cells)) if table else ()

    def _network(self, goals: tuple[str, ...]) -> Layout:
        """In the format, the user's own sheets are searched only for what the tables lack."""
        is_folder = any(FROM_FILES in sheet.names for sheet in self.book.sheets)
        free = [sheet for sheet in self._free_sheets if sheet not in self.book.period_sheets()]
        opened = [e for e in free if not self.is_in_format or (is_folder and says_what_it_holds(e, _LANES))]
        spare = [sheet for sheet in free if sheet not in opened and not is_stale(sheet.name)]
        before, used = Log(), set(self.settings.used)
        before.absorb(self.log)
        search, layout = self._search(opened, goals)
        if not spare or (is_complete(layout, spare) and not self._cannot_do(search, layout)):
            return layout
        look = Survey(self.book, self._blocks([e for e in spare if e.size() <= _SMALL]), list(search.places.values()))
        may_place = (
            any(e.size() > _SMALL for e in spare)
            or look.lanes
            or look.possible_lanes
            or any(map(is_located, look.listings))
        )
        wanted = spare if self._cannot_do(search, layout, by_address=not may_place) else helpful(spare, look, layout)
        if not wanted:
            mention_blocks(search, look, layout.records, may_ask=False)
            return layout
        self.log.restore(before)
        self.settings.used = used
        search, layout = self._search([*opened, *wanted], goals, may_ask=False)
        read = {line.grid.sheet for line in layout.lines} & {each.name for each in wanted}
        mapped = {line.grid.sheet for line in layout.mapped_lines}
        for sheet in sorted(read - mapped):
            self.log.assume(f"The sheet {shown(sheet)} has what the other tables lack, and is read too.")
        return layout

    def _cannot_do(self, search: Search, layout: Layout, by_address: bool = False) -> bool:
        """Whether the tables give no problem, or none with a demand or with a reason to leave a site closed.

        Names and addresses will do only `by_address`, when no other sheet could have coordinates or lanes.
        """
        customers = layout.records[CUSTOMERS]
        has_a_limit = _LIMITS & self.settings.given.keys() or self.records.keys() & {STORAGE, schema.TYPES}
        mappings = [name for name in self.settings.mappings if name.endswith(("column", "filter"))]
        return (
            not (layout.lanes.keys() & {COSTS, DISTANCES} or by_address or is_located(search.places[CUSTOMERS]))
            or (
                PLANTS in layout.records
                and INBOUND not in layout.lanes
                and not (by_address or is_located(search.places[PLANTS]))
            )
            or not (SITES in layout.records or has_a_limit)
            or not (schema.DEMAND in customers.columns or customers.products)
            or not self.settings.used.issuperset(mappings)
        )

    def _search(self, sheets: list[Source], goals: tuple[str, ...], may_ask: bool = True) -> tuple[Search, Layout]:
        blocks, lists = self._blocks(sheets), self._blocks(sheets, with_figures=False)
        with suppress(UnreadableError):
            blocks += lists if lists and Search(self.book.muted(), blocks).goes_by_address else []
        search = Search(self.book, blocks)
        search.run()
        self._ask_if_units(search)
        if CUSTOMERS not in search.places:
            self._say_what_was_found(search)
            raise UnreadableError(CUSTOMERS)
        products = self.records.get(schema.PRODUCTS)
        records = place_records(search, products.names if products else None, goals, self._named_products())
        if products and (orders := records[CUSTOMERS].orders) and orders.product:
            records[schema.PRODUCTS] = keyed_like(products, orders.product.line)
        mention_blocks(search, search.survey, records, may_ask)
        grids = dict.fromkeys(
            block.grid.whole
            for block in (*search.survey.blocks, *(e.block for found in search.chosen.values() for e in found))
        )
        implied = {} if self.is_in_format else stated_settings(search, grids, records)
        if not self.is_in_format:
            self._mention_no_limits(records, implied)
        inbound = search.chosen.get(INBOUND, [])
        region = self.book.region(INBOUND)
        is_distance = (
            COSTS not in search.lanes and DISTANCES in search.lanes and any(e.measure == "distance" for e in inbound)
        )
        if COSTS in search.lanes and any(each.measure == "distance" for each in inbound):
            self.log.assume(
                f"{inbound[0].block.area} looks like distances, but beside Costs is taken for inbound costs."
            )
        layout = Layout("fixed-charge", records, {kind: tuple(found) for kind, found in search.lanes.items()}, implied)
        layout = replace(
            layout, inbound_is_distance=is_distance and (region is None or region.by in ("range", "mapping"))
        )
        return search, layout if self.is_in_format else replace(layout, saved=mention_saved_model(self.book, layout))

    def _mention_no_limits(self, records: dict[TableKind, Records], implied: Mapping[Field, object]) -> None:
        """With nothing to pay for a site and no limit on them, the answer is each customer's nearest."""
        figures = {role for kind in (SITES, PLANTS) if kind in records for role in records[kind].columns}
        is_counted = _LIMITS & {*self.settings.places, *implied}
        has_sizes = {STORAGE, schema.TYPES, GOALS} & {*self.records, *records}
        if not (figures & {schema.FIXED_COST, schema.CAPACITY} or is_counted or has_sizes or self.log.questions):
            self.log.assume(
                'No fixed cost or capacity was found, so every site may open. To limit them, set "Number of sites".'
            )

    def _ask_if_units(self, search: Search) -> None:
        """A table with no clear demand, no coordinates and nothing that is surely lanes may be one for DEA."""
        if self.is_in_format or self.settings.mappings.keys() - {"DEA sheet"} or self.settings.text(option.MODEL):
            return
        if _LIMITS & self.settings.given.keys() and CUSTOMERS in search.places:
            return
        if search.survey.lanes or any(self.book.region(kind) for kind in schema.LANES):
            return
        listings = [*search.listings, *search.places.values()]
        if any(
            is_located(each) or each.strength(schema.DEMAND, schema.FIXED_COST) >= Strength.CLEAR for each in listings
        ):
            return
        units = Units(
            self.book,
            [
                *search.survey.blocks,
                *(each.block for each in search.places.values() if each.block not in search.survey.blocks),
            ],
        )
        if likely := units.likely():
            self.log.questions.clear()
            units.ask(likely)
            raise UnreadableError(DEA)

    def _say_what_was_found(self, search: Search) -> None:
        if self.log.faults or self.log.questions:
            return
        for sheet in self._free_sheets:
            _ = sheet.grid  # one that cannot be loaded is the likeliest reason, and says why
        tables = [
            f"{each.block.area} ({listed([shown(e.header) for e in (each.names, *each.lines) if e.header], most=4)})"
            for each in search.survey.tables.values()
        ]
        tables += [f"the {kind.name} table" for kind in search.places]
        seen = f"What was found is {listed(tables, most=4)}." if tables else "No table was found at all."
        remedy = (
            'Add one headed Customer and Demand, or name yours in the settings "Customers sheet" and "Demand column".'
        )
        self.log.fault(
            Place(),
            f"There is no Customers sheet, nor any table with a demand, coordinates or lanes. {seen} {remedy}",
        )


def _is_a_solver_report(grid: Grid) -> bool:
    return any(as_text(cell).startswith("Microsoft Excel ") for r in grid.filled_rows[:1] for cell in grid.rows[r][:3])
