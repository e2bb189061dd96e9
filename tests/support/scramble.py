"""Makes a template's tables untidy in seeded ways that must not change the answer."""

from tests.support import TEMPLATES, values
from xl_facloc.sheets import schema

TABLES = {kind.name: kind for kind in schema.TABLES}
SYNONYMS = {
    "Site": ["Warehouse", "DC", "Depot", "Facility"],
    "Customer": ["Client", "Customer name"],
    "Latitude": ["lat"],
    "Longitude": ["lng", "lon"],
    "Demand": ["Demand (t/yr)", "Annual demand"],
    "Fixed cost": ["fixedCost", "Fixed costs ($)", "FIXED_COST"],
    "Capacity": ["Capacity [t]", "Max capacity"],
}


def template(name):
    """Its input sheets, as rectangles."""
    sheets = {title: rows for title, rows in values(TEMPLATES / f"{name}.xlsx").items() if title in TABLES}
    return {title: [row + [None] * (len(rows[0]) - len(row)) for row in rows] for title, rows in sheets.items()}


def scrambled(sheets, draw):
    names = draw.sample(list(sheets), len(sheets))
    return {draw.choice([str.upper, str.lower, str])(name): _untidy(name, sheets[name], draw) for name in names}


def _untidy(name, rows, draw):
    def chance(share=0.5):
        return draw.random() < share

    is_matrix = name == "Costs" and "Cost" not in rows[0]
    if is_matrix and chance():
        rows = list(zip(*rows, strict=True))
    header, *body = map(list, rows)
    if name != "Periods":  # whose rows are in order of time
        draw.shuffle(body)
    if name in ("Customers", "Sites", "Plants") and any(isinstance(cell, int | float) for cell in body[0]) and chance():
        sums = [[cell for cell in column if isinstance(cell, int | float)] for column in zip(*body, strict=True)]
        body.append(["Total", *(sum(each) if each else None for each in sums[1:])])
    if not is_matrix and name != "Settings":
        header = [draw.choice([word, *(SYNONYMS.get(word, []) if name != "Facility types" else [])]) for word in header]
    if name not in ("Settings", "Periods"):  # a year is a name
        body = [[_as_typed(cell, draw) for cell in row] for row in body]
    order = [0, *draw.sample(range(1, len(header)), len(header) - 1)]
    if not is_matrix and name != "DEA" and chance(0.3):
        draw.shuffle(order)
    rows = [[row[c] for c in order] for row in (header, *body)]
    if chance(0.3):
        gap = draw.randrange(1, len(order))
        rows = [[*row[:gap], None, *row[gap:]] for row in rows]
    if chance(0.3):
        rows.insert(draw.randrange(1, len(rows)), [])
    if chance(0.3) and name != "Settings":
        rows[0] = [*rows[0], None, "Checked with finance in March."]
    if chance():
        rows = [
            [f"{name} for the network study"],
            *[["Prepared for the board: draft"]] * chance(),
            *[[]] * chance(),
            *rows,
        ]
    if chance(0.3) and name != "Settings":
        rows += [[], [None] * order.index(0) + ["Note: all figures are for one year."]]
    left = [None] * draw.choice([0, 0, 1, 4])
    return [[]] * draw.choice([0, 0, 2, 30]) + [left + row for row in rows]


def _as_typed(cell, draw):
    if isinstance(cell, str):
        return draw.choice([cell, cell, f" {cell}", f"{cell}\u00a0"])
    if cell is None or draw.random() < 0.8:
        return cell
    return draw.choice([f"{cell:.6f}", f"${cell:,.6f}", f"{cell:,.6f} €".replace(",", "\u00a0"), f" {cell:.9e} "])
