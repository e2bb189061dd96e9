"""Reading the Scenarios sheet and the sweep."""

from dataclasses import replace

from xl_facloc.model.problem import Problem, Task
from xl_facloc.sheets import options as option
from xl_facloc.sheets.cells.grid import Place
from xl_facloc.sheets.cells.values import shown
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.what_if.one_plan import with_one_plan
from xl_facloc.sheets.read.what_if.sweep import read_sweep
from xl_facloc.sheets.read.what_if.variants import Reread, Variants
from xl_facloc.sheets.settings import Settings
from xl_facloc.wording import counted


def wants_scenarios(settings: Settings, task: Task) -> bool:
    return task in ("scenarios", "check") or (task == "sensitivity" and option.SWEEP_SCENARIO in settings.given)


def with_variants(
    parser: Parser, base: Problem, table: Table | None, settings: Settings, task: Task, reread: Reread
) -> Problem:
    variants = Variants(parser, base, reread)
    if table is None and task == "scenarios":
        remedy = "Add one headed Scenario, with a column for each thing that varies, such as Demand factor."
        parser.fault(Place(), f"There is no Scenarios sheet with rows. {remedy}")
    rows = variants.rows(table) if table else {}
    for entry in (row[option.ONE_PLAN.name] for row in rows.values() if option.ONE_PLAN.name in row):
        parser.fault(entry.place, f"{option.ONE_PLAN.name} is about all the scenarios. Move it to Settings.")
    if task == "sensitivity":
        problem = replace(base, sweep=read_sweep(variants, settings, rows, needed=True))
    else:
        problem = replace(base, scenarios=tuple((name, variants.problem(name, row)) for name, row in rows.items()))
    if table and problem.scenarios:
        _check_periods(problem, table)
        problem = with_one_plan(problem, table, rows, settings)
    parser.finish()
    if task == "check":  # the templates come with a sweep, which many will outgrow and never use
        read_sweep(Variants(trial := Parser(parser.mark), base, reread), settings, rows, needed=False)
        for fault in trial.faults[:1]:
            parser.note(f"Sensitivity would not run. {fault}")
    return problem


def _check_periods(problem: Problem, table: Table) -> None:
    for k, (name, each) in enumerate(problem.scenarios):
        if len(each.periods) != len(problem.periods):
            theirs, ours = (counted(len(one.periods), "period") for one in (each, problem))
            text = f"{shown(name)} has {theirs}, but the base case has {ours}. Give each the same."
            table.parser.fault(table.records.names.place(k), text)
