"""A layout in words: which range was which table, and which column was what."""

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.names import key
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.layout import Area, Column, LaneList, Layout, Matrix, Records
from xl_facloc.sheets.schema import TableKind
from xl_facloc.wording import listed

_UNSAID = schema.NAME_AS_TOWN, schema.MATCHED, schema.LOOKED_UP


def how_read(layout: Layout, with_scenarios: bool = False) -> tuple[tuple[str, str], ...]:
    """Each table's name and a sentence or two, in the order of the format."""
    found = [("Solver model", f"{layout.solver_cells}.")] if layout.solver_sheet else []
    for kind in (each for each in schema.TABLES if with_scenarios or each is not schema.SCENARIOS):
        tables = [layout.records[kind]] if kind in layout.records else layout.lanes.get(kind, ())
        texts = [_described(kind, table) for table in tables if table.area or not layout.solver_sheet]
        varied = " That is for the first period; each has its own." if kind in layout.by_period else ""
        found += [(kind.name, " Plus ".join(texts) + varied)] if texts else []
    return tuple(found)


def _described(kind: TableKind, table: Records | Matrix | LaneList) -> str:
    if isinstance(table, Matrix):
        rows, columns = kind.ends if table.rows_are_origins else kind.ends[::-1]
        product = f" for {table.product}" if table.product else ""
        return f"{table.area}{product}, with {rows} in rows and {columns} in columns."
    if isinstance(table, Records) and table.sources:
        return f"{listed(f'{as_text(line.header)} in {_cells(line)}' for line in table.sources)}."
    where = str(table.area) if table.area else f"The labels in {_cells(next(iter(table.columns.values())).line)}"
    roles = [_role(role.name, column, table.area) for role, column in table.columns.items() if role not in _UNSAID]
    if isinstance(table, Records):
        roles = roles if table.area else roles[1:]
        roles += [_role("Product", table.orders.product, table.area)] if table.orders and table.orders.product else []
        roles += [f"products {listed(_called(each, table.area) for each in table.products)}"] if table.products else []
        roles += [as_text(line.header) for line in table.others if kind in schema.VARYING and any(line.cells)]
        for is_input, noun in (True, "inputs"), (False, "outputs"):
            names = [each.name for each in table.measures if each.is_input == is_input]
            roles += [f"{noun} {listed(names)}"] if names else []
    rows = f", the rows with {table.filter}" if table.filter else ""
    return f"{where}{rows}: {'; '.join(roles)}." if roles else f"{where}."


def _role(name: str, column: Column, area: Area | None) -> str:
    called = _called(column, area)
    return name if key(called) == key(name) else f"{name} = {called}"


def _called(column: Column, area: Area | None) -> str:
    """By its header; and by its cells too, if they are outside the table."""
    line, header = column.line, as_text(column.line.header)
    if not line.grid.addressed and line.header is None:
        return "the row's number"
    if header and (area is None or area.holds(Area.of(line))):
        return header
    return f"{header} in {_cells(line)}" if header else _cells(line)


def _cells(line: Line) -> str:
    return ranges.reference(line.grid.sheet, line.corners)
