"""Has the fast method compiled, once on a computer and in the background, and loads it. Importing this needs no numba.

Whatever goes wrong here, the answer is only that the compiled code is not ready: every problem can be solved without.
"""

import faulthandler
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache as once
from pathlib import Path

from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.compiling import cache
from xl_facloc.solvers.fast.compiling.background import COMPLETE, STARTING, Background

ANNOUNCEMENT = "Compiling the fast method. This happens once, and takes about half a minute"

_LONGEST = 1800.0
"""Seconds after which a process that still compiles is taken to hang, and ends itself."""
_POLL = 0.1

_loaded, _awaited, _turn = threading.Event(), threading.Event(), threading.Lock()


class _NotCachedError(Exception):
    pass


def ready() -> bool:
    """Whether the compiled code is loaded. If it cannot be, it is compiled in the background. Cheap to ask again."""
    if _loaded.is_set() or (folder := cache.folder()) is None:
        return _loaded.is_set()
    with _turn, suppress(OSError):
        if not _load(folder):
            _awaited.set()
            _background(folder).start()
    return _loaded.is_set()


def is_compiling() -> bool:
    """Whether `ready` is worth asking again."""
    if _loaded.is_set() or (folder := cache.folder()) is None:
        return False
    with _turn, suppress(OSError):
        return _background(folder).is_running() or (_awaited.is_set() and (folder / COMPLETE).exists())
    return False


def awaited(clock: Clock) -> bool:
    """Waits for the code for as long as the clock allows and there is hope of it. Gives whether it is ready."""
    while not ready() and is_compiling() and not clock.expired:
        time.sleep(_POLL)
    return ready()


def compile_now(tell: Callable[[str], None] = lambda _: None) -> bool:
    """Waits until the code is loaded. If it cannot be compiled, it tells why and gives False."""
    folder = cache.folder()
    if ready():
        return True
    tell(ANNOUNCEMENT)
    while is_compiling():
        time.sleep(_POLL)
        ready()
    if not ready():
        try:
            _warm_up() if folder is None else _build(folder)
        except Exception as error:
            tell(f"The fast method could not be compiled, so large solves will be slower ({error!r})")
            return False
        _loaded.set()
    return True


def is_compiled() -> bool:
    """Whether the cache is whole, as far as can be told without loading it."""
    with suppress(OSError):
        return (folder := cache.folder()) is not None and (folder / COMPLETE).exists() and cache.is_intact(folder)
    return False


def work() -> None:
    """What the background process does."""
    faulthandler.dump_traceback_later(_LONGEST, exit=True)
    if (folder := cache.folder()) is not None:
        _build(folder)


@once
def _background(folder: Path) -> Background:
    return Background(folder)


def _build(folder: Path) -> None:
    with cache.locked(folder, _LONGEST):
        (folder / STARTING).unlink(missing_ok=True)
        if not cache.is_intact(folder):
            cache.empty(folder)
        try:
            _warm_up()
        except Exception:
            cache.empty(folder)  # in case it is to blame
            raise
        cache.remove_stale(folder)
        (folder / COMPLETE).touch()


def _load(folder: Path) -> bool:
    if _loaded.is_set() or not (folder / COMPLETE).exists():
        return _loaded.is_set()
    try:
        if cache.is_intact(folder):
            _warm_up_from_cache()
            _loaded.set()
    except (_NotCachedError, ImportError):
        pass
    except Exception:  # a damaged file can raise anything
        (folder / COMPLETE).unlink(missing_ok=True)
        cache.empty(folder)
    if _loaded.is_set():
        _background(folder).forget_failures()
    else:
        (folder / COMPLETE).unlink(missing_ok=True)
    return _loaded.is_set()


def _warm_up_from_cache() -> None:
    from numba.core import event

    class Refusal(event.Listener):
        """Other threads may be compiling code of their own."""

        thread = threading.current_thread()

        def on_start(self, event: event.Event) -> None:
            if threading.current_thread() is self.thread:
                raise _NotCachedError

        def on_end(self, event: event.Event) -> None:
            pass

    with event.install_listener("numba:compile", Refusal()):
        _warm_up()


def _warm_up() -> None:
    from xl_facloc.solvers.fast.warm_up import warm_up

    warm_up()
