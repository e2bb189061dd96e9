"""Reading the Periods sheet: a network for each row, and what its costs count for."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.facilities import Candidates
from xl_facloc.model.problem import Period, Problem
from xl_facloc.model.variation import with_current, with_demand_times
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.what_if.ties import check_method, check_places, check_shared
from xl_facloc.sheets.read.what_if.variants import Row, Variants, throughout
from xl_facloc.sheets.recognise.evidence.headers import headed
from xl_facloc.sheets.recognise.evidence.lines import holds_figures, year_of
from xl_facloc.sheets.settings import Settings
from xl_facloc.wording import figure, listed

_ASKER = "A plan over Periods"
_COMPOUNDED = option.DISCOUNT_RATE.name, schema.PERIOD_GROWTH.name


def with_periods(
    base: Problem, table: Table, settings: Settings, variants: Variants, fixed: Collection[str], has_assignments: bool
) -> Problem:
    """`fixed` are the settings that a scenario gives for every period."""
    parser, line = table.parser, table.records.names
    check_method(parser, base, settings, _ASKER, line.place())
    rows = variants.rows(_without_remarks(table, variants))
    check_shared(parser, rows, "period", of_periods=True)
    if both := [name for name in fixed if any(name in row for row in rows.values())]:
        parser.assume(f"What {table.name} says of {listed(both)} is replaced, in every period.")
    parser.finish()
    weights = _weights(table, settings, list(rows.values()), option.DISCOUNT_RATE.name in fixed)
    periods, growth = [], _growth(table)
    for k, (name, row) in enumerate(rows.items()):
        row = {each: entry for each, entry in row.items() if each not in _COMPOUNDED}
        problem = variants.problem(name, row, k)
        check_places(parser, base, problem, name, line.place(k))
        assert problem.network is not None
        grown = with_demand_times(problem.network, growth[k])
        periods.append(Period(name, float(weights[k]), grown, problem.network.demand * growth[0]))
    parser.finish()
    _doubt_a_last_row(table)
    problem = _from_today(parser, replace(base, periods=tuple(periods)), has_assignments)
    _remark(table, problem.periods)
    return problem


def _from_today(parser: Parser, problem: Problem, has_assignments: bool) -> Problem:
    """Where no site, or no plant, is marked Current, those in Assignments are open before the first period."""
    network, given = problem.network, problem.given
    if network is None or given is None or not has_assignments:
        return problem
    direct = np.isin(len(network.sites) + np.arange(len(network.plants)), given.flows.origin)
    for name, used in ("sites", given.sites), ("plants", direct if given.plants is None else given.plants):
        places: Candidates = getattr(network, name)
        if not (new := listed(places.named(used & ~places.current))):
            continue
        if places.current.any():
            text = f"Assignments has {new}, but only what is marked Current is open before the first period."
        else:
            text = f"No {name} are marked Current, so those in Assignments are open before the first period: {new}."
            problem = throughout(problem, partial(with_current, kind=name, current=used))
        is_charged = places.cost_to_open is not None or places.cost_to_close is not None
        (parser.assume if is_charged else parser.note)(text)
    return problem


def _without_remarks(table: Table, variants: Variants) -> Table:
    """A column of text or dates that varies nothing, such as Start, is the user's own. One of figures is a fault."""
    records = table.records
    own = [line for line in records.others if variants.column(line.header) is None and not holds_figures(line)]
    for line in (e for e in own if any(e.cells) and not headed(records.filter.partition(":")[0], [e])):
        table.parser.assume(f"{line.place()}: {shown(line.header or '')} varies nothing, and is not used.")
    return replace(table, records=replace(records, others=tuple(e for e in records.others if e not in own)))


def _growth(table: Table) -> list[float]:
    line, factors = table.lines.get(schema.PERIOD_GROWTH), table.lines.get(schema.DEMAND_FACTOR)
    if line and factors and any(line.cells) and any(factors.cells):
        text = f"{line.place()}: the growth comes on top of the Demand factor."
        table.parser.assume(f"{text} If the factor is worked out from it, head it Notes.")
    return [float(each) for each in np.cumprod(1 + table.numbers(schema.PERIOD_GROWTH))]


def _weights(table: Table, settings: Settings, rows: list[Row], is_rate_fixed: bool) -> Floats:
    """A period's own Discount rate is that since the period before."""
    parser, field, line = table.parser, option.DISCOUNT_RATE, table.records.names
    weights, rates = table.numbers(schema.PERIOD_WEIGHT), np.full(len(rows), settings.number(field))
    for k, row in enumerate(rows):
        if (entry := row.get(field.name)) and not is_rate_fixed:
            rates[k] = parser.number(entry.cell, field, entry.place, entry.grid)
    rates[0] = 0
    years = [year for cell in line.cells if (year := year_of(cell))]
    steps = {later - earlier for earlier, later in pairwise(years)} if len(years) == table.size else {1}
    if min(steps, default=1) < 0:
        parser.assume(f"{line.place()}: the periods are taken in the order of their rows, which is not that of time.")
    elif rates.any() and steps - {1}:
        text = f"The Discount rate of {figure(100 * rates.max())}% is for each row of {table.name}"
        parser.assume(f"{text}, though the rows are not a year apart. Convert a yearly rate.")
    if rates.any() and len(weights) > 1 and weights[0] <= 1 and (np.diff(weights) < 0).all():
        text = f"{table.lines[schema.PERIOD_WEIGHT].place()}: the Discount rate is applied on top of these weights."
        parser.assume(f"{text} If they are discount factors already, clear one or the other.")
    return np.asarray(weights / np.cumprod(1 + rates))


def _doubt_a_last_row(table: Table) -> None:
    """A line of text under numbered periods would add the cost of a whole period."""
    names, lines = table.records.names, (*table.records.used, *table.records.others)
    *numbered, is_numbered = (any(map(str.isdigit, as_text(cell))) for cell in names.cells)
    is_bare = all(line.cells[-1] is None for line in lines if line is not names)
    if is_bare and numbered and all(numbered) and (not is_numbered or len(as_text(names.cells[-1]).split()) > 2):
        text = f"{shown(names.cells[-1])} is read as one more period. If it is a remark, delete it."
        table.parser.assume(f"{names.place(table.size - 1)}: {text}")


def _remark(table: Table, periods: Sequence[Period]) -> None:
    parser = table.parser
    places = [each for period in periods for each in (period.network.sites, period.network.plants)]
    opening, closing = (any(getattr(e, name) is not None for e in places) for name in ("cost_to_open", "cost_to_close"))
    if not opening and not closing:
        remedy = "To charge for a change, give Sites a Cost to open or a Cost to close."
        parser.note(f"It costs nothing to open or close a site, so each period gets its own best network. {remedy}")
    elif opening and not any(each.current.any() for each in places):
        parser.note("Nothing is marked Current, so whatever is open in the first period pays its Cost to open.")
    for k, weight in enumerate(table.numbers(schema.PERIOD_WEIGHT).tolist()):
        costs = (cost for each in places[2 * k : 2 * k + 2] for cost in (each.cost_to_open, each.cost_to_close))
        if weight != 1 and any(cost is not None and cost.any() for cost in costs):
            text = f"{table.lines[schema.PERIOD_WEIGHT].place(k)}: a Weight multiplies a Cost to open or close too,"
            remedy = "If the row stands for several years, give each year a row."
            parser.assume(f"{text} so a change in {periods[k].name} counts {figure(weight)} times. {remedy}")
            break
