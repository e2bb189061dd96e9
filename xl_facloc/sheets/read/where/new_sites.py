"""Reading where sites may go that nobody has listed, and what such a site is like."""

from dataclasses import replace
from functools import cached_property
from typing import Literal, cast

import numpy as np

from xl_facloc.model import new_sites
from xl_facloc.model.arrays import Floats
from xl_facloc.model.facilities import Candidates, joined
from xl_facloc.model.freight.stores import MATRIX_CELLS
from xl_facloc.model.greenfield import Greenfield
from xl_facloc.model.network import Network
from xl_facloc.model.problem import Task
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.names import Names
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.layout import Layout
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.transport.freight import Freight
from xl_facloc.sheets.read.transport.tariffs import Leg
from xl_facloc.sheets.settings import Settings
from xl_facloc.wording import counted, figure, listed

Kind = Literal["customers", "towns", "anywhere"]

CLOSING = "closing a listed site does not keep a new one from opening in the same place, or next door."

_FEW_LANES = 1_000_000
"""Up to this many, the customers become listed sites, whose solvers prove more where capacities bind."""
_LONGEST_CURVE = 10
"""In sites, where nothing else ends it."""


class NewSites:
    """They are either `listable`, and join the listed sites one by one, or `placeable` by a search."""

    def __init__(
        self,
        parser: Parser,
        layout: Layout,
        settings: Settings,
        customers: tuple[str, ...],
        sources: tuple[str, ...],
        products: int,
    ) -> None:
        """`sources` are the names of the listed sites and plants."""
        self._parser, self._layout, self._settings = parser, layout, settings
        self._customers, self._sources = customers, Names(sources)
        self._tabulated = [kind.name for kind in schema.LANES if layout.lanes.get(kind)]
        kind, lanes = settings.text(option.CANDIDATES), len(customers) ** 2 * products
        self._is_asked_for = bool(kind)
        is_counted = option.NUMBER_OF_SITES in settings.given or option.MAXIMUM_SITES in settings.given
        is_bare = schema.SITES not in layout.records and not self._tabulated
        if not kind and is_bare and is_counted and lanes > MATRIX_CELLS and not self._needs_a_list():
            kind = "customers"  # as they are anyway, but too many to list
        is_ended = is_counted or (layout.model != "cost-curve" and settings.number(option.NEW_FIXED_COST) > 0)
        self.listable = kind == "customers" and self._is_best_listed(is_ended, lanes <= _FEW_LANES)
        self.placeable = bool(kind) and not self.listable
        self._kind = cast(Kind, kind)
        self._remark()

    def _is_best_listed(self, is_ended: bool, is_small: bool) -> bool:
        """A list is by name, so it cannot hold a customer that has the name of a site or a plant."""
        if self._needs_a_list() or (self._tabulated and self._with_lanes):
            return True
        is_plain = is_ended and not self._tabulated
        return is_plain and (self._explains() or (is_small and self._unlisted == self._customers))

    @cached_property
    def _unlisted(self) -> tuple[str, ...]:
        return tuple(name for name in self._customers if self._sources.find(name) is None)

    @cached_property
    def _with_lanes(self) -> tuple[str, ...]:
        """Those of them that each table of lanes has as a site."""
        found = self._unlisted
        for kind, parts in ((each, self._layout.lanes[each]) for each in schema.LANES if each.name in self._tabulated):
            ends = [part.destinations if kind is schema.INBOUND else part.origins for part in parts]
            ends += [part.destinations for part in parts if self._settings.yes(option.BOTH_WAYS)]
            named = Names({as_text(cell) for end in ends for cell in end.cells})
            found = tuple(name for name in found if named.find(name) is not None)
        return found

    def with_customers(self, sites: Candidates | None) -> Candidates:
        if taken := [name for name in self._customers if self._sources.find(name) is not None]:
            remedy = "To allow one, rename the site or the plant."
            self._parser.assume(f"No new site goes at {listed(taken)}, as a listed place has the same name. {remedy}")
        if lacking := sorted(set(self._unlisted) - set(self._with_lanes)):
            said = f"{listed(self._tabulated)} must give the lanes of a site at {listed(lacking)}, and does not."
            if self._with_lanes:
                self._parser.assume(f"{said} So none is of use there.")
            else:
                self._fault(f"{said} Add them, or clear Candidates.")
        return self._beside(Candidates.free(()) if sites is None else sites, self._unlisted)

    def with_pattern(self, sites: Candidates) -> Candidates:
        return self._beside(sites, (new_sites.PATTERN,))

    def opened(self, network: Network, freight: Freight) -> Greenfield | None:
        """None after a fault."""
        points = network.customer_points
        if self._parser.faults or points is None:
            return None
        if self._kind == "towns" and not network.geographic:
            remedy = "Give Latitude and Longitude, or town names; or set it to anywhere."
            self._fault(f"Candidates is towns, but X and Y do not say where on the globe the customers are. {remedy}")
            return None
        self._check(network, freight)
        places = {"customers": lambda: self._spots(points, network), "towns": lambda: self._towns(points)}
        self._settings.used.add(option.ROAD_FACTOR)
        spots = places[self._kind]() if self._kind in places else None
        tariffs = freight.tariff("outbound"), freight.tariff("inbound")
        return Greenfield(self._kind, spots, self._settings.number(option.ROAD_FACTOR), *tariffs)

    def limited(self, network: Network, task: Task) -> Network:
        """Something must stop every customer from getting a site of its own."""
        field, rules = network.greenfield, network.rules
        if task == "evaluate" or not (self.listable or self.placeable):
            return network
        if field is not None and (closed := network.sites.named(network.sites.forced_closed[:-1])):
            self._parser.note(f"{listed(closed)}: {CLOSING}")
        opening = network.sites.cost_to_open
        is_priced = new_sites.least_costs(network)[0][-1] > 0 or (opening is not None and opening[-1] > 0)
        if rules.max_sites is not None or is_priced or not network.openable[-1]:
            return network
        if field is None:
            if self._layout.model not in ("goals", "cost-curve"):
                remedy = "Set Number of sites, or a New site fixed cost."
                self._parser.assume(f"A new site costs nothing, so every one opens that saves any transport. {remedy}")
            return network
        limits = new_sites.longest_delivery(network), network.site_room[-1], rules.max_emissions
        if rules.service_level or (network.required.any() and any(each not in (None, np.inf) for each in limits)):
            remedy = "To weigh sites against transport instead, give a New site fixed cost."
            self._parser.assume(f"A new site costs nothing, so the plan has as few sites as keep the limits. {remedy}")
            return replace(network, greenfield=replace(field, fewest=True))
        if self._layout.model == "cost-curve" or task in ("scenarios", "sensitivity"):
            most = max(rules.min_sites, int(network.sites.forced_open.sum())) + _LONGEST_CURVE
            remedy = "Give a New site fixed cost to find the best number, or set Maximum sites."
            self._parser.assume(
                f"A new site costs nothing, so more are always cheaper. At most {most} are allowed. {remedy}"
            )
            return replace(network, rules=replace(rules, max_sites=most))
        remedy = "Set Number of sites, a New site fixed cost, or a Service level with its Service distance."
        self._fault(f"Nothing says how many sites there should be, so every customer would get its own. {remedy}")
        return network

    def _beside(self, sites: Candidates, names: tuple[str, ...]) -> Candidates:
        def each(setting: schema.Field, blank: float = 0) -> Floats:
            is_given = self._is_asked_for and setting in self._settings.given
            return np.full(len(names), self._settings.number(setting) if is_given else blank)

        if sites.fixed_cost.any() and option.NEW_FIXED_COST not in self._settings.given:
            remedy = "To compare like with like, give a New site fixed cost."
            self._parser.assume(f"Listed sites have fixed costs, but new ones are taken to have none. {remedy}")
        if sites.unit_cost.any() and option.NEW_UNIT_COST not in self._settings.given:
            remedy = "To compare like with like, give a New site unit cost."
            self._parser.assume(f"Listed sites have unit costs, but new ones are taken to have none. {remedy}")
        new = replace(
            Candidates.free(names),
            fixed_cost=each(option.NEW_FIXED_COST),
            capacity=each(option.NEW_CAPACITY, np.inf),
            unit_cost=each(option.NEW_UNIT_COST),
        )
        if schema.PERIODS in self._layout.records:
            opening = sites.cost_to_open
            if opening is not None and opening.any() and option.NEW_COST_TO_OPEN not in self._settings.given:
                remedy = f"To compare like with like, give a {option.NEW_COST_TO_OPEN.name}."
                self._parser.assume(f"Listed sites have costs to open, but new ones are taken to have none. {remedy}")
            new = replace(new, cost_to_open=each(option.NEW_COST_TO_OPEN), cost_to_close=each(option.NEW_COST_TO_CLOSE))
        return joined(sites, new)

    def _needs_a_list(self) -> str:
        """What is asked for that only listed sites can have."""
        settings = self._settings
        if self._layout.model == "goals":
            return "The model goals"
        if option.SOLVER in settings.given:
            return "Another Solver"
        return "" if (method := settings.text(option.METHOD)) == "best" else f"The method {method}"

    def _explains(self) -> bool:
        return self._settings.yes(option.EXPLAIN_SITES) or self._settings.number(option.ALTERNATIVES) > 1

    def _remark(self) -> None:
        given = [each.name for each in option.NEW_SITES[1:] if each in self._settings.given]
        if given and option.CANDIDATES not in self._settings.places:
            remedy = "To allow new sites, set Candidates to customers, towns or anywhere."
            self._parser.assume(f"There are no new sites, so this is not used: {listed(given)}. {remedy}")
        elif option.SMALLEST_TOWN in self._settings.given and self._kind != "towns":
            self._parser.note(f"Smallest town is not used, as Candidates is {self._kind}.")
        once = [each.name for each in (option.NEW_COST_TO_OPEN, option.NEW_COST_TO_CLOSE) if each.name in given]
        if once and self._is_asked_for and schema.PERIODS not in self._layout.records:
            remedy = "For one period, count it in the New site fixed cost."
            self._parser.assume(f"There is no Periods sheet, so this is not used: {listed(once)}. {remedy}")

    def _check(self, network: Network, freight: Freight) -> None:
        parser, settings = self._parser, self._settings
        if asker := self._needs_a_list():
            remedy = "Set Candidates to customers; or solve without it, and list the places that were found in Sites."
            self._fault(f"{asker} needs a list of sites, but Candidates is {self._kind}. {remedy}")
        if (lanes := network.demand.size * len(network.sources)) > MATRIX_CELLS:
            size = (
                f"Customers × listed sites × products is {lanes:,}, and beside new sites the limit is {MATRIX_CELLS:,}."
            )
            self._fault(f"{size} List fewer sites.")
        legs: list[Leg] = ["outbound", "inbound"] if network.plants else ["outbound"]
        priced = [name for name in self._tabulated if name != schema.DISTANCES.name]
        if priced and not self._layout.inbound_is_distance and not all(map(freight.has_a_rate, legs)):
            remedy = "Set Cost per distance to the cost of moving one unit one km or mile."
            self._fault(f"{listed(priced)} cannot price the lanes of a new site. {remedy}")
        elif self._tabulated:
            factor, terms = figure(settings.number(option.ROAD_FACTOR)), listed(dict.fromkeys(map(freight.terms, legs)))
            parser.assume(
                f"The lanes of listed sites are those of {listed(self._tabulated)}, but a new site's are straight "
                f"lines, times a Road factor of {factor}, and priced by {terms}. Set these to match."
            )

    def _spots(self, customers: Floats, network: Network) -> Floats:
        """Customers at one point may each have a site, but only a capacity or a number can call for more than one."""
        distinct, has_sizes = np.unique(customers, axis=0), schema.TYPES in self._layout.records
        is_limited = has_sizes or (self._is_asked_for and option.NEW_CAPACITY in self._settings.given)
        return customers if is_limited or network.rules.min_sites > len(distinct) else distinct

    def _towns(self, customers: Floats) -> Floats:
        """Those of the countries that have a customer."""
        from xl_facloc.gazetteer.towns import load_towns

        towns, least = load_towns(), self._settings.count(option.SMALLEST_TOWN) or 0
        countries = np.unique(towns.countries[towns.nearest(customers)])
        is_home = np.isin(towns.countries, countries)
        places = np.unique(towns.points[is_home & (towns.population >= least)], axis=0)
        where = f"the customers' countries ({listed(countries.tolist(), most=12)})"
        if not len(places):
            largest = f"The largest has {towns.population[is_home].max():,}. Lower Smallest town."
            self._parser.fault(self._settings.place(option.SMALLEST_TOWN), f"No town in {where} is so large. {largest}")
        size = f" of {least:,} people or more" if least else ""
        self._parser.note(f"New sites may go in {counted(len(places), 'town')}{size}, in {where}.")
        return places

    def _fault(self, message: str) -> None:
        self._parser.fault(self._settings.place(option.CANDIDATES), message)
