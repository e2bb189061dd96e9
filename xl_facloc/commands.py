"""What each command does. A function is named after its command, and gives the exit status."""

import json
from argparse import Namespace

from xl_facloc import starters, terminal
from xl_facloc.books import outputs
from xl_facloc.books.inputs import open_input
from xl_facloc.pipeline import run
from xl_facloc.sheets.reader import read_problem
from xl_facloc.solvers.obstacles import obstacles

EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 3, "no-solution": 4}


def new(options: Namespace) -> int:
    path = starters.create(options.template, options.path)
    print(f'Created {path}. Put your own tables in it, then run: xl-facloc solve "{path}"')
    return 0


def check(options: Namespace) -> int:
    problem = read_problem(open_input(options.input).sources, _overrides(options))
    reasons = () if problem.network is None else obstacles(problem.network)
    if options.json:
        problems = [{"message": reason, "sheet": None, "cell": None} for reason in reasons]
        print(json.dumps({"model": problem.model, "problems": problems, "notes": problem.notes}))
    else:
        terminal.show_check(problem, reasons)
    return EXIT_STATUS["infeasible"] if reasons else 0


def solve(options: Namespace) -> int:
    source = open_input(options.input)
    target = outputs.output_path(source, options.output, options.in_place)
    problem = read_problem(source.sources, _overrides(options))
    with terminal.progress() as progress:
        report = run(problem, progress)
    outputs.save(source, report, target)
    if options.json:
        print(json.dumps(report.as_json(), allow_nan=False))
    else:
        terminal.show_report(report)
        print(f"\nSaved {target}")
    return EXIT_STATUS[report.status]


def _overrides(options: Namespace) -> dict[str, object]:
    flags = {name: getattr(options, name, None) for name in ("model", "method", "time_limit", "gap")}
    return dict(options.set) | {name: value for name, value in flags.items() if value is not None}
