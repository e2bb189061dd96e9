"""From the sheets of an input to a problem: first its settings, then its layout, and then its values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import cast

from xl_facloc.model.dea.units import Units
from xl_facloc.model.goals import Goal
from xl_facloc.model.network import Network
from xl_facloc.model.problem import Method, Problem, Task
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Source
from xl_facloc.sheets.cells.values import shown
from xl_facloc.sheets.describe import how_read
from xl_facloc.sheets.fingerprint import digests
from xl_facloc.sheets.layout import Layout
from xl_facloc.sheets.read.dea.units import read_units, settings_used
from xl_facloc.sheets.read.extras import read_extras, read_solver
from xl_facloc.sheets.read.given_plan import read_given_plan
from xl_facloc.sheets.read.goals import matched, read_goals
from xl_facloc.sheets.read.network import NetworkReader
from xl_facloc.sheets.read.parser import IDLE, Parser
from xl_facloc.sheets.read.settings import read_settings, read_waiting
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.what_if.periods import with_periods
from xl_facloc.sheets.read.what_if.scenarios import wants_scenarios, with_variants
from xl_facloc.sheets.read.what_if.variants import Variants
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.first_period import of_the_first_period
from xl_facloc.sheets.recognise.memory import Memory
from xl_facloc.sheets.settings import WHERE_IS, Settings, find_setting, is_none
from xl_facloc.version import FINGERPRINT


@dataclass(frozen=True, eq=False)
class Recognised:
    """An input as far as its layout. The parser has the faults and the questions so far."""

    parser: Parser
    settings: Settings
    layout: Layout

    def table(self, kind: schema.TableKind) -> Table | None:
        return Table(self.parser, self.layout.records[kind]) if kind in self.layout.records else None


def opened(sources: Sequence[Source], overrides: Mapping[str, object]) -> tuple[Parser, Book]:
    """An input under its settings."""
    parser = Parser()
    form = Book(sources, Settings(), parser).region(schema.SETTINGS)
    settings = read_settings(parser, form.grid if form else None, overrides)
    book = Book(sources, settings, parser)
    settings.gazetteer = book.gazetteer()
    settings.folder = next((each.folder for each in sources if each.folder), None)
    return parser, book


def recognised(
    sources: Sequence[Source],
    overrides: Mapping[str, object],
    task: Task,
    located: bool = False,
    period: int = 0,
    memory: Memory | None = None,
) -> Recognised:
    parser, book = opened(sources, overrides)
    if borrowed := {} if period else of_the_first_period(book):
        parser, book = opened(sources, {**overrides, **borrowed})
    book.settings.located, book.settings.period, book.settings.borrowed = located, period, set(borrowed)
    layout = (memory or Memory()).recognise(book, wants_scenarios(book.settings, task))
    read_waiting(parser, book.settings, layout.records.keys() | layout.unreadable)
    return Recognised(parser, book.settings, layout)


def read_problem(
    sources: Sequence[Source],
    overrides: Mapping[str, object] | None = None,
    task: Task = "solve",
    *,
    located: bool = False,
) -> Problem:
    """Raises InputError with every question and fault found. `overrides` are settings by name.

    With `located`, every place must have coordinates, even where the sheets give the costs or the distances.
    """
    given = dict(overrides or {})
    return problem_of(recognised(sources, given, task, located), sources, given, task)


def problem_of(found: Recognised, sources: Sequence[Source], given: Mapping[str, object], task: Task) -> Problem:
    """From what was recognised in these sources, under these overrides."""
    reading = _Reading(sources, given, found.settings.located)
    parser, problem = found.parser, reading.whole(found, {}, task)
    if task in ("scenarios", "sensitivity", "check"):
        problem = with_variants(parser, problem, found.table(schema.SCENARIOS), found.settings, task, reading.again)
    if option.ONE_PLAN in found.settings.given and problem.one_plan is None:
        remedy = "For one plan, run scenarios, with a Scenarios sheet."
        parser.note(f"{option.ONE_PLAN.name} is not used here, so a plan is for one future alone. {remedy}")
    problem = replace(problem, notes=tuple(parser.notes), assumed=tuple(parser.assumed), task=task)
    taken = digests(found.layout, parser.mark, task, wants_scenarios(found.settings, task))
    described = how_read(found.layout, with_scenarios=problem.one_plan is not None)
    return replace(problem, how_read=described, fingerprint=taken.parts[FINGERPRINT], digests=taken)


@dataclass(frozen=True, eq=False)
class _Reading:
    """A period's settings go before the input's own, and a scenario's before a period's."""

    sources: Sequence[Source]
    given: Mapping[str, object]
    located: bool
    memory: Memory = field(default_factory=Memory)

    def whole(self, found: Recognised, scenario: Mapping[str, object], task: Task = "solve") -> Problem:
        """The problem with its periods."""
        parser, problem = found.parser, base_case(found, {**self.given, **scenario}, task)
        if (table := found.table(schema.PERIODS)) is None:
            return problem

        def one(row: Mapping[str, object], period: int) -> Problem:
            overrides = {**self.given, **row, **scenario}
            return base_case(self._recognised(overrides, period), overrides)

        variants = Variants(parser, problem, one, by_period=bool(found.layout.by_period or found.settings.borrowed))
        plan = found.layout.records.get(schema.ASSIGNMENTS)
        is_todays = plan is not None and plan.names.grid.addressed  # a formula's plan argument is only a proposal
        problem = with_periods(problem, table, found.settings, variants, scenario.keys(), is_todays)
        return replace(problem, notes=tuple(parser.notes), assumed=tuple(parser.assumed))

    def again(self, scenario: Mapping[str, object], period: int) -> Problem:
        return self.whole(self._recognised({**self.given, **scenario}, period), scenario)

    def _recognised(self, overrides: Mapping[str, object], period: int) -> Recognised:
        return recognised(self.sources, overrides, "solve", self.located, period, self.memory)


def base_case(found: Recognised, overrides: Mapping[str, object], task: Task = "solve") -> Problem:
    parser, settings, layout = found.parser, found.settings, found.layout
    is_counted = any(each in settings.places for each in option.COUNTS)
    for setting, value in layout.implied.items():
        if setting not in settings.places and not (is_counted and setting in option.COUNTS):
            settings.given[setting] = value

    settings.used |= {option.DISCOUNT_RATE} if schema.PERIODS in layout.records else set()
    goals: tuple[Goal, ...] = ()
    network, solver, scored = None, "", found.table(schema.DEA)
    units = read_units(scored, found.table(schema.WEIGHT_LIMITS), settings) if scored else None
    if layout.model != "dea":
        network, units, goals = _location(found, units, task)
        overridden, method = set(map(find_setting, overrides)), settings.text(option.METHOD)
        declined = method == "best" and option.METHOD in overridden and option.SOLVER not in overridden
        solver = "" if method == "paper" or declined else read_solver(parser, settings)
    if solver:
        settings.given |= {option.METHOD: "mip", option.SOLVER: solver}
    plan = found.table(schema.ASSIGNMENTS)
    given = read_given_plan(parser, plan, network, needed=task == "evaluate") if network else None
    if task == "evaluate" and layout.model == "dea":
        parser.fault(settings.place(option.MODEL), "The model dea has no network to evaluate. Use solve.")
    extras = read_extras(parser, settings, network, goals)
    if not layout.unreadable:
        _check_mappings(parser, settings)
    parser.finish()
    assert network is not None or units is not None
    problem = Problem(
        model=layout.model,
        method=cast(Method, settings.text(option.METHOD)),
        time_limit=settings.number(option.TIME_LIMIT),
        gap=settings.number(option.GAP),
        network=network,
        units=units,
        goals=goals,
        given=given,
        only_evaluate=task == "evaluate",
        solver=solver,
        extras=extras,
        locations=tuple(each.location for each in parser.look_ups),
        saved=layout.saved,
    )
    in_force = _in_force(parser, settings, problem, task)
    return replace(problem, settings=in_force, notes=tuple(parser.notes), assumed=tuple(parser.assumed))


def _location(
    found: Recognised, units: Units | None, task: Task
) -> tuple[Network | None, Units | None, tuple[Goal, ...]]:
    parser, layout, model = found.parser, found.layout, found.layout.model
    goals: tuple[Goal, ...] = ()
    network, scored = NetworkReader(parser, layout, found.settings).read(task), found.table(schema.DEA)
    if table := found.table(schema.GOALS):
        has_scores = schema.DEA in (*layout.records, *layout.unreadable)
        goals = read_goals(table, found.table(schema.SITES), network, units, has_scores)
    elif model == "goals" and schema.GOALS not in layout.unreadable:
        remedy = "Add one headed Goal, Direction, Target and Priority, or choose another Model."
        parser.fault(found.settings.place(option.MODEL), f"The model goals needs a Goals sheet. {remedy}")
    if network is not None and units is not None and scored is not None:
        units = matched(parser, units, network.sites, scored.name)
    if network is not None and model == "network" and not network.plants:
        parser.note("There are no plants, so the sites need no supply.")
    if network is not None and model == "cost-curve" and network.storage is None:
        parser.note("There is no Storage sheet, so the only storage costs are the sites' own.")
    return network, units, goals


def _check_mappings(parser: Parser, settings: Settings) -> None:
    """A column that the user named and that is nowhere must not be passed over."""
    found = {settings.mappings[name] for name in settings.mappings if name in settings.used}
    for setting, word in settings.mappings.items():
        if setting.endswith(("column", "filter")) and word not in found and not is_none(word):
            header = word.partition(":")[0] if setting.endswith("filter") else word
            what = f"as many rows as {word} has cells" if "!" in word else f"a column headed {shown(header)}"
            parser.fault(
                settings.places[setting], f"No table that was read has {what}. Correct the setting, or delete it."
            )


def _in_force(parser: Parser, settings: Settings, problem: Problem, task: Task) -> tuple[tuple[str, str | float], ...]:
    """The settings that bear on the problem. Those that ask for extras are listed only where they are used."""
    network, changed = problem.network, [each for each, value in settings.given.items() if value != each.default]
    fields: list[schema.Field | str] = [
        *option.GENERAL[1:],
        *option.READING,
        *(settings_used(problem.units, settings) if problem.units else ()),
    ]
    asked = [option.SOLVER] if problem.solver else []
    if network is not None:
        fields += [*option.LOCATION, option.COST_BASIS, *settings.used]
        fields += option.NEW_SITES if option.CANDIDATES in settings.given else ()
        fields += [] if network.lanes.distance is None else [option.DISTANCE_UNIT, option.MAXIMUM_DISTANCE]
        asked += option.DECIDING
    fields += [each for each in asked if each in changed]
    fields += [option.ONE_PLAN] if task == "scenarios" else ()
    fields += option.SWEEPING if task == "sensitivity" else ()
    answers = [each for each in changed if each.name.startswith(WHERE_IS)]
    quiet = option.MODEL, option.GAP, option.FIND_PLACES, option.ONE_PLAN, *option.SWEEPING, *answers
    if idle := [each.name for each in changed if each not in (*fields, *quiet)]:
        parser.note(f"{IDLE}: {', '.join(idle)}.")
    values = [*((each.name, settings.value(each)) for each in option.ALL if each in fields)]
    values = [each for each in (*values, *settings.mappings.items()) if each[0] not in settings.borrowed]
    values += [(each.name, settings.value(each)) for each in answers if parser.look_ups]
    return (("Model", problem.model), *((name, value) for name, value in values if value is not None))
