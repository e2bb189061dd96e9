"""The quotas in the relaxation: each one's price is a toll on the flows that count towards it."""

from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.fast.arrays import Arrays
from xl_facloc.solvers.fast.kernels.jit import inlined, inner
from xl_facloc.solvers.fast.kernels.work import Work


@inlined
def first_quota(arrays: Arrays, multipliers: Floats) -> int:
    return len(multipliers) - len(arrays.sides.limit) - len(arrays.tolls.place)


@inlined
def cell(arrays: Arrays, j: int, k: int, p: int) -> int:
    """The slot of a supply. With k one past the last plant, that of all that the site handles of the product."""
    _, plants, products, _ = arrays.supply.detour.shape
    return int((j * (plants + 1) + k) * products + p)


@inlined
def first_lane(arrays: Arrays) -> int:
    return cell(arrays, len(arrays.supply.detour), 0, 0)


@inner
def price_quotas(arrays: Arrays, work: Work, prices: Floats) -> None:
    """Sets the tolls, and takes what a place's quotas earn off its fixed costs."""
    tolls, priced, first = arrays.tolls, work.priced, first_quota(arrays, prices)
    for e in range(len(tolls.slot)):
        priced.toll[tolls.slot[e]] = priced.flow[tolls.slot[e]] = 0
        if tolls.lot[e] >= 0:
            priced.rebate[tolls.lot[e]] = 0
    for e in range(len(tolls.slot)):
        toll = prices[first + tolls.quota[e]] * tolls.coefficient[e]
        priced.toll[tolls.slot[e]] += toll
        if tolls.lot[e] >= 0 and toll < 0:
            priced.rebate[tolls.lot[e]] -= toll
    for q in range(len(tolls.place)):
        for o in range(arrays.options.first[tolls.place[q]], arrays.options.first[tolls.place[q] + 1]):
            priced.fixed[o] -= prices[first + q] * tolls.limit[q]


@inner
def slope_quotas(arrays: Arrays, work: Work) -> None:
    """Once the relaxation's flows have been added up in their slots."""
    tolls, slope = arrays.tolls, work.steps.slope
    first = first_quota(arrays, slope)
    for q in range(len(tolls.place)):
        slope[first + q] = -tolls.limit[q] * work.values.picked[tolls.place[q]]
    for e in range(len(tolls.slot)):
        slope[first + tolls.quota[e]] += tolls.coefficient[e] * work.priced.flow[tolls.slot[e]]
