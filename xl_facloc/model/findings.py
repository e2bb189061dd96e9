"""What is learnt by solving more than once: scenarios, sweeps, runners-up and the case for each site."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Self

import numpy as np

from xl_facloc.model.dea.scores import Insights
from xl_facloc.model.evaluation.costs import Costs
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.evaluation.timeline import Course, change_costs
from xl_facloc.model.outcome import Outcome, Status
from xl_facloc.model.sketch import Sketch


@dataclass(frozen=True)
class Stage:
    """A period in brief."""

    period: str
    weight: float
    cost: float
    """Not weighted. It includes the costs of change. With one plan for all, these figures are expected."""
    weighted: float
    changes: float
    """What the period adds to the total cost, and the part of that which is for opening and closing."""
    sites: tuple[str, ...]
    plants: tuple[str, ...]
    facilities: tuple[str, ...]
    opened: tuple[str, ...]
    closed: tuple[str, ...]
    """These two name sites, and plants that cost something to open or close."""


def stages(course: Course) -> tuple[Stage, ...]:
    """Empty without periods."""
    listed = []
    for steps in zip(*(each.steps for each in course.timelines), strict=True) if course.has_periods else ():
        step, network = steps[0], steps[0].plan.network
        figures = [(own.weight, own.total, own.weight * own.total, own.weight * own.change_cost) for own in steps]
        weight, cost, weighted, changes = (np.array([each.probability for each in course.timelines]) @ figures).tolist()
        weight = step.weight if all(own.weight == step.weight for own in steps) else weight
        shown = (np.arange(len(network.sources)) < len(network.sites)) | np.any(change_costs(network), axis=0)
        moves = (tuple(network.sources[j] for j in np.flatnonzero(shown & m)) for m in (step.opened, step.closed))
        opened = _opened([each.plan for each in steps])
        listed.append(Stage(step.name, weight, cost, weighted, changes, *opened, *moves))
    return tuple(listed)


@dataclass(frozen=True)
class Verdict:
    """An outcome in brief, small enough to send from one computer to another.

    With periods the costs are weighted totals, and what is open, idle and sketched is that of the last period.
    """

    status: Status
    cost: float | None = None
    fixed: float | None = None
    transport: float | None = None
    gap: float | None = None
    sites: tuple[str, ...] = ()
    plants: tuple[str, ...] = ()
    facilities: tuple[str, ...] = ()
    """What is built, where the sites alone do not say."""
    deviations: dict[str, float] = field(default_factory=dict)
    scores: tuple[float | None, ...] = ()
    reason: str | None = None
    cut_short: bool = False
    idle: tuple[str, ...] = ()
    """The open sites that serve nobody."""
    sketch: Sketch | None = field(default=None, compare=False, repr=False)
    timeline: tuple[Stage, ...] = ()
    emissions: float | None = None
    unmet: float | None = None
    """These two are summed over the periods, not weighted. Like the next two, they are None where they do not apply."""
    shortage: float | None = None
    sales: float | None = None
    """What is earned at the customers' prices."""

    @classmethod
    def of(cls, outcome: Outcome, cut_short: bool = False) -> Self:
        plan, cut_short = outcome.found.best, cut_short and outcome.status in ("feasible", "no-solution")
        reason = "The time ran out." if cut_short else " ".join(outcome.reasons) or None
        if outcome.tied is not None and outcome.tied.best is not None:
            brief = cls.of_course(outcome.tied.best, outcome.status)
            return replace(brief, gap=outcome.gap, reason=reason, cut_short=cut_short)
        if plan is None:
            scores = tuple(each.value if each else None for each in outcome.scores.optimistic) if outcome.scores else ()
            return cls(outcome.status, scores=scores, reason=reason, cut_short=cut_short)
        costs, deviations = plan.costs, dict[str, float]()
        for each in outcome.attainments:
            name = each.goal.name
            deviations[f"{name} ({len(deviations) + 1})" if name in deviations else name] = each.deviation
        figures, opened, idle = (costs.total, costs.fixed, costs.transport, outcome.gap), _opened([plan]), _idle([plan])
        brief = cls(outcome.status, *figures, *opened, deviations, (), reason, cut_short, idle, Sketch.of(plan))
        return brief._with_business([(1.0, plan)], costs)

    @classmethod
    def of_course(cls, course: Course, status: Status) -> Self:
        last = [each.steps[-1].plan for each in course.timelines]
        figures = course.total, course.costs.fixed, course.costs.transport, None
        brief = cls(status, *figures, *_opened(last), idle=_idle(last), sketch=Sketch.of(last[0]))
        plans = [(each.probability, step.plan) for each in course.timelines for step in each.steps]
        return replace(brief, timeline=stages(course))._with_business(plans, course.costs)

    def _with_business(self, plans: list[tuple[float, Evaluation]], costs: Costs) -> Self:
        """Each plan comes with its probability."""
        shortages = [plan.network.shortage for _, plan in plans if plan.network.shortage]
        emits = any(plan.network.has_emissions for _, plan in plans)
        return replace(
            self,
            emissions=sum(chance * plan.emissions for chance, plan in plans) if emits else None,
            unmet=sum(chance * float(plan.unmet.sum()) for chance, plan in plans) if shortages else None,
            shortage=costs.shortage if shortages else None,
            sales=0.0 - costs.sales if any(each.for_profit for each in shortages) else None,
        )

    @property
    def choice(self) -> object:
        """Equal for two verdicts that open the same things, or that both have no plan."""
        earlier = ((each.sites, each.plants, each.facilities) for each in self.timeline)
        return None if self.cost is None else (self.sites, self.plants, self.facilities, *earlier)


def changes(points: Mapping[float, Verdict]) -> list[tuple[float, float]]:
    """The neighbouring values whose plans differ. A solve that came to no end is passed over."""
    values = sorted(value for value, each in points.items() if not each.cut_short and each.status != "no-solution")
    return [(low, high) for low, high in pairwise(values) if points[low].choice != points[high].choice]


def _opened(plans: list[Evaluation]) -> tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...]]:
    """The sites, the plants and the facilities of plans that open the same. A free plant counts only if it is used."""
    network, plan = plans[0].network, plans[0].plan
    running = np.any([(each.plant_used > 0) | (each.network.plants.fixed_cost > 0) for each in plans], axis=0)
    sites, plants = network.sites.named(plan.open_sites), network.plants.named(plan.open_plants & running)
    return tuple(sites), tuple(plants), _facilities(plans[0])


def _idle(plans: list[Evaluation]) -> tuple[str, ...]:
    unused = np.all([each.throughput == 0 for each in plans], axis=0)
    return tuple(plans[0].network.sites.named(plans[0].plan.open_sites & unused))


def _facilities(plan: Evaluation) -> tuple[str, ...]:
    names, types, built = plan.network.sites.names, plan.network.types, plan.plan.built
    if types is not None and built is not None:
        return tuple(f"{built[j, t]} × {types.names[t]} at {names[j]}" for j, t in np.argwhere(built))
    several = (plan.network.sites.max_facilities > 1).any()
    return tuple(f"{count} at {names[j]}" for j, count in enumerate(plan.plan.facilities) if count and several)


@dataclass(frozen=True)
class SiteCase:
    site: int
    reversed: Verdict
    """The best plan with this site decided the other way."""
    worth: float | None = None
    """What one more unit of capacity saves, if it is full."""


@dataclass(frozen=True)
class Findings:
    today: Evaluation | None = None
    doubt: str | None = None
    """Why today's cost may not be comparable."""
    kept: Course | None = None
    """With periods or one plan for all, in place of `today`: today's network kept throughout. It may break rules."""
    steady: Verdict | None = None
    """With periods: the best network that never changes, with the cost of changing to it in the first."""
    base: Verdict | None = None
    """With one plan for all: the best plan for the base case alone."""
    base_plan: tuple[Verdict, ...] = ()
    """And what that plan opens, run at least cost in each scenario. In some it may be infeasible."""
    scenarios: tuple[Verdict, ...] = ()
    """Each scenario's own best, with one plan for all too."""
    sweep: tuple[tuple[float, Verdict], ...] = ()
    alternatives: tuple[Verdict, ...] = ()
    site_cases: tuple[SiteCase, ...] = ()
    dea: Insights = field(default_factory=Insights)
    notes: tuple[str, ...] = ()

    @property
    def cases(self) -> list[Verdict]:
        return [*self.scenarios, *(verdict for _, verdict in self.sweep)]

    @property
    def cut_short(self) -> bool:
        others = [*self.alternatives, *(case.reversed for case in self.site_cases), *self.base_plan]
        others += filter(None, (self.steady, self.base))
        return any(verdict.cut_short for verdict in (*self.cases, *others))
