"""Where the new sheets go, what becomes of those in their way, and the settings that make a solve read them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from xl_facloc.books.additions import Addition, grid_of, is_as_made
from xl_facloc.books.settings_form import Edits, edits_for
from xl_facloc.errors import Fault, InputError
from xl_facloc.model.network import Network
from xl_facloc.report.pages.page import Page
from xl_facloc.roads import pages
from xl_facloc.roads.legs import INBOUND_SHEET, Survey, mappings_of
from xl_facloc.roads.measuring import Measured
from xl_facloc.sheets import options as option
from xl_facloc.sheets.cells.grid import Source, as_cell
from xl_facloc.sheets.cells.names import Names, key
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.read.transport.ends import End
from xl_facloc.sheets.read.transport.tables import read_lanes
from xl_facloc.sheets.reader import Recognised, base_case, recognised
from xl_facloc.sheets.schema import COSTS, DISTANCES, INBOUND
from xl_facloc.sheets.settings import MAPPING_NAMES, NONE, find_setting, table_setting
from xl_facloc.sheets.setup import SettingRow
from xl_facloc.wording import numbered

_WHY = "Written with the road distances."
_MISREAD = Fault(
    "With the road distances the input would not be read as it is now, so none were written. "
    "Give Customers and Sites sheets of their own, with the manual's headers, and try again."
)


class Placing:
    """`can_rename` and `can_replace` say whether the workbook would come to no harm if a sheet of that name were."""

    def __init__(
        self,
        sources: Sequence[Source],
        survey: Survey,
        can_rename: Callable[[str], bool],
        can_replace: Callable[[str], bool],
    ) -> None:
        self._sources, self._survey, self._can_rename, self._can_replace = sources, survey, can_rename, can_replace
        self._sheets = {key(each.name): each for each in sources if each.sheet is None}
        self._pages: list[Page] = []
        self._renamed: dict[str, str] = {}
        self._settings: dict[str, str] = {}
        self.notes: list[str] = []

    def addition(self, measured: Sequence[Measured], overrides: Mapping[str, object]) -> Addition:
        """Raises InputError unless the workbook would then be read with just these distances."""
        for name, value in overrides.items():
            setting = find_setting(name)
            self._settings[setting.name if setting else MAPPING_NAMES[key(name)]] = as_text(as_cell(value))
        for lanes in measured:
            self._place(lanes)
        found = self._survey.found
        if found.settings.yes(option.BOTH_WAYS) and COSTS not in found.layout.lanes:
            self._settings[option.BOTH_WAYS.name] = "no"
        if self._survey.problem.locations:  # or a solve, now that it has its lanes, would know no places
            self._settings[option.FIND_PLACES.name] = "yes"
        self._verify(measured)
        return Addition(self._pages, self._renamed, self._edits())

    def _place(self, lanes: Measured) -> None:
        kind, found = lanes.leg.kind, self._survey.found
        earlier = {part.origins.grid.sheet for part in found.layout.lanes.get(kind, ())}
        name = self._outbound_sheet() if kind is DISTANCES else self._free(INBOUND_SHEET)
        self._settings |= dict.fromkeys(mappings_of(found, kind), "")
        if name != kind.name:
            self._settings[table_setting(kind, "sheet")] = name
        for sheet in sorted(earlier - {name, *self._renamed}):
            self.notes.append(f"The distances on {sheet} are as they were, but are no longer read.")
            if COSTS not in found.layout.lanes and "distance" not in sheet.casefold():
                self._settings[table_setting(COSTS, "sheet")] = NONE  # or they might be taken for those
        if pages.is_a_list(lanes):
            self._pages.append(pages.list_page(name, lanes))
            return
        times = self._free("Driving times" if kind is DISTANCES else "Inbound times")
        self._pages += [pages.matrix_page(name, lanes), pages.matrix_page(times, lanes, of_times=True)]
        self._settings[table_setting(kind, "rows")] = kind.ends[not pages.origins_run_down(lanes)]
        if kind is DISTANCES:
            self.notes.append(f"A list would be too long for a sheet, so {name} is a matrix, and so is {times}.")

    def _outbound_sheet(self) -> str:
        if self._is_free(DISTANCES.name):
            return DISTANCES.name
        old, layout = self._sheets[key(DISTANCES.name)].name, self._survey.found.layout
        has_other_tables = any(line.grid.sheet == old for table in layout.records.values() for line in table.used)
        has_other_tables |= any(
            e.origins.grid.sheet == old for k in layout.lanes.keys() - {DISTANCES} for e in layout.lanes[k]
        )
        if has_other_tables or not self._can_rename(old):
            return self._free("Road distances")
        self._renamed[old] = next(each for each in numbered("Old distances") if key(each) not in self._sheets)
        self.notes.append(f"The sheet that was called {old} is kept as {self._renamed[old]}, and is no longer read.")
        return DISTANCES.name

    def _free(self, stem: str) -> str:
        return next(filter(self._is_free, numbered(stem)))

    def _is_free(self, name: str) -> bool:
        sheet = self._sheets.get(key(name))
        return sheet is None or (sheet.name == name and is_as_made(sheet) and self._can_replace(name))

    def _edits(self) -> Edits | None:
        rows = [SettingRow(name, value, remark=_WHY, is_override=True) for name, value in self._settings.items()]
        edits = edits_for(self._sources, rows) if rows else None
        if edits and edits.kept:
            remedy = "is a formula, and the road distances need to set it. Clear it, and try again."
            raise InputError(Fault(f"{name} {remedy}", edits.sheet) for name in edits.kept)
        return edits

    def _verify(self, measured: Sequence[Measured]) -> None:
        new = [Source.holding(grid_of(page)) for page in self._pages]
        gone = {*self._renamed, *(page.name for page in self._pages)}
        sources = [*(each for each in self._sources if (each.sheet or each.name) not in gone), *new]
        sources += [
            _called(each, self._renamed[each.name]) for each in self._sheets.values() if each.name in self._renamed
        ]
        settings = {name: value or None for name, value in self._settings.items()}
        try:
            after = base_case(found := recognised(sources, settings, "solve"), settings).network
        except InputError as error:
            raise InputError([_MISREAD, *error.faults]) from error
        if not (
            after is not None
            and _has_the_same_places(after, self._survey.network)
            and (COSTS in found.layout.lanes) == (COSTS in self._survey.found.layout.lanes)
            and (len(measured) == 1 or found.layout.inbound_is_distance)
            and all(_has(after, found, lanes) for lanes in measured)
        ):
            raise InputError([_MISREAD])


def _has_the_same_places(one: Network, other: Network) -> bool:
    figures = ((each.demand, each.sites.fixed_cost, each.sites.capacity) for each in (one, other))
    return (one.customers, one.sources) == (other.customers, other.sources) and all(map(np.array_equal, *figures))


def _has(network: Network, found: Recognised, lanes: Measured) -> bool:
    """A network holds only the costs of inbound lanes, so their distances are read again."""
    distance = np.where(np.isnan(lanes.distance), np.inf, lanes.distance).T
    if lanes.leg.kind is not DISTANCES:
        ends = End("plant", "Plants", Names(network.plants.names)), End("site", "Sites", Names(network.sites.names))
        read = read_lanes(found.parser, found.layout.lanes[INBOUND], INBOUND, *ends, ())
        return np.array_equal(read.values.array()[: len(distance), :, 0], distance)
    position = {name: k for k, name in reversed(list(enumerate(network.sources)))}
    sources, store = np.array([position[name] for name in lanes.leg.origins.names]), network.lanes.distance
    return store is not None and np.array_equal(store.block(slice(None), sources)[:, :, 0], distance)


def _called(sheet: Source, name: str) -> Source:
    return replace(sheet, name=name, load=lambda: replace(sheet.grid, name=name))
