"""Reading the least and the greatest flows on lanes."""

import math
from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.business import EVERY_PRODUCT, LaneLimits
from xl_facloc.model.network import Network
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.names import Names, did_you_mean
from xl_facloc.sheets.cells.values import NOTHING, UNLIMITED, as_text, shown
from xl_facloc.sheets.read.references import Sources, products_of
from xl_facloc.sheets.read.table import Table
from xl_facloc.wording import figure, listed

_NO_LIMIT = UNLIMITED | {"none"}


class _Lane(NamedTuple):
    source: int
    destination: int
    leg: str


def read_lane_limits(table: Table, network: Network) -> LaneLimits | None:
    """None if no row limits anything."""
    parser, line, lanes = table.parser, table.records.names, _Lanes(table, network)
    if missing := [role.name for role in (schema.LIMIT_FROM, schema.LIMIT_TO) if role not in table.lines]:
        parser.fault(line.place(), f"No column is headed {missing[0]}. Add that header.")
        return None
    least, most = (
        parser.numbers(table.lines[role], role, blank, words) if role in table.lines else np.full(table.size, blank)
        for role, blank, words in ((schema.LEAST_FLOW, 0.0, NOTHING), (schema.MOST_FLOW, math.inf, _NO_LIMIT))
    )
    table.doubt_shares(schema.LEAST_FLOW, least, network.demand)
    table.doubt_shares(schema.MOST_FLOW, most, network.demand)
    for k in np.flatnonzero(least > most).tolist():
        text = f"Minimum is {figure(least[k])}, but Maximum is {figure(most[k])}. Change or clear one."
        parser.fault(table.lines[schema.LEAST_FLOW].place(k), text)
    goods, legs = products_of(table, schema.LIMIT_PRODUCT, network), table.choices(schema.LIMIT_LEG)
    rows: dict[tuple[_Lane, int], int] = {}
    for k in np.flatnonzero((least != 0) | (most != math.inf)).tolist():
        if (product := goods[k]) != -1 and (lane := lanes.of_row(k, product, legs[k])):
            product = EVERY_PRODUCT if product is None or len(network.space) == 1 else product
            if (first := rows.setdefault((lane, product), k)) != k:
                parser.fault(line.place(k), f"This lane is already in {line.place(first).cell}. Merge the two rows.")
    _check_sums(table, rows, least, most)
    if not rows:
        parser.note(f"{table.name} has no Minimum or Maximum, and is not used.")
        return None
    if kept := dict.fromkeys(name for (lane, _), k in rows.items() if least[k] > 0 for name in lanes.places(lane)):
        parser.note(f"A Minimum in {table.name} keeps these open, whatever it costs: {listed(kept)}.")
    columns = np.array([(e.source, e.destination, e.leg == "inbound", product, k) for (e, product), k in rows.items()])
    source, destination, inbound, products, row = columns.astype(np.int64).T
    return LaneLimits(source, destination, inbound > 0, products, least[row], most[row])


def _check_sums(table: Table, rows: dict[tuple[_Lane, int], int], least: Floats, most: Floats) -> None:
    sums = dict[_Lane, float]()
    for (lane, product), k in rows.items():
        whole = rows.get((lane, EVERY_PRODUCT))
        if product != EVERY_PRODUCT and whole is not None and least[k] > 0:
            sums[lane] = sums.get(lane, 0) + least[k]
            if sums[lane] > most[whole] and not math.isclose(sums[lane], most[whole]):
                text = f"The minimums of this lane's products add up to {figure(sums[lane])}"
                cap = f"its Maximum in {table.lines[schema.MOST_FLOW].place(whole).cell} is {figure(most[whole])}"
                table.parser.fault(table.lines[schema.LEAST_FLOW].place(k), f"{text}, but {cap}. Change one.")


class _Lanes:
    def __init__(self, table: Table, network: Network) -> None:
        self._table, self._network = table, network
        self._sources, self._customers = Sources(network), Names(network.customers)

    def places(self, lane: _Lane) -> list[str]:
        """The sites and the plants at its ends."""
        ends = (lane.source, lane.destination) if lane.leg == "inbound" else (lane.source,)
        return [self._network.sources[end] for end in ends]

    def of_row(self, k: int, product: int | None, leg: str | None) -> _Lane | None:
        """As in a list of costs, it may be written either way round. None after a fault."""
        parser, lines = self._table.parser, [self._table.lines[e] for e in (schema.LIMIT_FROM, schema.LIMIT_TO)]
        if not self._is_a_place(k, schema.LIMIT_FROM) & self._is_a_place(k, schema.LIMIT_TO):
            return None
        (start, end), place = (as_text(line.cells[k]) for line in lines), lines[0].place(k)
        named = self._between(start, end) or self._between(end, start)
        found = [lane for lane in named if leg in (None, lane.leg) and self._carries(lane)[_of(product)].any()]
        if len(found) > 1:
            legs = listed((lane.leg for lane in found), last="or")
            parser.fault(place, f"From {shown(start)} to {shown(end)} could be {legs}. Say which, in a column Leg.")
        elif not found:
            what = "" if product is None or not self._network.products else f" for {self._network.products[product]}"
            remedy = "Add its cost, or delete this row." if named else "A lane leads from a site or a plant."
            lane = f"{leg} lane" if leg else "lane"
            parser.fault(place, f"There is no {lane} from {shown(start)} to {shown(end)}{what}. {remedy}")
        return found[0] if len(found) == 1 else None

    def _is_a_place(self, k: int, role: schema.Field) -> bool:
        parser, line = self._table.parser, self._table.lines[role]
        if (cell := line.cells[k]) is None:
            parser.fault(line.place(k), f"{role.name} is blank. A row is for one lane, so name both its ends.")
        elif self._sources.find(name := as_text(cell)) or self._customers.find(name) is not None:
            return True
        elif parser.usable(cell, line.place(k)):
            ends = self._sources.plants if role is schema.LIMIT_FROM else self._customers
            hint = did_you_mean(name, self._sources.sites.names + ends.names)
            parser.fault(line.place(k), f"{shown(cell)} is not a customer, a site or a plant.{hint} Correct it.")
        return False

    def _between(self, start: str, end: str) -> list[_Lane]:
        customer, site, sites = self._customers.find(end), self._sources.sites.find(end), len(self._network.sites)
        found = []
        for source in self._sources.find(start):
            if customer is not None:
                found.append(_Lane(source, customer, "outbound" if source < sites else "direct"))
            if site is not None and source >= sites:
                found.append(_Lane(source, site, "inbound"))
        return found

    def _carries(self, lane: _Lane) -> Bools:
        """Whether it has a cost, for each product."""
        network, products = self._network, np.arange(len(self._network.space))
        if lane.leg == "inbound":
            return np.asarray(np.isfinite(network.inbound_cost[lane.destination, lane.source - len(network.sites)]))
        customer, source = (np.full_like(products, end) for end in (lane.destination, lane.source))
        return np.isfinite(network.lanes.cost_of(customer, source, products))


def _of(product: int | None) -> slice:
    return slice(None) if product is None else slice(product, product + 1)
