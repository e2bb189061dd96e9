"""Reading who makes and handles what."""

import numpy as np

from xl_facloc.model.arrays import Bools
from xl_facloc.model.business import Production
from xl_facloc.model.network import Network
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.values import shown
from xl_facloc.sheets.read.references import Sources, products_of
from xl_facloc.sheets.read.table import Table
from xl_facloc.wording import listed


def read_production(table: Table, network: Network) -> Production:
    parser, sources, shape = table.parser, Sources(network), network.shape[1:]
    capacity, cost = table.numbers(schema.CAPACITY), table.numbers(schema.UNIT_COST)
    table.doubt_shares(schema.CAPACITY, capacity, network.demand)
    goods, row_of = products_of(table, schema.PRODUCT, network), np.full(shape, -1)
    for k, product in enumerate(goods):
        line, source = _source(table, sources, k)
        if product is None and shape[1] > 1:
            remedy = "Type one. A figure for all the products together goes in Plants or Sites."
            parser.fault(table.lines.get(schema.PRODUCT, line).place(k), f"The row has no Product. {remedy}")
        elif source is None or product == -1:
            continue
        elif (first := int(row_of[source, product or 0])) >= 0:
            text = f"{shown(line.cells[k])} already has this product, in {line.place(first).cell}."
            parser.fault(line.place(k), f'{text} Delete one row, or choose among them with "Production filter".')
        else:
            row_of[source, product or 0] = k
    given = row_of >= 0
    production = Production(
        given | ~given.any(axis=1, keepdims=True),
        np.where(given, capacity[row_of], np.inf),
        np.where(given, cost[row_of], 0),
    )
    _remark(table, network, production, given)
    return production


def _source(table: Table, sources: Sources, k: int) -> tuple[Line, int | None]:
    """Either column may name a site or a plant. Its header decides only for a name that is both."""
    parser, roles = table.parser, [role for role in (schema.MAKER, schema.HANDLER) if role in table.lines]
    filled = [role for role in roles if table.lines[role].cells[k] is not None]
    line = table.lines[filled[-1]] if filled else table.records.names
    if len(filled) != 1:
        complaint = "both a plant and a site. Give each a row of its own" if filled else "no plant or site. Type one"
        parser.fault(line.place(k), f"The row has {complaint}.")
        return line, None
    found = sources.named(parser, line, k)
    return line, found[-1 if filled[0] is schema.MAKER else 0] if found else None


def _remark(table: Table, network: Network, production: Production, given: Bools) -> None:
    parser, names, sites = table.parser, network.sources, len(network.sites)
    own = np.append(network.sites.unit_cost, network.plants.unit_cost)
    if both := [names[s] for s in np.flatnonzero((own != 0) & production.unit_cost.any(axis=1))]:
        text = f"The Unit cost in {table.name} is added to the place's own, at {listed(both)}."
        parser.assume(f"{text} If it includes that, clear the one in Plants or Sites.")
    for group in range(network.listed), range(sites, len(names)):
        left = [names[s] for s in group if not given[s].any()]
        if 0 < len(left) < len(group):
            parser.note(f"{table.name} has no row for {listed(left)}, so any product may go through there.")
