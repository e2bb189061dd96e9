"""What a proof is worth beside a big-M cost that the plan has to pay, or beside its sales."""

import numpy as np

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.outcome import Found
from xl_facloc.wording import figure

_BIG = 10_000
"""A lane that costs so many times a cheap one in the plan is taken for a penalty."""
_MATERIAL = 0.01
_DWARFED, _FINEST = 10, 1e-9


def network_cost(plan: Evaluation) -> float:
    """The size of all the costs but those of shortage and sales."""
    return plan.costs.gross - abs(plan.costs.shortage) - abs(plan.costs.sales)


def is_dwarfed(plan: Evaluation) -> bool:
    return abs(plan.costs.total) > _DWARFED * network_cost(plan)


def finer_gap(found: Found, gap: float) -> float | None:
    """The gap that is this share of the network's own cost, where sales or shortage dwarf that and it is not proven."""
    if (plan := found.best) is None or not network_cost(plan) or not is_dwarfed(plan) or not found.settled(gap):
        return None
    finer = max(gap * network_cost(plan) / abs(found.cost), _FINEST)
    return None if found.settled(finer) else finer


def dwarfed(found: Found) -> tuple[str, ...]:
    """A note, if the gap is a small share of the total but not of the ordinary costs."""
    if (
        (plan := found.best) is not None
        and found.cost - found.bound > _MATERIAL * network_cost(plan) > 0
        and is_dwarfed(plan)
    ):
        return (
            f"Sales and shortage dwarf the cost of the network, {figure(network_cost(plan))}. The gap is a share of "
            "the total, so that cost may not be the least possible. Lower the Gap to see.",
        )
    if plan is None or not (paid := plan.outbound_rates[plan.outbound_rates > 0]).size:
        return ()
    big = plan.outbound_rates > _BIG * np.quantile(paid, 0.25, method="lower")
    rest = plan.costs.total - plan.costs.outbound + float(plan.outbound_costs[~big].sum())
    if not big.any() or max(found.cost - found.bound, 1e-12 * plan.costs.gross) <= _MATERIAL * abs(rest):
        return ()
    return (
        f"The plan pays {figure(plan.outbound_rates.max())} a unit on some lanes, which dwarfs its other costs. The "
        "gap is a share of the total, so those may not be the least possible. Lower that cost to see.",
    )
