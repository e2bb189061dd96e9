"""The lanes from sources to customers, however they are stored."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xl_facloc.errors import InputError
from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.freight.stores import Store
from xl_facloc.model.plan import Flows


class TooManyLanesError(InputError):
    """Something that needs every lane at once was asked of a network that has too many."""


@dataclass(frozen=True, eq=False)
class Modes:
    """The cheapest mode of transport on each lane."""

    names: tuple[str | None, ...]
    codes: Store
    """Positions in `names`, laid out like the lanes' costs."""

    def of(self, destination: Ints, origin: Ints, product: Ints) -> list[str | None]:
        codes = _by_product(self.codes, destination, origin, product).tolist()
        return [self.names[int(code)] if math.isfinite(code) else None for code in codes]


@dataclass(frozen=True, eq=False)
class Cleaner:
    """A mode that costs more than the cheapest on some lanes, and emits less."""

    name: str | None
    surcharge: Store
    """Per unit, above the lane's cost. Infinite where the mode cannot be used, or is no cleaner."""
    emissions: Store


@dataclass(frozen=True, eq=False)
class Emissions:
    """Per unit, on one leg. Each store is laid out like that leg's costs, and is finite wherever there is a lane."""

    usual: Store
    """By each lane's cheapest mode."""
    cleaner: tuple[Cleaner, ...] = ()
    """Empty unless a cap or a goal gives a plan reason to use them."""

    def of(self, flows: Flows) -> Floats:
        """For a unit of each shipment."""
        return self._by_mode(flows, _by_product(self.usual, *flows.lanes), [each.emissions for each in self.cleaner])

    def surcharges(self, flows: Flows) -> Floats:
        return self._by_mode(flows, np.zeros(len(flows.quantity)), [each.surcharge for each in self.cleaner])

    def changed(self, change: Callable[[Store], Store]) -> Self:
        """With the same done to each store."""
        cleaner = (Cleaner(each.name, change(each.surcharge), change(each.emissions)) for each in self.cleaner)
        return type(self)(change(self.usual), tuple(cleaner))

    def with_costs_times(self, factor: float) -> Self:
        cleaner = (replace(each, surcharge=each.surcharge.scaled(factor)) for each in self.cleaner)
        return replace(self, cleaner=tuple(cleaner))

    @staticmethod
    def _by_mode(flows: Flows, usual: Floats, others: list[Store]) -> Floats:
        for mode, store in enumerate(others if flows.mode is not None else (), start=1):
            usual = np.where(flows.mode == mode, _by_product(store, *flows.lanes), usual)
        return usual


@dataclass(frozen=True, eq=False)
class Lanes:
    """Each store is customers by sources. For all the lanes, walk `Network.blocks`."""

    cost: Store
    """Per unit, with a layer for each product or one for all; infinite where there is no lane."""
    distance: Store | None = None
    """One layer; infinite where it is not known. None if no distance is."""
    modes: Modes | None = None
    emissions: Emissions | None = None
    range: float = math.inf
    """The greatest Range of the tariffs that price them, beyond which there is no lane."""

    def cost_of(self, customer: Ints, source: Ints, product: Ints) -> Floats:
        """The unit cost of the lane at each position of the three arrays."""
        return _by_product(self.cost, customer, source, product)

    def distance_of(self, customer: Ints, source: Ints) -> Floats:
        """The length of the lane at each position of the two arrays; infinite where it is not known."""
        return np.full(len(customer), np.inf) if self.distance is None else self.distance.at(customer, source)[:, 0]

    def to(self, customers: Ints) -> "Lanes":
        """The lanes of a network of these customers, who may repeat. Nothing large is copied."""
        modes = self.modes and Modes(self.modes.names, self.modes.codes.taken(customers))
        emissions = self.emissions and self.emissions.changed(lambda store: store.taken(customers))
        distance = self.distance and self.distance.taken(customers)
        return replace(self, cost=self.cost.taken(customers), distance=distance, modes=modes, emissions=emissions)


def _by_product(store: Store, customer: Ints, source: Ints, product: Ints) -> Floats:
    figures = store.at(customer, source)
    return figures[:, 0] if store.shape[2] == 1 else figures[np.arange(len(figures)), product]
