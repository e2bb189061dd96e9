"""Putting a network together from its tables and the settings."""

from dataclasses import replace

import numpy as np

from xl_facloc.model.facilities import Candidates
from xl_facloc.model.freight.stores import Store
from xl_facloc.model.network import Network, Rules
from xl_facloc.model.new_sites import with_pattern
from xl_facloc.model.problem import Task
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Place
from xl_facloc.sheets.cells.names import Names
from xl_facloc.sheets.layout import Layout
from xl_facloc.sheets.limits import check_inbound, check_lanes
from xl_facloc.sheets.read.demand import Demand, read_demand
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.production import read_production
from xl_facloc.sheets.read.shortage import read_shortage
from xl_facloc.sheets.read.sizes import read_storage, read_types
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.transport.ends import End, Figures
from xl_facloc.sheets.read.transport.freight import Freight
from xl_facloc.sheets.read.transport.limits import read_lane_limits
from xl_facloc.sheets.read.transport.tables import both_ways, read_lanes, rearranged
from xl_facloc.sheets.read.where.distances import Distances
from xl_facloc.sheets.read.where.new_sites import NewSites
from xl_facloc.sheets.read.where.places import read_candidates
from xl_facloc.sheets.schema import TableKind
from xl_facloc.sheets.settings import Settings
from xl_facloc.wording import counted, figure, listed


class NetworkReader:
    """Reads the tables in the order in which each needs the names of the last."""

    def __init__(self, parser: Parser, layout: Layout, settings: Settings) -> None:
        self.parser, self.layout, self.settings = parser, layout, settings
        self.tables = {kind: Table(parser, records) for kind, records in layout.records.items()}

    def read(self, task: Task = "solve") -> Network | None:
        """None if a fault leaves nothing to build on. Otherwise faults may still have been recorded."""
        parser, tables = self.parser, self.tables
        if schema.CUSTOMERS not in tables:
            return None
        demand = read_demand(tables[schema.CUSTOMERS], tables.get(schema.PRODUCTS))
        sites = read_candidates(tables[schema.SITES], schema.SITE) if schema.SITES in tables else None
        plants = (
            read_candidates(tables[schema.PLANTS], schema.PLANT) if schema.PLANTS in tables else Candidates.free(())
        )
        bands = read_storage(tables[schema.STORAGE]) if schema.STORAGE in tables else None
        names = tables[schema.CUSTOMERS].labels(schema.CUSTOMER)
        own = (() if sites is None else sites.names) + plants.names
        new = NewSites(parser, self.layout, self.settings, names, own, len(demand.space))
        sites = new.with_customers(sites) if new.listable else sites

        buyers, known = (
            End("customer", "Customers", Names(names)),
            (() if sites is None else sites.names) + plants.names,
        )
        sellers = End("site", "Sites or Plants" if plants else "Sites", Names(known), gathering=sites is None)
        costs = self._lanes(schema.COSTS, sellers, buyers, demand.products)
        if costs is not None:
            sellers = replace(sellers, known=Names(sellers.names), gathering=False, gathered={})
            sellers.sheet = "Costs" if sites is None else sellers.sheet
        distances = self._lanes(schema.DISTANCES, sellers, buyers, ())

        order = np.arange(len(sellers.names))
        if sites is None:
            order = np.roll(order, -len(plants))
            if not (costs or distances or self.settings.text(option.CANDIDATES)):
                self._mention_free_sites()
            sites = Candidates.free(sellers.names[len(plants) :] if costs or distances or new.placeable else names)
        if not sites and not new.placeable:
            parser.fault(Place("Costs"), "No site is named. Add lanes from at least one site.")
            return None
        check_lanes(parser, Place("Customers"), len(names), len(sites) + len(plants), len(demand.space))

        suppliers = End("plant", "Plants", Names(plants.names), gathering=not plants)
        inbound = self._lanes(schema.INBOUND, suppliers, End("site", "Sites", Names(sites.names)), demand.products)
        if not plants:
            plants = Candidates.free(suppliers.names)
        check_inbound(parser, Place("Plants"), len(sites), len(plants), len(demand.space))

        def by_source(store: Store) -> Store:
            return rearranged(store, order, len(sites) + len(plants))

        located = (tables.get(kind) for kind in (schema.CUSTOMERS, schema.SITES, schema.PLANTS))
        geography = Distances(parser, self.settings, names, sites, plants, *located)
        if new.placeable:
            geography.demand_for_new_sites()
        freight = Freight(geography, tables, demand)
        cost, distance = (None if each is None else by_source(each.values) for each in (costs, distances))
        modes = None if costs is None else costs.modes
        lanes = freight.outbound(cost, modes and replace(modes, codes=by_source(modes.codes)), distance)
        supply = freight.inbound(inbound, self.layout.inbound_is_distance)
        every = new.with_pattern(sites) if new.placeable else sites
        kinds = read_types(tables[schema.TYPES], every) if schema.TYPES in tables else None
        if lanes is None or supply is None:
            return None

        network = Network(
            customers=names,
            products=demand.products,
            demand=demand.quantities,
            space=demand.space,
            plant_usage=demand.plant_usage,
            sites=replace(sites, points=geography.site_points),
            plants=replace(plants, points=geography.plant_points),
            lanes=lanes,
            inbound_cost=np.broadcast_to(supply.cost.array(), (len(sites), len(plants), len(demand.space))),
            storage=bands,
            rules=self._rules(),
            customer_points=geography.customer_points,
            geographic=geography.geographic,
            distance_unit=geography.unit,
            inbound_modes=supply.modes,
            inbound_emissions=supply.emissions,
            inbound_range=supply.range,
        )
        self._remark(network)
        if new.placeable:
            if (field := new.opened(network, freight)) is None:
                return None
            network = with_pattern(network, every, field)
        network = self._with_the_business(replace(network, types=kinds), demand)
        network = network if self.settings.yes(option.USE_CAPACITIES) else _uncapacitated(network)
        return new.limited(network, task)

    def _with_the_business(self, network: Network, demand: Demand) -> Network:
        table = self.tables.get
        self.settings.used |= {option.MAXIMUM_EMISSIONS} if network.has_emissions else set()
        made, limited = table(schema.PRODUCTION), table(schema.LANE_LIMITS)
        return replace(
            network,
            shortage=read_shortage(self.tables[schema.CUSTOMERS], table(schema.PRODUCTS), demand, self.settings),
            production=read_production(made, network) if made else None,
            limits=read_lane_limits(limited, network) if limited else None,
        )

    def _lanes(self, kind: TableKind, origins: End, destinations: End, products: tuple[str, ...]) -> Figures | None:
        parts = self.layout.lanes.get(kind)
        read = both_ways if self.settings.yes(option.BOTH_WAYS) and kind is not schema.INBOUND else read_lanes
        return read(self.parser, parts, kind, origins, destinations, products) if parts else None

    def _mention_free_sites(self) -> None:
        hint = " Set Number of sites to say how many may open." if self._rules().max_sites is None else ""
        self.parser.note(f"No sites are listed, so each customer is a candidate, with no fixed cost or capacity.{hint}")
        self.parser.note("To let sites go in any town, or anywhere, set Candidates.")

    def _rules(self) -> Rules:
        count, exactly = self.settings.count, self.settings.count(option.NUMBER_OF_SITES)
        return Rules(
            min_sites=(count(option.MINIMUM_SITES) or 0) if exactly is None else exactly,
            max_sites=count(option.MAXIMUM_SITES) if exactly is None else exactly,
            max_plants=count(option.MAXIMUM_PLANTS),
            single_sourcing=self.settings.yes(option.SINGLE_SOURCING),
            max_distance=self.settings.limit(option.MAXIMUM_DISTANCE),
            service_distance=self.settings.limit(option.SERVICE_DISTANCE),
            service_level=self.settings.number(option.SERVICE_LEVEL),
            max_emissions=self.settings.limit(option.MAXIMUM_EMISSIONS),
        )

    def _remark(self, network: Network) -> None:
        """Notes on what is allowed, but is more often a slip than a wish."""
        note, sites = self.parser.note, network.sites
        if not network.demand.any():
            self.parser.fault(
                Place(self.tables[schema.CUSTOMERS].name), "Every demand is 0. Give at least one customer a demand."
            )
        cost, columns, served = network.lanes.cost, np.arange(len(sites)), np.zeros(len(sites), dtype=np.int64)
        for rows in cost.runs(columns):
            served += cost.present(rows, columns).any(axis=2).sum(axis=0)
        if absent := (possible := len(network.customers) * len(sites)) - int(served.sum()):
            note(f"{counted(absent, 'lane')} of {possible:,} blank or absent, and not used.")
        if not served.all():
            note(f"No lane leads from {listed(sites.named(served == 0))} to any customer.")
        if not (stocked := np.isfinite(network.supply_cost.min(axis=1))).all():
            note(f"No plant can supply {listed(sites.named(~stocked))}.")
        costs = (block.cost.min() for block in network.blocks()) if self.layout.lanes.get(schema.COSTS) else ()
        if (lowest := min(min(costs, default=0), network.inbound_cost.min(initial=0))) < 0:
            note(f"Some lanes have a negative cost, down to {figure(lowest)}, and so earn money.")
        for places in sites, network.plants:
            if places.forced_open.any():
                note(f"Their Status keeps these open, whatever it costs: {listed(places.named(places.forced_open))}.")
        known = Names(sites.names)
        if both := [name for name in network.plants.names if known.find(name) is not None]:
            note(f"{listed(both)}: both a site and a plant. In Costs and Distances the name stands for the site.")


def _uncapacitated(network: Network) -> Network:
    sites, plants = (replace(each, capacity=np.full(len(each), np.inf)) for each in (network.sites, network.plants))
    types = network.types and replace(network.types, capacity=np.full_like(network.types.capacity, np.inf))
    made = network.production and replace(network.production, capacity=np.full(network.shape[1:], np.inf))
    return replace(network, sites=sites, plants=plants, types=types, production=made)
