"""As much of a plan as a map shows. It holds none of the lanes that the plan leaves unused, so many can be kept."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Status
from xl_facloc.model.plan import Flows


@dataclass(frozen=True, eq=False)
class Located:
    names: tuple[str, ...]
    points: Floats
    """NaN where they are not known."""

    @classmethod
    def of(cls, names: tuple[str, ...], points: Floats | None) -> Self:
        return cls(names, np.full((len(names), 2), np.nan) if points is None else points[: len(names)])

    @property
    def unknown(self) -> Bools:
        return np.asarray(np.isnan(self.points).any(axis=1))


@dataclass(frozen=True, eq=False)
class Shipments:
    flows: Flows
    cost: Floats
    distance: Floats | None = None


@dataclass(frozen=True, eq=False)
class Operations:
    """What a plan does. The arrays are by source: the sites, and then the plants."""

    total_cost: float
    is_open: Bools
    capacity: Floats
    used: Floats
    """Of the capacity."""
    fixed_cost: Floats
    outbound: Shipments
    inbound: Shipments
    unmet: Floats | None = None
    """By customer, where demand may go short."""
    for_profit: bool = False
    emissions: float | None = None

    @classmethod
    def of(cls, priced: Evaluation) -> Self:
        plan, plants, shortage = priced.plan, priced.network.plants, priced.network.shortage
        return cls(
            total_cost=priced.costs.total,
            is_open=np.concatenate([plan.open_sites, plan.open_plants]),
            capacity=np.concatenate([priced.capacity, plants.capacity]),
            used=np.concatenate([priced.space_used, priced.plant_used]),
            fixed_cost=np.concatenate([priced.site_fixed, plants.fixed_cost * plan.open_plants]),
            outbound=Shipments(plan.outbound, priced.outbound_costs, priced.distances),
            inbound=Shipments(plan.inbound, priced.inbound_costs),
            unmet=None if shortage is None else priced.unmet.sum(axis=1),
            for_profit=shortage is not None and shortage.for_profit,
            emissions=priced.emissions if priced.network.has_emissions else None,
        )


@dataclass(frozen=True, eq=False)
class Sketch:
    customers: Located
    sites: Located
    plants: Located
    products: tuple[str, ...]
    geographic: bool
    distance_unit: str
    operations: Operations | None
    """None if there is no plan."""

    @classmethod
    def of(cls, subject: Evaluation | Network) -> Self:
        network = subject if isinstance(subject, Network) else subject.network
        return cls(
            customers=Located.of(network.customers, network.customer_points),
            sites=Located.of(network.sites.names[: network.listed], network.sites.points),
            plants=Located.of(network.plants.names, network.plants.points),
            products=network.products,
            geographic=network.geographic,
            distance_unit=network.distance_unit,
            operations=None if isinstance(subject, Network) else Operations.of(subject),
        )


@dataclass(frozen=True, eq=False)
class Case:
    """One of the plans that a command has found or priced."""

    name: str
    sketch: Sketch
    status: Status | None
    """None for today's network, which was not searched for."""
    remark: str | None = None
