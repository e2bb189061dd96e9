"""Why a network has no plan, where no simple check says: which limits must move, and by how much.

Each kind of limit is tried alone. If none would do alone, they are all relaxed together.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xl_facloc.model.evaluator import TOLERANCE, Evaluation
from xl_facloc.model.network import Network
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.explain.excess import Limit, flattened, in_force, least_excess, without
from xl_facloc.solvers.mip.radius import least_radius
from xl_facloc.solvers.mip.solver import Mip
from xl_facloc.wording import figure, listed, rounded_down, rounded_up


@dataclass(frozen=True)
class Move:
    """A setting, or a column of a place's row, and the value that it needs. With no values it is to be cleared."""

    what: str
    place: str | None = None
    old: float = 0
    new: float = 0

    def __str__(self) -> str:
        subject = f"the {self.what} of {self.place}" if self.place else self.what
        if self.old == self.new:
            return f"clear {subject}"
        verb, value = ("raise", rounded_up(self.new)) if self.new > self.old else ("lower", rounded_down(self.new))
        return f"{verb} {subject} from {figure(self.old)} to {value}"


def explained(network: Network, clock: Clock) -> tuple[str, ...]:
    ways = [listed(map(str, moves), most=12) for moves in remedies(network, clock.at("Looking for the cause"))]
    if not ways:
        return (
            "No plan meets all the limits together." + " The time ran out before the cause was found." * clock.expired,
        )
    return (f"The limits conflict. For a plan to exist, {ways[0]}.", *(f"Or else {way}." for way in ways[1:]))


def remedies(network: Network, clock: Clock) -> list[list[Move]]:
    """Sets of moves, any one of which gives the network a plan."""
    limits = in_force(network)
    turns = (_moves(network, [limit], clock.share(1 / (len(limits) - k + 1))) for k, limit in enumerate(limits))
    found = [moves for moves in turns if moves]
    together = [] if found else _moves(network, [each for each in limits if each is not Limit.SINGLE_SOURCING], clock)
    return [together] if together else found


def _moves(network: Network, limits: list[Limit], clock: Clock) -> list[Move]:
    try:
        plan = least_excess(network, limits, clock)
        if plan is not None and limits == [Limit.DISTANCE]:
            mip = Mip(without(flattened(network), limits), clock, 0)
            plan = Evaluation(plan.network, least_radius(mip, clock, plan)[0].plan)
    except OutOfTimeError:
        return []
    if plan is None:
        return []
    return [Move("Single sourcing")] if limits == [Limit.SINGLE_SOURCING] else list(_needs(plan))


def _needs(plan: Evaluation) -> Iterator[Move]:
    """The moves that make this plan valid."""
    network, rules, sites = plan.network, plan.network.rules, plan.network.sites
    open_sites, open_plants = plan.plan.open_sites, plan.plan.open_plants
    count, exact = int(open_sites.sum()), rules.min_sites == rules.max_sites
    if count < rules.min_sites:
        yield Move("Number of sites" if exact else "Minimum sites", None, rules.min_sites, count)
    if rules.max_sites is not None and count > rules.max_sites:
        yield Move("Number of sites" if exact else "Maximum sites", None, rules.max_sites, count)
    if rules.max_plants is not None and open_plants.sum() > rules.max_plants:
        yield Move("Maximum plants", None, rules.max_plants, int(open_plants.sum()))
    if rules.max_distance is not None and plan.greatest_distance > rules.max_distance * (1 + 1e-12):
        yield Move("Maximum distance", None, rules.max_distance, plan.greatest_distance)
    if rules.service_level and (level := plan.covered / network.demand.sum()) < rules.service_level - TOLERANCE:
        yield Move("Service level", None, rules.service_level, level)
    for places, is_open, used in (sites, open_sites, plan.space_used), (network.plants, open_plants, plan.plant_used):
        for k in np.flatnonzero(used > places.capacity * (1 + TOLERANCE)).tolist():
            yield Move("total capacity", places.names[k], places.capacity[k], used[k])
        for name in places.named(np.where(is_open, places.forced_closed, places.forced_open)):
            yield Move("status", name)
    for j in np.flatnonzero(open_sites & (sites.minimum > plan.throughput * (1 + TOLERANCE))).tolist():
        yield Move("minimum throughput", sites.names[j], sites.minimum[j], plan.throughput[j])
