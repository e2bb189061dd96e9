import gc
import json

import pytest

from tests.support import data_folder, watch
from tests.support.excel.stand_in import desktop, opened  # noqa: F401
from xl_facloc.cli import main
from xl_facloc.solvers import best
from xl_facloc.solvers.fast.compiling import compiler


def pytest_sessionstart(session):
    """Before any worker starts, so that no test finds the fast method missing or starts to compile it."""
    if not hasattr(session.config, "workerinput") and not compiler.compile_now(print):
        pytest.exit("The fast method could not be compiled.", pytest.ExitCode.TESTS_FAILED)


def pytest_configure(config):
    config.add_cleanup(watch.start())


def pytest_collection_finish(session):
    """The modules and the tests stay to the end, so the garbage collector need not walk them again and again."""
    gc.collect()
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Every workbook that a test or its fixtures had the product write must keep to Excel's rules."""
    try:
        result = yield
    finally:
        written = watch.collected()
    if faults := watch.faults(written):
        pytest.fail("A workbook that was written breaks Excel's rules:\n" + "\n".join(faults[:20]), pytrace=False)
    return result


@pytest.fixture
def always_compiled(monkeypatch):
    """The fast method takes networks of any size."""
    monkeypatch.setattr(best, "LARGE", dict.fromkeys(best.LARGE, 0))


@pytest.fixture
def unaided(always_compiled, monkeypatch):
    """And HiGHS's model of the whole network is not there to make up for it."""
    monkeypatch.setattr(best, "_MOST_MIP_LANES", 0)
    monkeypatch.setattr("xl_facloc.solvers.fast.handover._SMALL_FOR_SIZES", 0)


@pytest.fixture
def data():
    return data_folder()


@pytest.fixture
def cli(capsys):
    """Runs the command line, and gives its exit status, standard output and standard error."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def solve_json(cli, tmp_path):
    def run(path, *arguments, status=0, command="solve"):
        code, out, err = cli(command, path, "--json", "-o", tmp_path / "out.xlsx", *arguments)
        assert code == status, err
        return json.loads(out)

    return run
