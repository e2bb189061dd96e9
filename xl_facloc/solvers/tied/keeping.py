"""Prices the user's own network, kept as it is in every period and scenario."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Ints
from xl_facloc.model.evaluation.timeline import Course, open_alike
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.plan import Flows, GivenPlan
from xl_facloc.model.problem import Problem
from xl_facloc.solvers import given_plan
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.rules.counts import SiteCount
from xl_facloc.solvers.rules.registry import without
from xl_facloc.solvers.tied.bundle import Bundle, TiedAim, plans_of
from xl_facloc.solvers.tied.conflicts import plain_obstacles
from xl_facloc.solvers.tied.shortlist import listed_only
from xl_facloc.solvers.tied.solver import Solver

_SOURCES_KEPT = "Each customer keeps its given sources throughout, in the same shares of its demand."
_FLOWS_ADAPT = "Its sites are kept, but not the given flows: each period or scenario has the cheapest for its demand."
_FIRST_GAP = 0.05


def kept(problem: Problem, clock: Clock, gap: float) -> Outcome:
    """Its networks have only the listed sites."""
    assert problem.given is not None
    bundle = replace(listed_only(Bundle.of(problem)), steady=True)
    given = replace(problem.given, sites=problem.given.sites[: len(bundle.networks[0].sites)])
    clock = clock.at("Pricing the given network").quiet

    def priced(n: int, turn: Clock, gap: float) -> Outcome:
        assert problem.network is not None
        flows = _in_the_same_shares(given.flows, problem.network, bundle.networks[n])
        return given_plan.evaluate(bundle.networks[n], replace(given, flows=flows), turn, gap)

    own = []
    for n in range(len(bundle.networks)):  # roughly at first, since one network with no price loses them all
        own.append(priced(n, clock.share(0.7), max(gap, _FIRST_GAP)))
        if own[n].given is None:
            return Outcome("no-solution", reasons=tuple(bundle.label(n) + reason for reason in own[n].reasons))
    rough = [n for n, each in enumerate(own) if each.doubts]
    for k, n in enumerate(rough):
        with suppress(OutOfTimeError):
            again = priced(n, clock.share(1 / (len(rough) - k)), gap)
            own[n] = min(again, own[n], key=lambda each: math.inf if each.given is None else each.given.costs.total)
    plans = [each.given.plan for each in own if each.given is not None]
    doubts = dict.fromkeys(doubt for each in own for doubt in each.doubts)
    course, flows = bundle.course(plans), _SOURCES_KEPT
    if not all(open_alike(plans[0], plan) for plan in plans):
        found = _built_alike(bundle, given, problem, clock, gap)
        course, flows = (course, flows) if found is None else (bundle.course(plans_of(found)), _FLOWS_ADAPT)
    broken = course.violations[: given_plan.MOST_NOTES]
    notes = (flows, *broken) if len(given.flows.quantity) else broken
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
        networks = [each.with_plants(plants) for each in networks]
    pinned = replace(bundle, networks=tuple(networks))
    return None if plain_obstacles(pinned) else Solver(pinned, problem).best(TiedAim(), clock, gap).best
