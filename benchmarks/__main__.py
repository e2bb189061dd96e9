"""Runs the benchmarks, and rewrites the tables in docs/benchmarks.md: `python -m benchmarks DATA [NAME ...]`.

It takes over an hour, nearly all of it the peers'. Each run is kept in build/benchmarks.json, so that a second command
goes on where the first was stopped.
"""

import argparse
import json
from dataclasses import asdict
from functools import partial
from pathlib import Path

import Pyfrontier.frontier_model  # noqa: F401  (imports are not timed, the product's or the peers')
import spopt.locate  # noqa: F401

from benchmarks import commands, files, measure, page, planwar_tables, suite
from benchmarks.peers import Run
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast import compiler

KEPT = Path(__file__).parents[1] / "build" / "benchmarks.json"


def jobs(races):
    """What makes each run, by its benchmark, its case and its contender."""
    for name, race in races.items():
        for case in race.cases:
            yield (name, case.name, "best"), partial(measure.timed, measure.product, case.sheets, grace=20)
            if race.peer:
                yield (name, case.name, "peer"), partial(race.peer, case.sheets)
    for number, (_, *row, _) in enumerate(planwar_tables.ROWS):
        for contender, job in planwar_tables.jobs(*row).items():
            yield ("tables", str(number), contender), job
    yield from commands.jobs()
    yield from files.jobs()


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public instances")
    parser.add_argument("names", nargs="*", help="only these benchmarks, such as pmed, tables or commands")
    parser.add_argument("--again", action="store_true", help="measure afresh what has been kept")
    parser.add_argument("--no-peers", action="store_true", help="for tuning: the product alone, and nothing is kept")
    options = parser.parse_args()
    compiler.load(Clock.start(600, print))
    races = suite.races(options.data)
    runs = {tuple(key): Run(**run) for key, run in json.loads(KEPT.read_text())} if KEPT.exists() else {}
    KEPT.parent.mkdir(exist_ok=True)
    for key, job in jobs(races):
        if options.names and key[0] not in options.names:
            continue
        if options.no_peers:
            if key[2] != "peer":
                print(*key, job(), flush=True)
        elif options.again or key not in runs:
            runs[key] = job()
            print(*key, runs[key], flush=True)
            KEPT.write_text(json.dumps([[key, asdict(run)] for key, run in runs.items()]))
    if not options.no_peers and all(key in runs for key, _ in jobs(races)):
        page.rewrite(races, runs)


if __name__ == "__main__":
    main()
