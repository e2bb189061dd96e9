"""The headline figures beyond the cost, and their names."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.report.content import PERCENT, Figure, Table, number_format, plain
from xl_facloc.report.profit import PROFIT
from xl_facloc.wording import figure

UNMET, EMISSIONS, REGRET = "Unmet demand", "Emissions", "Worst regret"
MEAN_INDEX = "Malmquist index"
MERITS = (PROFIT, "Saving", "Mean distance", "Service", UNMET, EMISSIONS, REGRET, MEAN_INDEX)


def merits(plans: Sequence[tuple[float, Evaluation]], tables: Mapping[str, Table]) -> tuple[Figure, ...]:
    """The saving, the service, the unmet demand and the emissions, as far as they are known.

    There is a plan for each period of each scenario, with the scenario's probability.
    """

    def added(figure: Callable[[Evaluation], float]) -> float:
        return float(sum(chance * figure(plan) for chance, plan in plans))

    found, networks = [], [plan.network for _, plan in plans]
    if "Saving" in tables:
        total = tables["Saving"].records()[-1]
        money = number_format([total["Plan"]])
        found.append(Figure("Saving", total["Saving"], money, "see the warning" if total.get("Warning") else ""))
    delivered = added(lambda plan: plan.plan.outbound.quantity.sum())
    if delivered and all(np.isfinite(plan.distances).all() for _, plan in plans):
        mean = added(lambda plan: float(plan.distances @ plan.plan.outbound.quantity)) / delivered
        format = "#,##0" if mean >= 100 else "0.0" if mean >= 10 else "0.00" if mean >= 1 else number_format([mean])
        found.append(Figure("Mean distance", mean, format, unit := networks[0].distance_unit))
        limit, *others = {network.rules.service_distance for network in networks}
        if limit is not None and not others:
            share = added(lambda plan: plan.covered) / added(lambda plan: plan.network.demand.sum())
            found.append(Figure("Service", share, PERCENT, f"within {figure(limit)} {unit}".strip()))
    if any(network.shortage is not None for network in networks):
        found.append(Figure(UNMET, unmet := plain(added(lambda plan: plan.unmet.sum())), number_format([unmet])))
    if any(network.has_emissions for network in networks):
        found.append(Figure(EMISSIONS, emitted := plain(added(lambda plan: plan.emissions)), number_format([emitted])))
    return tuple(found)
