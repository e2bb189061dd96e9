"""Reading what one plan for all the scenarios needs: how it is judged, and how likely each is."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import cast

import numpy as np

from xl_facloc.model.problem import OnePlan, Problem
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.values import shown
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.what_if.ties import check_method, check_places, check_shared
from xl_facloc.sheets.read.what_if.variants import Row
from xl_facloc.sheets.settings import Settings
from xl_facloc.wording import figure, listed

_ROUNDING = 0.011
"""Thirds typed as 0.33 add up to this near to 1."""


def with_one_plan(problem: Problem, table: Table, rows: Mapping[str, Row], settings: Settings) -> Problem:
    parser, asker = table.parser, option.ONE_PLAN.name
    if not (aim := settings.text(option.ONE_PLAN)):
        if line := table.lines.get(schema.PROBABILITY):
            remedy = f'To choose one set of sites for them all, set "{asker}".'
            parser.note(f"{line.place()}: each scenario gets its own plan, so {shown(line.header)} is idle. {remedy}")
        return problem
    check_method(parser, problem, settings, asker, settings.place(option.ONE_PLAN))
    check_shared(parser, rows, "scenario with one plan")
    probabilities = _probabilities(table)
    parser.finish()
    for k, (name, each) in enumerate(problem.scenarios):
        check_places(parser, problem, each, name, table.records.names.place(k))
    if all(rows.values()):
        parser.note(
            f"The plan is for the rows of {table.name}. To count the base case, add a row that changes nothing."
        )
    return replace(problem, one_plan=cast(OnePlan, aim), probabilities=probabilities)


def _probabilities(table: Table) -> tuple[float, ...]:
    """Blanks share what is left of 1. Figures with another sum are taken as weights."""
    parser, line = table.parser, table.lines.get(schema.PROBABILITY)
    if line is None or line.cells.count(None) == len(line):
        parser.note(f"{table.name} gives no Probability, so all are equally likely.")
        return (1 / table.size,) * table.size
    shares, blank = parser.numbers(line, schema.PROBABILITY, 0.0), [k for k, e in enumerate(line.cells) if e is None]
    if math.isnan(total := float(shares.sum())):
        return ()
    if blank and total > 1 - _ROUNDING:
        remedy = "Give every row one, or 0 if it only has to be feasible."
        parser.fault(line.place(blank[0]), f"Probability is blank, but the others add up to {figure(total)}. {remedy}")
    elif blank:
        shares[blank] = (1 - total) / len(blank)
        parser.assume(f"{line.place(blank[0])}: a blank Probability is {figure(shares[blank[0]])}, to make up 1.")
    elif total == 0:
        parser.fault(line.place(), "Every Probability is 0. Give at least one row more, or clear the column.")
        return ()
    elif not math.isclose(total, 1):
        tell = parser.note if min(abs(total - 1), abs(total / 100 - 1)) <= _ROUNDING else parser.assume
        tell(f"{line.place()}: the probabilities add up to {figure(total)}, so each is divided by that.")
    if never := [shown(table.records.names.cells[k]) for k in np.flatnonzero(shares == 0)]:
        parser.note(f"The plan must work in {listed(never)} too, though the Probability is 0.")
    return tuple((shares / shares.sum()).tolist())
