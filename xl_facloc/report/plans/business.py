"""Who goes short, who makes and handles what, which limits on lanes bind, and what each mode carries and emits."""

from collections import defaultdict

import numpy as np

from xl_facloc.model.business import EVERY_PRODUCT, LaneLimits, Production
from xl_facloc.model.evaluation.checks import TOLERANCE
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.report.content import PERCENT, Columns, Table
from xl_facloc.report.plans.tables import modes_of, pick, utilisation
from xl_facloc.report.profit import is_for_profit

BY_PRODUCT, LIMITED_LANES = "Throughput by product", "Limited lanes"
"""They are not called after the sheets Production and Lane limits, so that neither can be taken for the other."""


def business_tables(plan: Evaluation) -> list[Table]:
    network = plan.network
    tables = [] if network.shortage is None else [_unmet(plan)]
    tables += [] if network.production is None else [_by_product(plan, network.production)]
    tables += [] if network.limits is None else [_limited_lanes(plan, network.limits)]
    return [*tables, _freight(plan)] if network.has_emissions else tables


def _unmet(plan: Evaluation) -> Table:
    """The largest first."""
    network, shortage = plan.network, plan.network.shortage
    assert shortage is not None
    short = np.argwhere(plan.unmet)[np.argsort(-plan.unmet[plan.unmet > 0], kind="stable")]
    at = short[:, 0], short[:, 1]
    is_charged = not shortage.for_profit or (shortage.cost[np.isfinite(shortage.cost)] > 0).any()
    columns: Columns = {
        "Customer": pick(network.customers, at[0]),
        "Product": pick(network.products, at[1]) if network.products else None,
        "Quantity": plan.unmet[at],
        "Shortage cost": plan.shortage_costs[at] if is_charged else None,
        "Lost sales": plan.unmet[at] * shortage.price[at] if is_for_profit(network) else None,
        "Share of its demand": plan.unmet[at] / network.demand[at],
    }
    return Table.of("Unmet", columns, {"Share of its demand": PERCENT})


def _by_product(plan: Evaluation, production: Production) -> Table:
    """Each open place with each product that it may handle, plants first. Unit cost includes the place's own."""
    network, sites = plan.network, len(plan.network.sites)
    quantity = np.vstack([plan.shipped, plan.made])
    is_open = np.append(plan.plan.open_sites, plan.plan.open_plants)
    is_listed = ~production.handles | np.isfinite(production.capacity) | (production.unit_cost != 0)
    shown = (is_open & is_listed.any(axis=1))[:, None] & (production.handles | (quantity > 0))
    rows = np.argwhere(shown)
    place, product = rows[np.argsort(rows[:, 0] < sites, kind="stable")].T
    rate = np.append(network.sites.unit_cost, network.plants.unit_cost)[:, None] + production.unit_cost
    columns: Columns = {
        "Place": pick(network.sources, place),
        "Product": pick(network.products, product) if network.products else None,
        "Kind": np.where(place < sites, "site", "plant") if network.plants else None,
        "Throughput": quantity[place, product],
        "Capacity": production.capacity[place, product],
        "Utilisation": utilisation(quantity, production.capacity)[place, product],
        "Unit cost": rate[place, product],
        "Cost": (rate * quantity)[place, product],
    }
    return Table.of(BY_PRODUCT, columns, {"Utilisation": PERCENT})


def _limited_lanes(plan: Evaluation, limits: LaneLimits) -> Table:
    """Those at a limit first."""
    network, carried = plan.network, plan.limited_flows
    at_least, at_most = (np.isclose(carried, each, 10 * TOLERANCE, 0) for each in (limits.least, limits.most))
    at_least &= limits.least > 0
    states = {
        "minimum and maximum": at_least & at_most,
        "minimum": at_least,
        "maximum": at_most,
        "broken": (carried < limits.least) | (carried > limits.most),
    }
    binds = np.select(list(states.values()), list(states), "no")
    k = np.argsort(binds == "no", kind="stable")
    ends = zip(limits.inbound[k], limits.destination[k], strict=True)
    products = [None if p == EVERY_PRODUCT or not network.products else network.products[p] for p in limits.product[k]]
    columns: Columns = {
        "From": pick(network.sources, limits.source[k]),
        "To": [(network.sites.names if inbound else network.customers)[end] for inbound, end in ends],
        "Product": products if any(products) else None,
        "Quantity": carried[k],
        "Minimum": np.where(limits.least > 0, limits.least, np.nan)[k],
        "Maximum": limits.most[k],
        "Binds": binds[k],
    }
    return Table.of(LIMITED_LANES, columns)


def _freight(plan: Evaluation) -> Table:
    """A row for each leg and mode that is used."""
    network, out, inbound = plan.network, plan.plan.outbound, plan.plan.inbound
    legs = ["inbound"] * len(inbound.quantity)
    legs += np.where(out.origin < len(network.sites), "outbound", "direct").tolist()
    modes = modes_of(inbound, network.inbound_modes, network.inbound_emissions) or [None] * len(inbound.quantity)
    modes += modes_of(out, network.lanes.modes, network.lanes.emissions) or [None] * len(out.quantity)
    shipments = defaultdict(list)
    for k, kind in enumerate(zip(legs, modes, strict=True)):
        shipments[kind].append(k)
    kinds = sorted(shipments, key=lambda kind: (("inbound", "outbound", "direct").index(kind[0]), kind[1] or ""))
    figures = {
        "Quantity": np.append(inbound.quantity, out.quantity),
        "Cost": np.append(plan.inbound_costs, plan.outbound_costs),
        "Emissions": np.append(plan.inbound_emissions, plan.outbound_emissions),
    }
    columns: Columns = {"Leg": [leg for leg, _ in kinds], "Mode": [mode for _, mode in kinds]}
    columns |= {header: [each[shipments[kind]].sum() for kind in kinds] for header, each in figures.items()}
    return Table.of("Freight", columns)
