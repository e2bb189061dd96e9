"""A whole question, ready to solve."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from xl_facloc.model.arrays import Floats
from xl_facloc.model.dea.scores import CrossAim
from xl_facloc.model.dea.units import Units
from xl_facloc.model.goals import Goal
from xl_facloc.model.network import Network
from xl_facloc.model.plan import GivenPlan

Model = Literal["cost-curve", "fixed-charge", "dea", "goals", "network"]
Method = Literal["best", "paper", "mip"]
OnePlan = Literal["expected cost", "regret"]
Task = Literal["solve", "evaluate", "scenarios", "sensitivity", "check"]


@dataclass(frozen=True)
class Extras:
    """What is asked for beyond the plan."""

    alternatives: int = 1
    explain_sites: bool = False
    service: bool = False
    super_efficiency: bool = False
    scale_efficiency: bool = False
    cross_efficiency: CrossAim | None = None
    """Its secondary aim, if it is wanted. The Malmquist index is wanted whenever the units have periods."""


@dataclass(frozen=True)
class SavedCost:
    """The objective of the plan that the user's own Solver model was saved with."""

    value: float
    cell: str
    feasible: bool | None
    """Whether that plan meets the model's own constraints; None if they could not be checked."""


@dataclass(frozen=True)
class Digests:
    """Of each part of the input, by which a result that is kept in a workbook is known to be stale."""

    parts: Mapping[str, str] = field(default_factory=dict)
    used: tuple[str, ...] = ()
    """The parts that this command's answer rests on."""


class Location(NamedTuple):
    """Where a place is that was given by name."""

    name: str
    matched: str
    found_by: str
    latitude: float | None
    longitude: float | None


@dataclass(frozen=True, eq=False)
class Period:
    """The networks of all the periods have the same sites, plants and facility types, in the same order."""

    name: str
    weight: float
    """It multiplies all of the period's costs, those of opening and closing too. Any discounting is in it."""
    network: Network
    ungrown: Floats | None = None
    """Its demand less the growth since the first period, for a scenario that has its own rate."""


@dataclass(frozen=True, eq=False)
class Sweep:
    name: str
    values: tuple[float, ...]
    """Rising."""
    whole: bool
    at: Callable[[float], "Problem"]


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
    solver: str = ""
    """PuLP's name for the solver to use in place of our own methods."""
    repeats: int = 1
    """The number of problems like this one that are solved together."""
    extras: Extras = Extras()
    scenarios: tuple[tuple[str, "Problem"], ...] = ()
    """Each has as many periods as this problem."""
    periods: tuple[Period, ...] = ()
    """If there are any, they are what is solved, and `network` only says which places are open before the first."""
    one_plan: OnePlan | None = None
    """If given, the scenarios share one plan, and their networks have the same places, as periods do."""
    probabilities: tuple[float, ...] = ()
    """With one plan: of each scenario. They add up to 1."""
    sweep: Sweep | None = None
    settings: tuple[tuple[str, str | float], ...] = ()
    """The settings that apply to the model, defaults included, for the report."""
    notes: tuple[str, ...] = ()
    """What the reader assumed or passed over."""
    assumed: tuple[str, ...] = ()
    """Those of the notes that could change the answer."""
    how_read: tuple[tuple[str, str], ...] = ()
    """Each table's name, with where it was found and which column was what."""
    locations: tuple[Location, ...] = ()
    saved: SavedCost | None = None
    fingerprint: str = ""
    """A digest of the tables that it was read from."""
    digests: Digests = field(default_factory=Digests)
    task: Task = "solve"


def shares_one_plan(problem: Problem) -> bool:
    return bool(problem.one_plan and problem.scenarios)
