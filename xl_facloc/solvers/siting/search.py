"""Iterated local search: exchange a site for one elsewhere, let all of them settle, and keep the result if better."""

from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting.descent import alternated, nudged
from xl_facloc.solvers.siting.ground import TRIALS
from xl_facloc.solvers.siting.relaxed import Placement, Relaxed

_ROUGH, _FINE = 1e-5, 1e-9
"""The share of the score that a round of descent must gain: in the search, and at its end."""
_NUDGES, _LAST_NUDGES = (0.03, 1), ((1e-2, 1), (1e-3, 0.1), (1e-4, 0.03))
"""The least and the greatest move, as shares of a territory: in the search, and in each pass at its end."""
_NEIGHBOURS = 3
"""The sites around an exchange that are nudged after it."""
_FAILURES, _FAILURES_A_SITE = 40, 10
"""So many exchanges in a row may fail before the search ends."""
_MOST_WORK = 3e8
"""In distances looked at. It ends a search for very many sites, which would otherwise go on finding small gains."""


class Search:
    """Its choices are random, from a fixed seed."""

    def __init__(self, relaxed: Relaxed, counts: range) -> None:
        """`counts` are the numbers of open sources that are allowed."""
        self.relaxed, self.counts, self._random = relaxed, counts, np.random.default_rng(0)
        self.visited: list[Placement] = []
        """Where it settled, better or not."""

    def started(self, like: Placement | None = None) -> Placement:
        """Greedily, with as much of another placement as the counts allow."""
        relaxed = self.relaxed
        placement = like or Placement(np.flatnonzero(relaxed.forced), relaxed.points[:0])
        while len(placement) >= self.counts.stop:
            placement = self._exchanged(placement, opens=0, closes=True)
        first = relaxed.table_of(placement).min(axis=1, initial=np.inf)
        while len(placement) + 1 < self.counts.stop:
            offers, table = self._offers(placement, first, TRIALS)
            scores = relaxed.score(np.minimum(table, first[:, None]).sum(axis=2)) + relaxed.fixed_of(offers)
            if not len(offers) or (
                len(placement) >= self.counts.start and scores.min() >= relaxed.score(first.sum(axis=1))
            ):
                break
            placement = _with(placement, offers, int(scores.argmin()))
            first = np.minimum(first, table[:, scores.argmin()])
        return relaxed.scored(replace(placement, points=relaxed.ground.snapped(placement.points)))

    def improved(self, start: Placement, effort: float, clock: Clock) -> Placement:
        """Ends after a run of failures, whose length grows with the sites and with `effort`, which is usually 1."""
        best, failures, work = self._settled(start, range(len(start.points)), np.inf, clock), 0, 0.0
        while (
            failures < effort * (_FAILURES + _FAILURES_A_SITE * len(best))
            and work < effort * _MOST_WORK
            and not clock.expired
        ):
            trial = self._shaken(best)
            trial = self._settled(trial, self._near_changes(best, trial), best.score, clock)
            self.visited.append(trial)
            has_gained = trial.score < best.score - _ROUGH * min(abs(best.score), self.relaxed.dearest)
            failures = 0 if has_gained else failures + 1
            best = trial if trial.score < best.score else best
            work += (len(best) + TRIALS) * len(self.relaxed.points) * (10 if self.relaxed.has_steps else 2)
        return best

    def polished(self, start: Placement, clock: Clock) -> Placement:
        relaxed = self.relaxed
        best = alternated(relaxed, start, _FINE, clock)
        for scales in _LAST_NUDGES if self._needs_nudging else ():
            best = nudged(relaxed, best, range(len(best.points)), scales, 3, self._random, clock)
        return best

    @property
    def _needs_nudging(self) -> bool:
        return self.relaxed.has_steps or not (self.relaxed.ground.is_open and self.relaxed.is_proportional)

    def _settled(self, start: Placement, sites: range | list[int], rival: float, clock: Clock) -> Placement:
        found = alternated(self.relaxed, start, _ROUGH, clock, rival)
        return nudged(self.relaxed, found, sites, _NUDGES, 1, self._random, clock) if self._needs_nudging else found

    def _near_changes(self, before: Placement, after: Placement) -> list[int]:
        is_same = (before.points[:, None] == after.points).all(axis=2)
        changes = np.vstack([before.points[~is_same.any(axis=1)], after.points[~is_same.any(axis=0)]])
        distance = self.relaxed.ground.surface.distances(after.points, changes).min(axis=1, initial=np.inf)
        return list(np.argsort(distance, kind="stable")[:_NEIGHBOURS].tolist())

    def _shaken(self, placement: Placement) -> Placement:
        """By one or two exchanges: some the best of many offers, and some almost blind."""
        for _ in range(self._random.choice([1, 1, 2])):
            ways = [(True, True)] * 2 if len(placement) > self.relaxed.forced.sum() else []
            ways += [(True, False)] if len(placement) + 1 in self.counts else []
            ways += [(False, True)] if len(placement) - 1 in self.counts else []
            if ways:
                opens, closes = ways[self._random.integers(len(ways))]
                placement = self._exchanged(placement, int(self._random.choice([2, TRIALS])) if opens else 0, closes)
        return replace(placement, points=self.relaxed.ground.snapped(placement.points))

    def _exchanged(self, placement: Placement, opens: int, closes: bool) -> Placement:
        """The best way to open one of so many offers, to close a site, or both, even if it is for the worse."""
        relaxed, table = self.relaxed, self.relaxed.table_of(placement)
        first = table.min(axis=1)
        offers, offered = (
            self._offers(placement, first, opens) if opens else (None, np.full_like(first[:, None], np.inf))
        )
        if offers is not None and not len(offers):
            return placement
        with_offer = np.minimum(offered, first[:, None])
        sums = with_offer.sum(axis=2)[:, None]
        fixed = (np.zeros(1) if offers is None else relaxed.fixed_of(offers))[None]
        if closes:
            is_first = np.arange(len(placement))[:, None] == table.argmin(axis=1)[:, None]
            second = np.where(is_first, np.inf, table).min(axis=1)
            sums = sums + is_first @ (np.minimum(offered, second[:, None]) - with_offer).swapaxes(1, 2)
            saved = relaxed.fixed_of(placement)
            saved[: len(placement.listed)][relaxed.forced[placement.listed]] = -np.inf
            fixed = fixed - saved[:, None]
        closed, opened = divmod(int((relaxed.score(sums) + fixed).argmin()), sums.shape[2])
        placement = _without(placement, closed) if closes else placement
        return placement if offers is None else _with(placement, offers, opened)

    def _offers(self, placement: Placement, first: Floats, count: int) -> tuple[Placement, Floats]:
        """Listed sites that are closed, and points at lots, the dearer the likelier. With their table."""
        relaxed, random = self.relaxed, self._random
        closed: Ints = np.setdiff1d(np.arange(len(relaxed.sources)), placement.listed, assume_unique=True)
        pain = first[random.integers(len(first))] if len(placement) else relaxed.quantity
        odds = np.cumsum(pain - min(float(pain.min()), 0) + 1e-300)
        points = relaxed.supplied(relaxed.points[np.searchsorted(odds, random.random(count) * odds[-1])])
        if not relaxed.ground.is_open:
            points = relaxed.ground.places[relaxed.ground.surface.nearest(points, relaxed.ground.places)]
            points = points[: count if len(placement.points) < len(relaxed.ground.places) else 0]
        offers = Placement(random.permutation(closed)[:count], points)
        return offers, relaxed.table_of(offers)


def _with(placement: Placement, offers: Placement, k: int) -> Placement:
    if k < len(offers.listed):
        return Placement(np.append(placement.listed, offers.listed[k]), placement.points)
    return Placement(placement.listed, np.vstack([placement.points, offers.points[k - len(offers.listed)]]))


def _without(placement: Placement, k: int) -> Placement:
    if k < len(placement.listed):
        return Placement(np.delete(placement.listed, k), placement.points)
    return Placement(placement.listed, np.delete(placement.points, k - len(placement.listed), axis=0))
