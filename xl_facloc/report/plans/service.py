"""How well a plan serves: how far the goods go, and what each customer costs."""

import numpy as np

from xl_facloc.model.arrays import Floats, totals
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.report.axes import nice_step
from xl_facloc.report.content import BY_ROW, PERCENT, Columns, Table
from xl_facloc.report.profit import is_for_profit
from xl_facloc.wording import figure


def service_tables(plan: Evaluation, today: Evaluation | None, notes: list[str]) -> list[Table]:
    if is_measured(plan):
        return [_figures(plan, today), _bands(plan), _cost_to_serve(plan, notes)]
    if plan.plan.outbound.quantity.any():
        notes.append(
            "Not every lane in use has a distance, so only the cost to serve is shown. Add coordinates or Distances."
        )
    return [_cost_to_serve(plan, notes)]


def is_measured(plan: Evaluation) -> bool:
    return bool(np.isfinite(plan.distances).all() and plan.plan.outbound.quantity.any())


def mean_distance(plan: Evaluation) -> float:
    """Weighted by quantity, in a plan that `is_measured`."""
    quantity = plan.plan.outbound.quantity
    return float(plan.distances @ quantity / quantity.sum())


def _figures(plan: Evaluation, today: Evaluation | None) -> Table:
    unit, distance = plan.network.distance_unit or None, plan.network.rules.service_distance
    names, units = ["Mean distance", "Greatest distance"], [unit, unit]
    if distance is not None:
        names += ["Demand covered", "Percent covered"]
        units += 2 * [f"within {figure(distance)} {unit or ''}".strip()]

    def values(each: Evaluation) -> list[float]:
        lengths = [mean_distance(each), each.greatest_distance]
        return lengths if distance is None else [*lengths, each.covered, 100 * each.covered / each.network.demand.sum()]

    columns: Columns = {
        "Figure": names,
        "Value": values(plan),
        "Today": values(today) if today is not None and is_measured(today) else None,
        "Unit": units,
    }
    return Table.of("Service", columns, {"Value": BY_ROW, "Today": BY_ROW})


def _bands(plan: Evaluation) -> Table:
    """A band includes its upper end. Demand that goes unmet is in none, so the shares may not reach 100%."""
    step, quantity = nice_step(plan.greatest_distance, 10), plan.plan.outbound.quantity
    band = np.maximum(np.ceil(plan.distances / step * (1 - 1e-12)) - 1, 0).astype(np.int64)
    demand = totals(band, quantity, 0)
    starts, whole = np.arange(len(demand)) * step, quantity.sum() + plan.unmet.sum()
    columns: Columns = {
        "Band": [f"{figure(start)} to {figure(start + step)}" for start in starts],
        "From": starts,
        "To": starts + step,
        "Demand": demand,
        "Share": demand / whole,
        "Cumulative share": demand.cumsum() / whole,
    }
    return Table.of("Distance bands", columns, dict.fromkeys(("Share", "Cumulative share"), PERCENT))


def _cost_to_serve(plan: Evaluation, notes: list[str]) -> Table:
    """A site's costs, and those of supplying it, are shared by quantity among its customers; a plant's likewise."""
    network, out, inbound = plan.network, plan.plan.outbound, plan.plan.inbound
    (customers, products), sites, plants = network.demand.shape, len(network.sites), network.plants

    def per_unit(cost: Floats, quantity: Floats) -> Floats:
        return np.asarray(cost / np.where(quantity > 0, quantity, np.inf))

    def through_sites(by_shipment: Floats) -> Floats:
        """Sites by products, for each unit."""
        return per_unit(
            totals(inbound.destination * products + inbound.product, by_shipment, sites * products).reshape(
                -1, products
            ),
            plan.shipped,
        )

    def by_customer(at_sites: Floats, at_plants: Floats) -> Floats:
        rate = np.vstack([at_sites, at_plants])
        return totals(out.destination, rate[out.origin, out.product] * out.quantity, customers)

    handling, making = np.split(network.product_cost, [sites])
    overhead = per_unit(plants.fixed_cost * plan.plan.open_plants, plan.made.sum(axis=1)) + plants.unit_cost
    making, none = making + overhead[:, None], 0 * making
    own = plan.site_fixed + plan.site_operating + np.add(*plan.site_storage) - plan.site_revenue
    own -= (handling * plan.shipped).sum(axis=1)
    parts = {
        "Delivery": totals(out.destination, plan.outbound_costs, customers),
        "Site costs": by_customer(per_unit(own, plan.throughput)[:, None] + handling, none),
        "Inbound transport": by_customer(through_sites(plan.inbound_costs), none),
        "Plant costs": by_customer(through_sites(making[inbound.origin, inbound.product] * inbound.quantity), making),
    }
    cost, demand = np.sum(list(parts.values()), axis=0), network.demand.sum(axis=1)
    idle = plan.costs.total - plan.costs.shortage - plan.costs.sales - cost.sum()
    if abs(idle) > 1e-9 * plan.costs.gross:
        notes.append(f"Cost to serve leaves out {figure(idle)} for places that are open but serve nobody.")
    served = demand if network.shortage is None else plan.received.sum(axis=1)
    known, share = np.isfinite(plan.distances).all(), 1 / np.where(served > 0, served, np.nan)
    sales, for_profit = plan.sales.sum(axis=1), is_for_profit(network)
    columns: Columns = {
        "Customer": network.customers,
        "Demand": demand,
        "Delivered": None if network.shortage is None else served,
        "Distance": totals(out.destination, plan.distances * out.quantity, customers) * share if known else None,
        **{name: values for name, values in parts.items() if values.any()},
        "Cost to serve": cost,
        "Per unit": cost * share,
        "Shortage cost": plan.shortage_costs.sum(axis=1) if plan.costs.shortage else None,
        "Sales": sales if for_profit else None,
        "Margin": sales - cost if for_profit else None,
    }
    return Table.of("Cost to serve", columns)
