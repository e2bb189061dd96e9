"""Reading the costs or distances of lanes, from a list or from a matrix."""

from xl_facloc.sheets import schema
from xl_facloc.sheets.grid import Grid, Line, Place
from xl_facloc.sheets.lane_ends import End, Lanes
from xl_facloc.sheets.lane_list import from_list
from xl_facloc.sheets.lane_matrix import from_matrix
from xl_facloc.sheets.matrix import find_matrix
from xl_facloc.sheets.reading import Reading
from xl_facloc.sheets.schema import Layout
from xl_facloc.sheets.tables import SEARCH_DEPTH, Headers, claim_columns, header_row
from xl_facloc.sheets.values import as_text
from xl_facloc.wording import listed


def read_lanes(
    reading: Reading, grid: Grid, layout: Layout, origins: End, destinations: End, products: tuple[str, ...]
) -> Lanes | None:
    headers = Headers(reading, layout.name, (*layout.fields, schema.LANE_FROM, schema.LANE_TO))
    ends = {*layout.fields[:2], schema.LANE_FROM, schema.LANE_TO}
    if any(len(headers.fields(grid.rows[r][:200]) & ends) >= 2 for r in grid.filled_rows[:SEARCH_DEPTH]):
        head = header_row(grid, lambda row: len(headers.fields(row[:200])))
        if not _heads_matrix(grid, head, headers, origins, destinations):
            body = [r for r in grid.filled_rows if r > head]
            table = claim_columns(reading, Line(grid, 0, head, body), headers, layout.name)
            return from_list(table, layout, origins, destinations, products)
    matrix = find_matrix(grid, destinations.known, origins.known)
    if matrix is None:
        columns = listed([each.name for each in (*layout.fields[:2], layout.fields[-1])])
        reading.fault(Place(grid.name), f"No lanes were found. Give a labelled matrix, or a list headed {columns}.")
        return None
    return from_matrix(reading, matrix, layout.fields[-1], origins, destinations)


def _heads_matrix(grid: Grid, head: int, headers: Headers, origins: End, destinations: End) -> bool:
    """Whether words such as From and To are only banners, with names for headers in their row or the next."""
    if any(each.required for each in headers.fields(grid.rows[head])):
        return False
    labels = [as_text(cell) for row in grid.rows[head : head + 2] for cell in row[2:] if cell is not None]
    return max(origins.known.count(labels), destinations.known.count(labels)) > 1 or len(labels) > 6
