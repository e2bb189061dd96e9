"""Small tables of units whose scores can be worked by hand."""


def units(headers, *rows):
    return {"DEA": [["Unit", *headers.split(", ")], *map(list, rows)]}


def limits(*rows):
    return {"Weight limits": [["Numerator", "Denominator", "At least", "At most"], *map(list, rows)]}


SHOPS = units(
    "in: Staff, in: Area, out: Sales", ("A", 2, 4, 1), ("B", 4, 2, 1), ("C", 8, 1, 1), ("D", 6, 6, 1), ("E", 10, 1, 1)
)
"""A, B and C are the frontier; D is behind the middle of A and B; E is level with C."""

SIZES = units("in: Staff, out: Sales", ("Small", 2, 1), ("Right", 4, 4), ("Large", 10, 6), ("Slack", 8, 4))

MILLS = units("in: Coal, out: Steel, out: Smoke (bad)", ("A", 1, 8, 2), ("B", 1, 4, 4), ("C", 1, 5, 2))
"""A makes 4 of steel for each of smoke, and at most 8. So B could move by 0.6, and C by 3/13."""

LOSSES = units("in: Cost, out: Profit", ("A", 10, -4), ("B", 30, 12), ("C", 20, -8))

YEARS = units(
    "Period, in: Staff, out: Sales", ("A", 2024, 1, 8), ("B", 2024, 1, 2), ("A", 2023, 1, 2), ("B", 2023, 1, 4)
)
"""The best ratio doubles. A's own is four times what it was, and B's half. The later year comes first."""
