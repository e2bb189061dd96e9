"""What a search of tied networks found, and how much of it is proven."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from xl_facloc.errors import VerificationError
from xl_facloc.model.evaluation.proof import OPTIMAL_GAP, Proof
from xl_facloc.model.evaluation.timeline import Course


class Own(NamedTuple):
    """A scenario's own best: the cost of the best plan known for it alone, and a bound that none is below."""

    cost: float
    bound: float


@dataclass(frozen=True)
class Tied(Proof):
    """The best course of a search, if any. It can only hold a valid one."""

    best: Course | None = None
    bound: float = -math.inf
    """No course has a lower total cost; or under regret, a lower worst regret. Infinite when no course exists."""
    own: tuple[Own, ...] = ()
    """With one plan for all: for each scenario."""
    by_regret: bool = False

    def __post_init__(self) -> None:
        if self.best is None:
            return
        if self.best.violations:
            raise VerificationError(f"The solver's plan breaks a rule. {self.best.violations[0]}")
        claims = [(self.bound, self.ceiling)]
        claims += [(own.bound, each.total) for own, each in zip(self.own, self.best.timelines, strict=bool(self.own))]
        for bound, value in claims:
            self.check(bound, value)

    @property
    def cost(self) -> float:
        """Weighted over the periods, and expected over the scenarios. It is this under regret too."""
        return math.inf if self.best is None else self.best.total

    @property
    def gross(self) -> float:
        return 0.0 if self.best is None else self.best.gross

    @property
    def regrets(self) -> tuple[float, ...]:
        """In each scenario: the course's cost, less that of the best plan known for the scenario alone."""
        timelines = self.best.timelines if self.best and self.own else ()
        return tuple(max(each.total - own.cost, 0.0) for each, own in zip(timelines, self.own, strict=False))

    @property
    def value(self) -> float:
        """What the search makes least: the cost, or the worst regret."""
        return max(self.regrets, default=math.inf) if self.by_regret else self.cost

    @property
    def ceiling(self) -> float:
        """The most that the value can truly be. A regret is understated by as much as an own best could improve."""
        if self.best is None or not self.by_regret:
            return self.cost
        return max(each.total - own.bound for each, own in zip(self.best.timelines, self.own, strict=True))

    @property
    def shortfall(self) -> float:
        """Under regret too the gap is a share of the expected cost, since the least regret may well be nothing."""
        return self.ceiling - self.bound

    @property
    def size(self) -> float:
        """An expected profit may be nothing, so under regret it is no less than the worst regret."""
        return max(abs(self.cost), self.value) if self.by_regret else abs(self.cost)

    @property
    def are_regrets_known(self) -> bool:
        """If not, some own best may be lower than it is known to be, and so a regret greater."""
        return all(own.cost - own.bound <= OPTIMAL_GAP * abs(own.cost) + 1e-10 * self.gross for own in self.own)

    def beats(self, other: Self) -> bool:
        """Of two courses with the same worst regret, the cheaper is better."""
        margin = 1e-9 * self.gross if self.by_regret else 0.0
        if abs(self.value - other.value) <= margin:
            return self.cost < other.cost - 1e-12 * self.gross
        return self.value < other.value - 1e-12 * self.gross

    def merged(self, other: Self) -> Self:
        """The better course and the better bound of two searches with the same aim. A tie goes to this one."""
        better = other if replace(self, best=other.best, bound=-math.inf).beats(self) else self
        return replace(self, best=better.best, bound=max(self.bound, other.bound))
