"""Reading the user's own plan: the places marked Current, and the Assignments sheet."""

import math

import numpy as np

from xl_facloc.model.arrays import Bools
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Flows, GivenPlan
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Place
from xl_facloc.sheets.cells.names import Names, did_you_mean
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.schema import Field
from xl_facloc.wording import listed

_Row = tuple[int, int, int, float]
"""Source, customer, product and quantity."""


def read_given_plan(parser: Parser, table: Table | None, network: Network, needed: bool) -> GivenPlan | None:
    """A place is open if it is marked Current or named in Assignments. With no plant so marked, any may supply."""
    named, sites = np.zeros(len(network.sources), dtype=bool), len(network.sites)
    rows = [] if table is None else _assignments(table, network, named)
    # A formula's plan argument is the whole plan.
    marked = table is None or table.records.names.grid.addressed
    current = np.concatenate([network.sites.current, network.plants.current]) & marked
    if {row[1] for row in rows} >= set(np.flatnonzero(network.demand.any(axis=1)).tolist()):
        if unused := listed(network.sites.named((current & ~named)[:sites])):
            remedy = "To count one as open, give it a row there with no customer."
            parser.note(f"Assignments serves everyone without {unused}, so their Current is not used. {remedy}")
        current[:sites] = False
    is_open = named | current
    if not is_open.any():
        if needed and not parser.faults:
            remedy = "Type yes in a Current column of Sites, or add an Assignments sheet headed Customer and Site."
            parser.fault(Place("Sites"), f"No site is marked Current, so there is nothing to evaluate. {remedy}")
        return None
    origin, customer, product, quantity = np.array(rows, dtype=float).reshape(-1, 4).T
    flows = Flows(origin.astype(np.int64), customer.astype(np.int64), product.astype(np.int64), quantity)
    serving = np.isin(np.arange(len(named)), flows.origin)
    chosen = (is_open & ~serving)[sites:].any() or (marked and network.plants.current.any())
    return GivenPlan(is_open[:sites], is_open[sites:] if chosen else None, flows)


def _assignments(table: Table, network: Network, named: Bools) -> list[_Row]:
    parser, sources = table.parser, Names(network.sources)
    line, rows = table.lines[schema.SERVED_BY], []
    amounts = np.full(table.size, np.nan)
    if schema.QUANTITY in table.lines:
        amounts = parser.numbers(table.lines[schema.QUANTITY], schema.QUANTITY, math.nan)
    customers, products = Names(network.customers), Names(network.products)
    for k, cell in enumerate(line.cells):
        origins = named_sources(parser, sources, cell, line.place(k))
        named[origins] = True
        customer = _position(table, schema.SERVED, k, customers)
        if customer is not None and origins:
            product = _position(table, schema.LANE_PRODUCT, k, products) if products else None
            rows += _rows(parser, network, origins, customer, product, float(amounts[k]), line.place(k))
    return rows


def _find(names: Names, cell: Cell) -> list[int]:
    """One name, or several joined by semicolons or, as the results show them, by commas."""
    if (whole := names.find(as_text(cell))) is not None:
        return [whole]
    parts = [names.find(part.strip()) for part in as_text(cell).split(";" if ";" in as_text(cell) else ",")]
    return [] if None in parts else [part for part in parts if part is not None]


def named_sources(parser: Parser, names: Names, cell: Cell, place: Place) -> list[int]:
    found = _find(names, cell) if cell is not None and parser.usable(cell, place) else None
    if found == []:
        hint = did_you_mean(as_text(cell), names.names)
        parser.fault(place, f"{shown(cell)} is not a site or a plant.{hint} Correct it.")
    return found or []


def _position(table: Table, field: Field, k: int, names: Names) -> int | None:
    line = table.lines.get(field)
    if line is None or (cell := line.cells[k]) is None or not table.parser.usable(cell, line.place(k)):
        return None
    if (found := names.find(as_text(cell))) is None:
        hint = did_you_mean(as_text(cell), names.names)
        table.parser.fault(line.place(k), f"{shown(cell)} is not a {field.name.lower()}.{hint} Correct it.")
    return found


def _rows(
    parser: Parser, network: Network, origins: list[int], i: int, product: int | None, quantity: float, place: Place
) -> list[_Row]:
    """A quantity with no product is shared among the products as the customer's demand is."""
    if len(origins) > 1 and not math.isnan(quantity):
        parser.fault(place, "One quantity is given for several sites. Give each site a row of its own.")
    mix = network.demand[i] if network.demand[i].any() else np.ones(len(network.space))
    shares = {product: 1.0} if product is not None else {int(p): mix[p] / mix.sum() for p in np.flatnonzero(mix)}
    rows = [(origin, i, p, quantity * share) for origin in origins for p, share in shares.items()]
    source, customer, goods = np.array([row[:3] for row in rows]).T
    for (origin, _, p, amount), cost in zip(rows, network.lanes.cost_of(customer, source, goods).tolist(), strict=True):
        if math.isinf(cost) and (amount > 0 or (math.isnan(amount) and network.demand[i, p])):
            lane = f"from {network.sources[origin]} to {network.customers[i]}"
            parser.fault(place, f"There is no lane {lane}, so it has no price. Add its cost, or change this row.")
    return rows
