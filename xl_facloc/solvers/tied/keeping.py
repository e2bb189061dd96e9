"""Prices the user's own network, kept as it is in every period and scenario."""

from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Ints
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.plan import Flows, GivenPlan
from xl_facloc.model.problem import Problem
from xl_facloc.model.timeline import Course, open_alike
from xl_facloc.solvers import pricing
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.rules.counts import SiteCount
from xl_facloc.solvers.rules.registry import without
from xl_facloc.solvers.tied.bundle import Bundle, Wish, plans_of
from xl_facloc.solvers.tied.conflicts import plain_obstacles
from xl_facloc.solvers.tied.shortlist import listed_only
from xl_facloc.solvers.tied.solver import Solver

_SOURCES_KEPT = "Each customer keeps its given sources throughout, in the same shares of its demand."
_FLOWS_ADAPT = "Its sites are kept, but not the given flows: each period or scenario has the cheapest for its demand."
_MOST_NOTES = 10


def kept(problem: Problem, clock: Clock, gap: float) -> Outcome:
    """Its networks have only the listed sites."""
    assert problem.given is not None
    assert problem.network is not None
    bundle, plans, doubts = replace(listed_only(Bundle.of(problem)), steady=True), [], dict[str, None]()
    given = replace(problem.given, sites=problem.given.sites[: len(bundle.networks[0].sites)])
    clock = replace(clock.at("Pricing the given network"), listener=None)
    for n, network in enumerate(bundle.networks):
        own = replace(given, flows=_in_the_same_shares(given.flows, problem.network, network))
        priced = pricing.evaluate(network, own, clock.share(min(0.7, 2 / (len(bundle.networks) - n))), gap)
        if priced.given is None:
            return Outcome("no-solution", reasons=tuple(bundle.label(n) + reason for reason in priced.reasons))
        plans.append(priced.given.plan)
        doubts |= dict.fromkeys(priced.doubts)
    course, flows = bundle.course(plans), _SOURCES_KEPT
    if not all(open_alike(plans[0], plan) for plan in plans):
        found = _built_alike(bundle, given, problem, clock, gap)
        course, flows = (course, flows) if found is None else (bundle.course(plans_of(found)), _FLOWS_ADAPT)
    notes = (*[flows] * bool(len(given.flows.quantity)), *course.violations[:_MOST_NOTES])
    return Outcome("infeasible" if course.violations else "feasible", kept=course, doubts=tuple(doubts), notes=notes)


def _in_the_same_shares(flows: Flows, base: Network, network: Network) -> Flows:
    """The base case's flows in another network, which may have other customers and products."""

    def numbers(old: tuple[str, ...], new: tuple[str, ...]) -> Ints:
        position = {name: k for k, name in enumerate(new or ("",))}
        return np.array([position.get(name, -1) for name in old or ("",)])

    customer = numbers(base.customers, network.customers)[flows.destination]
    product = numbers(base.products, network.products)[flows.product]
    was, now = base.demand[flows.destination, flows.product], network.demand[customer, product]
    origin = flows.origin - (len(base.sites) - base.listed) * (flows.origin >= base.listed)
    quantity = flows.quantity * now / np.where(was > 0, was, np.nan)
    return Flows(origin, customer, product, quantity).taken((customer >= 0) & (product >= 0) & (now > 0))


def _built_alike(bundle: Bundle, given: GivenPlan, problem: Problem, clock: Clock, gap: float) -> Course | None:
    """The given plan does not say what is built, and perhaps not which plants run. They are chosen once, for all."""
    networks = [without(each.with_sites(given.sites), [SiteCount]) for each in bundle.networks]
    if (plants := given.plants) is not None:
        networks = [replace(n, plants=replace(n.plants, forced_open=plants, forced_closed=~plants)) for n in networks]
    pinned = replace(bundle, networks=tuple(networks))
    return None if plain_obstacles(pinned) else Solver(pinned, problem).best(Wish(), clock, gap).best
