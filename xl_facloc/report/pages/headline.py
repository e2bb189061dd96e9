"""The headline figures of a summary, and the cell of each.

They stand in strips of six cells, which are numbered along one strip and then the next. A formula may point straight at
a cell, so a figure keeps the cell that it had on an earlier summary, and no other figure takes it.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from xl_facloc.report.content import Figure, Report, number_format
from xl_facloc.report.merits import MERITS
from xl_facloc.report.profit import PROFIT

STRIP = 6
OF_A_PLAN = ("Status", "Total cost", "Bound", "Gap", "Sites open", "Seconds")
OF_DEA = ("Status", "Units scored", "Efficient units", "Mean score", "Worst score", "Seconds")
"""The figures that have defined names, in the order of a summary that has all of them in one strip."""
MINOR = ("Bound", "Gap", "Seconds")
"""These tell of the search and not of the plan. They end the second strip."""
ONE_STRIP = ("Status", "", "", "", "", "Seconds")
"""All that is sure of an earlier summary whose labels are gone, and that has no record of them."""


def figures(report: Report) -> list[Figure]:
    """The most telling first."""
    status, seconds = Figure("Status", report.status), Figure("Seconds", report.seconds, "0.00")
    if report.model == "dea":
        none = Figure("Units scored", 0), Figure("Efficient units", 0), Figure("Mean score"), Figure("Worst score")
        return [status, *(report.merits or none), seconds]
    money = number_format([report.objective])
    first = [status, Figure("Total cost", report.objective, money, report.span)]
    if report.for_profit:
        profit = None if report.objective is None else 0.0 - report.objective
        first[1:] = Figure(PROFIT, profit, money, report.span), replace(first[1], detail="less sales")
    sites = None if report.open_sites is None else len(report.open_sites)
    room = STRIP - len(first) - 1  # the figures that have defined names stay in the first strip
    return [
        *first,
        *report.merits[:room],
        Figure("Sites open", sites, "#,##0", report.last_period and f"in {report.last_period}"),
        *report.merits[room:],
        Figure("Bound", report.bound, money),
        Figure("Gap", report.gap, "0.00%"),
        seconds,
    ]


def seated(names: Sequence[str], earlier: Sequence[str] = ()) -> list[str]:
    """The name of the figure in each cell of whole strips, or "" for a free one. `earlier` is such a list."""
    is_dea = is_of_dea(names)
    earlier = () if is_of_another_model(earlier, is_dea) else earlier
    cells = {k: name for k, name in enumerate(earlier) if name}
    if is_dea or "Seconds" in earlier[:STRIP]:
        usual = {name: k for k, name in enumerate(OF_DEA if is_dea else OF_A_PLAN)}
    else:
        usual = {name: k for k, name in enumerate(MINOR, 2 * STRIP - len(MINOR))}
    new = [name for name in names if name not in cells.values()]
    cells = {usual[name]: name for name in new if name in usual} | cells
    for name in (each for each in new if each not in cells.values()):
        cells[next(k for k in count() if k not in cells)] = name
    return [cells.get(k, "") for k in range((max(cells) // STRIP + 1) * STRIP)]


def is_of_dea(names: Sequence[str]) -> bool:
    return any(name in OF_DEA and name not in OF_A_PLAN for name in names)


def is_of_another_model(names: Sequence[str], is_dea: bool) -> bool:
    """A plan and DEA have hardly a figure in common, so each lays the headline out afresh after the other."""
    return "Total cost" in names if is_dea else is_of_dea(names)


def labelled(cell: object) -> str:
    """The name of the figure that has this label, or "" if none has."""
    name = str(cell).partition(" (")[0]
    return name if name in (*OF_A_PLAN, *OF_DEA, *MERITS) else ""
