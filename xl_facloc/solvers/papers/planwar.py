"""Pirkul and Jayaraman's procedure: a Lagrangian bound, raised by subgradient steps, and a plan from each iterate.

The demand constraints (1) are priced by γ, and the balance at each warehouse (4) by β. Every warehouse and every plant
is then a continuous knapsack, and the best of them are opened. The paper's knapsacks have no upper bounds; here no
delivery exceeds its demand, and no supply what the warehouse could pass on.
"""

import math
from dataclasses import dataclass

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.facilities import Candidates
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found, Iteration, Outcome
from xl_facloc.solvers.best import Best
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.papers.nine_steps import nine_steps
from xl_facloc.solvers.papers.plain import Plain, has_business_rules
from xl_facloc.solvers.tie_breaks import without_idle

MOST_ITERATIONS, PATIENCE, LEAST_STEP = 1000, 25, 1e-3


def solve(network: Network, clock: Clock, gap: float) -> Outcome:
    plain = Plain(network)
    exact = plain.network is network
    rough, trace = _iterate(plain.network, (clock if exact else clock.share(0.5)).at("Subgradient steps"), gap)
    found, notes = Found(plain.lifted(rough.best), -np.inf if network.shortage else rough.bound), []
    if not exact and rough.best is not None:
        sites = plain.sites(rough.best.plan.open_sites)
        found = found.merged(Found(Best(network, clock, gap).cheapest(clock.at("Pricing"), sites=sites).best))
        notes.append(
            "The paper has no single sourcing, minimum throughput, service level, size bands or several facilities on "
            "a site. The trace leaves them out, and the sites that it chose were then priced under all the rules."
        )
        if has_business_rules(network):
            notes.append("Nor has it shortage, prices, capacities by product, lane limits or a cap on emissions.")
    if found.status == "no-solution":
        reason = "The paper's heuristic reached no plan that meets the limits. The method best looks at every plan."
        return Outcome(found.status, reasons=() if clock.expired else (reason,))
    if found.status == "feasible":
        notes.append("The paper's procedure does not close the gap between its bounds. The method best does.")
    found = Found(found.best and without_idle(found.best), found.bound)
    return Outcome(found.status, found, iterations=trace, notes=tuple(notes))


@dataclass(frozen=True, eq=False)
class _Iterate:
    bound: float
    sites: Bools
    plants: Bools
    """These two have room for the demand, if any choice has; the relaxation's own choice may not."""
    unmet: Floats
    unsupplied: Floats
    """These two are the slopes for γ and β."""


def _iterate(network: Network, clock: Clock, gap: float) -> tuple[Found, tuple[Iteration, ...]]:
    relaxation, found, trace, tried = _Relaxation(network), Found(), list[Iteration](), set[bytes]()
    gamma, beta = relaxation.start()
    step, stalled = 2.0, 0
    while len(trace) < MOST_ITERATIONS and step > LEAST_STEP and not found.settled(gap) and not clock.expired:
        now = relaxation.at(gamma, beta)
        if (choice := now.sites.tobytes() + now.plants.tobytes()) not in tried:
            tried.add(choice)
            found = found.merged(Found(nine_steps(network, now.sites, now.plants)))
        stalled = 0 if now.bound > found.bound else stalled + 1
        if stalled == PATIENCE:
            step, stalled = step / 2, 0
        found = found.merged(Found(None, now.bound))
        trace.append(Iteration(found.bound, found.cost))
        norm = float((now.unmet**2).sum() + (now.unsupplied**2).sum())
        if norm < 1e-18 * float((network.demand**2).sum()) or not norm:
            break
        target = found.cost if found.best else found.bound + 0.1 * abs(found.bound) + 1
        length = step * (target - now.bound) / norm
        gamma, beta = gamma + length * now.unmet, beta + length * now.unsupplied
    return found, tuple(trace)


class _Relaxation:
    """Arrays of lanes are origins by destinations by products."""

    def __init__(self, network: Network) -> None:
        self.network, sites, plants, storage = network, network.sites, network.plants, network.storage
        self.wanted = network.demand.sum(axis=0)
        self.site_fixed = sites.fixed_cost + (storage.fixed_cost[0] if storage else 0)
        handling = np.append(sites.unit_cost + (storage.unit_cost[0] if storage else 0), plants.unit_cost)
        lanes = network.whole("The method paper")
        self.delivery = np.where(lanes.usable, lanes.cost, np.inf).swapaxes(0, 1) + handling[:, None, None]
        self.supply = network.inbound_cost.swapaxes(0, 1) + plants.unit_cost[:, None, None]
        self.most_supplied = np.minimum(self.wanted, network.site_room[:, None] / network.space)

    def start(self) -> tuple[Floats, Floats]:
        """Each price is the cheapest way to get a unit there."""
        beta = np.nan_to_num(self.supply.min(axis=0, initial=np.inf), posinf=0)
        behind = np.vstack([beta, np.zeros((len(self.supply), beta.shape[1]))])
        return np.nan_to_num((self.delivery + behind[:, None]).min(axis=0), posinf=0), beta

    def at(self, gamma: Floats, beta: Floats) -> _Iterate:
        network, count, customers = self.network, len(self.network.sites), len(self.network.customers)
        demand, rules, plants = network.demand, network.rules, network.plants
        worth, delivered = _knapsacks(
            self.delivery[:count] + beta[:, None] - gamma, demand, network.space, network.site_room
        )
        need = 0.0 if network.delivers_directly else float(self.wanted @ network.space)
        site_value = self.site_fixed + worth
        sites, enough_sites = _choose(network.sites, site_value, network.site_room, need, network.site_range)

        # A plant's knapsack holds its direct deliveries, if it has any, and its supplies.
        reduced = np.concatenate([self.delivery[count:] - gamma, self.supply - beta], axis=1)
        worth, sent = _knapsacks(reduced, np.vstack([demand, self.most_supplied]), network.plant_usage, plants.capacity)
        counts = range(1 + (len(plants) if rules.max_plants is None else rules.max_plants))
        plant_value, need = plants.fixed_cost + worth, float(self.wanted @ network.plant_usage) * bool(plants)
        running, enough_plants = _choose(plants, plant_value, plants.capacity, need, counts)

        sent = sent[running].sum(axis=0)
        return _Iterate(
            float((gamma * demand).sum() + site_value @ sites + plant_value @ running),
            enough_sites,
            enough_plants,
            demand - delivered[sites].sum(axis=0) - sent[:customers],
            (delivered.sum(axis=1) * sites[:, None] - sent[customers:]) * bool(plants),
        )


def _knapsacks(cost: Floats, most: Floats, size: Floats, room: Floats) -> tuple[Floats, Floats]:
    """Each origin takes what has a negative cost, the best for its size first. Gives its total, and the quantities."""
    rate = np.minimum(cost / size, 0).reshape(len(room), most.size)
    order = rate.argsort(axis=1)
    bulk = np.take_along_axis(np.where(rate < 0, (most * size).ravel(), 0), order, axis=1)
    taken = np.zeros_like(rate)
    np.put_along_axis(taken, order, np.clip(room[:, None] - (bulk.cumsum(axis=1) - bulk), 0, bulk), axis=1)
    return (rate * taken).sum(axis=1), taken.reshape(cost.shape) / size


def _choose(places: Candidates, value: Floats, room: Floats, need: float, counts: range) -> tuple[Bools, Bools]:
    """The places of lowest value: those that pay, within the counts, and at least as many as could hold the demand.

    Then, for the heuristic, the nearest choice that does hold it.
    """
    allowed, need = int((~places.forced_closed).sum()), need * (1 - 1e-10)

    def ranked(key: Floats) -> tuple[Floats, int]:
        order = np.argsort(np.where(places.forced_open, -math.inf, np.where(places.forced_closed, math.inf, key)))
        return order.argsort().astype(float), int(np.searchsorted(np.append(0, room[order].cumsum()), need))

    (rank, covering), (rank_by_size, fewest) = ranked(value), ranked(-np.minimum(room, need))
    paying = int((places.forced_open | ((value < 0) & ~places.forced_closed)).sum())
    most = min(counts.stop - 1, allowed)
    number = min(max(paying, fewest, counts.start), most)
    enough = rank < max(number, covering) if covering <= most else rank_by_size < most
    return rank < number, enough
