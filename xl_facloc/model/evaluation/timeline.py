"""Plans for several networks whose openings are tied: priced and checked from the networks alone, trusting no solver.

Periods are tied by what it costs to open and to close. Scenarios that share one plan are tied by opening the same.
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from functools import cached_property
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.evaluation.costs import Costs
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan


def open_now(network: Network) -> Bools:
    """The sources that are open before the first period."""
    return np.concatenate([network.sites.current, network.plants.current])


def change_costs(network: Network) -> tuple[Floats, Floats]:
    """What it costs to open each source, and to close it."""

    def of(name: str) -> Floats:
        parts = ((getattr(places, name), len(places)) for places in (network.sites, network.plants))
        return np.concatenate([np.zeros(count) if costs is None else costs for costs, count in parts])

    return of("cost_to_open"), of("cost_to_close")


def open_sources(plan: Plan) -> Bools:
    return np.concatenate([plan.open_sites, plan.open_plants])


def open_alike(one: Plan, other: Plan) -> bool:
    """Whether two plans have the same sites, facilities and plants."""
    pairs = (one.facilities, other.facilities), (one.open_plants, other.open_plants), (one.built, other.built)
    return all(a is b or (a is not None and b is not None and np.array_equal(a, b)) for a, b in pairs)


@dataclass(frozen=True, eq=False)
class Step:
    """One period of a timeline. No cost here is weighted. The arrays are by source: the sites, then the plants."""

    name: str
    weight: float
    plan: Evaluation
    before: Bools | None
    """What was open in the period before. None where there are no periods, so that nothing counts as a change."""

    @cached_property
    def is_open(self) -> Bools:
        return open_sources(self.plan.plan)

    @property
    def opened(self) -> Bools:
        return self.is_open & ~(self.is_open if self.before is None else self.before)

    @property
    def closed(self) -> Bools:
        return ~self.is_open & (self.is_open if self.before is None else self.before)

    @property
    def opening_cost(self) -> float:
        return float(change_costs(self.plan.network)[0] @ self.opened)

    @property
    def closing_cost(self) -> float:
        return float(change_costs(self.plan.network)[1] @ self.closed)

    @cached_property
    def change_cost(self) -> float:
        return self.opening_cost + self.closing_cost

    @property
    def total(self) -> float:
        return self.plan.costs.total + self.change_cost


@dataclass(frozen=True, eq=False)
class Timeline:
    """What is done in one future. Without periods it has one step, with no name and a weight of 1."""

    steps: tuple[Step, ...]
    name: str = ""
    """The scenario's."""
    probability: float = 1.0

    @classmethod
    def of(
        cls, periods: Sequence[tuple[str, float, Evaluation]], before: Bools | None, name: str = "", chance: float = 1.0
    ) -> Self:
        """From each period's name, weight and plan."""
        steps: list[Step] = []
        for period in periods:
            steps.append(Step(*period, steps[-1].is_open if steps else before))
        return cls(tuple(steps), name, chance)

    @cached_property
    def total(self) -> float:
        """Weighted, with the costs of change."""
        return sum(step.weight * step.total for step in self.steps)

    @property
    def changes(self) -> bool:
        """Whether anything opens, closes or is rebuilt after the first period."""
        return not all(open_alike(self.steps[0].plan.plan, step.plan.plan) for step in self.steps)

    @cached_property
    def violations(self) -> tuple[str, ...]:
        return tuple(f"{where(self.name, step.name)}{broken}" for step in self.steps for broken in step.plan.violations)


@dataclass(frozen=True, eq=False)
class Course:
    """What is open in each period, and how it is run in each future. Without one plan for all there is one future."""

    timelines: tuple[Timeline, ...]

    @property
    def has_periods(self) -> bool:
        return self.timelines[0].steps[0].before is not None

    @property
    def plans(self) -> list[Evaluation]:
        """By future, and within one by period."""
        return [step.plan for each in self.timelines for step in each.steps]

    @property
    def weighted(self) -> list[tuple[float, Step]]:
        """Every step, with its weight times its probability."""
        return [(each.probability * step.weight, step) for each in self.timelines for step in each.steps]

    @cached_property
    def total(self) -> float:
        """Weighted and expected: `costs.total` and `change_cost` together."""
        return sum(each.probability * each.total for each in self.timelines)

    @cached_property
    def costs(self) -> Costs:
        """The parts of running the networks, weighted and expected."""
        parts = np.sum([weight * np.array(astuple(step.plan.costs)) for weight, step in self.weighted], axis=0)
        return Costs(*parts.tolist())

    @property
    def change_cost(self) -> float:
        return sum(weight * step.change_cost for weight, step in self.weighted)

    @cached_property
    def gross(self) -> float:
        """The size of the parts in the dearest future, by which a rounding error is judged."""
        sizes = ([s.weight * (s.plan.costs.gross + abs(s.change_cost)) for s in each.steps] for each in self.timelines)
        return max(map(sum, sizes))

    @cached_property
    def violations(self) -> tuple[str, ...]:
        """A sentence for each rule that is broken in some network, and for each broken tie."""
        first = self.timelines[0]
        untied = (
            f"{where(each.name, step.name)}What is open differs from {first.name}."
            for each in self.timelines
            for step, same in zip(each.steps, first.steps, strict=True)
            if not open_alike(step.plan.plan, same.plan.plan)
        )
        return (*(broken for each in self.timelines for broken in each.violations), *untied)


def where(scenario: str, period: str) -> str:
    """Heads a sentence about one network, such as "Boom, period 2027: "."""
    parts = [scenario, period and f"{'period' if scenario else 'Period'} {period}"]
    return ", ".join(filter(None, parts)) + ": " if any(parts) else ""
