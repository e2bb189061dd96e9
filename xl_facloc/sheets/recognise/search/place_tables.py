"""The places that a search found, as tables with their columns given out."""

from collections.abc import Sequence

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.values import shown
from xl_facloc.sheets.layout import LaneList, Records
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence.lines import first_repeat, likeness, numbers
from xl_facloc.sheets.recognise.evidence.words import Strength
from xl_facloc.sheets.recognise.roles.addresses import Addressing, needing_points
from xl_facloc.sheets.recognise.roles.columns import Columns
from xl_facloc.sheets.recognise.roles.places import candidates_of, customers_of
from xl_facloc.sheets.recognise.roles.repeats import filtered
from xl_facloc.sheets.recognise.roles.sizes import sizes_of
from xl_facloc.sheets.recognise.search.best_places import telling_strength
from xl_facloc.sheets.recognise.search.network import Search
from xl_facloc.sheets.recognise.shapes.listings import Listing
from xl_facloc.sheets.schema import CUSTOMERS, PLANTS, SITES, TableKind
from xl_facloc.sheets.settings import NONE


def place_records(
    search: Search, products: Line | None, goals: Sequence[str], named: Sequence[Line]
) -> dict[TableKind, Records]:
    """Gives out the columns of the places that were found. `products` and `goals` are those that their tables name,
    and `named` are the products in Production and in Lane limits."""
    book, places = search.book, search.places
    lists = [each for found in search.lanes.values() for each in found if isinstance(each, LaneList)]
    priced = [each.columns[schema.LANE_PRODUCT].line for each in lists if schema.LANE_PRODUCT in each.columns]
    priced += named
    own, related = places[CUSTOMERS], search.related(CUSTOMERS)
    long = None if telling_strength(book, CUSTOMERS, own) >= Strength.CLEAR else _long_demand(book, own, related)
    columns = Columns(book, CUSTOMERS, own, related)
    rows = Columns(book, CUSTOMERS, long) if long else None
    outbound = [part for kind in (schema.COSTS, schema.DISTANCES) for part in search.lanes.get(kind, ())]
    ends = [end for part in outbound for end in (part.origins, part.destinations)]
    addressing = Addressing(needing_points(book.settings, {*places, *search.lanes}, goals), ends)
    records = {CUSTOMERS: customers_of(columns, rows, products, priced, bool(named), bool(search.lanes), addressing)}
    amounts = [*records[CUSTOMERS].products, *filter(None, [records[CUSTOMERS].columns.get(schema.DEMAND)])]
    demand = sum(sum(numbers(each.line)) for each in amounts) or None
    for kind in (each for each in (SITES, PLANTS) if each in places):
        listing = places[kind]
        listing = (
            _only_priced(book, listing, addressing) if listing.is_same_as(own) and not listing.is_edge else listing
        )
        columns = Columns(book, kind, listing, search.related(kind))
        if kind is SITES and book.region(schema.TYPES) is None and (sizes := sizes_of(columns)):
            records[schema.TYPES] = sizes
            columns.declined |= {schema.FIXED_COST, schema.CAPACITY}
        found = candidates_of(columns, goals if kind is SITES else (), demand, addressing)
        if kind is PLANTS or not listing.is_edge or found.columns.keys() - {schema.SITE, *schema.PLACING}:
            records[kind] = found
    return records


def _long_demand(book: Book, customers: Listing, related: list[Listing]) -> Listing | None:
    """Another table with their demand, in several rows for one customer or in none."""
    for each in related:
        has_demand = not each.is_edge and telling_strength(book, CUSTOMERS, each) >= Strength.CLEAR
        if has_demand and not each.in_step_with(customers):
            return filtered(book, CUSTOMERS, each.keyed_to(customers.names))
    return None


def _only_priced(book: Book, listing: Listing, addressing: Addressing) -> Listing:
    """Where the customers' table is the sites' too: each place once, and only those with a figure for being a site."""
    listing = listing if first_repeat([listing.names]) is None else addressing.each_once(listing)
    line = next((e for e in listing.lines if likeness(e).get(schema.FIXED_COST, 0) > Strength.FAINT), None)
    if book.region(SITES) is not None or (line is None and book.settings.of_column(SITES, schema.FIXED_COST)):
        return listing
    if line is None:
        text = f"{listing.block.grid.name}: its capacities are those of a site at each place."
        book.log.assume(f'{text} If they are not, set "Sites sheet" to {NONE}.')
    elif None in line.cells:
        text = f"{line.place()}: a place with a blank {shown(line.header)} cannot be a site."
        book.log.assume(f"{text} If it can, type its cost.")
        return listing.taking([k for k, cell in enumerate(line.cells) if cell is not None])
    return listing
