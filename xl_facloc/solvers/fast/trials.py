"""Finds out what a choice of places costs, with no more work than it deserves."""

import math

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.arrays import FREE, OPEN, States
from xl_facloc.solvers.fast.assignment import Effort, assigned
from xl_facloc.solvers.fast.bounds import Ascent, Lagrangian
from xl_facloc.solvers.fast.flows import Routing, route
from xl_facloc.solvers.fast.instance import SHUT, Choice
from xl_facloc.solvers.fast.kernels import swaps
from xl_facloc.solvers.fast.kernels.work import Work
from xl_facloc.solvers.fast.plans import Kept, Plans, Trial
from xl_facloc.solvers.fast.submodel import Answer
from xl_facloc.solvers.fast.unsplit import is_split, unsplit

SECOND = 100_000_000
"""About the effort that one core spends in a second."""
_STEP = 0.5
_ROUNDS, _CLIMBS = 40, 8
"""A choice is bounded by up to so many climbs of so many steps before it is routed."""
_PROGRAMME, _PER_LANE, _PER_MOVE, _PER_NODE = 600_000, 20, 4000, 200_000
"""The effort of a linear programme and of each of its lanes, of a move in tabu search, and of a node in HiGHS."""
_MOVES, _CANDIDATES, _NODES, _GROWTH = 200, 300, 100, 3
"""At first. Each grows with patience."""
_SWAP_EFFORT = 30_000_000
_ASSIGNMENT_GAP = 2e-5


class Trials:
    """One thread's means of trying choices."""

    def __init__(self, plans: Plans, work: Work, clock: Clock) -> None:
        self.plans, self.instance, self.clock = plans, plans.instance, clock
        self.lagrangian = Lagrangian(plans.instance, work, clock)

    @property
    def effort(self) -> int:
        return self.lagrangian.effort

    def spend(self, effort: int) -> None:
        self.lagrangian.effort += effort

    def offer(self, choice: Choice, prices: Floats) -> float:
        """Keeps a plan with this choice if it is among the best yet. Gives a bound on the choice's cost, which is that
        cost unless it is past the bar or the choice is left unfinished."""
        if not self.instance.arrays.capacitated:
            return self._separable(choice)
        if (key := choice.tobytes()) not in self.plans.trials:
            self.plans.note(key, self._tried(choice, prices, 0) if self.instance.allows(choice) else Trial(math.inf))
        return self.plans.trials[key].bound

    def deepen(self, trial: Trial) -> None:
        """Looks harder for a cheap assignment of whole lots to an unfinished choice."""
        assert trial.choice is not None
        assert trial.prices is not None
        self.plans.note(trial.choice.tobytes(), self._tried(trial.choice, trial.prices, trial.patience + 1))

    def prove(self, trial: Trial) -> None:
        """Gives an unfinished choice to HiGHS, with only the lanes that a better plan could use."""
        assert trial.choice is not None
        assert trial.prices is not None
        plans, ascent = self.plans, self._screened(trial.choice, trial.prices, 1)
        bound, cutoff, answer = ascent.bound, plans.cutoff, None
        if bound < cutoff and (routing := self._routed(trial.choice, ascent)) is not None:
            nodes = _NODES * _GROWTH ** (2 * trial.proofs)
            answer = routing.model.solve(self._promising(routing, cutoff), self.clock, True, plans.gap, nodes, cutoff)
            self._keep(routing, answer, ascent.prices)
            self.spend(self.proving_effort(trial))
            bound = max(bound, min(answer.bound, cutoff))
        later = (
            Trial(bound) if self._is_finished(bound, answer) else trial._replace(bound=bound, proofs=trial.proofs + 1)
        )
        plans.note(trial.choice.tobytes(), later)

    @staticmethod
    def deepening_effort(trial: Trial) -> int:
        return int(_PROGRAMME + _PER_MOVE * _MOVES * _GROWTH ** (trial.patience + 1))

    @staticmethod
    def proving_effort(trial: Trial) -> int:
        return int(_PER_NODE * _NODES * (1 + _GROWTH ** (2 * trial.proofs)))

    def swap_from(self, start: Bools, state: States | None = None) -> None:
        """Without capacities: local search from these sites, whether or not they are a plan."""
        instance, state = self.instance, self.instance.decisions.state if state is None else state
        chosen, done = np.where(state == FREE, start, state == OPEN), False
        desk, unserved = swaps.Desk.of(instance.arrays), instance.dearest
        while not done and not self.clock.expired:
            done, visited = swaps.improve(instance.arrays, desk, state, chosen, unserved, _SWAP_EFFORT)
            self.spend(visited // 2)
        self._separable(np.where(chosen, np.arange(len(chosen)), SHUT))

    def _separable(self, choice: Choice) -> float:
        instance, chosen = self.instance, choice != SHUT
        if not instance.allows(choice):
            return math.inf
        cost = float(instance.arrays.options.fixed @ chosen + self.paid(chosen).sum())
        if cost < self.plans.bar:
            self.plans.keep(Kept(instance, choice, cost))
        return cost

    def paid(self, chosen: Bools) -> Floats:
        """Without capacities: what each lot costs with these sites open."""
        paid = np.full(len(self.instance.arrays.lots.size), np.inf)
        if self.instance.arrays.complete:
            swaps.lower_to_cheapest(self.instance.arrays, chosen, paid)
        else:
            lanes = self.instance.lanes_from(np.flatnonzero(chosen))
            np.minimum.at(paid, lanes.lot, lanes.cost)
        return paid

    def _tried(self, choice: Choice, prices: Floats, patience: int) -> Trial:
        instance, plans = self.instance, self.plans
        ascent = self._screened(choice, prices, patience)
        if ascent.bound >= plans.bar:
            return Trial(ascent.bound)
        if (routing := self._routed(choice, ascent)) is None:
            return Trial(math.inf)
        if not (instance.terms.single and is_split(routing)):
            self._keep(routing, routing.answer, ascent.prices)
            return Trial(routing.answer.bound)
        if (bound := max(routing.answer.bound, ascent.bound)) >= plans.bar:
            return Trial(bound)
        answer = self._assigned(routing, patience)
        self._keep(routing, answer, ascent.prices)
        if self._is_finished(bound, answer) or not instance.terms.whole:
            return Trial(bound)
        return Trial(bound, choice, ascent.prices.astype(np.float32), answer.cost if answer else math.inf, patience)

    def _assigned(self, routing: Routing, patience: int) -> Answer | None:
        """Good flows in which each customer has one source."""
        instance, plans = self.instance, self.plans
        if not instance.terms.whole or instance.quotas.limit_deliveries:
            self.spend(_PER_NODE * _NODES)
            cutoff = plans.bar if plans.kept else math.inf
            return unsplit(routing, self.clock, max(plans.gap / 4, _ASSIGNMENT_GAP), cutoff, patience)
        effort = Effort(_CANDIDATES * (1 + patience % 3), _MOVES * _GROWTH**patience, patience)
        start = None if plans.best is None or patience % 2 else plans.best.evaluation
        answer, weighed = assigned(routing, self._promising(routing, plans.bar), start, effort, self.clock)
        self.spend(_PROGRAMME // 2 + weighed // 2)
        return answer

    def _is_finished(self, bound: float, answer: Answer | None) -> bool:
        """An answer may be proven and yet not kept, where the terms are looser than the rules."""
        cost = math.inf if answer is None else answer.cost
        return bound >= min(self.plans.cutoff, self.plans.cutoff_for(cost) if cost < math.inf else math.inf)

    def _routed(self, choice: Choice, ascent: Ascent) -> Routing | None:
        self.spend(_PROGRAMME + _PER_LANE * len(ascent.prices) * int((choice != SHUT).sum()))
        return route(self.instance, choice, ascent.guess, self.clock)

    def _screened(self, choice: Choice, prices: Floats, patience: int) -> Ascent:
        """Most choices are ruled out by their Lagrangian bound, long before a linear programme would be solved."""
        ascent, bar = Ascent(self.instance, self.instance.decided(choice), prices, _STEP), self.plans.bar
        known, worthwhile = bar < self.instance.dearest, 0.01 if patience and self.instance.arrays.lumpy else 0.1
        for _ in range(_CLIMBS if known else 2):
            before = ascent.bound
            self.lagrangian.climb(ascent, _ROUNDS, bar, bar + 0.002 * abs(bar))
            if ascent.bound >= bar or (known and ascent.bound - before < worthwhile * (bar - ascent.bound)):
                break
        return ascent

    def _promising(self, routing: Routing, cost: float) -> Ints:
        """The lanes that a plan with whole lots could use and still be below this cost."""
        room = max(cost - routing.answer.bound, 0) + 1e-9 * (abs(routing.answer.bound) + self.instance.typical)
        return np.flatnonzero(routing.regret <= room)

    def _keep(self, routing: Routing, answer: Answer | None, prices: Floats) -> None:
        if answer is None or answer.cost >= self.plans.bar:
            return
        model = routing.model
        choice, serving = model.choice(answer), model.site[model.lanes.site[model.main_lanes(answer)]]
        if self.instance.is_sketch:
            self.plans.keep(Kept(self.instance, choice, answer.cost, prices, None, serving))
        else:
            self.plans.submit(model.evaluation(answer), choice, prices, serving)
