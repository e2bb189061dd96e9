"""Where things are, and so the distances that the sheets do not give."""

from dataclasses import replace

import numpy as np

from xl_facloc.model import geography
from xl_facloc.model.arrays import Floats
from xl_facloc.model.facilities import Candidates
from xl_facloc.model.freight.stores import Measured, Spliced, Store
from xl_facloc.sheets import options as option
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.where.points import Group, Points
from xl_facloc.sheets.settings import Settings
from xl_facloc.wording import figure, listed

_STRAY, _NEAR = 2.5, 1000
"""A place is far if it is this many times as far from the middle as most customers are, and more than this many km."""


class Distances:
    def __init__(
        self,
        parser: Parser,
        settings: Settings,
        customers: tuple[str, ...],
        sites: Candidates,
        plants: Candidates,
        *tables: Table | None,
    ) -> None:
        self.parser, self.settings = parser, settings
        kinds = zip(("Customers", "Sites", "Plants"), (customers, sites.names, plants.names), tables, strict=True)
        self._points = Points(parser, settings, *(Group(*each) for each in kinds))
        self._customers, self._sites, self._plants = self._points.groups
        if self.geographic:
            self._mention_strays(self._customers.known)
        self._demand_points()
        for group in self._points.groups if settings.yes(option.FIND_PLACES) else ():
            self._points.seek(group)

    @property
    def counts(self) -> tuple[int, int]:
        """Of the sites and the plants."""
        return len(self._sites.names), len(self._plants.names)

    @property
    def geographic(self) -> bool:
        return self._points.geographic

    @property
    def unit(self) -> str:
        is_known = self.geographic or option.DISTANCE_UNIT in self.settings.given
        return self.settings.text(option.DISTANCE_UNIT) if is_known else ""

    @property
    def customer_points(self) -> Floats | None:
        return self._customers.points

    @property
    def site_points(self) -> Floats | None:
        return self._of(self._sites)

    @property
    def plant_points(self) -> Floats | None:
        return self._plants.points

    def _of(self, group: Group) -> Floats | None:
        return group.points if group.names or self.customer_points is None else group.all

    def _demand_points(self) -> None:
        """Some things need coordinates even where the sheets give the lanes."""
        for group in self._points.groups if self.settings.located else ():
            self._points.complete(group, "distances")

    def demand_for_new_sites(self) -> None:
        for group in self._customers, self._plants:
            self._points.complete(group, "new sites")

    def _mention_strays(self, customers: Floats) -> None:
        """Swapped columns, a lost minus sign and a failed geocode's 0, 0 all put a place far from the rest."""
        if len(customers) < 2:
            return
        centre = np.median(customers, axis=0, keepdims=True)
        spread = np.quantile(geography.great_circle(customers, centre, "km"), 0.8, method="lower")
        reach = max(_STRAY * spread, _NEAR)
        strays = [
            group.names[k]
            for group in self._points.groups
            for k in np.flatnonzero(geography.great_circle(group.all, centre, "km") > reach)
        ]
        unusual, text = (
            set(strays),
            f"Far from most customers, so check the coordinates: {listed(dict.fromkeys(strays))}.",
        )
        if strays:
            self.parser.note(text)
        for group in self._points.groups:
            far = [k for k, name in enumerate(group.names) if name in unusual]
            if slips := [group.names[k] for k in far if _is_a_slip(group.all[k], centre, reach)]:
                remedy = "They are used as they stand: correct any that are swapped, 0, or lack a minus sign."
                self.parser.assume(f"The coordinates of {listed(slips)} look mistyped. {remedy}")

    def outbound(
        self, costs: Store | None, given: Store | None, adds_direct: bool, for_emissions: bool
    ) -> Store | None:
        """By customer and source, if they can be had. `adds_direct` gives every plant a lane to every customer."""
        sites, plants = self.counts
        if given is not None:
            self.parser.note(f"Distances are those of the Distances sheet{f', in {self.unit}' if self.unit else ''}.")
            named = self.plants_in(given) if adds_direct else []
            if named and (others := [name for name in self._plants.names if name not in named]):
                self.parser.assume(f"Distances has no lane from {listed(others)}, so no direct delivery starts there.")
            if named or not adds_direct:
                return given
            self.parser.assume("Distances names no plant, so direct deliveries are measured from the coordinates.")
            direct = self._between(self._customers, self._plants, "direct costs")
            return direct and Spliced(given, sites, sites + plants, direct).held()
        limited = option.MAXIMUM_DISTANCE in self.settings.given
        needs = "costs" if costs is None else "Maximum distance" if limited else "emissions" if for_emissions else None
        from_sites, from_plants = self._between(self._customers, self._sites, needs), None
        if adds_direct or (from_sites is not None and self.plants_in(costs)):
            from_plants = self._between(self._customers, self._plants, "direct costs" if adds_direct else needs)
        if (either := from_sites or from_plants) is None:
            return None
        parts = zip((from_sites, from_plants), self.counts, strict=True)
        origins = np.vstack([np.full((count, 2), np.nan) if each is None else each.origins for each, count in parts])
        return replace(either, origins=origins).held()

    def inbound(self, needed_for: str | None) -> Store | None:
        """By site and plant."""
        return self._between(self._sites, self._plants, needed_for)

    def plants_in(self, lanes: Store | None) -> list[str]:
        """Those at which some of these lanes to the customers start."""
        sites, plants = self.counts
        pairs = lanes.pairs(sites + np.arange(plants)) if lanes and plants else ()
        return [
            self._plants.names[k - sites] for k in sorted({k for _, each in pairs for k in np.unique(each).tolist()})
        ]

    def _between(self, rows: Group, columns: Group, needed_for: str | None) -> Measured | None:
        """Distances from coordinates. Missing ones are a fault if something needs them."""
        complete = self._points.complete
        if needed_for is not None and not (complete(rows, needed_for) & complete(columns, needed_for)):
            return None
        for group in (rows, columns) if self._customers.may_be_sought else ():
            self._points.seek(group)  # for a rule of service, which says so itself if it has no distances
        one, other = self._of(rows), self._of(columns)
        if one is None or other is None:
            return None
        factor = self.settings.number(option.ROAD_FACTOR)
        self.settings.used.add(option.ROAD_FACTOR)
        way = f"great-circle, in {self.unit}" if self.geographic else "straight lines between X and Y"
        self.parser.note(f"Distances are {way}{f', times a Road factor of {figure(factor)}' if factor != 1 else ''}.")
        return Measured(one, other, self.unit if self.geographic else None, factor)


def _is_a_slip(point: Floats, centre: Floats, reach: float) -> bool:
    """Whether it is 0, 0, or would be among the customers with its coordinates swapped or a sign changed."""
    mended = np.array([point[::-1], point * (-1, 1), point * (1, -1)])
    return not point.any() or bool((geography.great_circle(mended, centre, "km") <= reach).any())
