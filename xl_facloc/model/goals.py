"""Goals, and how far a plan meets them."""

from dataclasses import dataclass
from typing import Literal

from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network

Direction = Literal["at most", "at least", "exactly"]

FIXED_COST = "Fixed cost"
TRANSPORT_COST = "Transport cost"
TOTAL_COST = "Total cost"
NUMBER_OF_SITES = "Number of sites"
EFFICIENCY = "Efficiency"
DEMAND_COVERED = "Demand covered"
GREATEST_DISTANCE = "Greatest distance"
EMISSIONS = "Emissions"
COSTS, SERVICE = (FIXED_COST, TRANSPORT_COST, TOTAL_COST), (DEMAND_COVERED, GREATEST_DISTANCE)
BUILT_IN = (*COSTS, NUMBER_OF_SITES, EFFICIENCY, *SERVICE)


@dataclass(frozen=True, eq=False)
class Goal:
    name: str
    direction: Direction
    target: float
    priority: int
    weight: float = 1.0
    per_site: Floats | None = None
    """What each open site adds, for the goals that are sums over the open sites."""

    def aim(self, network: Network) -> float:
        """A target of at most 1 for Demand covered is a share of all demand."""
        is_share = self.name == DEMAND_COVERED and self.target <= 1
        return self.target * network.total_demand if is_share else self.target

    def measured(self, evaluation: Evaluation) -> "Attainment":
        costs, is_open = evaluation.costs, evaluation.plan.open_sites
        if self.name in SERVICE:
            achieved = evaluation.covered if self.name == DEMAND_COVERED else evaluation.greatest_distance
        elif self.per_site is None and self.name == EMISSIONS:
            achieved = evaluation.emissions
        elif self.per_site is None:
            achieved = {FIXED_COST: costs.fixed, TRANSPORT_COST: costs.transport, TOTAL_COST: costs.total}[self.name]
        else:
            achieved = float(self.per_site[is_open].sum())
        # Efficiency's target is an average, which the paper compares as a total.
        target = self.target * int(is_open.sum()) if self.name == EFFICIENCY else self.aim(evaluation.network)
        return Attainment(self, target, achieved)


@dataclass(frozen=True)
class Attainment:
    goal: Goal
    target: float
    achieved: float

    @property
    def deviation(self) -> float:
        difference = self.achieved - self.target
        return 0.0 if abs(difference) <= 1e-12 * abs(self.target) else difference

    @property
    def miss(self) -> float:
        """The unwanted part of the deviation."""
        over, under = max(self.deviation, 0.0), max(-self.deviation, 0.0)
        return {"at most": over, "at least": under, "exactly": over + under}[self.goal.direction]

    @property
    def met(self) -> bool:
        return self.miss <= 1e-8 * max(abs(self.target), abs(self.achieved))
