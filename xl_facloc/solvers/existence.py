"""Whether a network has any plan at all, for a search that finds none.

Costs do not matter to that, so most customers can be taken as one, and the mixed-integer model of the rest is small.
"""

import math
from contextlib import suppress

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.solvers.aggregation import Aggregation
from xl_facloc.solvers.aim import Aim, Measure
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.mip.programme import total
from xl_facloc.solvers.mip.solver import Mip
from xl_facloc.solvers.rules.registry import without
from xl_facloc.solvers.rules.single_sourcing import SingleSourcing

_MOST_LANES = 50_000


def any_plan(network: Network, clock: Clock, count: int | None) -> tuple[Evaluation | None, bool]:
    """A plan that meets every rule but single sourcing, if one is found; and whether there is proven to be none."""
    groups = Aggregation.of(without(network, [SingleSourcing]), Aim(Measure()))
    if groups is not None and groups.network.lane_count <= _MOST_LANES:
        mip = Mip(groups.network, clock, 0)
        with suppress(OutOfTimeError):
            also = [] if count is None else [total(mip.model.site_open) == count]
            plan, bound = mip.minimise(total([]), None, clock.quiet, also)
            return plan and groups.parted(plan), bound == math.inf
    return None, False
