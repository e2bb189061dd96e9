"""A whole question, ready to solve."""

from dataclasses import dataclass
from typing import Literal

from xl_facloc.model.goals import Goal
from xl_facloc.model.network import Network
from xl_facloc.model.plan import GivenPlan
from xl_facloc.model.units import Units

Model = Literal["cost-curve", "fixed-charge", "dea", "goals", "network"]
Method = Literal["best", "paper", "mip"]


@dataclass(frozen=True, eq=False)
class Problem:
    model: Model
    method: Method
    time_limit: float
    gap: float
    network: Network | None = None
    units: Units | None = None
    goals: tuple[Goal, ...] = ()
    given: GivenPlan | None = None
    only_evaluate: bool = False
    """Price the given plan, and look for no other."""
    settings: tuple[tuple[str, str | float], ...] = ()
    """The settings that apply to the model, defaults included, for the report."""
    notes: tuple[str, ...] = ()
    """What the reader assumed or passed over."""
    fingerprint: str = ""
    """A digest of the tables that it was read from."""
