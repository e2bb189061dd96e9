"""The lanes from sources to customers, however they are stored."""

from dataclasses import dataclass

import numpy as np

from xl_facloc.errors import InputError
from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.stores import Store


class TooManyLanesError(InputError):
    """Something that needs every lane at once was asked of a network that has too many."""


@dataclass(frozen=True, eq=False)
class Lanes:
    """Each store is customers by sources. For all the lanes, walk `Network.blocks`."""

    cost: Store
    """Per unit, with a layer for each product or one for all; infinite where there is no lane."""
    distance: Store | None = None
    """One layer; infinite where it is not known. None if no distance is."""

    def cost_of(self, customer: Ints, source: Ints, product: Ints) -> Floats:
        """The unit cost of the lane at each position of the three arrays."""
        return _by_product(self.cost, customer, source, product)

    def distance_of(self, customer: Ints, source: Ints) -> Floats:
        """The length of the lane at each position of the two arrays; infinite where it is not known."""
        return np.full(len(customer), np.inf) if self.distance is None else self.distance.at(customer, source)[:, 0]


def _by_product(store: Store, customer: Ints, source: Ints, product: Ints) -> Floats:
    figures = store.at(customer, source)
    return figures[:, 0] if store.shape[2] == 1 else figures[np.arange(len(figures)), product]
