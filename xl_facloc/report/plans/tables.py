"""The tables that describe one plan."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from xl_facloc.model.arrays import Floats, Ints, totals
from xl_facloc.model.evaluation.costs import Costs
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.freight.lanes import Emissions, Modes
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Flows
from xl_facloc.report.content import PERCENT, Columns, Table, joined
from xl_facloc.report.locations import DEGREES
from xl_facloc.report.profit import is_for_profit


def open_sites(plan: Evaluation) -> list[str]:
    return plan.network.sites.named(plan.plan.open_sites)


def plan_tables(plan: Evaluation) -> list[Table]:
    network = plan.network
    tables = [cost_split(cost_items(plan.costs, network)), _sites(plan)]
    if network.types is not None or (network.sites.max_facilities > 1).any():
        tables.append(_facilities(plan))
    if network.plants:
        tables.append(_plants(plan))
    tables += [_assignments(plan), _flows(plan)]
    return [*tables, _inbound_flows(plan)] if network.plants else tables


def cost_items(costs: Costs, network: Network) -> dict[str, float]:
    return {
        "Site fixed cost": costs.site_fixed,
        "Site operating cost": costs.site_operating,
        "Storage fixed cost": costs.storage_fixed,
        "Storage operating cost": costs.storage_operating,
        "Plant fixed cost": costs.plant_fixed,
        "Production cost": costs.production,
        "Inbound transport": costs.inbound,
        "Outbound transport" if network.plants else "Transport": costs.outbound,
        "Shortage cost": costs.shortage,
        "Revenue": costs.revenue,
        "Sales": costs.sales,
    }


def cost_split(items: dict[str, float]) -> Table:
    parts = {item: cost for item, cost in items.items() if cost} or {"Transport": 0.0}
    spent = sum(cost for cost in parts.values() if cost > 0)
    shares = [cost / spent if cost > 0 else None for cost in parts.values()]
    return Table.of("Costs", {"Item": parts, "Cost": parts.values(), "Share": shares}, {"Share": PERCENT})


def pick(names: Sequence[str], index: Ints) -> list[str]:
    return [names[k] for k in index.tolist()]


def _if_any(values: Floats) -> Floats | None:
    return values if values.any() else None


def utilisation(used: Floats, capacity: Floats) -> Floats:
    return used / np.where(np.isfinite(capacity) & (capacity > 0), capacity, np.nan)


def _sites(plan: Evaluation) -> Table:
    network, out, inbound = plan.network, plan.plan.outbound, plan.plan.inbound
    j, sources = np.flatnonzero(plan.plan.open_sites), len(network.sources)
    pairs = np.unique(out.destination * sources + out.origin)
    transport = totals(out.origin, plan.outbound_costs, sources)[j]
    transport += totals(inbound.destination, plan.inbound_costs, sources)[j]
    storage = network.storage
    columns: Columns = {
        "Site": pick(network.sites.names, j),
        "Throughput": plan.throughput[j],
        "Capacity used": plan.space_used[j] if (network.space != 1).any() else None,
        "Capacity": plan.capacity[j],
        "Utilisation": utilisation(plan.space_used, plan.capacity)[j],
        "Fixed cost": plan.site_fixed[j],
        "Operating cost": _if_any(plan.site_operating[j]),
        "Revenue": _if_any(plan.site_revenue[j]),
        "Band from": None if storage is None else storage.start[storage.band(plan.throughput[j])],
        "Storage cost": None if storage is None else np.add(*plan.site_storage)[j],
        "Transport cost": transport,
        "Customers": np.bincount(pairs % sources, minlength=sources)[j],
        **_whereabouts(network, j),
    }
    return Table.of("Sites", columns, {"Utilisation": PERCENT, "Latitude": DEGREES, "Longitude": DEGREES})


def _whereabouts(network: Network, sites: Ints) -> Columns:
    """Only where the sites were placed freely."""
    near, points = network.sites.near, network.sites.points
    if near is None or points is None:
        return {}
    across, up = points[sites].T
    coordinates: Columns = {"Latitude": up, "Longitude": across} if network.geographic else {"X": across, "Y": up}
    return {"Near": [near[j] for j in sites.tolist()], **coordinates}


def _facilities(plan: Evaluation) -> Table:
    network, built, handled = plan.network, plan.plan.built, plan.plan.handled
    if network.types is None or built is None or handled is None:
        j = np.flatnonzero(plan.plan.open_sites)
        names = pick(network.sites.names, j)
        return Table.of("Facilities", {"Site": names, "Type": [None] * len(j), "Count": plan.plan.facilities[j]})
    j, t = np.nonzero(built)
    columns: Columns = {
        "Site": pick(network.sites.names, j),
        "Type": pick(network.types.names, t),
        "Count": built[j, t],
        "Throughput": handled[j, t].sum(axis=1),
        "Capacity": network.types.capacity[j, t] * built[j, t],
        "Fixed cost": network.types.fixed_cost[j, t] * built[j, t],
    }
    return Table.of("Facilities", columns)


def _plants(plan: Evaluation) -> Table:
    plants, k = plan.network.plants, np.flatnonzero(plan.plan.open_plants)
    made = plan.made.sum(axis=1)
    columns: Columns = {
        "Plant": pick(plants.names, k),
        "Throughput": made[k],
        "Capacity used": plan.plant_used[k] if (plan.network.plant_usage != 1).any() else None,
        "Capacity": plants.capacity[k],
        "Utilisation": utilisation(plan.plant_used, plants.capacity)[k],
        "Fixed cost": plants.fixed_cost[k],
        "Production cost": _if_any(plan.plant_operating[k]),
    }
    return Table.of("Plants", columns, {"Utilisation": PERCENT})


def served_by(plan: Evaluation) -> list[str | None]:
    """Each customer's sources, in input order."""
    out, names = plan.plan.outbound, plan.network.sources
    sources: dict[int, list[str]] = defaultdict(list)
    for customer, source in sorted(set(zip(out.destination.tolist(), out.origin.tolist(), strict=True))):
        sources[customer].append(names[source])
    return [joined(sources[i]) or None for i in range(len(plan.network.customers))]


def _assignments(plan: Evaluation) -> Table:
    network, out, size = plan.network, plan.plan.outbound, len(plan.network.customers)
    columns: Columns = {
        "Customer": network.customers,
        "Served by": served_by(plan),
        "Demand": network.demand.sum(axis=1),
        "Delivery cost": totals(out.destination, plan.outbound_costs, size),
        "Unmet": None if network.shortage is None else plan.unmet.sum(axis=1),
        "Sales": plan.sales.sum(axis=1) if is_for_profit(network) else None,
    }
    return Table.of("Assignments", columns)


def modes_of(flows: Flows, modes: Modes | None, emissions: Emissions | None) -> list[str | None] | None:
    """That of each shipment: its lane's cheapest, or a cleaner one."""
    if flows.mode is None or emissions is None:
        return None if modes is None else modes.of(*flows.lanes)
    usual = [None] * len(flows.mode) if modes is None else modes.of(*flows.lanes)
    return [emissions.cleaner[k - 1].name if k else name for k, name in zip(flows.mode.tolist(), usual, strict=True)]


def _shipments(network: Network, flows: Flows, rates: Floats, modes: list[str | None] | None) -> Columns:
    return {
        "Product": pick(network.products, flows.product) if network.products else None,
        "Mode": modes,
        "Quantity": flows.quantity,
        "Unit cost": rates,
        "Cost": rates * flows.quantity,
    }


def _by_origin(flows: Flows) -> tuple[Flows, Ints]:
    """And the position that each had."""
    order = np.lexsort((flows.product, flows.destination, flows.origin))
    return flows.taken(order), order


def _flows(plan: Evaluation) -> Table:
    network, lanes, (out, order) = plan.network, plan.network.lanes, _by_origin(plan.plan.outbound)
    columns: Columns = {
        "Site": pick(network.sources, out.origin),
        "Customer": pick(network.customers, out.destination),
        **_shipments(network, out, plan.outbound_rates[order], modes_of(out, lanes.modes, lanes.emissions)),
        "Distance": None if lanes.distance is None else lanes.distance_of(out.destination, out.origin),
        "Direct from plant": out.origin >= len(network.sites) if network.delivers_directly else None,
        "Emissions": None if lanes.emissions is None else plan.outbound_emissions[order],
    }
    return Table.of("Flows", columns)


def _inbound_flows(plan: Evaluation) -> Table:
    network, (flows, order) = plan.network, _by_origin(plan.plan.inbound)
    modes = modes_of(flows, network.inbound_modes, network.inbound_emissions)
    columns: Columns = {
        "Plant": pick(network.plants.names, flows.origin),
        "Site": pick(network.sites.names, flows.destination),
        **_shipments(network, flows, plan.inbound_rates[order], modes),
        "Emissions": None if network.inbound_emissions is None else plan.inbound_emissions[order],
    }
    return Table.of("Inbound flows", columns)
