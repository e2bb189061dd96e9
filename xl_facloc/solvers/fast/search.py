"""The fast method from start to end: a plan, the root's bound, and then the tree beside a search for better plans."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from queue import Empty, SimpleQueue

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.fast.bounds import Ascent
from xl_facloc.solvers.fast.crew import Crew, Report, crew
from xl_facloc.solvers.fast.handover import Handover
from xl_facloc.solvers.fast.improver import Improver
from xl_facloc.solvers.fast.instance import Choice, Instance
from xl_facloc.solvers.fast.kernels.work import Work
from xl_facloc.solvers.fast.linear import Linear
from xl_facloc.solvers.fast.plans import Plans
from xl_facloc.solvers.fast.remainder import Remainder
from xl_facloc.solvers.fast.root import first_ascent, raise_root
from xl_facloc.solvers.fast.sketch import Sketch, landmarks
from xl_facloc.solvers.fast.tree import Tree
from xl_facloc.solvers.fast.trials import SECOND, Trials

_JOB_SHARE, _LONGEST_JOB = 0.05, SECOND // 30
"""A job has this share of the effort so far, up to a limit."""
_MANY_LOTS, _LANDMARKS, _GROUPS = 2500, 250, 1000
"""From so many lots on, a sketch leads the way. It also does where a side leaves the root with no plan."""
_SKETCH_EFFORT, _SKETCH_GAP = SECOND // 2, 0.001

_REVIEW = 200
"""After each run of this many nodes, the search asks whether HiGHS would finish sooner."""


class Search:
    """It can be paused, and a solve that ends goes the same way every time."""

    def __init__(
        self, instance: Instance, gap: float, wanted: int = 1, like: "Search | None" = None, *, ties: bool = False,
        within: Remainder | None = None,
    ) -> None:  # fmt: skip
        """It looks for the `wanted` best distinct plans. `like` is a search of the same arrays, to start from. With
        `ties` it leaves a remainder, for a later search to stay `within`."""
        instance = instance if within is None else replace(instance, decisions=within.around(instance))
        self.instance, self.plans, self.effort = instance, Plans(instance, gap, wanted, ties), 0
        self._within = within
        self._spaces: SimpleQueue[Work] = SimpleQueue() if like is None else like._spaces
        self._near: Choice | None = None if like is None or like.plans.best is None else like.plans.best.choice
        self._prices: Floats | None = None if like is None or like._root is None else like._root.prices
        self._root: Ascent | None = None
        self._like = like
        self._sketch: Sketch | None = None if like is None else like._sketch
        self._beyond_root: tuple[Tree, Improver] | None = None
        self._proven, self._review, self._given_up = -math.inf, _REVIEW, False
        self._handover = Handover(self.plans)

    @property
    def best(self) -> Evaluation | None:
        return self.plans.kept[0].evaluation if self.plans.kept else None

    @property
    def bound(self) -> float:
        """On the aim's value, for every plan that is not kept."""
        bound = min(self._bound_within_root, self._floor)
        return math.inf if bound >= self.instance.dearest else self.instance.full_bound(bound)

    @property
    def _bound_within_root(self) -> float:
        if self._beyond_root is not None:
            return max(self._beyond_root[0].bound(self.plans), self._proven)
        return -math.inf if self._root is None else self._root.bound

    @property
    def _floor(self) -> float:
        return min(self.plans.bar, math.inf if self._root is None else self._root.floor)

    @property
    def _is_over(self) -> bool:
        """No job that is still running can matter."""
        return self._given_up or self._bound_within_root >= self.plans.cutoff

    @property
    def done(self) -> bool:
        """There is no more that it can do. A gap may still be left, where it would close too slowly or not at all."""
        if self._is_over:
            return True
        if self._beyond_root is None:
            return False
        tree, improver = self._beyond_root
        return not (tree.has_work or tree.is_lent or improver.is_busy or improver.has_last_task)

    def useful_sites(self) -> tuple[Bools, float]:
        """The network's sites that the root leaves to a plan below the bar, and a bound on the plans with any other."""
        instance, useful = self.instance, np.ones(len(self.instance.decisions.state), dtype=bool)
        if self._root is None or not self.plans.kept:
            return instance.open_sites(useful), math.inf
        rounding = 1e-9 * (abs(self.plans.bar) + abs(instance.constant))
        useful[:] = False
        useful[instance.place[self._root.point.if_used <= self.plans.bar + rounding]] = True
        return instance.open_sites(useful), instance.full_bound(self._floor)

    def is_within(self, gap: float) -> bool:
        value = self.plans.cost + self.instance.constant
        return bool(self.plans.kept) and value - self.bound <= 0.99 * gap * abs(value)

    def remainder(self) -> Remainder | None:
        """Where the plans lie that are as good as the best."""
        parts = [] if self._beyond_root is None else self._beyond_root[0].as_good(self.plans)
        return Remainder.of(self.instance, parts) if parts and self.plans.ties else self._within

    def start_from(self, plan: Evaluation | None) -> None:
        if plan is not None:
            self.plans.submit(plan, self.instance.choice(plan))

    def try_places_of(self, plan: Evaluation, clock: Clock) -> None:
        """Once there is a root. The plan need not be valid."""
        assert self._root is not None
        choice, prices = self.instance.choice(plan), self._root.prices
        self.effort += self._run(lambda trials: trials.offer(choice, prices), self.plans, clock)[1]

    def advance(self, clock: Clock, effort: float = math.inf, pause: float | None = None) -> None:
        """For this effort, or until the gap is down to `pause`. The root is always finished, if the clock allows."""
        until = self.effort + effort
        if self._beyond_root is None and not self.done:
            spent = self._run(self._plant, self.plans, clock)[1]
            self.effort += spent
        if self._beyond_root is None or self.done or self.effort >= until:
            return
        with crew(threads=not self.instance.is_sketch) as hands:
            clock = clock.until(hands.dismissed.is_set)
            while not self._is_over:
                wanted = not (hands.is_full or self.done or clock.expired or self.effort >= until)
                wanted = wanted and (pause is None or not self.is_within(pause))
                if not (wanted and self._hand_out(hands, *self._beyond_root, clock)):
                    if hands.is_idle:
                        return
                    hands.hear_next()
                    self._reconsider(self._beyond_root[0], clock)

    def _plant(self, trials: Trials) -> None:
        arrays = self.instance.arrays
        if arrays.capacitated and len(arrays.lots.size) >= _MANY_LOTS:
            self._draw_sketch(trials.clock)
        prices = self._follow_sketch(trials, _SKETCH_EFFORT) if self._sketch else None
        root = self._root = first_ascent(trials, self._near, self._prices if prices is None else prices)
        self.plans.tell(trials.clock, root.bound)
        raise_root(trials, root, led=prices is not None)
        if not self.plans.kept and root.bound < self.plans.cutoff and np.isinf(arrays.sides.penalty).any():
            self._draw_sketch(trials.clock)
        parts = self._within.within(self.instance, root.decisions) if self._within else []
        self._beyond_root = (
            Tree.below(parts or [root.decisions.copy()], root.prices, root.bound),
            Improver(self.plans, root, self._follow_sketch if self._sketch else None),
        )

    def _draw_sketch(self, clock: Clock) -> None:
        if self._sketch is None and not self.instance.is_sketch:
            self._sketch = Sketch.of(self.instance, landmarks(self.instance, _LANDMARKS), _GROUPS, clock)

    @cached_property
    def _sketched(self) -> "Search":
        assert self._sketch is not None
        like = self._like._sketched if self._like and self._like._sketch else None
        return Search(self._sketch.like(self.instance), max(self.plans.gap / 4, _SKETCH_GAP), like=like)

    def _follow_sketch(self, trials: Trials, effort: float) -> Floats | None:
        """Searches the sketch a while, and tries its best choice. Gives the prices of its root, if it has a choice."""
        sketch, search, before = self._sketch, self._sketched, self._sketched.effort
        assert sketch is not None
        for turn in (effort,) if before else (0, effort):
            search.advance(trials.clock.quiet, turn)
            if (best := search.plans.best) is not None and best.prices is not None:
                trials.offer(best.choice, sketch.refined(best.prices, self.instance))
                trials.plans.tell(trials.clock, -math.inf)
        trials.spend(search.effort - before)
        return sketch.refined(search._root.prices, self.instance) if search.plans.kept and search._root else None

    def _run(self, task: Callable[[Trials], object], plans: Plans, clock: Clock) -> tuple[object, int]:
        """In any thread. Gives the task's result, or None if the time ran out, and its effort."""
        try:
            work = self._spaces.get_nowait()
        except Empty:
            work = Work.of(self.instance.arrays)
        trials, result = Trials(plans, work, clock), None
        with suppress(OutOfTimeError):
            result = task(trials)
        self._spaces.put(work)
        return result, trials.effort

    def _hand_out(self, hands: Crew, tree: Tree, improver: Improver, clock: Clock) -> bool:
        """False if there is nothing to do until some job reports."""
        effort = min(_JOB_SHARE * self.effort, _LONGEST_JOB)
        if not tree.has_work and not tree.is_lent:
            task = improver.last_task()
        else:
            task = improver.next_task(2 * effort) if improver.is_due(self.effort) else None
        if task is not None:
            hands.hand_out(self._job(task.run, clock, partial(improver.ended, task)), improver.expected(task))
        elif tree.has_work:
            part = tree.lend()
            hands.hand_out(self._job(partial(part.work, effort=effort), clock, lambda *_: tree.take_back(part)), effort)
        else:
            return False
        return True

    def _job(
        self, task: Callable[[Trials], object], clock: Clock, then: Callable[[object, int, bool], None]
    ) -> Callable[[], Report]:
        """`then` is told the task's result, its effort, and whether it found a better plan."""
        plans = self.plans.fork()

        def report(result: object, effort: int) -> None:
            before, self.effort = self.plans.bar, self.effort + effort
            self.plans.merge(plans)
            then(result, effort, self.plans.bar < before)
            if self.plans.bar < before:
                self.plans.tell(clock, self._bound_within_root)

        return lambda: partial(report, *self._run(task, plans, clock.quiet))

    def _reconsider(self, tree: Tree, clock: Clock) -> None:
        assert self._root is not None
        bound = tree.bound(self.plans)
        self._given_up = self._handover.is_due(self.effort, bound)
        if self.done or tree.nodes < self._review:
            return
        self._review, self._given_up = tree.nodes + _REVIEW, self._handover.is_stuck(bound)
        self.plans.tell(clock, bound)
        if (lanes := self._handover.lanes_left(self._root, bound)) is not None:
            found = Linear(self.instance, self.plans.gap, lanes).cheapest(clock.quiet, self.best)
            self.start_from(found.best)
            self._proven, self._given_up = found.bound - self.instance.constant, not clock.expired
