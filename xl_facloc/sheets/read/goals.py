"""Reading the goals."""

from dataclasses import replace
from typing import cast

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.dea.units import Units
from xl_facloc.model.facilities import Candidates
from xl_facloc.model.goals import (
    BUILT_IN,
    DEMAND_COVERED,
    EFFICIENCY,
    EMISSIONS,
    GREATEST_DISTANCE,
    NUMBER_OF_SITES,
    Direction,
    Goal,
)
from xl_facloc.model.network import Network
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Place
from xl_facloc.sheets.cells.names import Names, did_you_mean, stem
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.where.places import site_column
from xl_facloc.wording import figure, listed

_BUILT_IN = {stem(name): name for name in BUILT_IN} | {"covereddemand": DEMAND_COVERED}


def read_goals(
    table: Table, sites: Table | None, network: Network | None, units: Units | None, scored: bool
) -> tuple[Goal, ...]:
    """`scored` says that DEA will give the sites' efficiencies, though a fault may have left no `units`."""
    parser, labels = table.parser, table.labels(schema.GOAL, unique=False)
    directions, targets = table.choices(schema.DIRECTION), table.numbers(schema.TARGET)
    weights = table.numbers(schema.WEIGHT)
    priorities = parser.numbers(line, schema.PRIORITY, None) if (line := table.lines.get(schema.PRIORITY)) else None
    if priorities is None:
        priorities = np.arange(1.0, table.size + 1)
        parser.note(f"{table.name} has no Priority column, so the goals rank in the order of their rows.")

    goals = []
    for k, label in enumerate(labels):
        name, place = _BUILT_IN.get(stem(label), label), table.lines[schema.GOAL].place(k)
        per_site: Floats | None = np.ones(len(network.sites) if network else 0) if name == NUMBER_OF_SITES else None
        if label and (name not in BUILT_IN or (name == EFFICIENCY and not scored)):
            if sites is not None and (column := site_column(sites, name)):
                per_site = parser.numbers(column, replace(schema.TARGET, name=name), None)
            elif stem(name) == stem(EMISSIONS):
                name = EMISSIONS
                if network is not None and not network.has_emissions:
                    remedy = "Add a Tariffs sheet with Emissions per unit, or an Emissions column to Sites."
                    parser.fault(place, f"Emissions needs figures. {remedy}")
            elif name == EFFICIENCY:
                parser.fault(place, "Efficiency needs scores. Add a DEA sheet, or an Efficiency column to Sites.")
            else:
                columns = [] if sites is None else [as_text(each.header) for each in sites.records.others]
                known = dict.fromkeys([*BUILT_IN, EMISSIONS])
                remedy = f"{did_you_mean(label, [*known, *columns])} Use {listed(known)}, or a column of Sites."
                parser.fault(place, f"{shown(label)} is not a goal.{remedy}")
        if complaint := misfit(name, targets[k], units):
            parser.fault(table.lines[schema.TARGET].place(k), complaint)
        elif name == EFFICIENCY and units and not units.more_is_better and directions[k] == "at most":
            text = "the goal counts the best score as 1 and others as less, so at most favours inefficient sites."
            parser.assume(f"{table.lines[schema.DIRECTION].place(k)}: {text}{_turned_round(units, targets[k])}")
        if name == GREATEST_DISTANCE and directions[k] not in (None, "at most"):
            parser.fault(table.lines[schema.DIRECTION].place(k), f'{name} can only be "at most". Correct it.')
        direction = cast(Direction, directions[k] or "exactly")
        goals.append(Goal(name, direction, targets[k], int(np.nan_to_num(priorities[k])), weights[k], per_site))
    return tuple(goals)


def misfit(goal: str, target: float, units: Units | None) -> str | None:
    """What is wrong with a target, if anything."""
    if goal != EFFICIENCY or units is None or not target > 1:
        return None
    said = f"The target for Efficiency is {figure(target)}, but it is an average of scores of at most 1."
    return said + (_turned_round(units, target) or " Divide it by the number of sites.")


def _turned_round(units: Units, score: float) -> str:
    """What to type for a target that was meant on the score's own scale, where less is better."""
    if units.more_is_better or not score >= units.best or (merit := units.merit(np.array([score]))[0]) <= 0:
        return ""
    return f" For scores of about {figure(score)} or better, ask for at least {figure(merit)}."


def matched(parser: Parser, units: Units, sites: Candidates, sheet: str) -> Units:
    """The units, spelt as the sites are. Every site that may open needs one; further units are only rivals."""
    known, spelt = Names(units.names[row] for row in units.cohorts[-1]), {}
    when = f" for {units.periods[-1]}" if units.periods else ""
    for site, closed in zip(sites.names, sites.forced_closed, strict=True):
        if (unit := known.find(site)) is not None:
            spelt[known.names[unit]] = site
        elif not closed:
            hint = did_you_mean(site, set(known.names) - set(sites.names)).replace("Did you mean", "Is it")
            text = f"The site {shown(site)} has no row{when}, and so no score.{hint} Add a row for it."
            parser.fault(Place(sheet), text)
    if units.output_oriented:
        parser.note("Output-oriented scores are 1 or more, so the Efficiency goal uses 1 divided by the score.")
    if units.kind == "directional":
        scale = f"{units.merit(np.array([0.25]))[0]:.2g}"
        text = "A directional score is 0 at best, so the Efficiency goal turns it round"
        parser.note(f"{text}: a score of 0 counts as 1, and one of 0.25 as {scale}. Give its target on that scale.")
    if units.periods:
        remedy = 'For another period, clear Malmquist and set "DEA filter".'
        parser.assume(f"The Efficiency goal uses the scores of the last period, {units.periods[-1]}. {remedy}")
    return replace(units, names=tuple(spelt.get(name, name) for name in units.names))
