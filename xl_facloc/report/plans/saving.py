"""A plan beside today's network: what it saves, what opens and closes, and who moves."""

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.report.content import PERCENT, Columns, Table
from xl_facloc.report.plans.tables import cost_items, served_by
from xl_facloc.report.profit import is_for_profit, share_saved


def saving_tables(plan: Evaluation, today: Evaluation, doubt: str | None) -> list[Table]:
    before, after = (cost_items(each.costs, each.network) | {"Total": each.costs.total} for each in (today, plan))
    return [saving_table(before, after, doubt, is_for_profit(plan.network)), _changes(plan, today), _moves(plan, today)]


def saving_table(before: dict[str, float], after: dict[str, float], doubt: str | None, for_profit: bool) -> Table:
    """From the same items of cost, of which Total is the last."""
    items = [item for item in before if before[item] or after[item] or item == "Total"]
    saved = [0.0 if np.isclose(before[each], after[each], 1e-11, 0) else before[each] - after[each] for each in items]
    columns: Columns = {
        "Item": items,
        "Today": [before[item] for item in items],
        "Plan": [after[item] for item in items],
        "Saving": saved,
        "Share saved": [
            share_saved(each, before[item], for_profit and item == "Total")
            for item, each in zip(items, saved, strict=True)
        ],
        "Warning": [*[None] * (len(items) - 1), doubt] if doubt else None,
    }
    return Table.of("Saving", columns, {"Share saved": PERCENT})


def _changes(plan: Evaluation, today: Evaluation) -> Table:
    network = plan.network
    before, after = (np.append(each.plan.open_sites, each.plan.open_plants) for each in (today, plan))
    listed = np.flatnonzero(before | after)
    listed = listed[np.argsort((2 * before + after)[listed], kind="stable")]

    def throughput(each: Evaluation) -> Floats:
        return np.append(each.throughput, each.made.sum(axis=1))[listed]

    columns: Columns = {
        "Site": [network.sources[k] for k in listed],
        "Kind": ["site" if k < len(network.sites) else "plant" for k in listed] if network.plants else None,
        "Change": ["keep" if before[k] and after[k] else "open" if after[k] else "close" for k in listed],
        "Throughput today": throughput(today),
        "Throughput in the plan": throughput(plan),
    }
    return Table.of("Changes", columns)


def _moves(plan: Evaluation, today: Evaluation) -> Table:
    before, after, network = served_by(today), served_by(plan), plan.network
    moved = [i for i in range(len(before)) if before[i] != after[i]]
    columns: Columns = {
        "Customer": [network.customers[i] for i in moved],
        "Demand": network.demand.sum(axis=1)[moved],
        "Served today by": [before[i] for i in moved],
        "Served in the plan by": [after[i] for i in moved],
    }
    return Table.of("Moves", columns)
