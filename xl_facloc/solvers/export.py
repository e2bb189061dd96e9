"""The mixed-integer model as an LP or MPS file, in the input's own names and units."""

import os
import re
import sys
import tempfile
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from xl_facloc.errors import InputError
from xl_facloc.model.network import Network
from xl_facloc.model.problem import Problem
from xl_facloc.solvers import dispatch
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.goals.by_mip import GoalProgramme
from xl_facloc.solvers.mip.matrix import Matrix
from xl_facloc.solvers.mip.session import holding
from xl_facloc.solvers.mip.solver import Mip
from xl_facloc.solvers.tied import planner
from xl_facloc.solvers.tied.bundle import is_tied

_LAST_LINES = {".lp": b"end", ".mps": b"ENDATA"}


def exported(problem: Problem, suffix: str) -> bytes:
    """Goals are solved first, and each priority is written as a limit at what it reached."""
    if suffix.lower() not in _LAST_LINES:
        raise InputError("The model's file name must end in .lp or .mps.")
    if problem.network is None:
        raise InputError("DEA is a linear programme for each unit, so it has no one model to export.")
    if problem.network.greenfield is not None:
        remedy = "Set Candidates to customers and Method to mip, or list the sites."
        raise InputError(f"New sites are placed by a search, so there is no one model to export. {remedy}")
    matrix, columns, rows = planner.exported(problem) if is_tied(problem) else _of_one(problem, problem.network)
    model = holding(matrix)
    for k, name in enumerate(_legal(columns)):
        model.passColName(k, name)
    for k, name in enumerate(_legal(rows)):
        model.passRowName(k, name)
    return _text(model, suffix.lower())


def _of_one(problem: Problem, network: Network) -> tuple[Matrix, list[str], list[str]]:
    """The model, with the names of its columns and rows."""
    mip, held = Mip(network, Clock.start(np.inf), problem.gap), []
    if problem.goals:
        first = dispatch.solve(problem, Clock.start(problem.time_limit / 2))
        goals = GoalProgramme(mip, tuple(each.goal for each in first.attainments))
        if first.status != "optimal" or goals.solve(Clock.start(problem.time_limit / 2)).status != "optimal":
            raise InputError("The goals have no proven plan, so their model cannot be written. Solve it to see why.")
        held = goals.held
    programme = mip.model.programme
    matrix = programme.matrix(mip.model.total_cost, held)
    return matrix, programme.column_names, [*programme.row_names, *["priority"] * len(held)]


def _text(model: highspy.Highs, suffix: str) -> bytes:
    """HiGHS writes only to a file, and reports success though the disk is full.

    If it stays full the last line is missing. If it is full for a moment, the text has a hole that a second will lack.
    """
    with suppress(OSError), tempfile.TemporaryDirectory(prefix="xl_facloc-") as folder:
        text = _written(model, path := Path(folder) / f"model{suffix}")
        if text[-20:].splitlines()[-1:] == [_LAST_LINES[suffix]] and text == _written(model, path):
            return text
    raise InputError("The model could not be written whole in the temporary folder. Make room on the disk.")


def _written(model: highspy.Highs, path: Path) -> bytes:
    text = b"" if model.writeModel(_for_highs(path)) == highspy.HighsStatus.kError else path.read_bytes()
    path.unlink(missing_ok=True)
    return text


def _for_highs(path: Path) -> Any:
    """On Windows, HiGHS takes a name to be in the local code page. A folder such as Zoë has a short name that is."""
    if sys.platform != "win32":
        return os.fsencode(path)
    import ctypes

    short = ctypes.create_unicode_buffer(32_768)
    ctypes.windll.kernel32.GetShortPathNameW(str(path.parent), short, len(short))
    return str(Path(short.value or path.parent, path.name)).encode("mbcs", "replace")


def _legal(names: list[str]) -> list[str]:
    """Both formats take only ASCII without spaces, and no name twice. Other scripts are written by their codes."""
    taken: dict[str, int] = {}
    for name in names:
        letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
        text = "".join(_in_ascii(c) if c.isalnum() and not c.isascii() else c for c in letters)
        legal = stem = re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")[:200]
        while legal in taken:
            taken[stem] += 1
            legal = f"{stem}_{taken[stem]}"
        taken[legal] = 1
    return list(taken)


def _in_ascii(letter: str) -> str:
    """Letters such as ø and Ł have no accent to strip, but their Unicode names tell the plain ones."""
    latin = re.fullmatch(r"LATIN (\w+) \w+ (?:DOTLESS |SHARP )?([A-Z]{1,2})( WITH .*)?", unicodedata.name(letter, ""))
    return (latin[2] if latin[1] == "CAPITAL" else latin[2].lower()) if latin else f"u{ord(letter):04x}"
