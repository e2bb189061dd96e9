"""Problems that differ from the base case in a few cells, as a row of Scenarios or a step of a sweep does."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from xl_facloc.errors import InputError
from xl_facloc.model import variation
from xl_facloc.model.network import Network
from xl_facloc.model.problem import Extras, Problem
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Place
from xl_facloc.sheets.cells.names import Names, meant_term, stem
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.read.given_plan import named_sources
from xl_facloc.sheets.read.goals import misfit
from xl_facloc.sheets.read.parser import IDLE, Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.where.new_sites import CLOSING
from xl_facloc.sheets.schema import Field
from xl_facloc.sheets.settings import Entry, find_setting, mapping_name
from xl_facloc.wording import figure

Row = dict[str, Entry]
"""A scenario's cells, by what they vary."""

Reread = Callable[[Mapping[str, object], int], Problem]
"""Reads the input again, with these settings, for the period of this number."""

_FACTORS: dict[Field, Callable[..., Network]] = {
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
_OF_THE_BASE_CASE = option.SCALE_EFFICIENCY.name, option.CROSS_EFFICIENCY.name
"""No scenario has these worked out, so its model need not allow them."""


class Variants:
    def __init__(self, parser: Parser, base: Problem, reread: Reread, by_period: bool = False) -> None:
        """`by_period` says that the tables differ by period, so that the base case stands for none but the first."""
        self.parser, self._base, self._reread, self._by_period = parser, base, reread, by_period
        self._read: dict[object, Problem] = {(0, ()): base}
        self._fields = {each.name: each for each in (*_FACTORS, schema.DEMAND_GROWTH, schema.OPEN, schema.CLOSE)}
        self._goals: dict[str, str] = {}
        for name in [goal.name for goal in base.goals]:
            for each in schema.TARGET, schema.PRIORITY, schema.WEIGHT:
                header = f"{name} {each.name.lower()}"
                self._fields[header], self._goals[header] = replace(each, name=header), name

    def column(self, header: Cell) -> str | None:
        """Our name for what a header varies."""
        text = as_text(header)
        if setting := find_setting(text):
            return setting.name
        return mapping_name(text) or next((name for name in self._fields if stem(name) == stem(text)), None)

    def unknown(self, header: Cell, place: Place, own: Iterable[Field] = ()) -> None:
        meant = meant_term(as_text(header), [*self._fields, *(each.name for each in (*option.ALL, *own))])
        remedy = (
            f' Did you mean "{meant}"?'
            if meant
            else " Use a setting, a factor, Open, Close, or a goal's name followed by target or priority."
        )
        self.parser.fault(place, f"{shown(header or '')} is not something that can be varied.{remedy}")

    def rows(self, table: Table) -> dict[str, Row]:
        lines = {each.name: line for each, line in table.lines.items() if each.name in self._fields}
        for line in (each for each in table.records.others if each.cells.count(None) < len(each)):
            name = self.column(line.header)
            if name is None and not self._base.goals and stem(as_text(line.header)).endswith(_OF_A_GOAL):
                self.parser.note(f"The model {self._base.model} has no goals, so {table.name} varies none.")
            elif name is None:
                self.unknown(line.header, line.place(), table.records.kind.mappable)
            elif lines.setdefault(name, line) is not line:
                self.parser.fault(line.place(), f"{name} is already in {lines[name].place().cell}. Delete one.")
        return {
            scenario: {
                name: Entry(line.cells[k], line.place(k), line.grid)
                for name, line in lines.items()
                if line.cells[k] is not None
            }
            for k, scenario in enumerate(table.labels(table.records.kind.fields[0]))
        }

    def field(self, name: str) -> Field | None:
        """None for a mapping."""
        return self._fields.get(name) or find_setting(name)

    def forget(self) -> None:
        """All readings but the base case's and the last, as a sweep has too many to keep."""
        self._read = dict([*self._read.items()][:1] + [*self._read.items()][-1:])

    def problem(self, scenario: str, row: Row, period: int = 0) -> Problem:
        """Faults go to the parser."""
        settings = {name: each for name, each in row.items() if name not in self._fields}
        problem = self._with_settings(scenario, settings, period if self._by_period else 0)
        problem = replace(problem, extras=Extras(), given=None, notes=(), assumed=(), settings=())
        forced: set[int] = set()
        changes = [(self._fields[name], entry) for name, entry in row.items() if name in self._fields]
        for field, entry in sorted(changes, key=lambda change: change[0] is not schema.DEMAND_GROWTH):
            if (network := problem.network) is None:
                self.parser.fault(entry.place, f"The model dea has no network for {field.name} to change. Clear it.")
            elif field.kind == "text":
                for source in self._forced(network, field, entry, forced):
                    problem = throughout(
                        problem, partial(variation.with_status, source=source, is_open=field is schema.OPEN)
                    )
            elif np.isnan(value := self.parser.number(entry.cell, field, entry.place, entry.grid)):
                continue
            elif field in _FACTORS:
                self._question_factor(field, entry, value)
                problem = throughout(problem, partial(_FACTORS[field], factor=value))
            elif field is schema.DEMAND_GROWTH:
                problem = self._grown(problem, value, entry.place)
            else:
                problem = self._with_goal(problem, field, value, entry.place)
        return problem

    def _grown(self, problem: Problem, rate: float, place: Place) -> Problem:
        """The rate replaces those in Periods. It starts from the demand as read, so it goes before any factor."""
        if not problem.periods:
            unread = [text for text in self._base.notes if 'sheet "periods" was not read' in text.casefold()]
            remedy = unread[0] if unread else "Add one, or use Demand factor."
            self.parser.fault(place, f"Demand growth needs a Periods sheet. {remedy}")
            return problem
        demands = [each.network.demand if each.ungrown is None else each.ungrown for each in problem.periods]
        if not all(np.array_equal(each, demands[0]) for each in demands):
            text = "The periods differ in their demand already, and Demand growth comes on top of that."
            self.parser.assume(f"{text} For it to replace the base case's, give that as a Demand growth in Periods.")
        periods = (
            replace(each, network=replace(each.network, demand=demand * (1 + rate) ** k))
            for k, (each, demand) in enumerate(zip(problem.periods, demands, strict=True))
        )
        return replace(problem, periods=tuple(periods))

    def _question_factor(self, field: Field, entry: Entry, value: float) -> None:
        """A factor multiplies, but a rise is often typed as +20%, which a spreadsheet stores as 0.2."""
        rise = f"For a rise of {figure(100 * value)}%, type {figure(1 + value)}."
        if isinstance(entry.cell, str) and entry.cell.startswith("+") and entry.cell.endswith("%"):
            self.parser.fault(entry.place, f"{field.name} is {shown(entry.cell)}, but it multiplies. {rise}")
        elif entry.grid is not None and 0 < value <= 0.5:
            cut = f"a {field.name} of {figure(value)} is a cut of {figure(100 - 100 * value)}%"
            self.parser.assume(f"{entry.place}: {cut}. {rise}")

    def _with_settings(self, scenario: str, row: Row, period: int) -> Problem:
        lifted = {other.name: None for each, others in _COUNTS.items() if each.name in row for other in others}
        lifted |= dict.fromkeys(_OF_THE_BASE_CASE if self._base.units else ())
        identity = period, tuple((name, entry.cell) for name, entry in row.items())
        if identity not in self._read:
            try:
                self._read[identity] = self._reread(lifted | row, period)
            except InputError as error:
                for fault in error.faults:
                    place = Place(fault.sheet, fault.cell) if fault.cell or not row else next(iter(row.values())).place
                    self.parser.fault(place, f"In {shown(scenario)}: {fault.message}")
                return self._base
        for note in self._read[identity].notes:
            if note.startswith(IDLE) and note not in self._base.notes:
                self.parser.note(f"In {shown(scenario)}: {note}")
        for text in (each for each in self._read[identity].assumed if each not in self._base.assumed):
            self.parser.assume(f"In {shown(scenario)}: {text}")
        return self._read[identity]

    def _forced(self, network: Network, field: Field, entry: Entry, forced: set[int]) -> list[int]:
        sources = list(dict.fromkeys(named_sources(self.parser, Names(network.sources), entry.cell, entry.place)))
        for source in sources:
            name, opens = network.sources[source], field is schema.OPEN
            if source in forced:
                self.parser.fault(entry.place, f"{name} is under both Open and Close. Take it out of one.")
            elif opens and network.listed <= source < len(network.sites):
                self.parser.fault(entry.place, "Only a listed site can be made to open. Set Minimum sites instead.")
            elif opens and source < len(network.sites) and not network.buildable[source]:
                self.parser.fault(entry.place, f"No type can be built at {name}, so it cannot open. Add one.")
            elif not opens and network.greenfield is not None and source < network.listed:
                self.parser.assume(f"{entry.place}: {CLOSING}")
            forced.add(source)
        return sources

    def _with_goal(self, problem: Problem, field: Field, value: float, place: Place) -> Problem:
        name, part = self._goals[field.name], field.name.rpartition(" ")[2]
        if [goal.name for goal in problem.goals].count(name) > 1:
            self.parser.fault(place, f"There are two goals called {name}, so it is not clear which is meant.")
        elif part == "target" and (complaint := misfit(name, value, problem.units)):
            self.parser.fault(place, complaint)
        change: dict[str, Any] = {part: int(value) if part == "priority" else value}
        return replace(problem, goals=tuple(replace(g, **change) if g.name == name else g for g in problem.goals))


def throughout(problem: Problem, change: Callable[[Network], Network]) -> Problem:
    """With the same done to its network and to that of each period."""
    periods = tuple(replace(each, network=change(each.network)) for each in problem.periods)
    return replace(problem, network=problem.network and change(problem.network), periods=periods)
