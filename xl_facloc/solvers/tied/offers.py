"""Finds out what a pick for each group comes to, with no more work than it deserves, and keeps the best course."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Bools, Ints
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.evaluation.proof import ANY_PLAN
from xl_facloc.model.evaluation.tied import Tied
from xl_facloc.model.evaluation.timeline import open_alike
from xl_facloc.model.outcome import OPTIMAL_GAP
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.tied.bundle import Bundle, TiedAim
from xl_facloc.solvers.tied.dual import Prices
from xl_facloc.solvers.tied.member import Known, Member
from xl_facloc.solvers.tied.running import run

_POLISHING_SHARE = 0.3
"""Of the effort, at most, for better flows with the best course's openings."""
_FIRST_GAP = 0.2
"""For the flows of a first course, where a mixed-integer model has to assign the customers."""
_TIE = 1e-9


class Offers:
    def __init__(self, bundle: Bundle, members: list[Member], aim: TiedAim, gap: float, found: Tied) -> None:
        self.bundle, self.members, self.aim, self.gap, self.found = bundle, members, aim, gap, found
        self._shut = members[0].possible.shape[1] - 1
        self.best: Ints | None = None
        """The best picks that have been priced here. A course that was known before may be better."""
        self._least, self._kept = math.inf, dict[bytes, float]()
        self.tell: Callable[[], None] = lambda: None
        self._first_effort, self._polishing = sum(each.effort for each in members), 0
        self._order = sorted(range(len(members)), key=lambda n: -bundle.networks[n].total_demand)
        self.seeks_ties = bool(aim.own) and gap <= OPTIMAL_GAP

    @property
    def effort(self) -> int:
        return sum(each.effort for each in self.members) - self._first_effort

    @property
    def enough(self) -> float:
        """The bound that proves the best course. Under regret, some of the gap may be taken by the own bests."""
        found = self.found
        if found.best is None:
            return math.inf
        allowed = 0.99 * self.gap * found.size
        return found.value - max(allowed - (found.ceiling - found.value), allowed / 10, 1e-11 * found.gross)

    @property
    def cutoff(self) -> float:
        """No part of the search with such a bound is worth a look."""
        return self.bar if self.seeks_ties else self.enough

    @property
    def bar(self) -> float:
        """A course is worth pricing if it may be below this."""
        return self.found.value + _TIE * self.found.gross * (1 if self.aim.own else -1e-3)

    def is_barred(self, allowed: Bools) -> bool:
        """Whether all the sites are decided, and as in a course that is not wanted."""
        sites = allowed[:, : len(self.bundle.networks[0].sites)]
        may_open = sites[:, :, :-1].any(axis=2)
        return not (may_open & sites[:, :, -1]).any() and not self.aim.allows(np.asarray(may_open))

    def allows(self, picks: Ints) -> bool:
        is_barred = self.aim.barred and not self.aim.allows(
            picks[:, : len(self.bundle.networks[0].sites)] != self._shut
        )
        return not is_barred and all(map(Member.holds, self.members, picks[self.bundle.group]))

    def likely(self, picks: Ints) -> list[float]:
        return [member.likely(pick) for member, pick in zip(self.members, picks[self.bundle.group], strict=True)]

    def value(self, picks: Ints) -> float:
        """As far as it is known."""
        return self._value(picks, self.likely(picks)) if self.allows(picks) else math.inf

    def bounded(self, picks: Ints, prices: Prices, bar: float, clock: Clock) -> bool:
        """Bounds one network after another, for as long as the picks may be below the bar. Gives whether they may."""
        if not self.allows(picks):
            return False
        own, costs = picks[self.bundle.group], self.likely(picks)
        for n in list(self._order):
            if self._value(picks, costs) >= bar:
                return False
            self.members[n].bounded(own[n], prices.own[n], clock)
            costs[n] = self.members[n].likely(own[n])
            if self._value(picks, costs) >= bar:
                self._put_first(n)
        return self._value(picks, costs) < bar

    def priced(self, picks: Ints, prices: Prices, bar: float, clock: Clock) -> float:
        """The value of the picks, which are kept if they are the best. Infinite if it is not likely below the bar."""
        if not self.bounded(picks, prices, bar, clock):
            return math.inf
        own, costs = picks[self.bundle.group], self.likely(picks)
        for n in list(self._order):
            member, known = self.members[n], self.members[n].known[own[n].tobytes()]
            member.planned(own[n], _FIRST_GAP if self.gap >= ANY_PLAN else self._own_gap, clock)
            if known.plan is None and not (known.is_final or known.searches or self.found.best):
                member.refine(own[n], self._own_gap, clock)
            costs[n] = known.cost
            if self._value(picks, costs) >= bar:
                self._put_first(n)
                return math.inf
        self._keep(picks, clock)
        return self._value(picks, costs)

    def _put_first(self, n: int) -> None:
        """A network that has ruled out some picks is likely to rule out the next."""
        self._order.remove(n)
        self._order.insert(0, n)

    def settle(self, picks: Ints, prices: Prices, clock: Clock) -> tuple[float, bool]:
        """Works some more on picks that the search has come down to. Gives their bound, and whether it is the last."""
        if not self.allows(picks):
            return math.inf, True
        own = zip(self.members, picks[self.bundle.group], prices.own, strict=True)
        known = [member.bounded(pick, each, clock) for member, pick, each in own]
        for n in np.argsort([each.searches for each in known], kind="stable"):
            if self._value(picks, [each.bound for each in known]) >= self.cutoff:
                break
            member, pick = self.members[n], picks[self.bundle.group[n]]
            if known[n].prices is not None:
                member.planned(pick, self._own_gap, clock)
            elif not known[n].is_final:
                member.refine(pick, self._own_gap, clock)
        self._keep(picks, clock)
        return self._value(picks, [each.bound for each in known]), all(each.is_final for each in known)

    def polish(self, clock: Clock) -> None:
        """Looks for better flows in the best course's network that has most to gain, if that is due."""
        if self.best is None or self._polishing > _POLISHING_SHARE * self.effort:
            return
        picks, known, before = self.best, self._known(self.best), self.effort
        gains = [0 if each.is_final else (each.cost - each.bound) / 2**each.searches for each in known]
        if max(gains) > 0:
            n = int(np.argmax(gains * (self.bundle.shares + 1e-9)))
            self.members[n].refine(picks[self.bundle.group[n]], self._own_gap, clock)
            self._keep(picks, clock)
            self._polishing += self.effort - before

    @property
    def _own_gap(self) -> float:
        """What is known of a network outlasts a rough search."""
        return min(self.gap, OPTIMAL_GAP) / 4

    def _value(self, picks: Ints, costs: list[float]) -> float:
        bundle = self.bundle
        if math.inf in costs:
            return math.inf
        return float(self.aim.value(bundle, bundle.totals(costs, picks != self._shut)))

    def _known(self, picks: Ints) -> list[Known]:
        return [
            member.known[pick.tobytes()] for member, pick in zip(self.members, picks[self.bundle.group], strict=True)
        ]

    def _keep(self, picks: Ints, clock: Clock) -> None:
        known = self._known(picks)
        value = self._value(picks, [each.cost for each in known])
        if value < self._least:
            self.best, self._least = picks, value
        if value >= self.bar or self._kept.get(picks.tobytes()) == value:
            return
        self._kept[picks.tobytes()] = value
        plans = [each.plan for each in known if each.plan is not None]
        for pick, group in zip(picks, self.bundle.groups, strict=True):
            if not self._make_alike(plans, pick, group, clock):
                return
        if not (course := self.bundle.course(plans)).violations:
            self.found = self.found.merged(self.aim.found(course))
            self.tell()

    def _make_alike(self, plans: list[Plan], pick: Ints, group: list[int], clock: Clock) -> bool:
        """A state may stand for several builds, and then the group has its busiest network's. False if that fails."""
        networks = self.bundle.agreed
        plants = np.any([pick[len(networks[0].sites) :] != self._shut, *(plans[n].open_plants for n in group)], axis=0)
        for n in group:
            plans[n] = replace(plans[n], open_plants=plants)
        like = plans[max(group, key=lambda n: Evaluation(networks[n], plans[n]).space_used.sum())]
        for n in (n for n in group if not open_alike(plans[n], like)):
            if (found := run(networks[n], like, clock, self._own_gap).best) is None:
                return False
            plans[n] = found.plan
        return True
