"""What prices each leg: the costs that a sheet gives; or else Tariffs; or else a cost per distance."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.freight.lanes import Lanes, Modes
from xl_facloc.model.freight.splicing import with_sources
from xl_facloc.model.freight.stores import Matrix, Store
from xl_facloc.model.freight.tariffs import Tariff
from xl_facloc.model.goals import EMISSIONS
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Place
from xl_facloc.sheets.cells.names import Names, stem
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.read.demand import Demand
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.transport.ends import Figures
from xl_facloc.sheets.read.transport.tariffs import Leg, Tariffs
from xl_facloc.sheets.read.where.distances import Distances
from xl_facloc.sheets.read.where.places import site_column
from xl_facloc.sheets.schema import Field, TableKind
from xl_facloc.wording import counted, figure, listed

_COSTS: dict[Leg, str] = {"outbound": "Costs", "inbound": "Inbound costs", "direct": "Direct costs"}


class Freight:
    def __init__(self, geography: Distances, tables: Mapping[TableKind, Table], demand: Demand) -> None:
        self._parser, self._settings, self._geography = geography.parser, geography.settings, geography
        self._demand, (self._sites, self._plants) = demand, geography.counts
        is_capped = option.MAXIMUM_EMISSIONS in self._settings.given
        self._is_weighed = is_capped or _is_a_goal(tables)
        self._tariffs = Tariffs(tables.get(schema.TARIFFS), tables[schema.CUSTOMERS], demand, self._is_weighed)
        if is_capped and not self._tariffs.emits():
            remedy = "Add a sheet Tariffs with Emissions per unit or Emissions per vehicle, or clear the setting."
            place = self._settings.place(option.MAXIMUM_EMISSIONS)
            self._parser.fault(place, f"Maximum emissions is set, but nothing says what is emitted. {remedy}")
        for place in (
            () if self._plants else filter(None, (self._tariffs.names("inbound"), self._tariffs.names("direct")))
        ):
            self._parser.assume(f"{place}: there are no plants, so this leg is not used. List them in Plants.")

    def outbound(self, costs: Store | None, modes: Modes | None, distance: Store | None) -> Lanes | None:
        """The lanes to the customers, from what the sheets give by customer and source. None after a fault."""
        sites, tariffs = self._sites, self._tariffs
        has_direct = bool(self._plants and tariffs.modes("direct"))
        is_direct_given = bool(self._geography.plants_in(costs))
        is_direct_measured = bool(tariffs.modes("outbound") and self._geography.plants_in(distance))
        adds_direct = has_direct and not is_direct_given
        distance = self._geography.outbound(
            costs, distance, adds_direct, self._is_weighed and tariffs.emits("outbound")
        )
        if costs is not None:
            costs = self._per_unit(costs)
            lanes = self._given("outbound", Lanes(costs, distance, modes), sites if has_direct else costs.shape[1])
        elif distance is not None:
            lanes = self._priced("outbound", distance)
        else:
            return None
        if has_direct and is_direct_given:
            codes = modes and replace(modes, codes=modes.codes.after(sites))
            direct = Lanes(lanes.cost.after(sites), distance and distance.after(sites), codes)
            lanes = with_sources(lanes, sites, sites + self._plants, self._given("direct", direct, self._plants))
        elif has_direct and distance is not None:
            lanes = with_sources(lanes, sites, sites + self._plants, self._priced("direct", distance.after(sites)))
        elif tariffs.modes("outbound") and (is_direct_given or (costs is None and is_direct_measured)):
            self._parser.assume(f"{tariffs.name} has no direct row, so a plant delivers on the outbound terms.")
        is_derived = has_direct or (costs is None and bool(tariffs.modes("outbound")))
        return replace(lanes, cost=lanes.cost.held(), distance=distance) if is_derived else lanes

    def inbound(self, given: Figures | None, are_distances: bool) -> Lanes | None:
        """The lanes from the plants to the sites. None after a fault."""
        if given is not None and are_distances:
            lanes = self._priced("inbound", Matrix(given.values.array().min(axis=2, keepdims=True)))
            return lanes if self._tariffs.modes("inbound") else replace(lanes, modes=given.modes)
        if given is not None:
            needed_for = "inbound emissions" if self._is_weighed else None
            distance = self._geography.inbound(needed_for) if self._tariffs.emits("inbound") else None
            return self._given("inbound", Lanes(given.values, distance, given.modes), self._plants)
        if not self._plants:
            return Lanes(Matrix(np.zeros((self._sites, 0, 1))))
        distance = self._geography.inbound("inbound costs")
        return self._priced("inbound", distance.held()) if distance else None

    def has_a_rate(self, leg: Leg) -> bool:
        """Whether the user has said what a lane costs by its length."""
        return self._tariffs.prices(leg) or self._setting(leg) in self._settings.given

    def terms(self, leg: Leg) -> str:
        """In words, what prices a lane by its length."""
        setting = self._setting(leg)
        rate = f"a{'n' * (setting is not option.COST_PER_DISTANCE)} {setting.name} of "
        return self._tariffs.name if self._tariffs.prices(leg) else rate + figure(self._settings.number(setting))

    def tariff(self, leg: Leg) -> Tariff:
        """For lanes that no sheet prices."""
        parser, settings, tariffs = self._parser, self._settings, self._tariffs
        if leg == "inbound" and not self._plants:
            return Tariff.free()
        self._mention_no_emissions(leg)
        if tariffs.prices(leg):
            if leg == "inbound" and option.INBOUND_COST_PER_DISTANCE in settings.given:
                remedy = "To use it, set the Leg of those rows to outbound."
                parser.assume(f"{tariffs.name} prices the inbound leg, in place of Inbound cost per distance. {remedy}")
            elif leg != "inbound" and self._basis(1) is not None:
                parser.assume(f"Cost basis does not apply to {tariffs.name}, whose rates are as they are headed.")
            return tariffs.tariff(leg)
        setting = self._setting(leg)
        settings.used.add(setting)
        if tariffs.prices() and setting not in settings.given:
            remedy = f"Add a row for it, or set {'Inbound cost' if leg == 'inbound' else 'Cost'} per distance."
            parser.fault(Place(tariffs.name), f"There is no rate for the {leg} leg. {remedy}")
        tariff, per = tariffs.tariff(leg, settings.number(setting)), None if leg == "inbound" else self._basis(1)
        return tariff if per is None else tariff.with_costs_over(per)

    def _priced(self, leg: Leg, distance: Store) -> Lanes:
        tariff, how = self.tariff(leg), "are those of" if self._tariffs.prices(leg) else "are the distance times"
        self._parser.note(f"{_COSTS[leg]} {how} {self.terms(leg)}.")
        if self._tariffs.modes(leg):
            return tariff.lanes(distance)
        cost = distance.scaled(self._settings.number(self._setting(leg)))  # a list of lanes stays a list
        return Lanes(cost if leg == "inbound" else self._per_unit(cost), distance)

    def _given(self, leg: Leg, lanes: Lanes, origins: int) -> Lanes:
        """With their emissions. The leg is that of so many of the first origins."""
        parser, tariffs = self._parser, self._tariffs
        sheet = (schema.INBOUND if leg == "inbound" else schema.COSTS).name
        if not origins:
            return lanes
        self._mention_no_emissions(leg)
        if tariffs.prices(leg):
            remedy = f"To price them by {tariffs.name}, delete {sheet}, or set {sheet} sheet to none."
            parser.assume(f"The {leg} lanes of listed places, and their costs, are those of {sheet}. {remedy}")
        if not tariffs.emits(leg):
            return lanes
        self._check_lengths(leg, lanes, origins)
        if lanes.distance is None:
            return lanes
        tariff, names = tariffs.tariff(leg), lanes.modes.names if lanes.modes else (None,)
        known = Names(name or "" for name in tariff.modes)
        numbers = {name: known.find(name) if name else None for name in dict.fromkeys(names)}
        if len(tariff.modes) > 1 and (others := [name for name, number in numbers.items() if number is None]):
            which = f"by {listed(map(shown, filter(None, others)), last='or')}" if all(others) else "with no such Mode"
            said = f"A lane of {sheet} {which} emits as the cheapest {leg} mode in {tariffs.name} would."
            parser.assume(f"{said} To say otherwise, list the lanes with a Mode that {tariffs.name} has.")
        if len(tariff.modes) > 1 and self._is_weighed:
            parser.assume(f"A lane of {sheet} has one cost, so it does not change its mode to emit less.")
        known_as = np.array([-1 if (number := numbers[name]) is None else number for name in names])
        return replace(lanes, emissions=tariff.emissions_of(lanes.distance, lanes.modes, known_as))

    def _check_lengths(self, leg: Leg, lanes: Lanes, origins: int) -> None:
        columns, unknown = np.arange(origins), 0
        for rows in lanes.cost.runs(columns):
            is_known = lanes.distance.present(rows, columns) if lanes.distance else np.False_
            unknown += int((lanes.cost.present(rows, columns) & ~is_known).any(axis=2).sum())
        said = f"The distance is not known of {counted(unknown, f'{leg} lane')}"
        remedy = "Give their ends coordinates" + ("." if leg == "inbound" else ", or give them in a Distances sheet.")
        if unknown and not self._is_weighed:
            self._parser.assume(f"{said}, so the emissions leave them out. {remedy}")
        elif unknown and not self._parser.faults:
            self._parser.fault(Place(self._tariffs.name), f"{said}, and the limit on emissions needs it. {remedy}")

    def _mention_no_emissions(self, leg: Leg) -> None:
        if self._tariffs.emits() and not self._tariffs.emits(leg):
            self._parser.assume(f"{self._tariffs.name} gives no emissions for the {leg} leg, so they count as 0.")

    def _setting(self, leg: Leg) -> Field:
        is_own = leg == "inbound" and option.INBOUND_COST_PER_DISTANCE in self._settings.given
        return option.INBOUND_COST_PER_DISTANCE if is_own else option.COST_PER_DISTANCE

    def _per_unit(self, cost: Store) -> Store:
        return cost if (per := self._basis(cost.shape[2])) is None else cost.scaled(per=per)

    def _basis(self, layers: int) -> Floats | None:
        """The quantities that the lanes' costs are for, unless each is for one unit."""
        whole = self._demand.quantities if layers > 1 else self._demand.quantities.sum(axis=1, keepdims=True)
        return None if self._settings.text(option.COST_BASIS) == "per unit" else np.where(whole > 0, whole, 1)


def _is_a_goal(tables: Mapping[TableKind, Table]) -> bool:
    """Whether Emissions is a goal, and means those of the freight."""
    goals, sites = tables.get(schema.GOALS), tables.get(schema.SITES)
    is_named = goals is not None and any(stem(as_text(each)) == stem(EMISSIONS) for each in goals.records.names.cells)
    return is_named and not (sites and site_column(sites, EMISSIONS))
