"""The cost curve, and the trace of Kim's procedure."""

from collections.abc import Callable, Iterator

import numpy as np

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Outcome, Point
from xl_facloc.report.content import Columns, Table, joined
from xl_facloc.report.plans.tables import open_sites
from xl_facloc.report.profit import PROFIT, is_for_profit

MOST_TERRITORIES = 5_000
"""The territories of every point grow with the square of the sites, so a long curve lists only its start."""


def curve_tables(network: Network, outcome: Outcome, notes: list[str]) -> list[Table]:
    tables = [_curve(network, outcome), _territories(outcome, notes)]
    if outcome.rounds:
        columns: Columns = {
            "Sites": [each.sites for each in outcome.rounds],
            "Dropped": [None if each.dropped is None else network.sites.names[each.dropped] for each in outcome.rounds],
            "Least transport cost": [each.least for each in outcome.rounds],
            "Greatest transport cost": [each.greatest for each in outcome.rounds],
        }
        tables.append(Table.of("Trace", columns))
    return tables


def lost_by_dropping(point: Point) -> float | None:
    """How much dearer the dropped plan is in what a point minimises, which leaves out several storage bands."""
    if point.best is None or point.dropped is None:
        return None
    exact, dropped, storage = point.best.costs, point.dropped.costs, point.best.network.storage
    loss = dropped.total - exact.total - (dropped.storage - exact.storage if storage and len(storage) > 1 else 0)
    return loss if loss > 1e-10 * exact.gross else 0.0


def _curve(network: Network, outcome: Outcome) -> Table:
    points, is_compared = outcome.curve, not outcome.rounds and network.sites.near is None

    def exact(figure: Callable[[Evaluation], object]) -> list[object]:
        return [point.best and figure(point.best) for point in points]

    def dropped(figure: Callable[[Evaluation], object]) -> list[object] | None:
        return [point.dropped and figure(point.dropped) for point in points] if is_compared else None

    has_plant_costs = network.plants.fixed_cost.any() or network.plants.unit_cost.any()
    has_plant_costs |= network.product_cost[len(network.sites) :].any()
    may_go_short, for_profit = network.shortage is not None, is_for_profit(network)
    columns: Columns = {
        "Sites": [point.sites for point in points],
        "Transport cost": exact(lambda plan: plan.costs.transport),
        "Storage cost": exact(lambda plan: plan.costs.warehouses),
        "Plant cost": exact(lambda plan: plan.costs.plants) if has_plant_costs else None,
        "Shortage cost": exact(lambda plan: plan.costs.shortage) if may_go_short else None,
        "Sales": exact(lambda plan: -plan.costs.sales) if for_profit else None,
        "Total cost": exact(lambda plan: plan.costs.total),
        PROFIT: exact(lambda plan: -plan.costs.total) if for_profit else None,
        "Unmet": exact(lambda plan: plan.unmet.sum()) if may_go_short else None,
        "Emissions": exact(lambda plan: plan.emissions) if network.has_emissions else None,
        "Status": [point.status for point in points],
        "Gap": [point.gap for point in points] if not is_compared and not outcome.rounds else None,
        "Transport cost by dropping": dropped(lambda plan: plan.costs.transport),
        "Total cost by dropping": dropped(lambda plan: plan.costs.total),
        "Lost by dropping": map(lost_by_dropping, points) if is_compared else None,
        "Open sites": exact(lambda plan: joined(open_sites(plan))),
    }
    return Table.of("Curve", columns, {"Gap": "0.00%"})


def _territories(outcome: Outcome, notes: list[str]) -> Table:
    rows: list[tuple[int, str, float, str]] = []
    for point in outcome.curve:
        if len(rows) + point.sites > MOST_TERRITORIES and rows:
            notes.append(f"Territories stops at {rows[-1][0]} warehouses. Set Minimum sites to see more.")
            break
        rows += [] if point.best is None else [(point.sites, *each) for each in _served(point.best)]
    headers = "Sites", "Site", "Throughput", "Customers"
    return Table.of("Territories", {header: [row[k] for row in rows] for k, header in enumerate(headers)})


def _served(plan: Evaluation) -> Iterator[tuple[str, float, str]]:
    network, out = plan.network, plan.plan.outbound
    for j in np.flatnonzero(plan.plan.open_sites).tolist():
        customers = np.unique(out.destination[out.origin == j]).tolist()
        yield network.sites.names[j], plan.throughput[j], joined(network.customers[i] for i in customers)
