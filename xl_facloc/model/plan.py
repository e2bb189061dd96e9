"""A plan for a network: what is open, and what moves where."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints, totals


@dataclass(frozen=True, eq=False)
class Flows:
    """Shipments, one to a position in the arrays."""

    origin: Ints
    destination: Ints
    product: Ints
    quantity: Floats
    mode: Ints | None = None
    """0 for the lane's cheapest mode, and from 1 for its `Emissions.cleaner`. None if all go by the cheapest. A lane
    has a shipment for each mode that it uses."""

    @classmethod
    def none(cls) -> Self:
        empty = np.zeros(0, dtype=np.int64)
        return cls(empty, empty, empty, np.zeros(0))

    @classmethod
    def joined(cls, parts: Sequence["Flows"]) -> Self:
        columns = [(*each.lanes, each.quantity, each.modes) for each in parts]
        destination, origin, product, quantity, mode = map(np.concatenate, zip(*columns, strict=True))
        return cls(origin, destination, product, quantity, mode if mode.any() else None)

    @property
    def modes(self) -> Ints:
        return np.zeros_like(self.origin) if self.mode is None else self.mode

    @property
    def lanes(self) -> tuple[Ints, Ints, Ints]:
        """The destination, the origin and the product of each shipment, in the order that indexes a lane."""
        return self.destination, self.origin, self.product

    def taken(self, which: Ints | Bools) -> Self:
        mode = None if self.mode is None else self.mode[which]
        return type(self)(self.origin[which], self.destination[which], self.product[which], self.quantity[which], mode)

    def sent(self, origins: int, products: int) -> Floats:
        """Origins by products."""
        return totals(self.origin * products + self.product, self.quantity, origins * products).reshape(-1, products)

    def received(self, destinations: int, products: int) -> Floats:
        """Destinations by products."""
        cells = self.destination * products + self.product
        return totals(cells, self.quantity, destinations * products).reshape(-1, products)


@dataclass(frozen=True, eq=False)
class Plan:
    facilities: Ints
    """The number of facilities at each site."""
    open_plants: Bools
    outbound: Flows
    """From sources to customers."""
    inbound: Flows
    """From plants to sites."""
    built: Ints | None = None
    """With facility types: the number built, sites by types."""
    handled: Floats | None = None
    """With facility types: the quantity that they take, sites by types by products."""

    @property
    def open_sites(self) -> Bools:
        return self.facilities > 0


@dataclass(frozen=True, eq=False)
class GivenPlan:
    """As much of a plan as the user has fixed. The rest is to be filled in at least cost."""

    sites: Bools
    plants: Bools | None
    """None leaves the plants to be chosen."""
    flows: Flows
    """From sources to customers. A quantity of NaN names a source without saying how much it sends."""
