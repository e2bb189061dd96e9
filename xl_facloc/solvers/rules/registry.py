"""Every rule, in order."""

from collections.abc import Iterable

from xl_facloc.model.network import Network
from xl_facloc.solvers.rules.bands import SizeBands
from xl_facloc.solvers.rules.base import Rule
from xl_facloc.solvers.rules.capacity import SiteCapacity
from xl_facloc.solvers.rules.counts import PlantCount, SiteCount
from xl_facloc.solvers.rules.demand import Demand
from xl_facloc.solvers.rules.distance import MaximumDistance
from xl_facloc.solvers.rules.emissions import ChoiceOfMode, EmissionsCap
from xl_facloc.solvers.rules.facilities import SeveralFacilities
from xl_facloc.solvers.rules.facility_types import Types
from xl_facloc.solvers.rules.lane_limits import LimitedLanes
from xl_facloc.solvers.rules.minimum import MinimumThroughput
from xl_facloc.solvers.rules.plants import PlantCapacity, Supply
from xl_facloc.solvers.rules.production import ProductCapacity, ProductCosts
from xl_facloc.solvers.rules.service import ServiceLevel
from xl_facloc.solvers.rules.shortage import UnmetDemand
from xl_facloc.solvers.rules.single_sourcing import SingleSourcing
from xl_facloc.solvers.rules.statuses import Statuses
from xl_facloc.solvers.rules.terms import Builds, Quotas, Terms

RULES: list[type[Rule]] = [
    SiteCount,
    PlantCount,
    Types,
    SeveralFacilities,  # before the capacity, which it multiplies
    SiteCapacity,
    PlantCapacity,
    MinimumThroughput,
    SizeBands,
    Supply,
    ProductCosts,
    ProductCapacity,
    LimitedLanes,
    ChoiceOfMode,  # after the supplies, and before the cap
    EmissionsCap,
    MaximumDistance,
    ServiceLevel,
    Statuses,
    SingleSourcing,
    UnmetDemand,
    Demand,  # after any rule that adds a way to meet demand
]
"""Each step of building the model takes them in this order, and their remedies are offered in it."""


def every_rule(network: Network) -> list[Rule]:
    return [kind(network) for kind in RULES]


def in_force(network: Network) -> list[Rule]:
    return [rule for rule in every_rule(network) if rule.in_force()]


def stated(network: Network) -> Terms | None:
    """The rules as the fast method takes them; None if it cannot take them all, or there is nothing to decide."""
    terms = (
        Terms(Builds.plain(network), Quotas.none(network)) if network.demand.any() and network.openable.any() else None
    )
    for rule in in_force(network):
        terms = terms and rule.stated(terms)
    return terms


def without(network: Network, kinds: Iterable[type[Rule]]) -> Network:
    for kind in kinds:
        network = kind(network).lifted()
    return network


def flattened(network: Network) -> Network:
    """The network with no more than feasibility needs. It is the very same network if no cost was dropped."""
    for kind in RULES:
        if (rule := kind(network)).in_force():
            network = rule.flattened()
    return network
