"""What a solve found, and how much of it is proven."""

import math
from dataclasses import KW_ONLY, dataclass

from xl_facloc.errors import VerificationError
from xl_facloc.model.arrays import Floats
from xl_facloc.model.dea.scores import Scores
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.evaluation.proof import OPTIMAL_GAP as OPTIMAL_GAP
from xl_facloc.model.evaluation.proof import Proof
from xl_facloc.model.evaluation.proof import Status as Status
from xl_facloc.model.evaluation.tied import Tied
from xl_facloc.model.evaluation.timeline import Course
from xl_facloc.model.goals import Attainment


def sharpened(gap: float) -> float:
    """The gap for solves whose costs are subtracted or ranked. One that the user has loosened stays so."""
    return min(gap, 1e-8) if gap <= OPTIMAL_GAP else gap


@dataclass(frozen=True)
class Found(Proof):
    """The best plan of a search, if any, and a bound that no plan's cost is below. It can only hold a valid plan."""

    best: Evaluation | None = None
    bound: float = -math.inf
    """Infinite when no plan exists."""

    def __post_init__(self) -> None:
        if self.best is None:
            return
        if self.best.violations:
            raise VerificationError(f"The solver's plan breaks a rule. {self.best.violations[0]}")
        self.check(self.bound, self.cost)

    @property
    def cost(self) -> float:
        return math.inf if self.best is None else self.best.costs.total

    @property
    def gross(self) -> float:
        return 0.0 if self.best is None else self.best.costs.gross

    def merged(self, other: "Found") -> "Found":
        """The better plan and the better bound of two searches of one network. A tie goes to this one."""
        margin = 1e-12 * self.gross
        return Found(other.best if other.cost < self.cost - margin else self.best, max(self.bound, other.bound))


@dataclass(frozen=True)
class Point:
    """One number of warehouses on the cost curve."""

    sites: int
    status: Status
    best: Evaluation | None
    dropped: Evaluation | None = None
    """What Kim's procedure has at this number, for comparison."""
    gap: float = math.inf


@dataclass(frozen=True)
class Shortfall:
    """How far a plan is from one priority's goals, and the least that a plan as good at the earlier ones can be."""

    priority: int
    value: float
    bound: float

    @property
    def gap(self) -> float:
        return max(1 - self.bound / self.value, 0.0) if self.value else 0.0


@dataclass(frozen=True)
class Round:
    """One line of the trace in Kim's Table 1: the round of dropping that leaves this many sites."""

    sites: int
    dropped: int | None
    least: float
    greatest: float


@dataclass(frozen=True)
class Iteration:
    """The bounds after a round of subgradient steps or of cuts."""

    lower: float
    upper: float
    cuts: int | None = None


@dataclass(frozen=True)
class Outcome:
    status: Status
    found: Found = Found()
    _: KW_ONLY
    given: Evaluation | None = None
    """The user's own plan, priced. Unlike a plan that was found, it may break rules."""
    tied: Tied | None = None
    """With periods or one plan for all, this is what was found. `found` is then empty, and `plan` is None."""
    kept: Course | None = None
    """With periods, in place of `given`: the user's own plan, kept throughout."""
    curve: tuple[Point, ...] = ()
    rounds: tuple[Round, ...] = ()
    iterations: tuple[Iteration, ...] = ()
    relaxation: Floats | None = None
    """The facilities at each site in the linear relaxation."""
    scores: Scores | None = None
    attainments: tuple[Attainment, ...] = ()
    shortfalls: tuple[Shortfall, ...] = ()
    cost_gap: float | None = None
    """With goals: the gap in total cost among the plans that do as well, whether or not the priorities are proven."""
    site_scores: Floats | None = None
    dea_only: Evaluation | None = None
    dea_only_attainments: tuple[Attainment, ...] = ()
    reasons: tuple[str, ...] = ()
    """Why there is no plan."""
    doubts: tuple[str, ...] = ()
    """What is not proven about the pricing of a given plan."""
    scope: str = ""
    """The plans that the bound is a bound on, where the sheets do not list their sites."""
    notes: tuple[str, ...] = ()
    seconds: float = 0.0

    @property
    def unproven(self) -> Shortfall | None:
        """The first priority that is not proven."""
        return next((each for each in self.shortfalls if each.gap > OPTIMAL_GAP), None)

    @property
    def proof(self) -> Proof:
        return self.tied or self.found

    @property
    def gap(self) -> float:
        return self.proof.gap if self.unproven is None else self.unproven.gap

    @property
    def worst_gap(self) -> float:
        """Of the plan, each priority and each point of the curve."""
        points = (each.gap for each in self.curve if each.status != "infeasible")
        own = self.proof.gap if self.cost_gap is None else self.cost_gap
        return max([own, *points, *(each.gap for each in self.shortfalls)])

    @property
    def plan(self) -> Evaluation | None:
        """The plan that the report is about."""
        return self.found.best or self.given

    @property
    def course(self) -> Course | None:
        """What the report is about, with periods or one plan for all."""
        return (self.tied.best if self.tied else None) or self.kept
