"""Problems that differ from the base case in a few cells, as a row of Scenarios or a step of a sweep does."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from xl_facloc.errors import InputError
from xl_facloc.model import variation
from xl_facloc.model.network import Network
from xl_facloc.model.problem import Extras, Problem, Sweep
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Place
from xl_facloc.sheets.cells.names import Names, did_you_mean, stem
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.read.given_plan import named_sources
from xl_facloc.sheets.read.goals import misfit
from xl_facloc.sheets.read.new_sites import CLOSING
from xl_facloc.sheets.read.parser import IDLE, Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.schema import Field
from xl_facloc.sheets.settings import Entry, Settings, find_setting, is_setting
from xl_facloc.wording import figure

Row = dict[str, Entry]
"""A scenario's cells, by what they vary."""

Reread = Callable[[Mapping[str, object]], Problem]
"""Reads the input again, with these settings."""

_FACTORS = {
    schema.DEMAND_FACTOR: variation.with_demand_times,
    schema.TRANSPORT_FACTOR: variation.with_transport_times,
    schema.FIXED_FACTOR: variation.with_fixed_costs_times,
}
_OF_A_GOAL = "target", "priority", "weight"
_COUNTS = {
    option.NUMBER_OF_SITES: (option.MINIMUM_SITES, option.MAXIMUM_SITES),
    option.MINIMUM_SITES: (option.NUMBER_OF_SITES,),
    option.MAXIMUM_SITES: (option.NUMBER_OF_SITES,),
}
"""A scenario that limits the count in one way lifts the base case's limit of the other kind."""


class Variants:
    def __init__(self, parser: Parser, base: Problem, reread: Reread) -> None:
        self.parser, self._base, self._reread = parser, base, reread
        self._read: dict[object, Problem] = {(): base}
        self._fields = {each.name: each for each in (*_FACTORS, schema.OPEN, schema.CLOSE)}
        self._goals: dict[str, str] = {}
        for name in [goal.name for goal in base.goals]:
            for each in schema.TARGET, schema.PRIORITY, schema.WEIGHT:
                header = f"{name} {each.name.lower()}"
                self._fields[header], self._goals[header] = replace(each, name=header), name

    def _column(self, header: Cell) -> str | None:
        """Our name for what a header varies."""
        text = as_text(header)
        if setting := find_setting(text):
            return setting.name
        return text if is_setting(text) else next((name for name in self._fields if stem(name) == stem(text)), None)

    def _unknown(self, header: Cell, place: Place) -> None:
        hint = did_you_mean(as_text(header), [*self._fields, *(each.name for each in option.ALL)])
        remedy = hint or " Use a setting, a factor, Open, Close, or a goal's name followed by target or priority."
        self.parser.fault(place, f"{shown(header or '')} is not something that can be varied.{remedy}")

    def rows(self, table: Table | None, needed: bool) -> dict[str, Row]:
        if table is None and needed:
            remedy = "Add one headed Scenario, with a column for each thing that varies, such as Demand factor."
            self.parser.fault(Place(), f"There is no Scenarios sheet with rows. {remedy}")
        if table is None:
            return {}
        lines = {each.name: line for each, line in table.lines.items() if each.name in self._fields}
        for line in (each for each in table.records.others if each.cells.count(None) < len(each)):
            name = self._column(line.header)
            if name is None and not self._base.goals and stem(as_text(line.header)).endswith(_OF_A_GOAL):
                self.parser.note(f"The model {self._base.model} has no goals, so {table.name} varies none.")
            elif name is None:
                self._unknown(line.header, line.place())
            elif lines.setdefault(name, line) is not line:
                self.parser.fault(line.place(), f"{name} is already in {lines[name].place().cell}. Delete one.")
        return {
            scenario: {
                name: Entry(line.cells[k], line.place(k), line.grid)
                for name, line in lines.items()
                if line.cells[k] is not None
            }
            for k, scenario in enumerate(table.labels(schema.SCENARIO))
        }

    def sweep(self, settings: Settings, rows: dict[str, Row], needed: bool) -> Sweep | None:
        parser, ends = self.parser, (option.SWEEP_FROM, option.SWEEP_TO)
        if missing := [each.name for each in (option.SWEEP, *ends) if each not in settings.given]:
            if needed:
                example = "For example: Sweep is Demand factor, Sweep from is 0.8, and Sweep to is 1.5."
                parser.fault(Place("Settings"), f"Sensitivity needs the setting {missing[0]}. {example}")
            return None
        word, place, scenario = (
            settings.text(option.SWEEP),
            settings.place(option.SWEEP),
            settings.text(option.SWEEP_SCENARIO),
        )
        name, row = self._column(word), Names(rows).find(scenario)
        field = self._fields.get(name or "") or find_setting(word)
        low, high = sorted(map(settings.number, ends))
        if name is None:
            self._unknown(word, place)
        elif field is None or field.kind not in ("number", "whole"):
            parser.fault(place, f"{name} is not a number, so it cannot be swept. Use scenarios for it.")
        elif scenario and row is None:
            hint = did_you_mean(scenario, rows) or " Correct it, or clear it."
            parser.fault(settings.place(option.SWEEP_SCENARIO), f"{shown(scenario)} is not a row of Scenarios.{hint}")
        elif low == high:
            parser.fault(settings.place(option.SWEEP_TO), "Sweep to is the same as Sweep from. Change one.")
        else:
            start = list(rows.values())[row] if scenario and row is not None else {}
            for end in ends:
                self.problem(name, start | {name: Entry(settings.number(end), settings.place(end))})
            steps = np.linspace(low, high, int(settings.number(option.SWEEP_STEPS)) + 1)
            values = tuple(dict.fromkeys(float(round(v) if field.kind == "whole" else f"{v:.12g}") for v in steps))
            return Sweep(name, values, field.kind == "whole", lambda v: self._sound(name, start | {name: Entry(v)}))
        return None

    def _sound(self, name: str, row: Row) -> Problem:
        problem = self.problem(name, row)
        self.parser.finish()
        self._read = dict([*self._read.items()][:1] + [*self._read.items()][-1:])
        return problem

    def problem(self, scenario: str, row: Row) -> Problem:
        """Faults go to the parser."""
        problem = self._with_settings(scenario, {name: each for name, each in row.items() if name not in self._fields})
        problem = replace(problem, extras=Extras(), given=None, notes=(), assumed=(), settings=())
        forced: set[int] = set()
        for field, entry in ((self._fields[name], entry) for name, entry in row.items() if name in self._fields):
            if (network := problem.network) is None:
                self.parser.fault(entry.place, f"The model dea has no network for {field.name} to change. Clear it.")
            elif field.kind == "text":
                problem = replace(problem, network=self._forced(network, field, entry, forced))
            elif np.isnan(value := self.parser.number(entry.cell, field, entry.place, entry.grid)):
                continue
            elif field in _FACTORS:
                self._question_factor(field, entry, value)
                problem = replace(problem, network=_FACTORS[field](network, value))
            else:
                problem = self._with_goal(problem, field, value, entry.place)
        return problem

    def _question_factor(self, field: Field, entry: Entry, value: float) -> None:
        """A factor multiplies, but a rise is often typed as +20%, which a spreadsheet stores as 0.2."""
        rise = f"For a rise of {figure(100 * value)}%, type {figure(1 + value)}."
        if isinstance(entry.cell, str) and entry.cell.startswith("+") and entry.cell.endswith("%"):
            self.parser.fault(entry.place, f"{field.name} is {shown(entry.cell)}, but it multiplies. {rise}")
        elif entry.grid is not None and 0 < value <= 0.5:
            cut = f"a {field.name} of {figure(value)} is a cut of {figure(100 - 100 * value)}%"
            self.parser.assume(f"{entry.place}: {cut}. {rise}")

    def _with_settings(self, scenario: str, row: Row) -> Problem:
        lifted = {other.name: None for each, others in _COUNTS.items() if each.name in row for other in others}
        identity = tuple((name, entry.cell) for name, entry in row.items())
        if identity not in self._read:
            try:
                self._read[identity] = self._reread(lifted | row)
            except InputError as error:
                for fault in error.faults:
                    place = Place(fault.sheet, fault.cell) if fault.cell else next(iter(row.values())).place
                    self.parser.fault(place, f"In {shown(scenario)}: {fault.message}")
                return self._base
        for note in self._read[identity].notes:
            if note.startswith(IDLE) and note not in self._base.notes:
                self.parser.note(f"In {shown(scenario)}: {note}")
        for text in (each for each in self._read[identity].assumed if each not in self._base.assumed):
            self.parser.assume(f"In {shown(scenario)}: {text}")
        return self._read[identity]

    def _forced(self, network: Network, field: Field, entry: Entry, forced: set[int]) -> Network:
        for source in dict.fromkeys(named_sources(self.parser, Names(network.sources), entry.cell, entry.place)):
            name, opens = network.sources[source], field is schema.OPEN
            if source in forced:
                self.parser.fault(entry.place, f"{name} is under both Open and Close. Take it out of one.")
            elif opens and network.listed <= source < len(network.sites):
                self.parser.fault(entry.place, "Only a listed site can be made to open. Set Minimum sites instead.")
            elif opens and source < len(network.sites) and not variation.can_be_built(network, source):
                self.parser.fault(entry.place, f"No type can be built at {name}, so it cannot open. Add one.")
            elif not opens and network.greenfield is not None and source < network.listed:
                self.parser.assume(f"{entry.place}: {CLOSING}")
            forced.add(source)
            network = variation.with_status(network, source, opens)
        return network

    def _with_goal(self, problem: Problem, field: Field, value: float, place: Place) -> Problem:
        name, part = self._goals[field.name], field.name.rpartition(" ")[2]
        if [goal.name for goal in problem.goals].count(name) > 1:
            self.parser.fault(place, f"There are two goals called {name}, so it is not clear which is meant.")
        elif part == "target" and (complaint := misfit(name, value, problem.units is not None)):
            self.parser.fault(place, complaint)
        change: dict[str, Any] = {part: int(value) if part == "priority" else value}
        return replace(problem, goals=tuple(replace(g, **change) if g.name == name else g for g in problem.goals))
