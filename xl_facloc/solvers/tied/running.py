"""Runs a network at least cost with what another plan opens and builds."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.best import Best
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.explain.obstacles import obstacles
from xl_facloc.solvers.mip.solver import Mip
from xl_facloc.solvers.tied.bundle import Bundle

ROUGH_GAP = 0.01
"""For the flows of a course that is only a start. Without the fast method, they are not proven at all."""


def pinned(network: Network, like: Plan) -> Network:
    """With just these sites and plants open, whatever their statuses, and no other types at them."""
    types = network.types
    if types is not None and like.built is not None:
        types = replace(types, allowed=like.built > 0)
    return replace(network.with_sites(like.open_sites).with_plants(like.open_plants), types=types)


def run(network: Network, like: Plan, clock: Clock, gap: float) -> Found:
    """The plan is in the pinned network, so the statuses of this one are not checked."""
    network, clock = pinned(network, like), clock.quiet
    if obstacles(network):
        return Found(None, math.inf)
    with suppress(OutOfTimeError):
        if like.facilities.max(initial=0) <= 1:
            one_each = replace(network.sites, max_facilities=network.sites.max_facilities.clip(max=1))
            solver = Best(replace(network, sites=one_each), clock, gap)
            if gap >= ROUGH_GAP and solver.is_large and not solver.is_compiled:
                return solver.first_plan(clock)
            return solver.cheapest(clock, sites=like.open_sites)
        mip = Mip(network, clock, gap)
        counts = [count == value for count, value in mip.model.counts(like)]
        return Found(*mip.minimise(mip.model.total_cost, lambda plan: plan.costs.total, clock, counts))
    return Found()


def run_all(bundle: Bundle, likes: Sequence[Plan], clock: Clock, gap: float) -> list[Plan] | None:
    """A plan for each network, from one to be like for each group. None unless all are found and valid."""
    plans = []
    for n, network in enumerate(bundle.networks):
        found = run(network, likes[bundle.group[n]], clock.share(min(1, 3 / (len(bundle.networks) - n))), gap).best
        if found is None or Evaluation(network, found.plan).violations:
            return None
        plans.append(found.plan)
    return plans
