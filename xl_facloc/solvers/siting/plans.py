"""From placements to plans that keep every rule, by the solvers for listed sites."""

from dataclasses import dataclass, replace

import numpy as np

from xl_facloc.model.arrays import Floats, totals
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.geography import within
from xl_facloc.model.network import Network
from xl_facloc.model.new_sites import carried, longest_delivery, placed
from xl_facloc.solvers import tie_breaks
from xl_facloc.solvers.best import Best
from xl_facloc.solvers.cheapest_routes import Routes, plants_are_free
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.prepare import is_separable
from xl_facloc.solvers.siting.hauls import Hauls
from xl_facloc.solvers.siting.relaxed import Placement, Relaxed
from xl_facloc.solvers.siting.surface import ROUNDING

_STRIDES = np.array([1, 0.5, 0.25, 0.1, 0.03])[:, None]
"""The shares of the way to its median that a site tries."""
_MEDIAN_STEPS = 30
_ROUNDS, _PROGRESS = 12, 1e-4
"""Of moving the sites and solving again for the flows; and the share of the cost that each must save."""
_EFFORT = 1.5
"""In seconds' work, for the flows at given sites or the choice from a shortlist."""
_EASY_LANES = 30_000
"""With no rule to bind them, HiGHS chooses among so few before the fast method could be loaded."""


@dataclass(frozen=True, eq=False)
class Sited:
    """A plan in a network of the listed sites and of just its own new ones, which are all open."""

    placement: Placement
    plan: Evaluation

    @property
    def cost(self) -> float:
        return self.plan.costs.total

    def is_dearer_than(self, scored: Placement) -> bool:
        """If so, a rule binds that the search leaves out."""
        return self.cost > scored.score + _PROGRESS / 3 * self.plan.costs.gross


def cheaper(*plans: Sited | None) -> Sited | None:
    return min(filter(None, plans), key=lambda each: each.cost, default=None)


class Planner:
    def __init__(self, network: Network, relaxed: Relaxed, gap: float) -> None:
        self.network, self.relaxed, self.gap = network, relaxed, gap

    def priced(self, placement: Placement, clock: Clock) -> Sited | None:
        """The cheapest flows at these sites, if any keep the rules."""
        network, is_open = self._at(placement.points), self.relaxed.open_sites(placement)
        has_no_sizes = network.types is None and (network.storage is None or len(network.storage) == 1)
        plan = Routes(network).cheapest(is_open) if has_no_sizes and plants_are_free(network) else None
        if plan is None or plan.violations:
            best = Best(network.with_sites(is_open), clock, self.gap)
            plan = best.cheapest(clock, effort=_EFFORT).best
            if plan is None and best.is_paused(None):
                plan = best.first_plan(clock).best
        return Sited(placement, Evaluation(network, plan.plan)) if plan else None

    def chosen(
        self, points: Floats, counts: range, start: Sited | None, gap: float, clock: Clock, effort: float = _EFFORT
    ) -> tuple[Sited | None, float]:
        """The best choice of so many sites from the listed ones and these points; and a bound on any such choice.

        The start's own points are offered too.
        """
        own = points[:0] if start is None else start.placement.points
        network = self._at(points := self.relaxed.ground.together(own, points))
        network = replace(network, rules=replace(network.rules, min_sites=counts.start, max_sites=counts.stop - 1))
        known = carried(start.plan, network, np.arange(len(start.plan.network.sites))) if start else None
        is_easy = is_separable(network) and network.lane_count <= _EASY_LANES
        found = Best(network, clock, gap, repeats=0 if is_easy else 1).cheapest(clock, known, effort=effort)
        return (self._only_open(found.best, points) if found.best else None), found.bound

    def settled(self, start: Sited, clock: Clock) -> Sited:
        """Moves the new sites for the flows, and solves for the flows again, while that pays."""
        best = start
        for _ in range(_ROUNDS):
            before, best = best.cost, self.relocated(best)
            if clock.expired or best.cost >= before - _PROGRESS * abs(before):
                break
            best = cheaper(best, self.priced(best.placement, clock)) or best
        return best

    def relocated(self, start: Sited) -> Sited:
        """The same flows, with each new site moved towards their median as far as leaves nobody worse covered."""
        plan, ground, listed, old = start.plan, self.relaxed.ground, self.network.listed, start.placement.points
        network, field, out, inbound = plan.network, self.network.greenfield, plan.plan.outbound, plan.plan.inbound
        assert field is not None
        assert network.customer_points is not None
        rules, length = network.rules, ground.surface.scale * field.road_factor
        limit = np.full(len(out.quantity), longest_delivery(self.network))
        if rules.service_level and rules.service_distance is not None:
            limit = np.where(
                within(plan.distances, rules.service_distance), np.minimum(limit, rules.service_distance), limit
            )
        plants = np.zeros((0, 2)) if network.plants.points is None else network.plants.points
        hauls = Hauls.of(field.outbound, out.destination, out.product, out.quantity, length).beside(
            Hauls.of(field.inbound, inbound.destination, inbound.product, inbound.quantity, length)
        )
        anchors = np.vstack([network.customer_points[out.destination], plants[inbound.origin]])
        owner = np.append(out.origin, inbound.destination) - listed
        limit = np.append(limit, np.full(len(inbound.origin), field.inbound.reach))
        new = np.flatnonzero((owner >= 0) & (owner < len(old)))
        anchors, hauls, owner, limit = ground.surface.vectors(anchors[new]), hauls.of_loads(new), owner[new], limit[new]
        weight = hauls.slopes(ground.surface.apart(anchors, old[owner]))
        medians, points = ground.surface.medians(old, anchors, weight, owner, _MEDIAN_STEPS), old.copy()
        for site in np.flatnonzero(totals(owner, weight, len(old))).tolist():
            trials = ground.surface.onto(old[site] + _STRIDES * (medians[site] - old[site]))
            trials = trials if ground.is_open else ground.vacant(medians[site], points)
            mine = np.flatnonzero(owner == site)
            distance = ground.surface.distances(trials := np.vstack([old[site], trials]), anchors[mine])
            is_allowed = np.asarray((distance <= limit[mine] / length - 2 * ROUNDING).all(axis=1))
            is_allowed[0] = True
            costs = hauls.of_loads(mine).costs(distance).sum(axis=1)
            points[site] = trials[np.where(is_allowed, costs, np.inf).argmin()]
        moved = Sited(replace(start.placement, points=points), Evaluation(self._at(points), plan.plan))
        return moved if moved.cost < start.cost and not moved.plan.violations else start

    def without_idle(self, start: Sited) -> Sited:
        return self._only_open(tie_breaks.without_idle(start.plan), start.placement.points)

    def listed_first(self, start: Sited) -> Sited:
        """A new site gives way to the nearest listed one that is closed, if that costs no more."""
        listed = self.network.listed
        spots = self.network.sites.points
        surface = self.relaxed.ground.surface
        best = start
        assert spots is not None
        for site in reversed(range(len(start.placement.points))):
            plan = best.plan
            free = np.flatnonzero(
                (self.network.openable & np.isfinite(spots).all(axis=1))[:listed] & ~plan.plan.open_sites[:listed]
            )
            if not len(free):
                break
            numbers = np.arange(len(plan.network.sites))
            (nearest,) = surface.nearest(best.placement.points[[site]], surface.vectors(spots[free]))
            numbers[listed + site] = free[nearest]
            other = carried(plan, plan.network, numbers)
            if other.costs.total <= best.cost + 1e-9 * plan.costs.gross and not other.violations:
                best = self._only_open(other, best.placement.points)
        return best

    def _at(self, points: Floats) -> Network:
        return placed(self.network, self.relaxed.ground.coordinates(points))

    def _only_open(self, plan: Evaluation, points: Floats) -> Sited:
        listed, is_open, sources = self.network.listed, plan.plan.open_sites, self.relaxed.sources
        rows = np.flatnonzero((sources >= listed) | np.isin(sources, np.flatnonzero(is_open[:listed])))
        numbers = np.append(np.arange(listed), listed - 1 + is_open[listed:].cumsum())
        return Sited(Placement(rows, kept := points[is_open[listed:]]), carried(plan, self._at(kept), numbers))
