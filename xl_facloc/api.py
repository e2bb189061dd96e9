"""The Python API. Heavy modules are imported on first use, so that importing the package is quick."""

import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TypeAlias

from xl_facloc.errors import Fault, InputError

if TYPE_CHECKING:
    import pandas as pd

    from xl_facloc.books.inputs import Input
    from xl_facloc.model.problem import Task
    from xl_facloc.report.content import Report

Data: TypeAlias = "str | PathLike[str] | Mapping[str, pd.DataFrame]"
Settings: TypeAlias = Mapping[str, str | float | bool | None]
Progress: TypeAlias = Callable[[str], None] | None


class Result:
    """What a solve found. The attributes are named as in the JSON result; what does not apply is None."""

    def __init__(self, report: "Report", source: "Input", settings: Settings | None = None) -> None:
        self._report, self._source, self._settings = report, source, dict(settings or {})
        self.model: str = report.model
        self.method: str = report.method
        self.status: Literal["optimal", "feasible", "infeasible", "no-solution"] = report.status
        self.objective: float | None = report.objective
        self.bound: float | None = report.bound
        self.gap: float | None = report.gap
        self.seconds: float = report.seconds
        self.open_sites: list[str] | None = report.open_sites
        self.open_plants: list[str] | None = report.open_plants
        self.decision: str = report.decision
        self.notes: list[str] = list(report.notes)
        self.assumed: list[str] = list(report.assumed)

    def __repr__(self) -> str:
        return f"<Result {self.status}: {self.decision}>"

    @cached_property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """The result's tables by name, such as "Sites" and "Flows"."""
        import pandas as pd

        return {name: pd.DataFrame(each.rows, columns=list(each.columns)) for name, each in self._report.tables.items()}

    def to_dict(self) -> dict[str, object]:
        """The object that `--json` prints."""
        return self._report.as_json()

    def save(self, path: "str | PathLike[str]") -> None:
        """Writes a workbook with the input's sheets and the results. Give the input's own path to add them to it.

        If a file of that name may hold someone's work, a copy of it is kept, with a warning that says where. A warning
        also tells of edits to result sheets that had to make way, and of other results there that are stale.
        """
        from xl_facloc.books import outputs

        source, report, target = self._source, self._report, _target(self._source, Path(path))
        _warn(outputs.make_way(source, target, report.task, dict(report.settings)))
        _warn("\n".join(outputs.save(source, report, target)))

    def save_map(self, path: "str | PathLike[str]") -> None:
        """Writes the interactive map, as one HTML file that needs no network. The customers must have a place.

        If a file of that name may hold someone's work, a copy of it is kept, with a warning that says where.
        """
        from xl_facloc.books.outputs import check_map_path
        from xl_facloc.mapping import Mapper

        check_map_path(Path(path))
        mapper = Mapper(self._source, self._settings, next((case.sketch for case in self._report.cases), None))
        _warn("\n".join(mapper.save(self._report, Path(path))))


def solve(data: Data, settings: Settings | None = None, *, progress: Progress = None) -> Result:
    """Solves a workbook, a folder of CSV files, or DataFrames keyed by sheet name.

    `settings` override the Settings sheet, as in `{"Number of sites": 3}`. `progress` is called with a line of text
    now and then. Bad input raises InputError; an infeasible problem is a Result with that status.
    """
    return _answered("solve", data, settings, progress)


def evaluate(data: Data, settings: Settings | None = None, *, progress: Progress = None) -> Result:
    """Prices the network that is marked Current or given in Assignments. If it breaks a rule, it is infeasible."""
    return _answered("evaluate", data, settings, progress)


def scenarios(
    data: Data, settings: Settings | None = None, *, progress: Progress = None, executor: Executor | None = None
) -> Result:
    """Solves the base case and every row of Scenarios: on a thread for each core, or by the executor."""
    return _answered("scenarios", data, settings, progress, executor)


def sensitivity(
    data: Data, settings: Settings | None = None, *, progress: Progress = None, executor: Executor | None = None
) -> Result:
    """Solves the base case, and the range in the settings Sweep, Sweep from and Sweep to."""
    return _answered("sensitivity", data, settings, progress, executor)


def export(data: Data, path: "str | PathLike[str]", settings: Settings | None = None) -> None:
    """Writes the mixed-integer model to a file whose name ends in .lp or .mps."""
    from xl_facloc.books.outputs import save_text
    from xl_facloc.sheets.reader import read_problem
    from xl_facloc.solvers.export import exported

    _warn(save_text(Path(path), exported(read_problem(_opened(data).sources, settings), Path(path).suffix)))


def distances(
    data: Data,
    osrm: str,
    path: "str | PathLike[str] | None" = None,
    settings: Settings | None = None,
    *,
    radius: float | None = None,
    progress: Progress = None,
) -> "pd.DataFrame":
    """The road distance and the driving time from each site to each customer, by the OSRM server at the URL `osrm`.

    The table can be given to `solve` as Distances. With a `path`, the input is saved there with that sheet, and with
    the roads from its plants. A place may be `radius` metres from a road, by default 2,000. A warning tells of pairs
    with no route, and of anything else that the command would note.
    """
    import pandas as pd

    from xl_facloc.roads.job import Job, fill_file
    from xl_facloc.roads.pages import columns

    source = _opened(data)
    if path is None:
        job = Job(source.sources, settings or {}, osrm, radius)
        job.fetch(progress)
        job.finish()
    else:
        job = fill_file(source, settings or {}, osrm, radius, _target(source, Path(path)), progress)
    _warn("\n".join([*job.assumed, *job.notes]))
    return pd.DataFrame(columns(job.lanes[0]))


def check(data: Data, settings: Settings | None = None) -> list[Fault]:
    """Everything that is wrong with an input, without solving it. An empty list means that it can be solved."""
    from xl_facloc.checking import obstacles_of
    from xl_facloc.sheets.reader import read_problem

    try:
        problem = read_problem(_opened(data).sources, settings, "check")
    except InputError as error:
        return list(error.faults)
    return [Fault(reason) for reason in obstacles_of(problem)]


def _answered(
    task: "Task", data: Data, settings: Settings | None, progress: Progress, executor: Executor | None = None
) -> Result:
    from xl_facloc.pipeline import run
    from xl_facloc.sheets.reader import read_problem

    source = _opened(data)
    return Result(run(read_problem(source.sources, settings, task), progress, executor=executor), source, settings)


def _target(source: "Input", path: Path) -> Path:
    from xl_facloc.books.outputs import output_path

    return output_path(source, path, source.path is not None and path.exists() and path.samefile(source.path))


def _warn(notice: str | None) -> None:
    if notice:
        warnings.warn(notice, stacklevel=3)


def _opened(data: Data) -> "Input":
    from xl_facloc.books.frames import frame_source
    from xl_facloc.books.inputs import Input, open_input

    if isinstance(data, Mapping):
        return Input(None, [frame_source(name, frame.copy()) for name, frame in data.items()])
    return open_input(Path(data))
