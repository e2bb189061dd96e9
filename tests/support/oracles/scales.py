"""Random cases restated in other units and with big-M figures, and what their optima then are.

No solver can be trusted as an oracle on big-M data. But once M is large enough the optimum is `a·M + b`, where `a` is
the least amount that cannot avoid it. Both follow from enumerating at two moderate values of M.
"""

import copy
import random
from fractions import Fraction

MODERATE = 1e5
LARGEST = 1e15
"""No cell may hold more."""
UNITS = {"plain": (1, 1), "kilograms": (1, 1e7), "rupiah": (1e8, 1), "both": (1e8, 1e6), "millions": (1e-6, 1)}
"""What money and goods are multiplied by."""


def in_units(case, money, goods):
    case, rate = copy.deepcopy(case), money / goods
    case.demand = {c: {p: q * goods for p, q in each.items()} for c, each in case.demand.items()}
    case.cost, case.inbound = ({key: cost * rate for key, cost in lanes.items()} for lanes in (case.cost, case.inbound))
    for place in case.sites + case.plants:
        place.fixed, place.unit, place.minimum = place.fixed * money, place.unit * rate, place.minimum * goods
        place.capacity = place.capacity and min(place.capacity * goods, LARGEST)
    case.types = [[name, f * money, room * goods, u * rate, r * rate] for name, f, room, u, r in case.types]
    case.bands = [[start * goods, fixed * money, unit * rate] for start, fixed, unit in case.bands]
    return case


def with_big_m(case, seed, m):
    """Few or most lanes cost `m`, as may some places; and a place with no capacity may have that for one. The seed
    alone decides which."""
    case, draw = copy.deepcopy(case), random.Random(seed)
    share = draw.choice([0.1, 0.3, 0.6])
    for lanes in case.cost, case.inbound:
        lanes.update({key: m for key in lanes if draw.random() < share})
    for place in case.sites + case.plants:
        place.fixed = m if draw.random() < 0.1 else place.fixed
        place.capacity = m if draw.random() < 0.5 and place.capacity is None else place.capacity
    return case


def extrapolated(at_moderate, at_twice, m):
    """A figure that is linear in M, from its values at MODERATE and at twice that. The data are small whole numbers,
    so the slope is a simple fraction."""
    slope = Fraction((at_twice - at_moderate) / MODERATE).limit_denominator(1000)
    return at_moderate + float(slope) * (m - MODERATE)
