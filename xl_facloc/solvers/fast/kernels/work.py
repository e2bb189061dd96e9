"""The working space of the compiled code, which allocates none of its own. Each thread has one."""

from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.solvers.fast.arrays import Arrays, Numbers
from xl_facloc.solvers.fast.kernels.knapsack import Bench
from xl_facloc.solvers.fast.kernels.selection import Desk


class Near(NamedTuple):
    """Only a lot's lanes below its price matter. Those to sites that are not closed are gathered as it rises."""

    site: Numbers
    cost: Floats
    lane: Numbers
    reach: Floats
    scanned: Ints
    gathered: Ints


class Offers(NamedTuple):
    """The lanes that each site might take, laid out like `BySite`, with the share that it does take."""

    lot: Numbers
    lane: Numbers
    reduced: Floats
    share: Floats
    end: Ints
    taken: Ints
    """The end of those that have a share."""
    horizon: Floats
    """No lane that is not on offer has a lower reduced cost for a unit."""
    needed: Floats
    """For each option: the horizon that was last enough to reach its floor."""
    listed: Bools


class Priced(NamedTuple):
    """Costs with the prices of the plants, the quotas and the sides in them."""

    fixed: Floats
    unit: Floats
    supply: Floats
    """Products by sites."""
    plant: Ints
    mode: Ints
    """The plant and the mode that give it."""
    least_supply: Floats
    toll: Floats
    flow: Floats
    """These two are by slot: what the quotas charge, and what the relaxation sends."""
    rebate: Floats
    """No lane of a lot has a toll that is further below zero."""


class Values(NamedTuple):
    """The relaxation's solution."""

    option: Floats
    place: Floats
    best: Ints
    """Each place's option."""
    exact: Bools
    care: Ints
    rent: Floats
    """Sites by two: the price of room, and that of quantity."""
    room: Floats
    picked: Bools
    flips: Floats
    fewest: Ints
    most: Ints
    parts: Floats
    sent: Floats
    """By product: a sum for one site at a time, which is left at zero."""


class Steps(NamedTuple):
    """For each multiplier: the range in which it is worth seeking, its scale and the bound's slope."""

    low: Floats
    high: Floats
    scale: Floats
    slope: Floats


class Work(NamedTuple):
    near: Near
    offers: Offers
    priced: Priced
    values: Values
    steps: Steps
    bench: Bench
    desk: Desk

    @classmethod
    def of(cls, arrays: Arrays) -> "Work":
        (sites, plants, products, _), lots = arrays.supply.detour.shape, len(arrays.lots.size)
        places, options, lanes = sites + plants, len(arrays.options.fixed), len(arrays.by_lot.cost)
        offered, slots = lanes * arrays.capacitated, sites * (plants + 1) * products + lanes * arrays.tolls.on_lanes
        return cls(
            Near(_numbers(lanes), np.empty(lanes), _numbers(offered), np.zeros(lots), _whole(lots), _whole(lots)),
            Offers(
                _numbers(offered), _numbers(offered), np.empty(offered), np.empty(offered), _whole(sites),
                _whole(sites), np.zeros(sites), np.zeros(options), np.zeros(lots, bool),
            ),
            Priced(
                np.zeros(options), np.zeros(options), np.zeros((products, sites)), _whole(products, sites),
                _whole(products, sites), np.zeros(products), np.zeros(slots), np.zeros(slots), np.zeros(lots),
            ),
            Values(
                np.zeros(options), np.zeros(places), _whole(places), np.zeros(places, bool), _whole(sites),
                np.zeros((sites, 2)), np.zeros(places), np.zeros(places, bool), np.zeros(places), _whole(2),
                _whole(2), np.zeros(2), np.zeros(products),
            ),
            Steps(*np.zeros((4, multipliers(arrays)))),
            Bench.of(lots * arrays.capacitated),
            Desk.of(places),
        )  # fmt: skip


def multipliers(arrays: Arrays) -> int:
    """Their number. They are in the order lots, plants, pairs of a site and a plant, quotas, sides."""
    sites, plants, _, _ = arrays.supply.detour.shape
    return len(arrays.lots.size) + int(plants * (1 + sites)) + len(arrays.tolls.place) + len(arrays.sides.limit)


def _numbers(count: int) -> Numbers:
    return np.empty(count, np.uint32)


def _whole(*shape: int) -> Ints:
    return np.zeros(shape, np.int64)
