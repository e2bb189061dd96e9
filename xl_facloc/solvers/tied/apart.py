"""Solves each network by itself. That gives a bound on any course, and plans that the others can be run like.

It needs nothing but a solver of single networks, so it serves where the fast method cannot.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluation.tied import Tied
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found, Outcome
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.best import Best
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.fast.crew import HANDS
from xl_facloc.solvers.tied.bundle import Bundle, TiedAim, sites_of
from xl_facloc.solvers.tied.running import ROUGH_GAP, run_all


def instalments(bundle: Bundle) -> Floats:
    """A charge on each source for being open, by group, that adds up to no more than what any course pays to open it.

    The cost to open is spread over the periods by their weights. It holds in each scenario alone too. A source that is
    open now has none.
    """
    weights = bundle.weights.sum(axis=1, keepdims=True) if bundle.steady else bundle.weights
    ahead = weights[:, ::-1].cumsum(axis=1)[:, ::-1, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        rate = np.where(ahead > 0, bundle.changes[0] * ~bundle.start / ahead, np.inf).min(axis=(0, 1))
    return np.tile(np.where(np.isfinite(rate), rate, 0.0), (len(bundle.groups), 1))


def each_alone(bundle: Bundle, solve: Callable[[Network, Clock], Outcome], clock: Clock) -> tuple[list[Outcome], float]:
    """What each network finds with its instalments added to its fixed costs, and a bound on the expected cost."""
    charges, count = instalments(bundle), len(bundle.networks)

    def alone(n: int) -> Outcome:
        turn = clock.share(1 / math.ceil((count - n) / HANDS)).quiet
        try:
            return solve(_charged(bundle.agreed[n], charges[bundle.group[n]]), turn)
        except OutOfTimeError:
            return Outcome("no-solution")

    found = []
    with ThreadPoolExecutor(HANDS) as pool:
        for each in pool.map(alone, range(count)):
            found.append(each)
            clock.tell(f"{len(found)} of {count} networks solved alone")
    if any(each.status == "infeasible" for each in found):
        return found, math.inf
    bounds = (share * each.found.bound for share, each in zip(bundle.shares, found, strict=True) if share)
    return found, float(sum(bounds))


def _charged(network: Network, charges: Floats) -> Network:
    """A site that pays its fixed cost for each of several facilities is spared."""
    sites, plants = network.sites, network.plants
    once = (sites.max_facilities == 1) | (network.types is not None)
    sites = replace(sites, fixed_cost=sites.fixed_cost + charges[: len(sites)] * once)
    return replace(network, sites=sites, plants=replace(plants, fixed_cost=plants.fixed_cost + charges[len(sites) :]))


def like_the_busiest(bundle: Bundle, aim: TiedAim, clock: Clock) -> Tied | None:
    """A course as soon as can be, if the first plan for the greatest demand serves every network."""
    busiest, quiet = max(bundle.agreed, key=lambda each: each.total_demand), clock.quiet
    solver = Best(busiest, quiet, ROUGH_GAP)
    plan = (solver.first_plan(quiet) if solver.is_large else solver.cheapest(quiet)).best
    plans = None if plan is None else run_all(bundle, [plan.plan] * len(bundle.groups), quiet, ROUGH_GAP)
    return aim.found(bundle.course(plans)) if plans and aim.allows(sites_of(bundle, plans)) else None


def borrowed(bundle: Bundle, aim: TiedAim, own: Sequence[Found], clock: Clock) -> Iterator[Tied]:
    """The courses that come of running networks with what one of them opens, the busiest networks' first."""
    busiest = sorted(range(len(own)), key=lambda n: -bundle.networks[n].total_demand)
    ranked = [(n, found.best.plan) for n in busiest if (found := own[n]).best is not None]
    by_group = [[plan for n, plan in ranked if bundle.group[n] == g] for g in range(len(bundle.groups))]
    choices: list[Sequence[Plan]] = [*zip(*by_group, strict=False)]
    choices += [[plan] * len(by_group) for _, plan in ranked if len(by_group) > 1]
    for likes in choices:
        is_solved = likes is choices[0] and all(by_group) and len(by_group) == len(own)
        plans = list(likes) if is_solved else None if clock.expired else run_all(bundle, likes, clock, ROUGH_GAP)
        if plans is not None and aim.allows(sites_of(bundle, plans)):
            yield aim.found(bundle.course(plans))
