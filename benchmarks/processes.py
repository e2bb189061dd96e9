"""Runs contenders in processes of their own, and kills those that overrun.

The processes are forked, so the parent must never solve anything: solvers start threads, which do not survive a fork.
"""

import multiprocessing
import time
from dataclasses import replace
from multiprocessing.connection import wait

from benchmarks.run import Run
from xl_facloc.sheets.cells.grid import Grid, Source
from xl_facloc.sheets.reader import read_problem

LIMIT = 60


class CrashError(Exception):
    """A contender's process ended with no result. That is no measurement, and not a time limit."""


def timed(contender, sheets, limit=LIMIT, grace=0, prepare=None):
    """`sheets` makes the instance. The clock starts once it is read and `prepare` has been called, and the process is
    killed at the limit, or `grace` seconds later for a contender that stops by itself."""
    return side_by_side([contender], sheets, limit, grace, prepare)[0]


def side_by_side(contenders, sheets, limit, grace=0, prepare=None):
    """As `timed`, for contenders that start together. When one has finished, the others are stopped."""

    def work(contender, pipe):
        import resource  # Windows has none, and the tables are made there too

        sources = {name: Source.holding(Grid.of(name, rows)) for name, rows in sheets().items()}
        problem = read_problem(list(sources.values()), {}, "scenarios" if "Scenarios" in sources else "solve")
        if prepare:
            prepare()
        pipe.send("ready")
        pipe.recv()
        run = contender(problem, limit)
        pipe.send(replace(run, megabytes=resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024))

    context, processes, runs = multiprocessing.get_context("fork"), {}, {}
    try:
        for contender in contenders:
            ours, theirs = context.Pipe()
            processes[ours] = context.Process(target=work, args=(contender, theirs))
            processes[ours].start()
            theirs.close()
        for pipe in processes:
            pipe.recv()
        for pipe in processes:
            pipe.send("go")
        end = time.perf_counter() + limit + grace
        while len(runs) < len(processes) and not any(run.finished for run in runs.values()):
            if not (ready := wait(processes.keys() - runs.keys(), max(0, end - time.perf_counter()))):
                break
            runs |= {pipe: pipe.recv() for pipe in ready}
    except EOFError:
        raise CrashError("its process ended with no result") from None
    finally:
        for process in processes.values():
            process.kill()
            process.join()
    allowed = min((run.seconds for run in runs.values() if run.finished), default=limit)
    return [runs.get(pipe, Run(allowed, False)) for pipe in processes]
