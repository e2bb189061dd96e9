"""The folder that holds the compiled code, and the lock by which processes share it. It needs no numba."""

import errno
import hashlib
import os
import shutil
import sys
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import metadata
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_PREFIX = "xl_facloc-"
_KEPT = 3
"""How many folders of other versions are left beside this one."""
_LONGEST_NAME = 130
"""Of numba's files, within the folder. Windows limits the length of a path."""
_PICKLE_END = b"."
_LOCK_POLL = 0.02


@cache
def folder() -> Path | None:
    """In the first place that can be written to, if any."""
    try:
        name = _PREFIX + _digest()
    except (OSError, metadata.PackageNotFoundError):
        return None
    for place in _named_by_user, _in_package, _per_user, _temporary:
        with suppress(OSError, KeyError, RuntimeError):
            (path := place() / name).mkdir(parents=True, exist_ok=True)
            (probe := path / uuid.uuid4().hex.ljust(_LONGEST_NAME, "x")).touch()
            probe.unlink()
            return path
    return None


def _digest() -> str:
    """numba notices a change only to a function's own file, not to those it calls. So any change gives a new folder."""
    digest = hashlib.sha256(f"{_PACKAGE} {sys.version} {metadata.version('numba')}".encode(errors="replace"))
    for file in (_PACKAGE / "arrays.py", *sorted(_PACKAGE.glob("kernels/*.py"))):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:8]


def _named_by_user() -> Path:
    return Path(os.environ["NUMBA_CACHE_DIR"] or _in_package()).absolute()


def _in_package() -> Path:
    return _PACKAGE / "__pycache__"


def _per_user() -> Path:
    if sys.platform == "win32":
        return Path(os.environ["LOCALAPPDATA"]) / "xl_facloc"
    usual = "Library/Caches" if sys.platform == "darwin" else ".cache"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / usual) / "xl_facloc"


def _temporary() -> Path:
    """What is in the cache gets run, so nobody else may be able to write there."""
    if sys.platform == "win32":
        return Path(tempfile.gettempdir()) / "xl_facloc"  # each user has their own
    path = Path(tempfile.gettempdir()) / f"xl_facloc.{os.getuid()}"
    path.mkdir(mode=0o700, exist_ok=True)
    if (status := path.lstat()).st_uid != os.getuid() or status.st_mode & 0o077:
        raise PermissionError(path)
    return path


def _files(path: Path) -> list[Path]:
    return list(path.rglob("*.nb[ic]"))


def is_intact(path: Path) -> bool:
    """Whether no file is empty or cut short, as a full disk or a power cut can leave them."""
    return all(file.read_bytes().endswith(_PICKLE_END) for file in _files(path))


def empty(path: Path) -> None:
    for file in _files(path):
        file.unlink(missing_ok=True)


def remove_stale(path: Path) -> None:
    """Removes all but the latest of other versions' folders, and loose files of numba's in the package."""
    with suppress(OSError):
        others = [each for each in path.parent.glob(_PREFIX + "*") if each != path]
        for each in sorted(others, key=lambda each: each.stat().st_mtime, reverse=True)[_KEPT:]:
            shutil.rmtree(each, ignore_errors=True)
        for file in _in_package().glob("*.nb[ic]"):
            file.unlink()


@contextmanager
def locked(path: Path, patience: float = 0) -> Iterator[bool]:
    """Whether the folder's lock was had within so many seconds. The system frees it if its holder dies."""
    path.mkdir(parents=True, exist_ok=True)
    with (path / "lock").open("ab") as file:
        end = time.monotonic() + patience
        while not (held := _lock(file.fileno(), True)) and time.monotonic() < end:
            time.sleep(_LOCK_POLL)
        try:
            yield held
        finally:
            if held:
                _lock(file.fileno(), False)


def _lock(descriptor: int, take: bool) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK if take else msvcrt.LK_UNLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB if take else fcntl.LOCK_UN)
    except OSError as error:
        return error.errno in (errno.ENOLCK, errno.ENOTSUP, errno.ENOSYS)  # no locks here: at worst two compile
    return True
