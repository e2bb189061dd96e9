"""All demand is met, in one way or another."""

import math
from collections.abc import Iterator

from xl_facloc.solvers.mip.programme import total
from xl_facloc.solvers.rules.base import Cause, Obstacle, Rule
from xl_facloc.solvers.rules.distance import MaximumDistance, named_customers
from xl_facloc.solvers.rules.draft import Draft, Lot
from xl_facloc.wording import figure


class Demand(Rule):
    built_in = True

    def at_lot(self, model: Draft, lot: Lot) -> None:
        model.programme.require(total(lot.shares) == 1, f"demand {lot.name}")

    def obstacles(self) -> Iterator[Obstacle]:
        network = self.network
        stranded = network.stranded
        if stranded.any() and (distance := MaximumDistance(network)).in_force():
            stranded = stranded & ~distance.too_far()[0]
        if stranded.any():
            needs = "a lane from a site that may open"
            needs += ", and that a plant can supply" if network.plants else ""
            if math.isfinite(network.inbound_range):
                needs += f" within the Range of {figure(network.inbound_range)}"
            if math.isfinite(network.lanes.range):
                needs += f", no longer than the greatest Range in Tariffs, {figure(network.lanes.range)}"
            needs += ", with a known distance" if network.rules.max_distance is not None else ""
            needs += ", for each product" if len(network.products) > 1 else ""
            needs += ", where Production lists it" if not network.handles.all() else ""
            yield Cause.REACH, f"No site can reach {named_customers(network, stranded)}. Each customer needs {needs}."
