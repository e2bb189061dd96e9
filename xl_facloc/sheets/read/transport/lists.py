"""Lanes as a list: a row for each lane, product and mode."""

import numpy as np

from xl_facloc.model.arrays import Ints
from xl_facloc.model.freight.lanes import Modes
from xl_facloc.model.freight.stores import Listed
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Broken, Line
from xl_facloc.sheets.cells.names import Names, folded
from xl_facloc.sheets.cells.values import NO_LANE, as_text, shown
from xl_facloc.sheets.layout import LaneList
from xl_facloc.sheets.limits import check_lanes
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.transport.ends import End, Figures


def from_list(parser: Parser, lanes: LaneList, origins: End, destinations: End, products: tuple[str, ...]) -> Figures:
    start, end, lines = lanes.origins, lanes.destinations, {role: each.line for role, each in lanes.columns.items()}
    amount = next(role for role in lines if role.kind == "number")
    origin, destination = origins.resolve(parser, start), destinations.resolve(parser, end)
    product = _products(parser, lines.get(schema.LANE_PRODUCT), products, len(start))
    mode = _modes(parser, lines.get(schema.MODE), len(start))
    values = parser.numbers(lines[amount], amount, np.inf, NO_LANE)
    valid = np.flatnonzero((origin >= 0) & (destination >= 0) & (product >= -1))
    shape = len(destinations.names), len(origins.names), len(products) if (product >= 0).any() else 1
    check_lanes(parser, start.place(), *shape)

    lane = np.ravel_multi_index((destination[valid], origin[valid]), (shape[0] or 1, shape[1] or 1))
    identity = (lane * (shape[2] + 1) + product[valid] + 1) * (int(mode.max(initial=0)) + 1) + mode[valid]
    _, firsts, group = np.unique(identity, return_index=True, return_inverse=True)
    for k in np.flatnonzero(firsts[group] != np.arange(len(valid))).tolist():
        row, earlier = int(valid[k]), int(valid[firsts[group[k]]])
        parser.fault(
            start.place(row),
            f"The lane from {shown(start.cells[row])} to {shown(end.cells[row])} is already in "
            f"{start.place(earlier).cell}. Delete one, or tell them apart in a Mode column.",
        )

    # Within a mode, an entry for one product overrides the entry for all. Among modes, the cheapest holds.
    route = lane * (int(mode.max(initial=0)) + 1) + mode[valid]
    by_product = []
    for p in range(shape[2]):
        own = product[valid] == p
        by_product.append(valid[own | ((product[valid] == -1) & ~np.isin(route, route[own]))])
    rows, layer = np.concatenate(by_product), np.repeat(np.arange(shape[2]), list(map(len, by_product)))
    cheapest = Listed.of(shape, destination[rows], origin[rows], layer, values[rows])
    if (line := lines.get(schema.MODE)) is None:
        return Figures(cheapest.held(), origin, destination)
    holds = values[rows] == cheapest.at(destination[rows], origin[rows])[np.arange(len(rows)), layer]
    rows, layer = rows[holds], layer[holds]
    first = Listed.of(shape, destination[rows], origin[rows], layer, rows.astype(float))
    return Figures(
        cheapest.held(), origin, destination, Modes(tuple(as_text(cell) or None for cell in line.cells), first)
    )


def _products(parser: Parser, line: Line | None, products: tuple[str, ...], size: int) -> Ints:
    """Each row's product: -1 for all of them, -2 after a fault."""
    found = np.full(size, -1)
    if line is None:
        return found
    named = [k for k, cell in enumerate(line.cells) if cell is not None]
    labels = line.taking(named)
    if not products and len({folded(as_text(cell)) for cell in labels.cells}) == 1:
        return found  # one product, which the customers call Demand
    positions = End("product", "the customers' demand", Names(products)).resolve(parser, labels)
    found[named] = np.where(positions < 0, -2, positions)
    return found


def _modes(parser: Parser, line: Line | None, size: int) -> Ints:
    if line is None:
        return np.zeros(size, dtype=np.int64)
    for k, cell in enumerate(line.cells):
        if isinstance(cell, Broken):
            parser.usable(cell, line.place(k))
    codes = {mode: code for code, mode in enumerate(dict.fromkeys(line.cells))}
    return np.array([codes[cell] for cell in line.cells], dtype=np.int64)
