"""Reading the Scenarios sheet and the sweep."""

from dataclasses import replace

from xl_facloc.model.problem import Problem, Task
from xl_facloc.sheets import options as option
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.variants import Reread, Variants
from xl_facloc.sheets.settings import Settings


def wants_scenarios(settings: Settings, task: Task) -> bool:
    return task in ("scenarios", "check") or (task == "sensitivity" and option.SWEEP_SCENARIO in settings.given)


def with_variants(
    parser: Parser, base: Problem, table: Table | None, settings: Settings, task: Task, reread: Reread
) -> Problem:
    variants = Variants(parser, base, reread)
    rows = variants.rows(table, needed=task == "scenarios")
    if task == "sensitivity":
        problem = replace(base, sweep=variants.sweep(settings, rows, needed=True))
    else:
        problem = replace(base, scenarios=tuple((name, variants.problem(name, row)) for name, row in rows.items()))
    parser.finish()
    if task == "check":  # the templates come with a sweep, which many will outgrow and never use
        Variants(trial := Parser(parser.mark), base, reread).sweep(settings, rows, needed=False)
        for fault in trial.faults[:1]:
            parser.note(f"Sensitivity would not run. {fault}")
    return problem
