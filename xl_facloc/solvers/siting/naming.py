"""New sites are named after the nearest town; or, on a plane or at the customers, after the nearest customer."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.new_sites import carried, placed
from xl_facloc.solvers.siting.ground import Ground
from xl_facloc.wording import numbered


def named(network: Network, plan: Evaluation) -> Evaluation:
    """The plan with its new sites named, the busiest first. `network` is the one with their pattern."""
    listed, points = network.listed, plan.network.sites.points
    assert points is not None
    order = np.append(np.arange(listed), listed + np.argsort(-plan.throughput[listed:], kind="stable"))
    points, shown = points[order], np.flatnonzero(plan.plan.open_sites[order] & np.isfinite(points[order]).all(axis=1))
    names, labels = _landmarks(network, points[shown])
    near = dict(zip(shown.tolist(), labels, strict=True))
    wanted = names[len(shown) - (len(points) - listed) :]
    final = placed(network, points[listed:], _distinct(wanted, network.sources))
    final = replace(final, sites=replace(final.sites, near=tuple(map(near.get, range(len(points))))))
    return carried(plan, final, np.argsort(order))


def _landmarks(network: Network, points: Floats) -> tuple[list[str], list[str]]:
    """For each point, a name for a site there, and what it is near."""
    assert network.greenfield is not None
    assert network.customer_points is not None
    if network.geographic and network.greenfield.kind != "customers":
        from xl_facloc.gazetteer.towns import load_towns

        towns = load_towns()
        nearest = towns.nearest(points).tolist()
        return [towns.names[k] for k in nearest], [towns.label(k) for k in nearest]
    surface, known = Ground.of(network).surface, np.flatnonzero(np.isfinite(network.customer_points).all(axis=1))
    found = known[surface.nearest(surface.vectors(points), surface.vectors(network.customer_points[known]))]
    labels = [network.customers[i] for i in found]
    return [label if network.greenfield.kind == "customers" else f"Near {label}" for label in labels], labels


def _distinct(names: list[str], taken: Iterable[str]) -> list[str]:
    used, found = {name.casefold() for name in taken}, []
    for name in names:
        found.append(next(each for each in numbered(name) if each.casefold() not in used))
        used.add(found[-1].casefold())
    return found
