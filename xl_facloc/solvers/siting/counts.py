"""How many sites a plan with new ones can have."""

import math
from dataclasses import replace

import numpy as np

from xl_facloc.model.evaluation.checks import TOLERANCE
from xl_facloc.model.network import Network
from xl_facloc.model.new_sites import only_listed, placed
from xl_facloc.solvers.siting.tolls import Limits


def site_counts(network: Network) -> range:
    """Without a maximum, it ends where no further site could be of use."""
    assert network.greenfield is not None
    listed, rules, places = network.listed, network.rules, network.greenfield.places
    is_forced = network.kept_open[:listed]
    indirect = np.where(network.reached_directly, 0, network.required).sum(axis=0) @ network.space
    room, new_room = network.site_room[:listed], float(network.site_room[listed])
    lacking = indirect * (1 - TOLERANCE) - room[is_forced].sum()
    needed = 0
    if lacking > 0:
        larger = np.sort(room[~is_forced & (room > new_room)])[::-1].cumsum()
        needed = int(np.searchsorted(larger, lacking)) + 1
        if needed > len(larger):
            needed = len(larger) + max(1, math.ceil((lacking - larger[-1:].sum()) / new_room))
    fewest = max(rules.min_sites, int(is_forced.sum()) + needed)
    # Each limit that ties customers together can split one more demand between two sites.
    splits = sites_to_hold_all(network) + len(Limits(network))
    new = max(int(np.count_nonzero(network.demand)) + splits, fewest) if places is None else len(places)
    most = int(network.openable[:listed].sum()) + new
    return range(fewest, (most if rules.max_sites is None else min(most, rules.max_sites)) + 1)


def stand_in(network: Network) -> Network:
    """With enough new sites, all in one spot, and no limits on distance or emissions.

    If it has no plan, nor has the network.
    """
    assert network.greenfield is not None
    assert network.customer_points is not None
    if not network.openable[-1]:
        return only_listed(network)
    field, places, rules = network.greenfield, network.greenfield.places, network.rules
    count = max(sites_to_hold_all(network), rules.min_sites, 1)
    count = min(count, count if places is None else len(places), max(rules.max_sites or count, 1))
    field = replace(field, outbound=field.outbound.unlimited(), inbound=field.inbound.unlimited())
    rules = replace(rules, max_distance=None, service_level=0, max_emissions=None)
    anywhere = replace(network, rules=rules, greenfield=field)
    return placed(anywhere, np.repeat(network.customer_points[:1], count, axis=0))


def sites_to_hold_all(network: Network) -> int:
    """New ones, of the largest size."""
    return math.ceil(network.total_space / float(network.site_room[network.listed]))
