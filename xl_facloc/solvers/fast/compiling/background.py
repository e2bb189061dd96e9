"""The one process that compiles, however many ask for it. It outlives the program that starts it, and says nothing."""

import re
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from xl_facloc.solvers.fast.compiling import cache

LOG = "log.txt"
COMPLETE = "complete"
"""A file that is written once everything is in the cache."""
STARTING = "starting"
"""A file that stands in for the lock until the process has taken it."""
ATTEMPTS = "attempts"
"""A file with a byte for each process that was started since the code last loaded."""

_MOST_ATTEMPTS = 3
_RESPITE = 3600.0
"""Seconds after which failed attempts no longer count."""
_START_UP = 30.0
"""Seconds within which a process must have taken the lock."""
_PATIENCE = 0.2
"""Seconds to wait for the lock, which others take for a moment to see whether it is free."""
_PYTHON = re.compile(r"pythonw?[\d.]*t?(\.exe)?", re.IGNORECASE)
_PROGRAM = """
import sys
sys.path.insert(0, sys.argv[1])
from xl_facloc.solvers.fast.compiling import compiler
compiler.work()
"""


class Background:
    """For one thread at a time."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._attempts = folder, 0
        self._process: subprocess.Popen[bytes] | None = None

    def is_running(self) -> bool:
        """Whoever started it."""
        if self._process is not None:
            if self._process.poll() is None:
                return True
            self._process = None
            (self._folder / STARTING).unlink(missing_ok=True)
        if self._is_recent(STARTING, _START_UP):
            return True
        with cache.locked(self._folder) as free:
            return not free

    def start(self) -> None:
        """Unless one is running or has just finished, or too many have failed."""
        if (python := _interpreter()) is None or self._attempts >= _MOST_ATTEMPTS or self.is_running():
            return
        with cache.locked(self._folder, _PATIENCE) as held:
            attempts = self._folder / ATTEMPTS
            failed = attempts.stat().st_size if self._is_recent(ATTEMPTS, _RESPITE) else 0
            forestalled = not held or self._is_recent(STARTING, _START_UP) or (self._folder / COMPLETE).exists()
            if forestalled or failed >= _MOST_ATTEMPTS:
                return
            self._attempts += 1
            attempts.write_bytes(b"." * (failed + 1))
            self._process = self._spawned(python)
            (self._folder / STARTING).touch()

    def forget_failures(self) -> None:
        self._attempts = 0
        (self._folder / ATTEMPTS).unlink(missing_ok=True)

    def _spawned(self, python: Path) -> "subprocess.Popen[bytes]":
        """-P keeps the current folder, which may be a stranger's workbook's, off the path."""
        detached: dict[str, Any] = {"start_new_session": True}
        if sys.platform == "win32":
            detached = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
        command = [python, "-P", "-c", _PROGRAM, Path(__file__).parents[4]]
        with (self._folder / LOG).open("wb") as log:
            return subprocess.Popen(
                list(map(str, command)), stdin=subprocess.DEVNULL, stdout=log, stderr=log, cwd=sys.prefix, **detached
            )

    def _is_recent(self, name: str, seconds: float) -> bool:
        try:
            return abs(time.time() - (self._folder / name).stat().st_mtime) < seconds
        except FileNotFoundError:
            return False


def _interpreter() -> Path | None:
    """Where Python is embedded or frozen, `sys.executable` is Excel or some other program."""
    if getattr(sys, "frozen", False):
        return None
    beside = (Path(sys.exec_prefix, name) for name in ("Scripts/python.exe", "python.exe", "bin/python3"))
    paths = (Path(sys.executable or ""), *beside)
    return next((path for path in paths if _PYTHON.fullmatch(path.name) and path.is_file()), None)
