"""Which sheets are searched for the network, and what is said where the search finds too little."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import FROM_FILES, Line, Place, Source
from xl_facloc.sheets.cells.values import shown
from xl_facloc.sheets.layout import Layout, Records
from xl_facloc.sheets.log import Log
from xl_facloc.sheets.recognise.dea.table import Units
from xl_facloc.sheets.recognise.evidence.words import Strength, is_stale
from xl_facloc.sheets.recognise.found import Found
from xl_facloc.sheets.recognise.roles.records import UnreadableError, keyed_like
from xl_facloc.sheets.recognise.search.best_places import is_located
from xl_facloc.sheets.recognise.search.leftovers import mention_blocks, stated_settings
from xl_facloc.sheets.recognise.search.network import Search
from xl_facloc.sheets.recognise.search.place_tables import place_records
from xl_facloc.sheets.recognise.search.spare import helpful, is_complete, says_what_it_holds
from xl_facloc.sheets.recognise.search.survey import Survey
from xl_facloc.sheets.recognise.solver.takeover import mention_saved_model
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
from xl_facloc.wording import listed

_SMALL = 100_000
"""A sheet that is the user's own is not loaded for a mere look if it has more cells."""
_LANES = frozenset([schema.COST, schema.DISTANCE])
_LIMITS = frozenset([option.NUMBER_OF_SITES, option.MAXIMUM_SITES, option.CANDIDATES])
"""With one of these settings, an input needs no table of sites to say how many should open."""


class NetworkSearch:
    def __init__(self, found: Found) -> None:
        self.found, self.book, self.log, self.settings = found, found.book, found.book.log, found.book.settings

    def layout(self, goals: tuple[str, ...]) -> Layout:
        """In the format, the user's own sheets are searched only for what the tables lack."""
        is_folder = any(FROM_FILES in sheet.names for sheet in self.book.sheets)
        free = [sheet for sheet in self.found.free_sheets if sheet not in self.book.period_sheets()]
        opened = [e for e in free if not self.found.is_in_format or (is_folder and says_what_it_holds(e, _LANES))]
        spare = [sheet for sheet in free if sheet not in opened and not is_stale(sheet.name)]
        before, used = Log(), set(self.settings.used)
        before.absorb(self.log)
        search, layout = self._search(opened, goals)
        if not spare or (is_complete(layout, spare) and not self._cannot_do(search, layout)):
            return layout
        look = Survey(
            self.book, self.found.blocks([e for e in spare if e.size() <= _SMALL]), list(search.places.values())
        )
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
        has_a_limit = _LIMITS & self.settings.given.keys() or self.found.records.keys() & {STORAGE, schema.TYPES}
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
        blocks, lists = self.found.blocks(sheets), self.found.blocks(sheets, with_figures=False)
        with suppress(UnreadableError):
            blocks += lists if lists and Search(self.book.muted(), blocks).goes_by_address else []
        search = Search(self.book, blocks)
        search.run()
        self._ask_if_units(search)
        if CUSTOMERS not in search.places:
            self._say_what_was_found(search)
            raise UnreadableError(CUSTOMERS)
        products = self.found.records.get(schema.PRODUCTS)
        records = place_records(search, products.names if products else None, goals, self._named_products())
        if products and (orders := records[CUSTOMERS].orders) and orders.product:
            records[schema.PRODUCTS] = keyed_like(products, orders.product.line)
        mention_blocks(search, search.survey, records, may_ask)
        grids = dict.fromkeys(
            block.grid.whole
            for block in (*search.survey.blocks, *(e.block for found in search.chosen.values() for e in found))
        )
        implied = {} if self.found.is_in_format else stated_settings(search, grids, records)
        if not self.found.is_in_format:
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
        return search, layout if self.found.is_in_format else replace(
            layout, saved=mention_saved_model(self.book, layout)
        )

    def _mention_no_limits(self, records: dict[TableKind, Records], implied: Mapping[Field, object]) -> None:
        """With nothing to pay for a site and no limit on them, the answer is each customer's nearest."""
        figures = {role for kind in (SITES, PLANTS) if kind in records for role in records[kind].columns}
        is_counted = _LIMITS & {*self.settings.places, *implied}
        has_sizes = {STORAGE, schema.TYPES, GOALS} & {*self.found.records, *records}
        if not (figures & {schema.FIXED_COST, schema.CAPACITY} or is_counted or has_sizes or self.log.questions):
            self.log.assume(
                'No fixed cost or capacity was found, so every site may open. To limit them, set "Number of sites".'
            )

    def _ask_if_units(self, search: Search) -> None:
        """A table with no clear demand, no coordinates and nothing that is surely lanes may be one for DEA."""
        if self.found.is_in_format or self.settings.mappings.keys() - {"DEA sheet"} or self.settings.text(option.MODEL):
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
        for sheet in self.found.free_sheets:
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

    def _named_products(self) -> list[Line]:
        roles = (schema.PRODUCTION, schema.PRODUCT), (schema.LANE_LIMITS, schema.LIMIT_PRODUCT)
        found = (self.found.records[kind].columns.get(role) for kind, role in roles if kind in self.found.records)
        return [column.line for column in found if column and any(column.line.cells)]
