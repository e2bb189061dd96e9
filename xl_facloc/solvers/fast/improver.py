"""Decides what to try next for a better plan, and how much of a search's effort that gets beside the tree."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import cycle

from xl_facloc.solvers.fast.bounds import Ascent
from xl_facloc.solvers.fast.neighbours import region
from xl_facloc.solvers.fast.plans import Kept, Plans, Trial
from xl_facloc.solvers.fast.polishing import polish, start_afresh
from xl_facloc.solvers.fast.tree import Tree
from xl_facloc.solvers.fast.trials import Trials

_SHARE, _FADING = 0.3, 8
"""Its share of the effort, which fades with the effort that it has spent in vain."""
_LED_SHARE = 0.5
"""Where a sketch leads. In the sketch itself, whose bound is of no use, it has all the effort."""
_MANY_UNFINISHED, _PACKING_SHARE = 5, 0.75
_REGIONS = (3, 4, 6, 8)
"""The numbers of open sites in the regions that are searched."""
_MOST_PATIENCE, _LEAST_PROMISE, _DISCOUNT = 10, 0.1, 1.5


@dataclass(frozen=True, eq=False)
class Task:
    run: Callable[[Trials], object]
    effort: float
    """About what it will take."""
    kind: str
    about: object = None
    """No two tasks of a kind about the same thing are in hand at once."""


class Improver:
    def __init__(self, plans: Plans, root: Ascent, follow_sketch: Callable[[Trials, float], object] | None) -> None:
        self._plans, self._root, self._follow_sketch = plans, root, follow_sketch
        self._in_hand: list[Task] = []
        self._overrun: dict[str, float] = {}
        self._polished: Kept | None = None
        self._spent = self._in_vain = self._regions = self._dives = 0
        self._turns = [self._polish, self._deepen, self._dive, self._region]
        if follow_sketch is not None:
            self._turns = [self._sketch, self._polish, self._sketch, self._deepen]
        self._turn, self._deepening = cycle(self._turns), cycle([True, True, False])

    @property
    def is_busy(self) -> bool:
        return bool(self._in_hand)

    @property
    def _is_packing(self) -> bool:
        """Whether many choices could hold a better plan, if only their whole lots were packed better."""
        return len(self._plans.unfinished) >= _MANY_UNFINISHED

    def is_due(self, effort: int) -> bool:
        """Given the whole search's effort so far."""
        if self._plans.instance.is_sketch:
            return True
        if self._is_packing:
            return self._spent <= _PACKING_SHARE * effort
        if self._in_hand:
            return False
        if self._follow_sketch is not None:
            return self._spent <= _LED_SHARE * effort
        return self._spent * (effort + _FADING * self._in_vain) <= _SHARE * effort * effort

    def next_task(self, effort: float) -> Task | None:
        if not self._plans.instance.arrays.capacitated:
            return None
        if self._is_packing and next(self._deepening) and (task := self._deepen()):
            return self._begun(task)
        return self._begun(next(filter(None, (next(self._turn)(effort) for _ in self._turns)), None))

    def last_task(self) -> Task | None:
        """Once the tree is finished, all that is left is to assign whole lots at its leaves, and to prove that."""
        return self._begun(self._deepen_or_prove())

    @property
    def has_last_task(self) -> bool:
        return self._deepen_or_prove() is not None

    def expected(self, task: Task) -> float:
        """Its effort, going by how the like have turned out."""
        return task.effort * self._overrun.get(task.kind, 1)

    def ended(self, task: Task, result: object, effort: int, improved: bool) -> None:
        self._in_hand.remove(task)
        self._overrun[task.kind] = (self._overrun.get(task.kind, 1) + effort / max(task.effort, 1)) / 2
        self._spent, self._in_vain = self._spent + effort, 0 if improved else self._in_vain + effort
        if isinstance(best := task.about, Kept) and result is False:
            self._polished = best

    def _begun(self, task: Task | None) -> Task | None:
        self._in_hand += [task] if task else []
        return task

    def _polish(self, effort: float) -> Task | None:
        if (best := self._plans.best) is None or best is self._polished or any(t.about is best for t in self._in_hand):
            return None
        return Task(partial(polish, guide=self._root, effort=effort), effort, "polish", best)

    def _sketch(self, effort: float) -> Task | None:
        """The sketch's search is the one thing that tasks share, so only one at a time may go on with it."""
        follow = None if any(task.kind == "sketch" for task in self._in_hand) else self._follow_sketch
        return follow and Task(lambda trials: follow(trials, 4 * effort), 4 * effort, "sketch")

    def _dive(self, effort: float) -> Task:
        """From the root, or more often from the best plan with a region set free."""
        self._dives += 1
        best, root, seed = self._plans.best, self._root, self._dives
        decisions = root.decisions
        if best is not None and seed % 3:
            decisions = region(best.instance, best.choice, decisions, 2 * _REGIONS[seed // 6 % len(_REGIONS)], seed)
        return Task(
            partial(start_afresh, guide=root, decisions=decisions, seed=seed, effort=2 * effort), 3 * effort, "dive"
        )

    def _region(self, effort: float) -> Task | None:
        """A small tree in which only the sites of one region may change."""
        if (best := self._plans.best) is None:
            return None
        self._regions += 1
        size, root = _REGIONS[self._regions // 2 % len(_REGIONS)], self._root
        decisions = region(best.instance, best.choice, root.decisions, size, self._regions)
        tree = Tree.below([decisions], root.prices if best.prices is None else best.prices, root.bound)
        return Task(partial(tree.work, effort=2 * effort), 2 * effort, "region")

    def _deepen(self, _: float = 0) -> Task | None:
        """The choice that is likeliest to hold a better assignment, for the work that it would take."""
        bar = self._plans.bar

        def promise(trial: Trial) -> float:
            room = bar - trial.bound
            return max(room / max(trial.found - trial.bound, room), _LEAST_PROMISE) / _DISCOUNT**trial.patience

        waiting = [each for each in self._waiting("deepen") if each[1].patience < _MOST_PATIENCE]
        if not waiting:
            return None
        key, trial = max(waiting, key=lambda each: promise(each[1]))
        return Task(partial(Trials.deepen, trial=trial), Trials.deepening_effort(trial), "deepen", key)

    def _deepen_or_prove(self) -> Task | None:
        waiting = [each for each in self._waiting("prove") if each[1].proofs < _MOST_PATIENCE]
        deepen = self._deepen()
        if not waiting:
            return deepen if any(task.kind == "prove" for task in self._in_hand) else None
        key, trial = min(waiting, key=lambda each: (each[1].proofs, each[1].bound))
        prove = Task(partial(Trials.prove, trial=trial), Trials.proving_effort(trial), "prove", key)
        return prove if deepen is None or prove.effort < deepen.effort else deepen

    def _waiting(self, kind: str) -> list[tuple[bytes, Trial]]:
        plans, in_hand = self._plans, [(task.kind, task.about) for task in self._in_hand]
        plans.unfinished = {key: each for key, each in plans.unfinished.items() if each.bound < plans.cutoff}
        return [(key, each) for key, each in plans.unfinished.items() if (kind, key) not in in_hand]
