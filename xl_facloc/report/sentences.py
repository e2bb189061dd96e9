"""The sentences that lead a report: what was read, the decision, and how far it is proven."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.evaluation.proof import Proof
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Problem, SavedCost
from xl_facloc.report.plans.curve import lost_by_dropping
from xl_facloc.report.plans.tables import open_sites
from xl_facloc.report.profit import amount, is_for_profit, roughly
from xl_facloc.wording import counted, figure, listed

NO_BOUND = "Not proven optimal: this plan meets every limit, but a better one may exist."
_WHERE = {"customers": "at the customers", "towns": "in towns", "anywhere": "anywhere"}


def described(problem: Problem) -> str:
    """What was read, in a line."""
    network, units = problem.network, problem.units
    sizes = {"unit": len(set(units.names)), "period": len(units.periods)} if units else {}
    if network is not None:
        sizes = {
            "customer": len(network.customers),
            "site": network.listed,
            "plant": len(network.plants),
            "product": len(network.products),
            "goal": len(problem.goals),
            "period": len(problem.periods),
            "scenario": len(problem.scenarios),
        }
    field = None if network is None else network.greenfield
    new = "" if field is None else f" New sites may go {_WHERE[field.kind]}."
    return f"The model is {problem.model}, with {listed(counted(n, noun) for noun, n in sizes.items() if n)}.{new}"


def checked(problem: Problem, obstacles: tuple[str, ...], freshness: Mapping[str, str]) -> list[str]:
    """What `check` says of an input that could be read: its verdict, and then the particulars."""
    verdict = "The input can be read, but has no plan." if obstacles else "No problems found."
    states = {
        "stale": "The results of {} in this workbook are stale: its input has changed since. Run {} again.",
        "current": "The results of {} in this workbook are of its input as it is now, under their Settings used.",
    }
    tasks = {state: [task.capitalize() for task in freshness if freshness[task] == state] for state in states}
    return [
        f"{verdict} {described(problem)}",
        *assumptions(problem.assumed),
        *(states[state].format(listed(each), "each" if each[1:] else "it") for state, each in tasks.items() if each),
        *obstacles,
    ]


def set_up(questions: int) -> str:
    """What Set up says of its work."""
    asked = (
        f" It has {counted(questions, 'question')} for you, marked there: choose from the drop-down."
        if questions
        else ""
    )
    return f"Settings now says how the input is read.{asked}"


def assumptions(assumed: tuple[str, ...]) -> list[str]:
    """As they stand under a decision."""
    return [f"Assumed: {text}" for text in assumed]


def saved_cost(saved: SavedCost) -> str:
    flaw = ", but does not meet its own constraints" if saved.feasible is False else ""
    return f"The plan saved with Solver comes to {figure(saved.value)} ({saved.cell}){flaw}."


def nothing_found(outcome: Outcome, impossible: str = "No plan meets all the limits.") -> tuple[str, str]:
    """The decision and the proof."""
    missed = "No result was found." if outcome.reasons else "No result was found in the time allowed."
    reason = next(iter(outcome.reasons), "That does not mean that there is none.")
    return impossible if outcome.status == "infeasible" else missed, reason


def decision(problem: Problem, outcome: Outcome) -> str:
    for_profit = is_for_profit(problem.network)
    if problem.only_evaluate and outcome.given is not None:
        total = amount(outcome.given.costs.total, for_profit)
        names = open_sites(outcome.given)
        sites = f"{counted(len(names), 'site')} ({listed(names)})" if names else "no site"
        verb = "makes" if for_profit else "has"
        return f"With {sites}, this network {verb} {total}."
    if (plan := outcome.found.best) is None:
        return nothing_found(outcome)[0]

    network, names = plan.network, open_sites(plan)
    noun = "warehouse" if problem.model in ("cost-curve", "network") else "site"
    text = f"Open {counted(len(names), noun)} ({listed(names)})" if names else f"Open no {noun}"
    if (facilities := int(plan.plan.facilities.sum())) > len(names):
        text += f" with {counted(facilities, 'facility')}"
    if network.plants and problem.model != "cost-curve":
        plants = network.plants.named(plan.plan.open_plants)
        text += f" and {counted(len(plants), 'plant')} ({listed(plants, most=5)})"
    text += f", {'for' if for_profit else 'at'} {amount(plan.costs.total, for_profit)}"
    if outcome.attainments:
        text += (
            f", meeting {sum(each.met for each in outcome.attainments)} of {counted(len(outcome.attainments), 'goal')}"
        )
    return text + "."


def short_and_emitted(plans: Sequence[tuple[float, Evaluation]], on_average: bool = False) -> str:
    """What follows a decision, where demand may go unmet or emissions are known.

    There is a plan for each period of each scenario, with the scenario's probability.
    """
    text, over = "", " on average" if on_average else " in all" if plans[1:] else ""
    if any(plan.network.shortage is not None for _, plan in plans):
        short = _most_short_first(plans)
        unmet = sum(chance * plan.unmet.sum() for chance, plan in plans)
        demand = sum(chance * plan.network.demand.sum() for chance, plan in plans)
        if short:
            share = f"{unmet / demand:.1%}" if unmet >= demand / 1000 else "under 0.1%"
            text = f" Demand of {roughly(unmet)} ({share}) goes unmet{over}, at {listed(short, most=4)}."
        elif not any(plan.violations for _, plan in plans):
            text = " All demand is met."
    if any(plan.network.has_emissions for _, plan in plans):
        text += f" Emissions are {roughly(sum(chance * plan.emissions for chance, plan in plans))}{over}."
    return text


def _most_short_first(plans: Sequence[tuple[float, Evaluation]]) -> list[str]:
    unmet: dict[str, float] = defaultdict(float)
    for chance, plan in plans:
        for i, p in zip(*plan.unmet.nonzero(), strict=True):
            unmet[plan.network.customers[i]] += chance * plan.unmet[i, p]
    return sorted(unmet, key=lambda name: -unmet[name])


def proof(problem: Problem, outcome: Outcome) -> str:
    return f"{_proof(problem, outcome)} {outcome.scope}".rstrip()


def _proof(problem: Problem, outcome: Outcome) -> str:
    found, for_profit = outcome.found, is_for_profit(problem.network)
    if problem.only_evaluate and outcome.given is not None:
        return rules_kept(outcome.given.violations)
    if found.best is None:
        return nothing_found(outcome)[1]
    if outcome.status == "optimal" and problem.model == "goals":
        best = "most profitable" if for_profit else "cheapest"
        return f"Proven optimal at every priority, and the {best} of the plans that do as well."
    if found.status == "optimal":
        rest = "" if outcome.status == "optimal" else " Some other points of the curve are not proven."
        return of_the_cost(found, for_profit) + (rest or _dropping(outcome))
    if (first := outcome.unproven) is not None:
        closer = f"a better plan could miss its goals by at most {percent(first.gap)} less"
        return f"Not proven optimal at priority {first.priority}: {closer}."
    return of_the_cost(found, for_profit)


def of_the_cost(found: Proof, for_profit: bool) -> str:
    """How far a plan is proven to be the cheapest."""
    if found.status == "optimal":
        margin = f" by more than {percent(found.gap)}" if found.gap else ""
        return f"Proven optimal: no plan is {'more profitable' if for_profit else 'cheaper'}{margin}."
    if math.isfinite(found.gap):
        verb = "gain" if for_profit else "save"
        return f"Not proven optimal: a better plan could {verb} at most {percent(found.gap)}."
    return NO_BOUND


def rules_kept(broken: Sequence[str]) -> str:
    return f"It breaks {counted(len(broken), 'rule')}. {broken[0]}" if broken else "It meets every limit."


def caveat(problem: Problem, outcome: Outcome) -> str | None:
    if problem.only_evaluate and outcome.given is not None:
        return proof(problem, outcome) if outcome.given.violations else next(iter(outcome.doubts), None)
    if outcome.status == "optimal":
        return None
    if outcome.status != "feasible":
        return f"{decision(problem, outcome)} {proof(problem, outcome)}"
    if outcome.found.status == "optimal":
        return "Not proven optimal at every point of the curve."
    return proof(problem, outcome)


def percent(share: float) -> str:
    """Rounded up, as befits a guarantee."""
    return f"{math.ceil(share * 1e5) / 1000:g}%"


def _dropping(outcome: Outcome) -> str:
    losses = [loss for point in outcome.curve if (loss := lost_by_dropping(point)) is not None]
    if not any(losses):
        return ""
    return (
        f" Kim's dropping misses the best sites at {sum(map(bool, losses))} of {counted(len(losses), 'point')} "
        f"of the curve, by up to {figure(max(losses))}."
    )
