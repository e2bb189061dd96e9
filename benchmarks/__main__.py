"""Runs the benchmarks, and rewrites each table of docs/benchmarks.md as soon as its runs are made.

Each run is kept in build/benchmarks.json, so that a second command goes on where the first was stopped.
"""

import argparse
import sys
from functools import partial
from pathlib import Path

from benchmarks import commands, dea, files, measure, new_sites, page, planwar_tables, suite, targets, tied
from benchmarks.processes import CrashError
from benchmarks.run import NotMeasuredError, Runs

KEPT = Path(__file__).parents[1] / "build" / "benchmarks.json"


def jobs(data, runs, all_seeds):
    """What makes each run, by its benchmark, its case and its contender."""
    yield from targets.jobs(data, runs, all_seeds)
    for name, race in suite.races(data).items():
        for case in race.cases:
            yield (name, case.name, "best"), partial(measure.product, case.sheets)
            if race.peer:
                yield (name, case.name, "peer"), partial(race.peer, case.sheets)
    for number, (_, *row, _) in enumerate(planwar_tables.ROWS):
        for contender, job in planwar_tables.jobs(*row).items():
            yield ("tables", str(number), contender), job
    yield from dea.jobs()
    yield from tied.jobs()
    yield from new_sites.jobs(data)
    yield from commands.jobs()
    yield from files.jobs()


def arguments():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public instances")
    parser.add_argument("names", nargs="*", help="only these benchmarks, such as rules, pmed or commands")
    parser.add_argument("--case", default="", help="only the cases with this in their name, such as 'seed 1'")
    parser.add_argument("--again", action="store_true", help="forget the chosen runs, and measure them afresh")
    parser.add_argument("--no-peers", action="store_true", help="the product alone")
    parser.add_argument("--all-seeds", action="store_true", help="race the peers on every seed of the rules")
    return parser, parser.parse_args()


def main():
    (parser, options), runs = arguments(), Runs.load(KEPT)
    keys = [key for key, _ in jobs(options.data, runs, options.all_seeds)]
    names = dict.fromkeys(name for name, _, _ in keys)
    if unknown := set(options.names) - names.keys():
        parser.error(f"there is no benchmark {', '.join(sorted(unknown))}; choose from {', '.join(names)}")
    chosen = {
        (name, case, contender)
        for name, case, contender in keys
        if name in (options.names or names) and options.case in case and not (options.no_peers and contender == "peer")
    }
    if options.again:
        for key in chosen:
            runs.pop(key, None)
    failed = []
    for key, job in jobs(options.data, runs, options.all_seeds):
        if key in chosen and key not in runs:
            try:
                runs[key] = job()
            except (CrashError, NotMeasuredError):
                failed.append(" / ".join(key))
                continue
            print(*key, runs[key], flush=True)
            runs.save(KEPT)
            publish(options.data, runs)
    publish(options.data, runs)
    if failed:
        sys.exit("These runs crashed, or need one that did, and were not kept:\n" + "\n".join(failed))


def publish(data, runs):
    page.PAGE.write_text(page.rewritten(page.PAGE.read_text(encoding="utf-8"), data, runs), encoding="utf-8")


if __name__ == "__main__":
    main()
