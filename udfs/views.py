"""One table or one figure of a report, in the shape that Excel spills."""

from xl_facloc.errors import Fault, InputError
from xl_facloc.report.content import Report, Table, Value
from xl_facloc.report.dea.advice import ADVICE
from xl_facloc.report.dea.tables import MALMQUIST
from xl_facloc.report.limits import for_a_header, in_pieces
from xl_facloc.report.merits import EMISSIONS, REGRET, UNMET
from xl_facloc.report.plans.business import BY_PRODUCT, LIMITED_LANES
from xl_facloc.report.profit import PROFIT
from xl_facloc.sheets.cells.names import did_you_mean, key
from xl_facloc.sheets.cells.values import shown
from xl_facloc.wording import figure, listed

Spill = Value | list[list[Value]]

LONGEST = 255
"""Longer text in an array makes the whole formula #VALUE!."""


_ON_REQUEST = {
    "the setting Alternatives, above 1": ["Alternatives"],
    "the setting Explain sites": ["Why this site"],
    "the setting Service report, and distances": ["Service", "Distance bands", "Cost to serve"],
    "a Current column in sites": ["Saving", "Changes", "Moves"],
    "places that are given by name, with no coordinates": ["Locations"],
    "a Shortage cost, or the setting Objective=profit": ["Unmet", UNMET],
    "the setting Objective=profit": [PROFIT],
    "the argument production": [BY_PRODUCT],
    "the argument lane_limits": [LIMITED_LANES],
    "the argument tariffs, with emissions": ["Freight", EMISSIONS],
    "the argument periods": ["Timeline"],
    "FL_SCENARIOS with the setting One plan for all": [REGRET],
    "the setting Malmquist=yes, and a Period column in units": [MALMQUIST],
    "FL_DEA": [ADVICE],
    'the setting of that name, and is then a column of "Scores"': [
        "Scale efficiency",
        "Cross-efficiency",
        "Super-efficiency",
    ],
}


def shortened(text: str, most: int = LONGEST) -> str:
    return for_a_header(text, most)


def view_of(report: Report, name: str) -> Spill:
    """A result that is not proven says so: under a table, or around a figure, which then is no longer a number."""
    figures = _figures(report)
    tables = {**report.tables, "Notes": Table("Notes", ("Note",), [(note,) for note in report.notes])}
    tables["Summary"] = Table("Summary", ("Figure", "Value"), list(figures.items()))
    if report.open_sites is not None:
        tables.setdefault("Broken rules", Table("Broken rules", ("Rule",), []))
    found = next((each for each in (*tables, *figures) if key(each) == key(name)), None)
    if found == "Status":
        return shortened(_status(report))
    if not report.tables and found not in ("Notes", "Summary"):
        return shortened(report.caveat or report.decision)
    if found is None:
        options = [*report.tables, *figures, "Summary", "Notes"]
        needs = next((f" It needs {need}." for need, views in _ON_REQUEST.items() if key(name) in map(key, views)), "")
        hint = needs or did_you_mean(name, options) or f" Use {listed(options, most=20, last='or')}."
        raise InputError([Fault(f"{shown(name)} is not in this result.{hint}", "view")])
    if found in tables:
        table = _continued(tables[found]) if tables[found].is_prose else tables[found]
        rows = [list(table.columns), *table.rows]
        rows += [[report.caveat, *[None] * (len(table.columns) - 1)]] if report.caveat else []
        return [[shortened(value) if isinstance(value, str) else value for value in row] for row in rows]
    value = figures[found]
    if report.caveat:
        text = "none" if value is None else value if isinstance(value, str) else figure(value)
        return shortened(f"{shortened(text, 120)} ({report.caveat.rstrip('.')})")
    return shortened(value) if isinstance(value, str) else value


def _continued(table: Table) -> Table:
    """Sentences that are too long for one cell go on in the next, so that each row stays one row."""
    rows: list[tuple[Value, ...]] = [(*row[:-1], *in_pieces(str(row[-1]), LONGEST)) for row in table.rows]
    width = max(map(len, rows))
    more = (f"{table.columns[-1]} {k + 2}" for k in range(width - len(table.columns)))
    return Table(table.name, (*table.columns, *more), [(*row, *[""] * (width - len(row))) for row in rows])


def _status(report: Report) -> str:
    return f"{report.status} (assumed: {' '.join(report.assumed)})" if report.assumed else report.status


def _figures(report: Report) -> dict[str, Value]:
    figures: dict[str, Value] = {"Status": _status(report), "Decision": report.decision}
    when = report.last_period and f" (in {report.last_period})"
    if report.open_sites is not None:
        figures |= {"Total cost": report.objective, "Bound": report.bound, "Gap": report.gap}
        figures |= {"Number of sites": len(report.open_sites), "Open sites": ", ".join(report.open_sites) + when}
        figures |= {PROFIT: 0.0 - report.objective} if report.for_profit and report.objective is not None else {}
        figures |= {each.name: each.value for each in report.merits if each.name in (UNMET, EMISSIONS, REGRET)}
    return figures | ({"Open plants": ", ".join(report.open_plants) + when} if report.open_plants else {})
