"""A network as the plain arrays that the compiled code works on.

A *lot* is demand that is assigned as one. *Places* are the sites, then the plants, and each can be run in one of its
*options*. *Sides* are the constraints on a plan as a whole, each `measure ≤ limit`. *Quotas* limit some of one
place's flows. Whatever all of a lot's lanes, a site's options or a site's supplies have in common is taken out, so only
fixed costs can be negative here.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xl_facloc.model.arrays import Bools, Floats, Ints

Numbers = NDArray[np.uint32]
"""Unsigned, so that compiled code does not check an index for being negative."""
States = NDArray[np.int8]
CLOSED, OPEN, FREE = 0, 1, -1
MIXED = -1
"""The product of a lot that has several."""


class Lots(NamedTuple):
    quantity: Floats
    size: Floats
    """The room that each lot takes at a site."""
    product: Ints
    mix: Floats
    """Lots by products: the quantities."""


class ByLot(NamedTuple):
    """Each lot's lanes, cheapest first. A list ends with one more cost, which no lane that is left out is below."""

    first: Ints
    site: Numbers
    cost: Floats
    side: Floats
    """Lanes by the first of the sides. The other sides do not depend on lanes."""
    mode: NDArray[np.uint8]
    """Empty unless there is a choice of modes. Then a lot has a lane from a site for each of them."""


class BySite(NamedTuple):
    first: Ints
    lot: Numbers
    cost: Floats
    lane: Numbers
    """Its position in `ByLot`. Empty unless that has more to say than a cost."""


class Options(NamedTuple):
    first: Ints
    """For each place. Its options are in order of size."""
    fixed: Floats
    unit: Floats
    room: Floats
    """Never more than all the demand needs."""
    floor: Floats
    ceiling: Floats
    """These two limit the quantity."""
    cramped: Bools
    """Its room cannot hold its floor in the bulkiest product."""
    side_fixed: Floats
    side_unit: Floats


class Supply(NamedTuple):
    detour: Floats
    """Sites by plants by products by modes: the unit cost of supply, above the cheapest."""
    side: Floats
    """The same by sides."""
    usage: Floats
    intake: Floats
    """The most plant capacity that each site can use."""


class Sides(NamedTuple):
    limit: Floats
    penalty: Floats
    """The cost of a unit above the limit; infinite where that is not allowed."""
    size: Floats
    """The order of magnitude of the measure."""


class Tolls(NamedTuple):
    """The quotas, each that the sum of its entries is at most its limit if its place is open."""

    place: Ints
    limit: Floats
    size: Floats
    """The order of magnitude of the flow."""
    quota: Ints
    slot: Ints
    """The flow that an entry counts: see `kernels/tolls.py`. The lanes' slots come last."""
    coefficient: Floats
    lot: Ints
    """That of an entry's lane, or -1."""
    on_lanes: bool


class Counts(NamedTuple):
    """For the sites, and for the plants: the limits on their number, and the room that must be open."""

    fewest: Ints
    most: Ints
    need: Floats


class Arrays(NamedTuple):
    lots: Lots
    by_lot: ByLot
    by_site: BySite
    options: Options
    supply: Supply
    sides: Sides
    tolls: Tolls
    counts: Counts
    capacitated: bool
    """False if, once the sites are chosen, each lot simply takes its cheapest lane."""
    lumpy: bool
    """Lots may not be split, and are so large that this matters to the bound."""
    complete: bool
    """No lane is left out."""


class Decisions(NamedTuple):
    """A part of the search."""

    state: States
    allowed: Bools
    """For each option."""
    number: tuple[int, int] = (0, 2**31)
    """The fewest and the most open sites, within what `Counts` allows."""

    def copy(self) -> "Decisions":
        return Decisions(self.state.copy(), self.allowed.copy(), self.number)
