"""Checks an installation, and says how to mend each thing that is wrong."""

import csv
import struct
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from xl_facloc.version import VERSION

_PACKAGES = ("xlwings", "pyopenvba", "openpyxl", "python-calamine", "numpy", "numba", "pandas", "pulp", "highspy")
_REINSTALL = "Close Excel, and run: xl-facloc addin install"
_TEST_SOLVE = """
from importlib import resources
import xl_facloc
print(xl_facloc.solve(resources.files("xl_facloc.templates") / "fixed-charge.xlsx").objective)
"""
_APPENDIX_B = 17165.158


@dataclass(frozen=True)
class Finding:
    subject: str
    state: str
    remedy: str | None = None

    def __str__(self) -> str:
        return (
            f"PROBLEM  {self.subject}: {self.state}. {self.remedy}"
            if self.remedy
            else f"ok  {self.subject}: {self.state}"
        )


def examine() -> list[Finding]:
    python = Finding("Python", f"{sys.version.split()[0]} at {sys.executable}")
    packages = _packages()
    return [python, packages, *([] if packages.remedy else _addin()), _fast_method(), _test_solve()]


def _packages() -> Finding:
    versions, missing = [f"xl_facloc {VERSION}"], []
    for name in _PACKAGES:
        try:
            versions.append(f"{name} {metadata.version(name)}")
        except metadata.PackageNotFoundError:
            missing.append(name)
    if missing:
        return Finding("Packages", f"missing {', '.join(missing)}", f"Run: pip install {' '.join(missing)}")
    return Finding("Packages", ", ".join(versions))


def _addin() -> Iterator[Finding]:
    from xl_facloc.addin import build, install  # only once the packages are known to be there

    where = install.places()
    if where is None:
        yield Finding("Add-in", "not needed, as this system has no Excel")
        return
    if not where.addin.exists():
        yield Finding("Add-in", f"not at {where.addin}", _REINSTALL)
        return
    try:
        built_from = build.stamp_of(where.addin.read_bytes())
    except (OSError, KeyError, StopIteration, zipfile.BadZipFile):
        built_from = "something that cannot be read"
    if built_from == build.stamp():
        yield Finding("Add-in", f"up to date, at {where.addin}")
    else:
        yield Finding("Add-in", f"built from {built_from}, but this is {build.stamp()}", _REINSTALL)

    lines = where.configuration.read_text(where.encoding).splitlines() if where.configuration.exists() else []
    interpreter = next((row[1] for row in csv.reader(lines) if row[1:] and row[0] == where.interpreter_key), None)
    if interpreter is None:
        yield Finding("Interpreter", f"none is set in {where.configuration}", _REINSTALL)
    elif not Path(interpreter).exists():
        yield Finding("Interpreter", f"Excel would start {interpreter}, which is gone", _REINSTALL)
    elif Path(interpreter).parent != Path(sys.executable).parent:
        yield Finding("Interpreter", f"Excel starts another Python, {interpreter}", _REINSTALL)
    else:
        yield Finding("Interpreter", "Excel starts this Python")

    if where.script is not None:
        present = where.script.exists()
        yield Finding("AppleScript", f"{'at' if present else 'not at'} {where.script}", None if present else _REINSTALL)
    else:
        yield _library()


def _library() -> Finding:
    """xlwings' VBA looks for its DLL beside the interpreter, or one folder up."""
    name = f"xlwings{8 * struct.calcsize('P')}-{metadata.version('xlwings')}.dll"
    if any((folder / name).exists() for folder in Path(sys.executable).parents[:2]):
        return Finding("Formulas", f"{name} is in place")
    return Finding(
        "Formulas", f"{name} is not beside Python", "Install xl_facloc in a virtual environment, not with --user."
    )


def _fast_method() -> Finding:
    """Never a problem: solves are only slower without it."""
    from xl_facloc.solvers.fast.compiling import background, cache, compiler

    if (folder := cache.folder()) is None:
        state = "not compiled, as it needs numba and a folder that can be written to"
    elif compiler.is_compiled():
        state = f"compiled, in {folder}"
    elif compiler.is_compiling():
        state = "being compiled"
    elif (folder / background.ATTEMPTS).exists():
        state = f"not compiled, as the last attempt did not finish: see {folder / background.LOG}"
    else:
        state = "not compiled yet; the first large solve starts that"
    return Finding("Fast method", state)


def _test_solve() -> Finding:
    """In a process of its own, as Excel would start it; and so that a crash can be reported."""
    remedy = "Run: pip install --force-reinstall highspy pulp numpy"
    try:
        done = subprocess.run([sys.executable, "-P", "-c", _TEST_SOLVE], capture_output=True, text=True, timeout=120)
    except (OSError, subprocess.TimeoutExpired) as error:
        return Finding("Test solve", f"did not finish ({type(error).__name__})", remedy)
    if done.returncode:
        return Finding("Test solve", f"failed: {(done.stderr.strip() or 'no message').splitlines()[-1]}", remedy)
    if done.stdout.strip() != str(_APPENDIX_B):
        return Finding("Test solve", f"gave {done.stdout.strip()} in place of {_APPENDIX_B}", remedy)
    return Finding("Test solve", "gives the known optimum")
