"""Goals by the fast method: a search for each priority, all taking turns.

The first priority that is not proven gets most of the effort. The later ones keep up with it, so that the plan in hand
is a sensible one whenever the time runs out.
"""

import gc
import math
from collections.abc import Sequence
from contextlib import suppress

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.solvers.aim import Aim, Measure
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.fast.trials import SECOND
from xl_facloc.solvers.goals.levels import Level, improves
from xl_facloc.solvers.goals.stages import CentreStage, LinearStage, Stage, WholeStage, within_reach

_TURN, _LEAST_TURN, _LATER_SHARE = SECOND / 20, SECOND, 0.1
"""A turn grows with the root of the number of lanes. It is long beside what the later stages take to start again."""
_MANY_LANES = 500_000
_GRACE = 2.0
"""The seconds beyond the time limit in which the last plan's flows are set in order."""


def can_search(network: Network, levels: Sequence[Level]) -> bool:
    """The fast method leaves out builds with a facility to spare, which a goal to spend more could want."""
    if not all(level.is_centre or level.is_linear for level in levels):
        return False
    thrifty = all(level.is_centre or level.aim(()).is_thrifty for level in levels)
    return thrifty or bool((network.sites.max_facilities == 1).all())


class Priorities:
    """The stages are the levels, and then the total cost."""

    def __init__(self, network: Network, levels: Sequence[Level], gap: float) -> None:
        self._network, self._levels, self._gap = network, levels, gap
        self._stages: list[Stage] = []
        self._reached: list[float] = []
        """What each stage but the last holds the later ones to."""
        self.best: Evaluation | None = None

    @property
    def bounds(self) -> list[float]:
        return [stage.bound for stage in self._stages] + [-math.inf] * (len(self._levels) + 1 - len(self._stages))

    @property
    def _done(self) -> bool:
        return len(self._stages) > len(self._levels) and all(stage.done for stage in self._stages)

    def solve(self, start: Evaluation, clock: Clock) -> None:
        self.best = start
        with suppress(OutOfTimeError):
            while not self._done:
                self._round(clock, max(_LEAST_TURN, _TURN * math.sqrt(self._network.lane_count)))
        if (last := len(self._stages) - 1) < len(self._levels) or not self._stages[last].done:
            self._set_flows_in_order()

    def _round(self, clock: Clock, effort: float) -> None:
        for k in range(len(self._levels) + 1):
            clock.check()
            if k == len(self._stages):
                self._stages.append(self._stage(self._network, k))
            if not (stage := self._stages[k]).done:
                title = f"Priority {self._levels[k].priority}" if k < len(self._levels) else "Total cost"
                self._take(k, stage.advance(self.best, clock.at(title), effort))
                if stage.done:
                    self._drop(after=k)  # they start again in what this one has left
                else:
                    effort *= _LATER_SHARE
            self._hold(k)

    def _stage(self, network: Network, k: int) -> Stage:
        held: tuple[Measure, ...] = ()
        for level, reached in zip(self._levels[:k], self._reached, strict=False):
            if level.is_centre:
                network = within_reach(network, level.goals[0].target + reached / level.goals[0].weight)
            else:
                held += level.held(reached)
        within = self._stages[k - 1].remainder(self._reached[k - 1]) if 0 < k <= len(self._stages) else None
        if k == len(self._levels):
            return LinearStage(network, Aim(held=held), self._gap, within)
        if (level := self._levels[k]).is_centre:
            return CentreStage(network, level, held, within)
        kind = WholeStage if WholeStage.suits(network, aim := level.aim(held)) else LinearStage
        return kind(network, aim, self._gap, within, ties=True)

    def _take(self, k: int, plan: Evaluation | None) -> None:
        assert self.best is not None
        plan = plan and Evaluation(self._network, plan.plan)
        if plan is not None and improves(self._levels, self._reached[:k], plan, self.best):
            self.best = plan
            del self._reached[k:]

    def _hold(self, k: int) -> None:
        """If the plan in hand does better at this level than the later stages are held to, they start again."""
        assert self.best is not None
        if k < len(self._levels) and (k == len(self._reached) or self._levels[k].beats(self.best, self._reached[k])):
            self._reached[k:] = [self._levels[k].shortfall(self.best)]
            self._drop(after=k)

    def _drop(self, after: int) -> None:
        del self._stages[after + 1 :]
        if self._network.lane_count > _MANY_LANES:
            gc.collect()  # a search refers to itself, and holds hundreds of megabytes

    def _set_flows_in_order(self) -> None:
        """A stage that was cut short leaves flows that only it cared about. Each later one has them routed again."""
        assert self.best is not None
        clock, stages = Clock.start(_GRACE), self._stages[:]
        pinned = self._network.with_sites(self.best.plan.open_sites)
        with suppress(OutOfTimeError):
            for k in range(len(self._levels) + 1):
                if k >= len(stages) - 1 and not isinstance(stage := self._stage(pinned, k), CentreStage):
                    self._take(k, stage.advance(self.best, clock, 0))
                self._hold(k)
        self._stages = stages
