"""The networks of `studies.py` over five periods, or under ten scenarios that share one plan."""

import numpy as np

from benchmarks.instances import Sheets
from benchmarks.studies import study

TRENDS = "growing", "shifting", "falling"

_PERIODS, _SCENARIOS, _CURRENT = 5, 10, 10
_TO_OPEN, _TO_CLOSE = 1.5, 0.6
"""As multiples of all demand. A site's fixed cost is 1.2 to 2.4 times that."""
_WIDTH = 4000
_GROWTH = {"growing": 1.12, "shifting": 1.0, "falling": 0.85}


def over_time(trend, rule="plain", customers=1000, sites=60, seed=1) -> Sheets:
    """Demand grows by 12% a period, falls by 15%, or moves from west to east. Ten sites are open now."""
    book = study(rule, customers, sites, seed)
    east, total = _eastward(book), _demands(book).sum()
    tilts = np.linspace(-1.5, 1.5, _PERIODS) * (trend == "shifting")
    factors = [_GROWTH[trend] ** t * _tilted(book, east, tilt) for t, tilt in enumerate(tilts)]
    header, *rows = book["Sites"]
    charges = round(_TO_OPEN * total), round(_TO_CLOSE * total)
    book["Sites"] = [[*header, "Current", "Cost to open", "Cost to close"]]
    book["Sites"] += [[*row, "yes" if j < _CURRENT else None, *charges] for j, row in enumerate(rows)]
    book["Settings"].append(["Discount rate", 0.08])
    return _varied(book, "Period", factors)


def uncertain(aim, rule="plain", customers=1000, sites=60, seed=1) -> Sheets:
    """Each scenario has 0.7 to 1.3 times the demand, tilted to the east or the west, and noise for each customer."""
    book, draw = study(rule, customers, sites, seed), np.random.default_rng([seed, 1])
    east, levels = _eastward(book), np.linspace(0.7, 1.3, _SCENARIOS)
    noise = draw.uniform(0.7, 1.3, (_SCENARIOS, customers))
    factors = [level * _tilted(book, east, draw.uniform(-1.5, 1.5)) for level in levels] * noise
    book["Settings"].append(["One plan for all", aim])
    return _varied(book, "Scenario", factors)


def _columns(book):
    header = book["Customers"][0]
    return [k for k, name in enumerate(header) if name in ("Demand", "A", "B", "C")]


def _demands(book):
    return np.array([[row[k] for k in _columns(book)] for row in book["Customers"][1:]])


def _eastward(book):
    x = book["Customers"][0].index("X")
    return np.array([row[x] for row in book["Customers"][1:]]) / _WIDTH - 0.5


def _tilted(book, east, tilt):
    """A factor for each customer that keeps the total demand."""
    factor, demand = np.exp(tilt * east), _demands(book).sum(axis=1)
    return factor * demand.sum() / (factor @ demand)


def _varied(book, kind, factors):
    """Customers has a row for each customer in each period or scenario, which picks its own by a filter."""
    (header, *rows), columns = book["Customers"], _columns(book)
    book["Customers"] = [[*header, "Case"]] + [
        [*(float(np.ceil(cell * factor[i])) if k in columns else cell for k, cell in enumerate(row)), f"K{case}"]
        for case, factor in enumerate(factors)
        for i, row in enumerate(rows)
    ]
    book["Settings"].append(["Customers filter", f"Case: K{len(factors) // 2}"])
    listed = [[f"K{case}", 1, f"Case: K{case}"] for case in range(len(factors))]
    return book | {f"{kind}s": [[kind, "Demand factor", "Customers filter"], *listed]}
