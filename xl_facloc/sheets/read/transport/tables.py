"""Reading the costs or distances of lanes, from a list or from a matrix, in one part or in several."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.freight.stores import Shape, Store, tabulated
from xl_facloc.sheets import layout
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.names import Names
from xl_facloc.sheets.cells.values import NO_LANE, shown
from xl_facloc.sheets.limits import check_lanes
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.transport.ends import End, Figures
from xl_facloc.sheets.read.transport.lists import from_list
from xl_facloc.sheets.schema import Field, TableKind


def read_lanes(
    parser: Parser,
    parts: Sequence[layout.Lanes],
    kind: TableKind,
    origins: End,
    destinations: End,
    products: tuple[str, ...],
) -> Figures:
    found = [
        _from_matrix(parser, part, kind.fields[-1], origins, destinations)
        if isinstance(part, layout.Matrix)
        else from_list(parser, part, origins, destinations, products)
        for part in parts
    ]
    if len(found) == 1:
        return found[0]
    only = [Names(products).find(part.product) if isinstance(part, layout.Matrix) else None for part in parts]
    layers = len(products) if only.count(None) < len(only) else max(each.values.shape[2] for each in found)
    return _added(found, only, (len(destinations.names), len(origins.names), layers))


def both_ways(
    parser: Parser,
    parts: Sequence[layout.Lanes],
    kind: TableKind,
    origins: End,
    destinations: End,
    products: tuple[str, ...],
) -> Figures:
    """A lane that is absent is as the one the other way, and from a place to itself it is 0."""
    there = read_lanes(parser, parts, kind, origins, destinations, products)
    back = read_lanes(parser, [_reversed(part) for part in parts], kind, origins, destinations, products)
    shape, found = back.values.shape, map(destinations.known.find, origins.names)
    own = np.array([-1 if row is None else row for row in found], dtype=np.int64)

    def joined(rows: slice) -> Floats:
        given = _padded(there.values, rows, shape[1])
        values = np.where(np.isfinite(given), given, _padded(back.values, rows, shape[1]))
        same = np.flatnonzero((own >= rows.start) & (own < rows.stop))
        same = same[np.isinf(values[own[same] - rows.start, same]).all(axis=1)]
        values[own[same] - rows.start, same] = 0
        return values

    return replace(back, values=tabulated(shape, joined), modes=None)


def rearranged(store: Store, order: Ints, columns: int) -> Store:
    """The origins in another order, followed by as many with no lanes as make up the columns."""
    if store.shape[1] == columns and np.array_equal(order, np.arange(columns)):
        return store
    order = np.append(order, np.arange(len(order), columns))
    return tabulated((store.shape[0], columns, store.shape[2]), lambda rows: _padded(store, rows, columns)[:, order])


def _padded(store: Store, rows: slice, columns: int) -> Floats:
    """Origins that were first named after a store was read have no lanes in it."""
    block = store.block(rows, np.arange(store.shape[1]))
    return np.pad(block, ((0, 0), (0, columns - store.shape[1]), (0, 0)), constant_values=np.inf)


def _reversed(part: layout.Lanes) -> layout.Lanes:
    if isinstance(part, layout.Matrix):
        return replace(part, rows_are_origins=not part.rows_are_origins)
    first, second, *_ = part.columns
    return replace(part, columns={**part.columns, first: part.columns[second], second: part.columns[first]})


def _added(parts: list[Figures], products: list[int | None], shape: Shape) -> Figures:
    """A lane costs the sum of the parts that name both its ends, and exists only if it is in each of them.

    `products` has the one that each part is for, if it is not for all.
    """
    ends = [[np.unique(end[end >= 0]) for end in (part.destinations, part.origins)] for part in parts]

    def added(rows: slice) -> Floats:
        total = np.zeros((rows.stop - rows.start, *shape[1:]))
        named = np.zeros(total.shape, dtype=bool)
        for part, product, (destinations, origins) in zip(parts, products, ends, strict=True):
            inside = destinations[(destinations >= rows.start) & (destinations < rows.stop)]
            cells = np.ix_(
                inside - rows.start, origins, np.arange(shape[2]) if product is None else np.array([product])
            )
            total[cells] += part.values.block(inside, origins)
            named[cells] = True
        return np.where(named, total, np.inf)

    return Figures(tabulated(shape, added), np.arange(shape[1]), np.arange(shape[0]))


def _from_matrix(parser: Parser, matrix: layout.Matrix, amount: Field, origins: End, destinations: End) -> Figures:
    origin = _distinct(parser, origins, matrix.origins)
    destination = _distinct(parser, destinations, matrix.destinations)
    check_lanes(parser, matrix.origins.place(), len(destinations.names), len(origins.names), 1)
    body = np.array([parser.numbers(matrix.row(k), amount, np.inf, NO_LANE) for k in range(len(matrix.rows))])
    body = body.T if matrix.rows_are_origins else body

    def placed(rows: slice) -> Floats:
        values = np.full((rows.stop - rows.start, len(origins.names), 1), np.inf)
        inside, known = (destination >= rows.start) & (destination < rows.stop), origin >= 0
        values[destination[inside, None] - rows.start, origin[known], 0] = body[np.ix_(inside, known)]
        return values

    return Figures(tabulated((len(destinations.names), len(origins.names), 1), placed), origin, destination)


def _distinct(parser: Parser, end: End, labels: Line) -> Ints:
    found = end.resolve(parser, labels)
    seen: dict[int, int] = {}
    for k, position in enumerate(found.tolist()):
        if position >= 0 and (first := seen.setdefault(position, k)) != k:
            remedy = "Delete one, or rename it."
            parser.fault(
                labels.place(k), f"{shown(labels.cells[k])} is already in {labels.place(first).cell}. {remedy}"
            )
    return found
