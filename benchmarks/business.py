"""What a business adds to a study: shortage, prices, production, lane limits, tariffs and a cap on emissions.

Each part changes the sheets of a study that has its places. Money is in the study's own scale, where serving a unit
costs about 40 without plants.
"""

import numpy as np

_SHORTAGE, _PENALTY, _PRICES = 50, 10_000, (25, 75)
"""A cost at which remote customers go short, one that is meant never to be paid, and the range of the prices."""
_LIMITED_CUSTOMERS, _CONTRACTS = 100, 3
_TARIFFS = [
    ["Leg", "Mode", "Rate per unit", "Rate per vehicle", "Cost per trip", "Vehicle capacity", "Minimum charge", "Range",
     "Emissions per unit", "Emissions per vehicle"],
    ["outbound", "Lorry", None, 1.5, 40, 30, 120, None, None, 0.9],
    ["outbound", "Van", None, 0.8, 15, 8, 60, 400, None, 0.3],
    ["outbound", "Electric van", None, 1.1, 15, 8, 60, 200, None, 0.05],
    ["inbound", "Lorry", None, 1.5, 40, 60, None, None, None, 1.0],
    ["inbound", "Rail", 0.032, None, None, None, None, None, 0.005, None],
]  # fmt: skip
_CAP = 17
"""For each unit of demand."""


def shortage(book, draw):
    book["Settings"].append(["Shortage cost", _SHORTAGE])


def penalty(book, draw):
    book["Settings"].append(["Shortage cost", _PENALTY])


def profit(book, draw):
    book["Settings"].append(["Objective", "profit"])
    _add_column(book, "Customers", "Price", draw.uniform(*_PRICES, len(book["Customers"]) - 1).round())


def production(book, draw):
    """Each product is made at four of the five plants, and each site has a limit for every product."""
    wanted, rows = _wanted(book), [["Plant", "Site", "Product", "Capacity", "Unit cost"]]
    for k, (plant, *_) in enumerate(book.get("Plants", [])[1:]):
        made = (each for p, each in enumerate(wanted) if p != k)
        rows += [[plant, None, p, round(wanted[p] * draw.uniform(0.35, 0.6)), draw.integers(9).item()] for p in made]
    for site, *_ in book["Sites"][1:]:
        rows += [
            [None, site, p, round(q * draw.uniform(0.05, 0.16)), draw.integers(4).item()] for p, q in wanted.items()
        ]
    book["Production"] = rows


def limits(book, draw):
    """Every inbound lane is limited. The largest customers take at most half from one site, or have contracts."""
    sites, total = [row[0] for row in book["Sites"][1:]], sum(_wanted(book).values())
    rows = [["From", "To", "Minimum", "Maximum"]]
    rows += [[plant, site, None, round(0.07 * total)] for plant, *_ in book.get("Plants", [])[1:] for site in sites]
    largest = sorted(book["Customers"][1:], key=lambda row: -_demand(book, row))[: _LIMITED_CUSTOMERS + _CONTRACTS]
    for row in largest[:_CONTRACTS]:
        rows.append([_nearest(book, row), row[0], _demand(book, row) // 2, None])
    rows += [[site, row[0], None, _demand(book, row) // 2 + 1] for row in largest[_CONTRACTS:] for site in sites]
    book["Lane limits"] = rows


def tariffs(book, draw):
    book["Settings"] = [row for row in book["Settings"] if row[0] != "Cost per distance"]
    book["Tariffs"] = [row for row in _TARIFFS if row[0] != "inbound" or "Plants" in book]
    _add_column(book, "Customers", "Shipment size", draw.choice([4, 8, 15, 30, 45], len(book["Customers"]) - 1))


def emissions(book, draw):
    tariffs(book, draw)
    book["Settings"].append(["Maximum emissions", round(_CAP * sum(_wanted(book).values()))])


PARTS = {part.__name__: part for part in (shortage, penalty, profit, production, limits, tariffs, emissions)}


def _products(book):
    return [row[0] for row in book.get("Products", [None, ["Demand"]])[1:]]


def _wanted(book):
    return {name: sum(row[1 + p] for row in book["Customers"][1:]) for p, name in enumerate(_products(book))}


def _demand(book, row):
    return sum(row[1 : 1 + len(_products(book))])


def _nearest(book, customer):
    """By the two coordinates, as if they were on a plane."""
    axes = [name for name in book["Sites"][0] if name in ("X", "Y", "Latitude", "Longitude")]
    home, own = ([book[sheet][0].index(axis) for axis in axes] for sheet in ("Customers", "Sites"))
    return min(
        book["Sites"][1:], key=lambda row: np.hypot(*(row[j] - customer[i] for i, j in zip(home, own, strict=True)))
    )[0]


def _add_column(book, sheet, header, figures):
    book[sheet] = [[*row, cell] for row, cell in zip(book[sheet], [header, *figures.tolist()], strict=True)]
