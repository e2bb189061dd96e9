"""A report's plans as the data that the page draws."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.geography import EARTH_RADIUS
from xl_facloc.model.sketch import Case, Shipments, Sketch
from xl_facloc.report.maps.projection import Projection, Regional, View, known, projection_for
from xl_facloc.report.profit import amount
from xl_facloc.report.web.backdrop import backdrop, columns
from xl_facloc.report.web.sources import Source, coloured, in_use, points_of, sources_of
from xl_facloc.wording import counted, figure, listed

_MARGIN = 0.06
_NARROWEST = 2.0
"""Km, or units of X and Y: the view of places that are all at one point."""
_RINGED = "Ringed: goes short."
_STATUS = {
    None: "",
    "optimal": "optimal",
    "feasible": "not proven to be the best",
    "infeasible": "No plan meets all the limits",
    "no-solution": "No plan was found",
}


def map_data(cases: Sequence[Case]) -> dict[str, object]:
    """A case whose coordinates are of the other kind than the first one's cannot share its map, and is left out."""
    first = cases[0].sketch
    cases = [each for each in cases if each.sketch.geographic == first.geographic]
    sketches = [each.sketch for each in cases]
    customers = {each.customers.points.tobytes(): each.customers.points for each in sketches}
    shown = known(np.vstack([*customers.values(), *(points_of(each)[in_use(each)] for each in sketches)]))
    projection = projection_for(shown, first.geographic)
    flat = projection(shown)
    view = View.around(flat, _MARGIN, 0 if np.ptp(flat, axis=0).any() else _NARROWEST)
    colours = coloured(sketches, projection)
    numbers = {source: number for number, source in enumerate(colours)}
    names = {each: k for k, each in enumerate(dict.fromkeys(sketch.customers.names for sketch in sketches))}
    has_scale, unit = isinstance(projection, Regional), first.distance_unit or "km"
    return {
        "geographic": first.geographic,
        "view": astuple(view),
        "scale": {"unit": unit, "km": EARTH_RADIUS["km"] / EARTH_RADIUS[unit]} if has_scale else None,
        **backdrop(projection, view),
        "sources": [{"name": e.name, "isPlant": e.is_plant, "colour": f"#{colour}"} for e, colour in colours.items()],
        "names": list(names),
        "cases": [_case(each, projection, numbers, names[each.sketch.customers.names]) for each in cases],
    }


def _case(case: Case, projection: Projection, numbers: Mapping[Source, int], names: int) -> dict[str, object]:
    sketch, done = case.sketch, case.sketch.operations
    sources, points, used = sources_of(sketch), points_of(sketch), in_use(sketch)
    number = np.array([numbers.get(each, -1) for each in sources], np.int64)
    spare = _spare(sketch, points, number)
    places, is_short = projection(points), done is not None and done.unmet is not None and done.unmet.any()
    return {
        "name": case.name,
        "isToday": case.status is None,
        "summary": _summary(case),
        "remarks": [each for each in (case.remark, _RINGED if is_short else None, _unplaced(sketch)) if each],
        "unit": sketch.distance_unit,
        "products": sketch.products,
        "customers": {"names": names, **columns(projection(sketch.customers.points))}
        | ({} if done is None or done.unmet is None else {"unmet": done.unmet}),
        "spare": {"names": [sources[k].name for k in spare.tolist()], **columns(places[spare])},
        "open": {"source": number[used].astype(np.int32), **columns(places[used])}
        | ({"capacity": done.capacity[used], "used": done.used[used], "fixed": done.fixed_cost[used]} if done else {}),
        "outbound": done and _lanes(done.outbound, number, np.arange(len(sketch.customers.names))),
        "inbound": done and _lanes(done.inbound, number[len(sketch.sites.names) :], number),
    }


def _spare(sketch: Sketch, points: Floats, number: Ints) -> Ints:
    """The sites and plants that are not chosen. If the customers are the sites, only those that some plan opens."""
    is_worth_showing = number >= 0 if sketch.sites.names == sketch.customers.names else True
    return np.flatnonzero(~in_use(sketch) & np.isfinite(points).all(axis=1) & is_worth_showing)


def _lanes(shipments: Shipments, origins: Ints, destinations: Ints) -> dict[str, object]:
    """In the order of their destinations."""
    flows = shipments.flows
    order = np.lexsort((flows.product, flows.origin, flows.destination))
    order = order[flows.quantity[order] > 0]
    return {
        "from": origins[flows.origin[order]].astype(np.int32),
        "to": destinations[flows.destination[order]].astype(np.int32),
        "product": flows.product[order].astype(np.int32),
        "quantity": flows.quantity[order].astype(float),
        "cost": shipments.cost[order].astype(float),
        "distance": None if shipments.distance is None else shipments.distance[order].astype(np.float32),
    }


def _summary(case: Case) -> str:
    sketch, done, status = case.sketch, case.sketch.operations, _STATUS[case.status]
    if done is None:
        return status
    sites = int(done.is_open[: len(sketch.sites.names)].sum())
    plants = int(done.is_open.sum()) - sites
    opened = counted(sites, "site") + (f" and {counted(plants, 'plant')}" if plants else "")
    parts = [opened, amount(done.total_cost, True) if done.for_profit else f"total cost {figure(done.total_cost)}"]
    parts += [f"unmet demand {figure(done.unmet.sum())}"] if done.unmet is not None and done.unmet.any() else []
    parts += [] if done.emissions is None else [f"emissions {figure(done.emissions)}"]
    return ", ".join(filter(None, [*parts, status]))


def _unplaced(sketch: Sketch) -> str | None:
    lacking = np.flatnonzero(in_use(sketch) & np.isnan(points_of(sketch)).any(axis=1))
    names = [(sketch.sites.names + sketch.plants.names)[k] for k in lacking.tolist()]
    names += [sketch.customers.names[k] for k in np.flatnonzero(sketch.customers.unknown).tolist()]
    return f"Not drawn, for lack of coordinates: {listed(names)}." if names else None
