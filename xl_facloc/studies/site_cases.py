"""Why this site: what deciding it the other way would cost, and what more room is worth where it is full."""

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.findings import SiteCase
from xl_facloc.model.network import Network
from xl_facloc.model.problem import Problem
from xl_facloc.model.variation import with_status
from xl_facloc.solvers.clock import Clock
from xl_facloc.studies.batch import verdicts


def site_cases(problem: Problem, plan: Evaluation, clock: Clock, executor: Executor | None) -> tuple[SiteCase, ...]:
    """The open sites come first."""
    network, is_open = plan.network, plan.plan.open_sites
    problem = replace(problem, method="best" if problem.method == "paper" else problem.method)
    full = np.flatnonzero(is_open & (plan.space_used >= plan.capacity * (1 - 1e-7))).tolist()
    roomier = [network.with_sites(is_open), *(_with_one_more(plan, site) for site in full)] if full else []
    priced = verdicts(
        [replace(problem, network=each, gap=0) for each in roomier], clock.share(0.4), executor, sketched=False
    )
    costs = [each.cost if each.status == "optimal" else None for each in priced]
    worth = {
        j: costs[0] - cost for j, cost in zip(full, costs[1:], strict=True) if costs[0] is not None and cost is not None
    }

    assert problem.network is not None
    network = problem.network
    sites = [j for j in np.argsort(~is_open[: network.listed], kind="stable").tolist() if network.buildable[j]]
    others = [replace(problem, network=with_status(network, j, not is_open[j])) for j in sites]
    found = verdicts(others, clock, executor, sketched=False)
    return tuple(SiteCase(j, each, worth.get(j)) for j, each in zip(sites, found, strict=True))


def _with_one_more(plan: Evaluation, site: int) -> Network:
    """The plan's sites, with one more unit of capacity at this one."""
    network, built = plan.network.with_sites(plan.plan.open_sites), plan.plan.built
    capacity, types = network.sites.capacity.copy(), network.types
    if types is None or built is None:
        capacity[site] += 1 / plan.plan.facilities[site]
    else:  # any type that is there may take the unit, but the site as a whole gets only one
        capacity[site], each = plan.capacity[site] + 1, types.capacity.copy()
        each[site] += (built[site] > 0) / np.maximum(built[site], 1)
        types = replace(types, capacity=each)
    return replace(network, sites=replace(network.sites, capacity=capacity), types=types)
