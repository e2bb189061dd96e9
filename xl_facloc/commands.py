"""What each command does. A function is named after its command, and gives the exit status."""

import json
import sys
from argparse import Namespace
from functools import partial
from typing import TYPE_CHECKING

from xl_facloc import starters, terminal
from xl_facloc.books import outputs
from xl_facloc.books.inputs import Input, open_input
from xl_facloc.books.placing.kept import freshness
from xl_facloc.checking import obstacles_of
from xl_facloc.cli import BAD_INPUT
from xl_facloc.errors import Fault, InputError
from xl_facloc.model.problem import Problem
from xl_facloc.pipeline import run
from xl_facloc.report.sentences import assumptions, checked
from xl_facloc.report.web.cases import places_of
from xl_facloc.setting_up import set_up
from xl_facloc.sheets.reader import read_problem
from xl_facloc.solvers.export import exported

if TYPE_CHECKING:
    from xl_facloc.mapping import Mapper

EXIT_STATUS = {"optimal": 0, "feasible": 0, "infeasible": 3, "no-solution": 4}


def new(options: Namespace) -> int:
    path = starters.create(options.template, options.path)
    print(f'Created {path}. Put your own tables in it, then run: xl-facloc solve "{path}"')
    return 0


def check(options: Namespace) -> int:
    source = open_input(options.input)
    problem = read_problem(source.sources, _overrides(options), "check")
    reasons = obstacles_of(problem)
    results = freshness(source.results, problem.digests.parts)
    if options.json:
        problems = [Fault(reason).as_json() for reason in reasons]
        found = {"model": problem.model, "problems": problems, "notes": problem.notes}
        states = {"results": next(iter(results.values()), None), "results_by_command": results}
        print(json.dumps(found | states | {"assumed": problem.assumed, "layout": dict(problem.how_read)}))
    else:
        terminal.show_check(checked(problem, reasons, results), problem)
    return EXIT_STATUS["infeasible"] if reasons else 0


def setup(options: Namespace) -> int:
    source = open_input(options.input)
    target = outputs.output_path(source, options.output, options.in_place, "setup")
    _mention(outputs.make_way(source, target, "setup", {}))
    proposal, formulas = set_up(source, _overrides(options), target)
    if options.json:
        settings = {row.name: row.value or None for row in proposal.rows}
        problems = [each.as_json() for each in (*proposal.questions, *proposal.faults)]
        found = {"path": str(target), "settings": settings, "assumed": proposal.assumed}
        print(json.dumps(found | {"notes": proposal.marked, "problems": problems}))
    else:
        terminal.show_setup(proposal)
        print(f"\nSaved {target}. Correct anything on its Settings sheet, and then solve it.")
    for name in formulas:
        print(f"{name} is a formula in Settings, and was left as it is.", file=sys.stderr)
    return 0


def distances(options: Namespace) -> int:
    from xl_facloc.roads.job import fill_file  # no other command has anything to do with the network

    source = open_input(options.input)
    target = outputs.output_path(source, options.output, options.in_place, "distances")
    with terminal.progress("Reading", "Ctrl-C stops; run it again to carry on") as progress:
        job = fill_file(source, _overrides(options), options.osrm, options.radius, target, progress)
    if options.json:
        counts = {"lanes": sum(e.distance.size for e in job.lanes), "no_route": sum(e.unrouted for e in job.lanes)}
        found = {"path": str(target), "sheets": job.sheets, "unit": job.lanes[0].unit}
        print(json.dumps(found | counts | {"assumed": job.assumed, "notes": job.notes, "problems": []}))
    else:
        print(job.sentence, *assumptions(tuple(job.assumed)), *job.notes, sep="\n")
        print(f'\nSaved {target}. To use it, run: xl-facloc solve "{target}"')
    return 0


def solve(options: Namespace) -> int:
    source = open_input(options.input)
    target = outputs.output_path(source, options.output, options.in_place)
    problem = read_problem(source.sources, _overrides(options), options.command)
    mapper = _mapper(options, source, problem) if options.map else None
    _mention(outputs.make_way(source, target, problem.task, dict(problem.settings)))
    with terminal.progress() as progress:
        report = run(problem, progress)
    writers = {target: partial(outputs.save, source, report, target, rescue=True)}
    if mapper:
        writers[options.map] = partial(mapper.save, report, options.map)
    saved: list[str] = []
    notes: list[str] = []
    unsaved: list[Fault] = []
    for path, write in writers.items():
        try:
            notes += write()
            saved.append(f"\nSaved {path}")
        except InputError as error:
            unsaved += error.faults
    if options.json:
        problems = {"problems": [fault.as_json() for fault in unsaved]} if unsaved else {}
        print(json.dumps(report.as_json() | {"notes": [*notes, *report.notes]} | problems, allow_nan=False))
    else:
        terminal.show_report(report)
        print("".join(saved))
    _mention("\n".join([*notes, *map(str, unsaved)]))
    return BAD_INPUT if unsaved else EXIT_STATUS[report.status]


evaluate = scenarios = sensitivity = solve


def export(options: Namespace) -> int:
    problem = read_problem(open_input(options.input).sources, _overrides(options))
    _mention(outputs.save_text(options.path, exported(problem, options.path.suffix)))
    print(json.dumps({"model": problem.model, "path": str(options.path)}) if options.json else f"Saved {options.path}")
    return 0


def _mapper(options: Namespace, source: Input, problem: Problem) -> "Mapper":
    from xl_facloc.mapping import Mapper  # only a map needs the plotting library, the towns and the outlines

    outputs.check_map_path(options.map)
    return Mapper(source, _overrides(options), places_of(problem))


def _mention(notice: str | None) -> None:
    if notice:
        print(notice, file=sys.stderr)


def _overrides(options: Namespace) -> dict[str, object]:
    names = "model", "method", "time_limit", "gap", "sweep", "sweep_from", "sweep_to", "sweep_steps"
    flags = {name: getattr(options, name, None) for name in names}
    # A sweep that is named here is not the workbook's, and so does not start from the workbook's Sweep scenario.
    cleared: dict[str, object] = {"Sweep scenario": None} if flags["sweep"] else {}
    return cleared | dict(options.set) | {name: value for name, value in flags.items() if value is not None}
