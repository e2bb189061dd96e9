"""A site receives from open plants what it ships, and a plant's usage is at most its capacity, as in PLANWAR."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Flows, Plan
from xl_facloc.solvers.mip.programme import Expression, Variable, total, weighted
from xl_facloc.solvers.rules.base import Move, Obstacle, Rule
from xl_facloc.solvers.rules.capacity import enlargements, too_little_room, unlimited
from xl_facloc.solvers.rules.draft import Draft


class Supply(Rule):
    built_in = True

    def in_force(self) -> bool:
        return bool(self.network.plants)

    def prepare(self, model: Draft) -> None:
        self._most: Floats = np.minimum(model.wanted, self.network.site_room[:, None] / self.network.space)
        """What a site can pass on of a product."""
        self._share: dict[tuple[int, int, int], Variable] = {}
        """Of that most, by site, plant and product."""

    def at_site(self, model: Draft, j: int) -> None:
        network, programme, site = self.network, model.programme, self.network.sites.names[j]
        for p in np.flatnonzero(model.wanted).tolist():
            cost, most = network.usable_inbound[j, :, p], float(self._most[j, p])
            plants = np.flatnonzero(np.isfinite(cost) & model.may_open[len(network.sites) :]).tolist()
            for k in plants:
                lane = f"{network.plants.names[k]} to {site}{model.suffix[p]}"
                share = self._share[j, k, p] = programme.variable(f"supply {lane}", 1)
                programme.require(share <= model.plant_open[k], f"only if open {lane}")
                model.inbound[j, k, p] = most * share
            shares = [self._share[j, k, p] for k in plants]
            programme.require(most * total(shares) == model.shipped[j][p], f"balance {site}{model.suffix[p]}")
            model.transport.append(weighted(most * cost[plants], shares))

    def read(self, model: Draft, values: Floats, plan: Plan) -> Plan:
        share = np.zeros(self.network.inbound_cost.shape)
        for lane, variable in self._share.items():
            share[lane] = values[model.programme.column(variable)]
        j, k, p = np.nonzero(share)
        return replace(plan, inbound=Flows(k, j, p, share[j, k, p] * self._most[j, p]))


class PlantCapacity(Rule):
    built_in = True
    gives_way = True

    def in_force(self) -> bool:
        return bool(np.isfinite(self.network.plants.capacity).any())

    def at_plant(self, model: Draft, k: int) -> None:
        plants = self.network.plants
        if plants.capacity[k] < self.scale:
            model.programme.require(self._overrun(model, k) <= 0, f"capacity {plants.names[k]}")

    def _overrun(self, model: Draft, k: int) -> Expression:
        weights = [*self.network.plant_usage, -self.network.plants.capacity[k]]
        return weighted(weights, [*model.made[k], model.plant_open[k]])

    def obstacles(self) -> Iterator[Obstacle]:
        plants = self.network.plants
        if not plants.forced_closed.all():
            room, forced = plants.capacity[~plants.forced_closed], plants.forced_open[~plants.forced_closed]
            needed = float(self.network.required.sum(axis=0) @ self.network.plant_usage)
            yield from too_little_room("plant", room, forced, self.network.rules.max_plants, needed)

    def lifted(self) -> Network:
        return replace(self.network, plants=unlimited(self.network.plants))

    @property
    def scale(self) -> float:
        """The usage that all the demand comes to."""
        return float(self.network.demand.sum(axis=0) @ self.network.plant_usage)

    def overruns(self, model: Draft) -> Iterator[Expression]:
        return (self._overrun(model, k) for k in np.flatnonzero(np.isfinite(self.network.plants.capacity)).tolist())

    def moves(self, plan: Evaluation) -> Iterator[Move]:
        return enlargements(self.network.plants, plan.plant_used)
