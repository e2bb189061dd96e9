"""The ribbon's Road distances: its VBA, and its macro on a workbook that is open in LibreOffice."""

import pytest

import xl_facloc
from tests.roads.test_command import BOOK, BY_ROAD, OLD, PLANTS
from tests.support import values
from tests.support.excel.ribbon import AddIn, Application
from xl_facloc.udfs import macros, solving


@pytest.mark.parametrize("mac", [False, True])
def test_the_user_is_asked_each_time_and_offered_the_last_address_that_has_no_secret(mac):
    started, typed = [], ["http://127.0.0.1:1/'$(x)", "", "http://me:secret@127.0.0.1:2", " http://127.0.0.1:3 "]
    answers = iter(typed)
    offered = []
    excel = Application(StartPython=started.append, Ask=lambda default: offered.append(default) or next(answers))
    addin = AddIn(excel, mac)
    for _ in typed:
        addin.click("FL_OnThisBook", "distances")
    assert offered == ["", typed[0], typed[0], typed[0]]
    for command, url in zip(started, filter(None, typed), strict=True):
        assert f"m.run('distances', '{hexed('Book1')}', '{hexed(url.strip())}')" in command


def hexed(text):
    return text.encode("utf-16-be").hex().upper()


@pytest.mark.xdist_group("libreoffice")
@pytest.mark.slow
def test_the_button_fills_the_open_workbook(opened, server, monkeypatch):
    run, excel = macros.run, opened(BOOK | {"Distances": OLD, "Plants": PLANTS})
    monkeypatch.setattr(macros, "run", lambda *arguments: run(*arguments, hexed(server.url)))
    assert "kept as Old distances" in excel.click("distances", alerts=1)

    # As on macOS, where the user may move a place while the routes are fetched.
    moves = [lambda: setattr(excel.cell("Customers", "C2"), "Value", 1.5)]
    monkeypatch.setattr(solving, "LONG", 0)
    monkeypatch.setattr(solving, "wait_for", lambda app: moves and moves.pop()())
    assert excel.click("distances", alerts=1).startswith("Measured 8 lanes by road")
    sheets = values(saved := excel.saved())
    assert set(sheets) == {
        *BOOK,
        "Plants",
        "Distances",
        "Old distances",
        "Inbound distances",
        "Inbound times",
        "Settings",
    }
    assert sheets["Old distances"] == OLD
    assert xl_facloc.solve(saved).objective == BY_ROAD + 7 * 200 + 50
