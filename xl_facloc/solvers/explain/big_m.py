"""What a proof is worth beside a big-M cost that the plan has to pay."""

import numpy as np

from xl_facloc.model.outcome import Found
from xl_facloc.wording import figure

_BIG = 10_000
"""A lane that costs so many times a cheap one in the plan is taken for a penalty."""
_MATERIAL = 0.01


def dwarfed(found: Found) -> tuple[str, ...]:
    """A note, if the gap is a small share of the total but not of the ordinary costs."""
    if (plan := found.best) is None or not (paid := plan.outbound_rates[plan.outbound_rates > 0]).size:
        return ()
    big = plan.outbound_rates > _BIG * np.quantile(paid, 0.25, method="lower")
    rest = plan.costs.total - plan.costs.outbound + float(plan.outbound_costs[~big].sum())
    if not big.any() or max(found.cost - found.bound, 1e-12 * plan.costs.gross) <= _MATERIAL * abs(rest):
        return ()
    return (
        f"The plan pays {figure(plan.outbound_rates.max())} a unit on some lanes, which dwarfs its other costs. The "
        "gap is a share of the total, so those may not be the least possible. Lower that cost to see.",
    )
