"""A first plan without compiled code: HiGHS chooses the places in a sketch, and then the lots are routed."""

import numpy as np

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.flows import route
from xl_facloc.solvers.fast.instance import SHUT, Instance
from xl_facloc.solvers.fast.sketch import Sketch, landmarks
from xl_facloc.solvers.fast.submodel import Submodel
from xl_facloc.solvers.fast.unsplit import unsplit

_SITES, _LANES = 60, 15
"""At first the model has so many sites, and so many lanes for each group. Both grow until there is a plan."""
_MOST_COLUMNS = 100_000
_GAP, _NODES = 0.1, 20


def coarse_plan(instance: Instance, clock: Clock) -> Evaluation | None:
    sites, lanes = _SITES, _LANES
    while sites * lanes <= _MOST_COLUMNS:
        plan = _plan(instance, max(sites, 2 * instance.arrays.counts.fewest[0]), lanes, clock)
        if plan is not None:
            clock.tell_best(plan.costs.total)
        if plan is not None or lanes >= instance.sites or clock.expired:
            return plan
        sites, lanes = 4 * sites, 4 * lanes
    return None


def _plan(instance: Instance, sites: int, longest: int, clock: Clock) -> Evaluation | None:
    model = _model(instance, sites, longest, clock)
    if model is None or (answer := model.solve(np.arange(len(model.cost)), clock, False, _GAP, _NODES)).cost == np.inf:
        return None
    choice = model.choice(answer)
    if not instance.arrays.capacitated:
        return instance.routes.cheapest(instance.open_sites(choice != SHUT))
    if (routing := route(instance, choice, None, clock)) is None:
        return None
    answer = unsplit(routing, clock, _GAP) if instance.terms.single else routing.answer
    plan = routing.model.evaluation(answer) if answer.cost < np.inf else None
    return plan if plan is not None and instance.aim.allows(plan) else None


def _model(instance: Instance, count: int, longest: int, clock: Clock) -> Submodel | None:
    """Of a sample of the sites, with the lots grouped by the nearest of them."""
    sites = landmarks(instance, count)
    if (sketch := Sketch.of(instance, sites, len(sites), clock)) is None:
        return None
    place, coarse = instance.place, sketch.instance
    options = np.flatnonzero(instance.decisions.allowed & (np.isin(place, sites) | (place >= instance.sites)))
    lanes, cost = coarse.lanes_from(sites), np.full((len(sites), len(coarse.arrays.lots.size)), np.inf)
    np.minimum.at(cost, (lanes.site, lanes.lot), lanes.cost)
    dearest = np.sort(cost, axis=0)[min(longest, len(sites)) - 1]
    lanes = coarse.lanes_from(place[options][place[options] < instance.sites])
    usual = np.full((lanes.site.max(initial=0) + 1, len(dearest)), np.inf)
    np.minimum.at(usual, (lanes.site, lanes.lot), lanes.cost)
    goes_short = instance.source[place[options[lanes.site]]] == len(instance.network.sources)
    near = (usual[lanes.site, lanes.lot] <= dearest[lanes.lot]) | goes_short
    return Submodel(coarse, options, np.ones(len(options), dtype=bool), lanes.taken(near))
