"""Reading the facility types and the storage bands."""

import numpy as np

from xl_facloc.model.facilities import Candidates, FacilityTypes, Storage
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.names import Names, folded
from xl_facloc.sheets.cells.values import shown
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.transport.ends import End
from xl_facloc.wording import figure, listed


def read_types(table: Table, sites: Candidates) -> FacilityTypes:
    """A row for one site overrides a row of the same type for any site."""
    parser, labels = table.parser, table.labels(schema.TYPE, unique=False)
    names = Names(
        {folded(label): label for label in reversed(labels)}[each] for each in dict.fromkeys(map(folded, labels))
    )
    where = np.full(table.size, -1)
    rows = list(range(table.size))
    if line := table.lines.get(schema.TYPE_SITE):
        named = [k for k, cell in enumerate(line.cells) if cell is not None]
        some = line.taking(named)
        where[named] = End("site", "Sites", Names(sites.names)).resolve(parser, some)
        rows = [k for k in rows if k not in named] + [k for k in named if where[k] >= 0]

    row_of = np.full((len(sites), len(names)), -1)
    seen: dict[tuple[int | None, int], int] = {}
    for k in rows:
        kind, line = names.find(labels[k]), table.lines[schema.TYPE]
        if (first := seen.setdefault((kind, where[k]), k)) != k:
            remedy = "Rename one, or give each its own Site."
            parser.fault(line.place(k), f"The type {shown(labels[k])} is already in {line.place(first).cell}. {remedy}")
        row_of[slice(None) if where[k] < 0 else where[k], kind] = k
    figures = (schema.FIXED_COST, schema.CAPACITY, schema.UNIT_COST, schema.UNIT_REVENUE)
    types = FacilityTypes(names.names, row_of >= 0, *(table.numbers(each)[row_of] for each in figures))

    bare = ~types.allowed.any(axis=1) & ~sites.forced_closed
    if (bare & sites.forced_open).any():
        forced = listed(sites.named(bare & sites.forced_open))
        parser.fault(table.lines[schema.TYPE].place(), f"No type can be built at {forced}, which must open. Add one.")
    elif bare.any():
        parser.note(f"No facility type can be built at {listed(sites.named(bare))}, so nothing opens there.")
    return types


def read_storage(table: Table) -> Storage:
    start, line = table.numbers(schema.FROM_THROUGHPUT), table.lines[schema.FROM_THROUGHPUT]
    order = np.argsort(start, kind="stable")
    if start[order[0]] > 0 and not np.isnan(start).any():
        table.parser.fault(
            line.place(int(order[0])),
            f"The first band starts at {figure(start[order[0]])}, so a smaller warehouse has no cost. Start it at 0; "
            "Minimum throughput in Sites rules out small warehouses.",
        )
    for k in order[1:][np.diff(start[order]) == 0].tolist():
        table.parser.fault(line.place(k), f"Two bands start at {figure(start[k])}. Delete one, or change its start.")
    return Storage(start[order], table.numbers(schema.FIXED_COST)[order], table.numbers(schema.UNIT_COST)[order])
