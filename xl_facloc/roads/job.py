"""The one way from an input to its road distances, which every door takes."""

import io
import math
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from xl_facloc.books import outputs
from xl_facloc.books.additions import Addition
from xl_facloc.books.inputs import Input, workbook_input
from xl_facloc.books.ooxml import additions
from xl_facloc.errors import Fault, InputError
from xl_facloc.roads.legs import surveyed
from xl_facloc.roads.measuring import Measured, measured
from xl_facloc.roads.osrm import Server, ServerError
from xl_facloc.roads.placing import Placing
from xl_facloc.roads.router import Router
from xl_facloc.sheets import options as option
from xl_facloc.sheets.cells.grid import Source
from xl_facloc.sheets.schema import COSTS, DISTANCES
from xl_facloc.wording import counted

RADIUS = 2_000
"""Metres. A place that is further from any road is off the map."""


class Job:
    """Call `fetch`, write its `addition`, and then call `finish`."""

    def __init__(
        self,
        sources: Sequence[Source],
        overrides: Mapping[str, object],
        url: str,
        radius: float | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        self._radius = RADIUS if radius is None else radius
        if not 1 <= self._radius < math.inf:
            raise InputError("The radius must be a number of metres, at least 1.")
        self.server, self._overrides = Server(url, stop), overrides
        self._sources, self._survey = sources, surveyed(sources, overrides)
        self.assumed = list(self._survey.problem.assumed)
        self.notes = list(self._survey.notes)
        self.lanes: list[Measured] = []
        self.sheets: list[str] = []

    def fetch(self, tell: Callable[[str], None] | None) -> None:
        tell = tell or (lambda message: None)
        self._router = Router(self.server, self._radius, tell)
        try:
            self.lanes, notes = measured(self._survey, self._router)
        except ServerError as error:
            kept = [Fault("The routes so far are kept: try again to carry on.")] if self._router.has_begun else []
            raise InputError([*error.faults, *kept]) from error
        tell("Writing the distances")
        self.notes += notes
        found = self._survey.found
        if COSTS in found.layout.lanes:
            self.notes.append("Costs still gives the cost of each lane. The distances serve its limits and reports.")
        elif found.settings.number(option.ROAD_FACTOR) != 1 and DISTANCES not in found.layout.lanes:
            self.notes.append("The Road factor does not apply to road distances.")

    def moves_to(self, sources: Sequence[Source]) -> bool:
        """Takes up the input as it is after a wait, in which it may have been edited. False if its places differ."""
        survey = surveyed(sources, self._overrides)
        if not survey.asks_as(self._survey):
            return False
        self._sources, self._survey = sources, survey
        return True

    def addition(
        self,
        can_rename: Callable[[str], bool] = lambda name: True,
        can_replace: Callable[[str], bool] = lambda name: True,
    ) -> Addition:
        placing = Placing(self._sources, self._survey, can_rename, can_replace)
        addition = placing.addition(self.lanes, self._overrides)
        self.notes += placing.notes
        self.sheets = [page.name for page in addition.pages]
        return addition

    def finish(self) -> None:
        self._router.finish()

    @property
    def sentence(self) -> str:
        lanes = counted(sum(each.distance.size - each.unrouted for each in self.lanes), "lane")
        return f"Measured {lanes} by road, in {self.lanes[0].unit} and minutes, with {self.server.name}."


def fill_file(
    source: Input,
    overrides: Mapping[str, object],
    url: str,
    radius: float | None,
    target: Path,
    tell: Callable[[str], None] | None,
) -> Job:
    """Saves the input, with its road distances, as the target."""
    mark = next((value for name, value in overrides.items() if name.casefold().startswith("decimal")), None)
    graft, sources = outputs.editable(source, {"Decimal mark": mark}), source.sources
    if source.original is None:
        surveyed(sources, overrides)  # so that a fault names the user's own file
        graft.package.save(buffer := io.BytesIO())
        sources = workbook_input(target, buffer.getvalue()).sources
    job = Job(sources, overrides, url, radius)
    job.fetch(tell)
    tests = additions.can_be_renamed, additions.can_be_replaced
    additions.add(graft, job.addition(*(partial(test, graft.package) for test in tests)))
    if notice := outputs.make_way(source, target, "distances", {}):
        job.notes.append(notice)
    outputs.save_graft(source, graft, target)
    job.finish()
    return job
