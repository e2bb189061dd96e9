import sys
import threading
from functools import partial

import pytest

from benchmarks.generated import units
from benchmarks.processes import CrashError, side_by_side, timed
from benchmarks.run import Run

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the benchmarks run on Linux")

SHEETS = partial(units, 8)


def endless(*_):
    threading.Event().wait()


def test_a_contender_that_overruns_is_killed():
    assert timed(endless, SHEETS, limit=0.01) == Run(0.01, False)


def test_the_first_to_finish_stops_the_other():
    stopped, winner = side_by_side([endless, lambda *_: Run(7, True)], SHEETS, limit=600)
    assert (stopped, winner.seconds, winner.finished) == (Run(7, False), 7, True)


def test_a_crash_is_not_taken_for_a_time_limit():
    with pytest.raises(CrashError):
        timed(lambda *_: sys.exit(1), SHEETS)
