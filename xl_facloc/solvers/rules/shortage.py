"""Demand may go unmet, at its shortage cost and with the loss of its price."""

from xl_facloc.model.business import Shortage
from xl_facloc.solvers.mip.programme import total
from xl_facloc.solvers.rules.base import Rule
from xl_facloc.solvers.rules.draft import Draft, Lot


class UnmetDemand(Rule):
    built_in = True

    def in_force(self) -> bool:
        return self.network.shortage is not None

    @property
    def _shortage(self) -> Shortage:
        assert self.network.shortage is not None
        return self.network.shortage

    def at_lot(self, model: Draft, lot: Lot) -> None:
        if lot.product is not None and not self.network.required[want := (lot.customer, lot.product)]:
            lot.shares.append(unmet := model.programme.variable(f"unmet {lot.name}", 1))
            model.operating.append(float(self._shortage.loss[want] * self.network.demand[want]) * unmet)

    def overall(self, model: Draft) -> None:
        model.operating.append(total([-self.network.full_sales]))
