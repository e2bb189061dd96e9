"""Where the aim is profit, Total cost is cost less sales. People are shown the profit, which is its negative."""

from collections.abc import Iterable

from xl_facloc.model.network import Network
from xl_facloc.report.content import Table
from xl_facloc.wording import figure

PROFIT, TOTAL_COST = "Profit", "Total cost"
NET_OF_SALES = "Total cost is the costs less the sales: the profit with its sign reversed."


def is_for_profit(network: Network | None) -> bool:
    return network is not None and network.shortage is not None and network.shortage.for_profit


def roughly(value: float) -> str:
    """For a figure that follows the decision, where decimals on thousands would only get in the way."""
    return figure(round(value) if abs(value) >= 1000 else value)


def amount(cost: float, for_profit: bool, kind: str = "") -> str:
    """`a total cost of 5`, `a profit of 5` or `a loss of 5`. A `kind` is such as "expected"."""
    noun = "total cost" if not for_profit else "loss" if cost > 0 else "profit"
    words = f"{kind} {noun}".strip()
    return f"{'an' if words[0] in 'aeiou' else 'a'} {words} of {figure(abs(cost) if for_profit else cost)}"


def share_saved(saved: float, cost: float, for_profit: bool) -> float | None:
    """Of a total cost or of a profit. A loss has no share that means anything."""
    return saved / abs(cost) if cost < 0 or (cost and not for_profit) else None


def profits(costs: Iterable[float | None], for_profit: bool) -> list[float | None] | None:
    """The column Profit, if it applies."""
    return [None if cost is None else -cost for cost in costs] if for_profit else None


def bottom_line(table: Table) -> str:
    """The header by which its rows are compared: Profit if every plan has one, or else Total cost."""
    if PROFIT not in table.columns:
        return TOTAL_COST
    pairs = zip(table.column(TOTAL_COST), table.column(PROFIT), strict=True)
    return PROFIT if all(cost is None or profit is not None for cost, profit in pairs) else TOTAL_COST
