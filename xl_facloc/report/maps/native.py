"""The network map as a native chart: a scatter chart with no axes, and a series for all that is drawn alike."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.report.content import GREY, PALETTE, Chart, Lettering, Series, Value
from xl_facloc.report.limits import MOST_SERIES
from xl_facloc.report.maps import customers, key, shading
from xl_facloc.report.maps.backdrop import SEA, backdrop
from xl_facloc.report.maps.colours import colouring
from xl_facloc.report.maps.frame import WIDTH, Frame, frame_for
from xl_facloc.report.maps.layers import FAINT_INK, INK, Layer, Sizing, markers, paled, segments
from xl_facloc.report.maps.names import Names
from xl_facloc.report.maps.outlines import clipped
from xl_facloc.report.maps.stacking import Stack
from xl_facloc.wording import counted

MOST_LANES = 400
"""More would be a blot, so territories are shaded instead."""
MOST_NAMES, MOST_CUSTOMER_NAMES = 60, 20
_MOST_SPARE, _CROWD = 200, 6
_DOT_SIZES, _PLACE_SIZES = (3, 4, 5, 6, 8, 10, 12, 15, 18), (4, 6, 8, 10, 12, 14, 17)
_CROWDED_SIZES = (2, 3, 4, 5, 6, 8, 10, 12)
_DOT_INK, _PLACE_INK = 0.14, 0.016
"""The most that markers cover: of the ground that the customers are on, and of the whole map."""
_PALE_TERRITORY, _PALE_LANE = 0.78, 0.45
_COLOURS, _UNSERVED = (*PALETTE, GREY), len(PALETTE)
_INBOUND = Series("6B7585", 1.5)
_SPARE, _CLOSED = Series("B9C0CA", marker="diamond", size=6), Series(INK, marker="diamond", size=8)
_PARTLY_SERVED = Series(INK, marker="circle", size=3)
_NAME, _LESSER_NAME = Lettering(size=9, colour=INK, backed=True), Lettering(size=8, colour="3C4554", bold=False)


def network_map(plan: Evaluation, closing: Collection[Value] = (), title: str = "Network map") -> Chart | None:
    """`closing` names the sites of today's network that the plan does without."""
    network = plan.network
    if network.customer_points is None or network.sites.points is None:
        return None
    closes = np.array([name in closing for name in network.sites.names], bool)
    sites, in_use = network.sites.points, plan.plan.open_sites | closes
    plants = network.plants.points if network.plants.points is not None else np.full((len(network.plants), 2), np.nan)
    others = np.vstack([sites[~in_use], plants[plan.plan.open_plants]])
    frame = frame_for(network.customer_points, network.demand.sum(axis=1), sites[in_use], others, network.geographic)
    if frame is None:
        return None
    return _Map(plan, frame, network.customer_points, np.vstack([sites, plants]), closes).chart(title)


class _Map:
    """Sites and plants are numbered together, as the network's sources. Each step draws, and adds to the key."""

    def __init__(
        self, plan: Evaluation, frame: Frame, customer_points: Floats, source_points: Floats, closes: Bools
    ) -> None:
        self.plan, self.network, self.frame = plan, plan.network, frame
        self.stack, self.names, self.entries = Stack(), Names(frame.paper), list[list[key.Entry]]()

        self.customers, self.demand = frame.placed(customer_points), self.network.demand.sum(axis=1)
        self.shown = frame.shows(self.customers) & (self.demand > 0)
        self.lanes = customers.lanes_of(plan.plan.outbound, len(self.customers))
        self.are_many = max(len(self.lanes[0]), int(self.shown.sum())) > MOST_LANES

        self.sources, self.volumes = frame.placed(source_points), np.append(plan.throughput, plan.made.sum(axis=1))
        self.is_plant = np.arange(len(source_points)) >= len(self.network.sites)
        self.is_open = np.append(plan.plan.open_sites, plan.plan.open_plants)
        self.is_placed = self.is_open & np.isfinite(self.sources).all(axis=1)
        self.is_far = self.is_placed & ~frame.shows(self.sources)
        self.sources[self.is_far] = frame.at_the_edge(source_points[self.is_far], _PLACE_SIZES[-1])
        self.is_shut = ~self.is_open & ~self.is_plant & frame.shows(self.sources)
        self.closes = self.is_shut & np.pad(closes, (0, len(self.network.plants)))

    def chart(self, title: str) -> Chart:
        water, borders, self.stack.lines = backdrop(self.frame)
        self.stack.shading.append(shading.shaded("Sea", SEA, water))
        source_colours, colours = self._colours()
        sizes = self._places()
        dots = self._dots(colours)
        if self.are_many:
            self._territories(colours, water, borders)
        else:
            self._outbound(source_colours)
        self._inbound()
        self._not_open()
        self.entries.append(key.scale_bar(self.frame, self.network.distance_unit))

        # The leaders are yet to come, twice, and the count of the names.
        room = MOST_SERIES - len(self.stack.series) - sum(map(len, self.entries)) - 3
        self._name_places(sizes, min(room, MOST_NAMES))
        if not self.are_many:
            self._name_customers(*dots, min(room - len(self.names.layers), MOST_CUSTOMER_NAMES))
        legend, depth = key.key(self.entries)
        self.stack.lines.append(self.names.leaders)
        self.stack.words = [*self.names.layers, *legend]
        return self.stack.chart(title + self._not_shown(), self.frame, depth)

    def _not_shown(self) -> str:
        """The title owns up to what is far away or has no coordinates."""
        missing, unplaced = (self.demand > 0) & ~self.shown, self.is_open & ~self.is_placed
        counts = {"site": unplaced & ~self.is_plant, "plant": unplaced & self.is_plant}
        parts = [counted(int(each.sum()), noun) for noun, each in counts.items() if each.any()]
        if missing.any():
            share = self.demand[missing].sum() / self.demand.sum()
            words = f"{share:.1%}" if share >= 0.001 else "under 0.1%"
            parts.append(f"{counted(int(missing.sum()), 'customer')} with {words} of demand")
        return f" (not shown: {', '.join(parts)})" if parts else ""

    def _colours(self) -> tuple[Ints, Ints]:
        """Of each source, and of each customer that is shown: that of the source which sends it most."""
        origin, destination, quantity = self.lanes
        seen = self.shown[destination]
        centres = customers.centres(origin[seen], self.customers[destination[seen]], quantity[seen], len(self.sources))
        serving = _largest_first(np.isfinite(centres[:, 0]), self.volumes)
        of_sources, of_customers = np.full(len(self.sources), _UNSERVED), np.full(len(self.customers), _UNSERVED)
        of_sources[serving] = colouring(centres[None, serving])
        served, largest = np.unique(destination, return_index=True)
        of_customers[served] = of_sources[origin[largest]]
        return of_sources, of_customers[self.shown]

    def _places(self) -> Ints:
        """The open sites and plants. Gives the size of each source's marker."""
        sizing = Sizing.fitted(_PLACE_SIZES, self.volumes[self.is_placed], _PLACE_INK * WIDTH * self.frame.height)
        sizes, sites, plants = sizing(self.volumes), self.is_placed & ~self.is_plant, self.is_placed & self.is_plant
        self._raise_plants(sizes)
        self.names.keep_clear(self.sources[self.is_placed], sizes[self.is_placed] + 2)
        self.stack.places += markers("Plants", "triangle", INK, self.sources[plants], sizes[plants])
        self.stack.places += markers("Sites", "square", INK, self.sources[sites], sizes[sites])
        if sites.any():
            self.entries.append(
                key.volumes("Site throughput", Series(INK, marker="square"), sizing, self.volumes[sites])
            )
        if plants.any():
            self.entries.append([("Plant", Series(INK, marker="triangle", size=10), 10)])
        return sizes

    def _raise_plants(self, sizes: Ints) -> None:
        """One that a site would hide stands on its roof."""
        spots = self.sources
        for k in np.flatnonzero(self.is_placed & self.is_plant):
            under = self.is_placed & ~self.is_plant & (np.abs(spots - spots[k]).max(axis=1) < sizes / 2)
            if under.any():
                spots[k, 1] = min((spots[under, 1] + sizes[under] / 2).max() + sizes[k] / 2 + 2, self.frame.height)

    def _dots(self, colours: Ints) -> tuple[Floats, Ints]:
        """Gives where they are, and their sizes."""
        spots = self.customers[self.shown]
        room = _DOT_INK * customers.ground(spots)
        spots, volumes, colours = customers.dots(spots, self.demand[self.shown], colours, self.are_many)
        sizing = Sizing.fitted(_CROWDED_SIZES if self.are_many else _DOT_SIZES, volumes, room)
        sizes = sizing(volumes)
        self.names.avoid(spots, sizes**2)
        for k in np.unique(colours).tolist():
            self.stack.dots += markers("Customers", "circle", _COLOURS[k], spots[colours == k], sizes[colours == k])
        if len(spots):
            title = "Demand nearby" if self.are_many else "Demand"
            self.entries.append(key.volumes(title, Series(FAINT_INK, marker="circle"), sizing, volumes))
        if _UNSERVED in colours:
            self.entries.append([("Not served", Series(GREY, marker="circle", size=6), 6)])
        self._partly_served()
        return spots, sizes

    def _partly_served(self) -> None:
        short = self.shown & self.plan.unmet.any(axis=1) & self.plan.received.any(axis=1)
        if short.any():
            alike = np.zeros(short.sum(), np.int64)
            spots, *_ = customers.dots(self.customers[short], self.demand[short], alike, self.are_many)
            self.stack.dots.append(Layer("Customers partly served", _PARTLY_SERVED, spots))
            self.entries.append([("Partly served", _PARTLY_SERVED, _PARTLY_SERVED.size)])

    def _territories(self, colours: Ints, water: Bools, borders: Bools) -> None:
        spots = self.customers[self.shown]
        cells = shading.territories(self.frame, spots, self.demand[self.shown], colours)
        cells[~shading.reached(self.frame, spots, cells != shading.NOBODY, water, borders)] = shading.NOBODY
        for k in np.unique(colours).tolist():
            tint = paled(_COLOURS[k], _PALE_TERRITORY)
            self.stack.shading.append(shading.shaded("Territories", tint, cells == k))

    def _outbound(self, source_colours: Ints) -> None:
        origin, destination, _ = self.lanes
        for k in np.unique(source_colours[origin]).tolist():
            alike, style = source_colours[origin] == k, Series(paled(_COLOURS[k], _PALE_LANE), 0.75)
            self._lanes("Lanes", style, self.sources[origin[alike]], self.customers[destination[alike]])

    def _inbound(self) -> None:
        """In three breadths, by what they carry. The more there are, the thinner."""
        sites = len(self.network.sites)
        plant, site, quantity = customers.lanes_of(self.plan.plan.inbound, sites, MOST_LANES)
        widths = np.ceil(quantity / quantity.max(initial=0) * 3) * (0.75 if len(plant) <= 30 else 0.25)
        for width in np.unique(widths).tolist():
            ends = self.sources[sites + plant[widths == width]], self.sources[site[widths == width]]
            self._lanes("Inbound lanes", replace(_INBOUND, line=width), *ends)
        if (self.is_placed[sites:][plant] & self.is_placed[site]).any():
            self.entries.append(
                [("Inbound" if len(plant) < MOST_LANES else f"{MOST_LANES} largest inbound", _INBOUND, 16)]
            )

    def _lanes(self, name: str, style: Series, starts: Floats, ends: Floats) -> None:
        """As much of each as is on the map. Names keep off them if they can."""
        enters, leaves = clipped(starts, ends, self.frame.paper)
        seen = (enters < leaves) & (starts != ends).any(axis=1)
        starts, ends = (starts[seen] + along[seen, None] * (ends - starts)[seen] for along in (enters, leaves))
        samples = 24
        lengths = np.hypot(*(ends - starts).T)
        self.names.avoid(np.linspace(starts, ends, samples).reshape(-1, 2), np.tile(lengths / samples, samples))
        self.stack.lines.append(Layer(name, style, segments(starts, ends)))

    def _not_open(self) -> None:
        """Today's sites that close. Also those passed over, unless they stand on customers or would crowd the map."""
        on_a_customer = np.isin(self.sources @ (1, 1j), self.customers[self.shown] @ (1, 1j))
        spare = self.is_shut & ~self.closes & ~on_a_customer
        if spare.any() and spare.sum() <= _MOST_SPARE and not self.are_many:
            self.stack.dots.append(Layer("Sites not chosen", _SPARE, self.sources[spare]))
            self.entries.append([("Not chosen", _SPARE, _SPARE.size)])
        if self.closes.any():
            self.names.keep_clear(self.sources[self.closes], np.full(self.closes.sum(), _CLOSED.size))
            self.stack.places.insert(0, Layer("Sites that close", _CLOSED, self.sources[self.closes]))
            self.entries.append([("Closes", _CLOSED, _CLOSED.size)])

    def _name_places(self, sizes: Ints, most: int) -> None:
        """A plant that is off the map first, since without its name it would mislead."""
        places, names = (
            _largest_first(self.is_placed, np.where(self.is_far, np.inf, self.volumes)),
            self.network.sources,
        )
        lettering = _NAME if len(places) <= 20 else replace(_NAME, size=8)
        most = most if len(places) <= MOST_NAMES else min(most, MOST_NAMES // 2)
        for k in places[: 3 * most].tolist():
            if len(self.names.layers) < most:
                name = f"Off map: {names[k]}" if self.is_far[k] else names[k]
                self.names.add(name, self.sources[k], sizes[k] + 2, lettering, may_stray=len(places) <= MOST_NAMES)
        if (named := len(self.names.layers)) < len(places):
            self.entries.append([(f"{named} of {len(places):,} named", None, 0)])
        for k in np.flatnonzero(self.closes)[: most - named].tolist():
            self.names.add(names[k], self.sources[k], _CLOSED.size, replace(_NAME, size=8, bold=False), may_stray=False)

    def _name_customers(self, dots: Floats, sizes: Ints, most: int) -> None:
        """The largest, where no site stands on them, and no crowd leaves in doubt which dot is meant."""
        self.names.keep_clear(dots, sizes)
        marked = self.sources[self.is_placed | self.closes]
        for k in _largest_first(self.shown, self.demand)[:most].tolist():
            to_sites, to_dots = (np.abs(each - self.customers[k]).max(axis=1) for each in (marked, dots))
            own = to_dots.argmin()
            rivals = (to_dots < _DOT_SIZES[-1]) & (2 * sizes > sizes[own])
            if (to_sites > _PLACE_SIZES[-1] / 2).all() and rivals.sum() < _CROWD:
                self.names.add(self.network.customers[k], dots[own], sizes[own], _LESSER_NAME, may_stray=False)


def _largest_first(chosen: Bools, volumes: Floats) -> Ints:
    return np.flatnonzero(chosen)[np.argsort(-volumes[chosen], kind="stable")]
