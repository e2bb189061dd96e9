"""A site builds a mix of facility types, each with its own costs, revenue and capacity, as in the Medford thesis."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.facilities import FacilityTypes
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.mip.programme import Variable, total, weighted
from xl_facloc.solvers.rules.base import Decision, Rule
from xl_facloc.solvers.rules.draft import Draft
from xl_facloc.solvers.rules.facilities import count_facilities, with_one_facility
from xl_facloc.solvers.rules.mixes import with_mixes
from xl_facloc.solvers.rules.terms import Terms


class Types(Rule):
    def in_force(self) -> bool:
        return self.network.types is not None

    @property
    def _types(self) -> FacilityTypes:
        assert self.network.types is not None
        return self.network.types

    def prepare(self, model: Draft) -> None:
        model.may_open[: len(self.network.sites)] &= self.network.buildable
        self._built: dict[tuple[int, int], Variable] = {}
        self._handled: dict[tuple[int, int], list[Variable]] = {}
        """By site and type: the share of all the demand for each product."""

    def at_site(self, model: Draft, j: int) -> None:
        programme, types, wanted, space = model.programme, self._types, model.wanted, self.network.space
        site, most = self.network.sites.names[j], int(self.network.sites.max_facilities[j])
        kinds = np.flatnonzero(types.allowed[j]).tolist()
        for t in kinds:
            name = f"{types.names[t]} at {site}"
            built = self._built[j, t] = programme.variable(f"built {name}", most, integer=True)
            shares = self._handled[j, t] = [programme.variable(f"handled {name}{of}", 1) for of in model.suffix]
            room = float(min(types.capacity[j, t], wanted @ space))
            programme.require(weighted(wanted * space, shares) <= room * built, f"capacity {name}")
            model.fixed.append(float(types.fixed_cost[j, t]) * built)
            model.operating.append(weighted((types.unit_cost[j, t] - types.unit_revenue[j, t]) * wanted, shares))
        for p, shipped in enumerate(model.shipped[j]):
            handled = float(wanted[p]) * total(self._handled[j, t][p] for t in kinds)
            programme.require(handled == shipped, f"types {site}{model.suffix[p]}")
        count_facilities(model, j, [self._built[j, t] for t in kinds])

    def read(self, model: Draft, values: Floats, plan: Plan) -> Plan:
        built = np.zeros(self._types.allowed.shape, dtype=np.int64)
        handled = np.zeros((*built.shape, len(model.wanted)))
        for key, count in self._built.items():
            built[key] = values[model.programme.column(count)]
            handled[key] = values[model.programme.columns(self._handled[key])] * model.wanted
        return replace(plan, built=built, handled=handled)

    def counts(self, plan: Plan) -> Iterator[Decision]:
        if plan.built is not None:
            yield from ((count, int(plan.built[key])) for key, count in self._built.items())

    def stated(self, terms: Terms) -> Terms:
        return with_mixes(self.network, terms)

    def flattened(self) -> Network:
        return replace(with_one_facility(self.network), types=None)
