"""The least by which limits must move for a network to have a plan.

The limits in question are taken out of the model and put back as soft ones, each with a variable for its excess. The
sum of the excesses, each as a share of what it limits, is minimised. The rules given are those of a flattened network.
"""

import math
from collections.abc import Sequence

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import OPTIMAL_GAP, Found
from xl_facloc.solvers.aim import Aim
from xl_facloc.solvers.best import Best
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.programme import Expression, total
from xl_facloc.solvers.mip.solver import Mip
from xl_facloc.solvers.rules.base import Rule
from xl_facloc.solvers.rules.registry import flattened, in_force, without

GAP = 1e-6
"""A remedy is told to six figures."""


def least_excess(flat: Network, limits: Sequence[Rule], clock: Clock) -> Evaluation | None:
    """A plan that breaks only these limits, by as little as can be found."""
    if (
        len(limits) == 1
        and (measure := limits[0].excess)
        and Best(lifted := limits[0].lifted(), clock, GAP).is_compiled
    ):
        from xl_facloc.solvers.goals.stages import LinearStage

        plan = LinearStage(lifted, Aim(measure, enough=0), OPTIMAL_GAP).advance(None, clock.quiet, math.inf)
        return None if plan is None else Evaluation(flat, plan.plan)
    mip, excess = softened(flat, limits, clock)
    plan, _ = mip.minimise(excess, None, clock)
    if plan is not None and len(limits) == 1:
        plan = limits[0].closest(plan, Mip(mip.network, clock, 0), clock)
    return None if plan is None else Evaluation(flat, plan.plan)


def cheapest_overload(network: Network, clock: Clock) -> tuple[Evaluation | None, bool]:
    """Of the plans that least overrun the rules that give way, the cheapest; and whether that is proven.

    It never is where flattening drops costs.
    """
    flat = flattened(network)
    limits = [rule for rule in in_force(flat) if rule.gives_way]
    mip, excess = softened(flat, limits, clock)
    least, _ = mip.minimise(excess, None, clock.share(0.5))
    if least is None:
        return None, False
    allowed = sum(abs(move.new - move.old) / rule.scale for rule in limits for move in rule.moves(least))
    plan, bound = mip.minimise(mip.model.total_cost, lambda each: each.costs.total, clock, [excess <= float(allowed)])
    return Evaluation(flat, (plan or least).plan), flat is network and Found(plan, bound).status == "optimal"


def softened(flat: Network, limits: Sequence[Rule], clock: Clock) -> tuple[Mip, Expression]:
    """The model with these limits soft, and the sum of their excesses."""
    mip = Mip(without(flat, map(type, limits)), clock, GAP)
    excesses: list[Expression] = []
    for rule in limits:
        scale = rule.scale
        for overrun in rule.overruns(mip.model):
            excesses.append(mip.model.programme.variable(f"excess_{len(excesses)}"))
            mip.model.programme.require(total([overrun, -scale * excesses[-1]]) <= 0)
    return mip, total(excesses)
