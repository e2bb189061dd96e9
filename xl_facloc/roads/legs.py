"""The lanes of an input that can be measured by road, and the places at their ends."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from xl_facloc.errors import Fault, InputError
from xl_facloc.model.arrays import Floats
from xl_facloc.model.freight.stores import Store
from xl_facloc.model.network import Network
from xl_facloc.model.problem import Problem
from xl_facloc.sheets import options as option
from xl_facloc.sheets.cells.grid import Place, Source
from xl_facloc.sheets.cells.names import Names
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.layout import Area, Layout
from xl_facloc.sheets.reader import Recognised, problem_of, recognised
from xl_facloc.sheets.schema import COSTS, CUSTOMERS, DISTANCES, INBOUND, PLANTS, SITES, TARIFFS, TableKind
from xl_facloc.sheets.settings import NONE, table_setting

INBOUND_SHEET = "Inbound distances"
MOST_LANES = 10_000_000
"""A workbook with the distances and the times of more would be too large to read."""
_NO_SITES = (
    "New sites have no place until they are solved for, and no other site is listed, so there is nothing to measure "
    'from. Solve first, list a shortlist in Sites with its coordinates, clear "Candidates", and try again.'
)


@dataclass(frozen=True, eq=False)
class Places:
    names: tuple[str, ...]
    points: Floats
    cells: tuple[Place, ...]

    def __len__(self) -> int:
        return len(self.names)

    def __add__(self, other: "Places") -> "Places":
        return Places(self.names + other.names, np.vstack([self.points, other.points]), self.cells + other.cells)

    def taken(self, chosen: Sequence[int]) -> Self:
        return type(self)(
            tuple(self.names[k] for k in chosen), self.points[list(chosen)], tuple(self.cells[k] for k in chosen)
        )


@dataclass(frozen=True, eq=False)
class Leg:
    kind: TableKind
    """The table that it is read as: Distances, or Inbound costs."""
    origins: Places
    destinations: Places


@dataclass(frozen=True, eq=False)
class Survey:
    """What an input needs from the server."""

    found: Recognised
    """The input as it stands, with any distances that it has."""
    problem: Problem
    network: Network
    legs: tuple[Leg, ...]
    notes: tuple[str, ...]

    def asks_as(self, other: "Survey") -> bool:
        def asked(survey: Survey) -> object:
            ends = (each for leg in survey.legs for each in (leg.origins, leg.destinations))
            return survey.network.distance_unit, [(each.names, each.points.tobytes()) for each in ends]

        return asked(self) == asked(other)


def surveyed(sources: Sequence[Source], overrides: Mapping[str, object]) -> Survey:
    found = recognised(sources, overrides, "solve")
    given = {**overrides, **_without_distances(found)}
    located = recognised(sources, given, "solve", located=True)
    problem, layout = problem_of(located, sources, given, "solve"), located.layout
    if (network := problem.network) is None:
        raise InputError("The model dea has no places to find roads between.")
    if not network.geographic:
        remedy = "Give them Latitude and Longitude, or a City."
        raise InputError([Fault(f"The customers have X and Y, which are on no road map. {remedy}", "Customers")])
    if network.greenfield is not None and network.greenfield.kind == "customers":
        # Beside a Distances sheet each customer will be a listed site, as it is for the mixed-integer model.
        _check_size(len(network.customers), len(network.customers))
        return surveyed(sources, {**overrides, option.METHOD.name: "mip"})
    customers = _places(layout, CUSTOMERS, network.customers, network.customer_points)
    sites = _places(layout, SITES, network.sites.names, network.sites.points).taken(range(network.listed))
    plants = _places(layout, PLANTS, network.plants.names, network.plants.points)
    notes = []
    if network.greenfield is not None:
        notes.append("New sites have no place yet, so their distances stay straight lines times the Road factor.")
    if not sites:
        raise InputError(_NO_SITES)
    legs = [Leg(DISTANCES, sites + plants.taken(_delivering(network, layout)), customers)]
    if plants and INBOUND not in layout.lanes:
        if COSTS in layout.lanes:
            notes.append("Beside a Costs sheet, the lanes from plants to sites stay straight lines.")
        else:
            legs.append(Leg(INBOUND, plants, sites))
    for leg in legs:
        _check_size(len(leg.origins), len(leg.destinations))
    return Survey(found, problem, network, tuple(legs), tuple(notes))


def _without_distances(found: Recognised) -> dict[str, object]:
    """Settings that leave out the distances that are to be replaced, as they may name places that are gone."""
    kinds = [] if _only_distances_list_places(found.layout) else [DISTANCES]
    kinds += [INBOUND] if found.settings.of_table(INBOUND, "sheet").startswith(INBOUND_SHEET) else []
    if DISTANCES in found.layout.lanes and COSTS not in found.layout.lanes:
        kinds.append(COSTS)  # or a matrix with no title would now be taken for them
    cleared = dict.fromkeys(name for kind in kinds for name in mappings_of(found, kind))
    return {**cleared, **{table_setting(kind, "sheet"): NONE for kind in kinds}}


def _only_distances_list_places(layout: Layout) -> bool:
    parts = layout.lanes.get(DISTANCES, ())
    tables = [Area.of(layout.records[kind].names) for kind in (CUSTOMERS, SITES) if kind in layout.records]
    if any(part.area and part.area.meets(table) for part in parts for table in tables):
        return True
    has_own_sites = any(set(part.origins.cells) != set(part.destinations.cells) for part in parts)
    return has_own_sites and SITES not in layout.records and COSTS not in layout.lanes


def mappings_of(found: Recognised, kind: TableKind) -> list[str]:
    """Those that say where this table is, and how it is laid out."""
    own = [name for name in found.settings.mappings if name.startswith(f"{kind.name} ")]
    return own + [name for name in found.settings.mappings if kind is DISTANCES and name == "Distance column"]


def _places(layout: Layout, kind: TableKind, names: tuple[str, ...], points: Floats | None) -> Places:
    """A site that has no row of its own is at a customer, and has that one's cell."""
    cells: dict[str, Place] = {}
    for line in (layout.records[each].names for each in (CUSTOMERS, kind) if each in layout.records):
        cells |= {as_text(cell): line.place(k) for k, cell in enumerate(line.cells)}
    known = np.full((len(names), 2), np.nan) if points is None else points
    return Places(names, known, tuple(cells.get(name, Place(kind.name)) for name in names))


def _delivering(network: Network, layout: Layout) -> list[int]:
    """The plants that Costs or Tariffs lets deliver directly. Otherwise a plant's distance would make such a lane."""
    first, sites, lanes = len(network.sites), Names(network.sites.names), network.lanes

    def starting(store: Store | None) -> list[int]:
        pairs = store.pairs(first + np.arange(len(network.plants))) if store else ()
        return sorted({source - first for _, sources in pairs for source in np.unique(sources).tolist()})

    plants = starting(lanes.cost) if COSTS in layout.lanes else []
    if TARIFFS in layout.records:  # by road, a lane may be within a range that it is now beyond
        plants = starting(lanes.distance)
    return [k for k in plants if sites.find(network.plants.names[k]) is None]


def _check_size(origins: int, destinations: int) -> None:
    if (lanes := origins * destinations) > MOST_LANES:
        sizes = f"{origins:,} × {destinations:,} makes {lanes:,} lanes"
        remedy = "List fewer sites, or group nearby customers."
        raise InputError(f"{sizes}, and a workbook takes {MOST_LANES:,} road distances. {remedy}")
