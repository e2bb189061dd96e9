"""Finding the tolls at which the best placement just keeps the limits: Kelley's cutting planes, in a box that grows."""

from dataclasses import dataclass, replace

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.new_sites import placed
from xl_facloc.solvers.cheapest_routes import Routes
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip import highs
from xl_facloc.solvers.mip.matrix import Matrix, Rows
from xl_facloc.solvers.siting.descent import alternated
from xl_facloc.solvers.siting.ground import Ground
from xl_facloc.solvers.siting.relaxed import Placement, Relaxed
from xl_facloc.solvers.siting.search import Search
from xl_facloc.solvers.siting.tolls import Limits

_ROUNDS, _ROUNDS_A_TOLL, _MOST_ROUNDS, _REFINING_ROUNDS = 25, 6, 150, 8
_PRECISION = 3e-4
"""The share of the cost by which better tolls could still raise the bound, at the end."""
_FIRST_BOX, _GROWTH = 0.2, 3
"""At first a toll may take this share of the cost. The box grows wherever the best tolls are on its edge."""
_HIGHEST = 1e5
"""In first boxes. Even a small excess then costs more than any plan does, which proves that there is none."""
_EFFORT, _DESCENT = 0.15, 1e-5


@dataclass(frozen=True, eq=False)
class _Trial:
    """A placement, with the flows that some tolls gave it."""

    placement: Placement
    cost: float
    """Without the tolls."""
    excess: Floats
    """Over each limit."""

    def at(self, tolls: Floats) -> float:
        return self.cost + float(self.excess @ tolls)


@dataclass(frozen=True, eq=False)
class Tolled:
    tolls: Floats
    placement: Placement
    """The best at those tolls."""
    keeping: Placement | None
    """The cheapest that was seen to keep every limit."""
    is_hopeless: bool = False
    """Whether the tolls rose without end, as they do where no plan keeps the limits."""


def relaxed_under(network: Network, ground: Ground, limits: Limits, tolls: Floats) -> Relaxed:
    return Relaxed.of(limits.tolled(network, tolls), ground, float(tolls @ limits.amounts))


def free_flows(relaxed: Relaxed, placement: Placement) -> Evaluation | None:
    """Each demand by its cheapest route, whatever limits that breaks."""
    network = placed(relaxed.network, relaxed.ground.coordinates(placement.points))
    is_open = relaxed.open_sites(placement)
    return Routes(replace(network, rules=replace(network.rules, single_sourcing=False))).cheapest(is_open)


class Tolling:
    def __init__(self, network: Network, ground: Ground, limits: Limits, counts: range, ceiling: float) -> None:
        """`counts` are of sources. No plan costs more than the ceiling."""
        self._network, self._ground, self._limits, self._counts = network, ground, limits, counts
        self._ceiling, self._trials = ceiling, list[_Trial]()

    def sought(self, like: Placement | None, effort: float, clock: Clock) -> Tolled:
        tolls = np.zeros(len(self._limits))
        search = Search(relaxed := self._relaxed(tolls), self._counts)
        placement = search.improved(search.started(like), effort / 2, clock.share(0.3))
        return self._ascended(relaxed, tolls, placement, effort, clock)

    def refined(self, start: Tolled, clock: Clock) -> Tolled:
        """From those of the groups, by moving the sites only a little."""
        relaxed = self._relaxed(start.tolls)
        return self._ascended(relaxed, start.tolls, alternated(relaxed, start.placement, _DESCENT, clock), 0, clock)

    def _ascended(self, relaxed: Relaxed, tolls: Floats, placement: Placement, effort: float, clock: Clock) -> Tolled:
        if (plan := self._tried(relaxed, tolls, placement)) is None:
            return Tolled(tolls, placement, None)
        size, amounts = plan.costs.gross + plan.costs.sales or 1.0, self._limits.amounts
        unit = _FIRST_BOX * size / np.maximum(np.abs(amounts), np.abs(amounts + self._trials[0].excess)).clip(1e-9)
        unit = np.where(self._limits.on_emissions, unit, _FIRST_BOX * size / self._network.total_demand)
        box, visited, done = unit if effort else _FIRST_BOX * np.maximum(tolls, _FIRST_BOX * unit), [tolls], 0
        while done < self._rounds(effort) and not clock.expired:
            done, best = done + 1, max(visited, key=self._value)
            low, high = np.maximum(best - box, 0), np.minimum(best + box, _HIGHEST * unit)
            tolls = self._hoped(low, high, unit, size, clock)
            is_settled = self._value(tolls) <= (value := self._value(best)) + _PRECISION * size
            is_edge = (tolls >= high * (1 - 1e-6)) | ((tolls <= low * (1 + 1e-6)) & (low > 0))
            if value > 2 * self._ceiling or (is_settled and not (effort and best.any())):
                break
            tolls, box = (best, box) if is_settled else (tolls, np.where(is_edge, _GROWTH * box, box))
            relaxed, placement = self._relaxed(tolls), self._best(tolls).placement
            if effort and (is_settled or (is_edge & self._limits.on_emissions).any()):
                placement = Search(relaxed, self._counts).improved(placement, _EFFORT * effort, clock.share(0.3))
            self._tried(relaxed, tolls, alternated(relaxed, placement, _DESCENT, clock))
            visited.append(tolls)
            if is_settled and self._value(best) >= value - _PRECISION * size:
                break
        best = max(visited, key=self._value)
        kept = min((each for each in self._trials if (each.excess <= 0).all()), key=lambda e: e.cost, default=None)
        return Tolled(
            best, self._best(best).placement, kept.placement if kept else None, self._value(best) > self._ceiling
        )

    def _rounds(self, effort: float) -> int:
        return min(_ROUNDS + _ROUNDS_A_TOLL * int(self._broken.sum()), _MOST_ROUNDS) if effort else _REFINING_ROUNDS

    def _relaxed(self, tolls: Floats) -> Relaxed:
        return relaxed_under(self._network, self._ground, self._limits, tolls)

    def _tried(self, relaxed: Relaxed, tolls: Floats, placement: Placement) -> Evaluation | None:
        placement = relaxed.scored(placement)
        plan = free_flows(relaxed, placement) if relaxed.keeps_the_rules(placement) else None
        if plan is not None:
            excess = self._limits.used(plan) - self._limits.amounts
            self._trials.append(_Trial(placement, placement.score - float(excess @ tolls), excess))
        return plan

    def _best(self, tolls: Floats) -> _Trial:
        return min(self._trials, key=lambda each: each.at(tolls))

    def _value(self, tolls: Floats) -> float:
        return self._best(tolls).at(tolls)

    @property
    def _broken(self) -> Bools:
        return np.asarray(np.any([each.excess > 0 for each in self._trials], axis=0))

    def _hoped(self, low: Floats, high: Floats, unit: Floats, size: float, clock: Clock) -> Floats:
        """The tolls in the box at which the best of the trials so far is dearest."""
        tolls, free, first = low.copy(), np.flatnonzero(self._broken), self._trials[0].cost
        # The columns are the tolls on the limits that were ever broken, in their units; and then the value.
        slopes = np.array([[*(-each.excess * unit / size)[free], 1.0] for each in self._trials])
        tolls[free] = 0
        levels = np.array([(each.at(tolls) - first) / size for each in self._trials])
        row, column = np.nonzero(np.abs(slopes) > 1e-12)
        rows = Rows(row, column, slopes[row, column], np.full(len(levels), -np.inf), levels)
        lower, upper = np.append((low / unit)[free], -np.inf), np.append((high / unit)[free], np.inf)
        model = Matrix(np.append(np.zeros(len(free)), -1), 0, lower, upper, np.zeros(len(lower), dtype=bool), rows)
        found = highs.minimise(model, clock.quiet, 0).values
        tolls[free] = low[free] if found is None else np.clip(found[:-1] * unit[free], low[free], high[free])
        return tolls
