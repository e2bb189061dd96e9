"""The check must refuse what a faulty solver could hand it."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support import read
from tests.support.oracles import dea
from xl_facloc.model.dea.check import are_proven, are_unmatched
from xl_facloc.model.dea.contest import Contest
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea.envelopment import standings

ROWS = np.arange(30)


def contest(aim, variable, features=(), **terms):
    study = dea.random_study(5, aim, variable, features=features, count=len(ROWS))
    return Contest(read(study.sheets(), **study.settings()).units, ROWS, **terms)


def scores(contest):
    return standings(contest, ROWS, Clock.start(60)).scores


def passes(contest, found):
    return are_proven(contest, np.array(list(found)), list(found.values()))


def differing(found, true):
    """Those that are not the true scores. There must be some."""
    wrong = {row: score for row, score in found.items() if row in true and abs(score.value - true[row].value) > 1e-4}
    assert wrong
    return wrong


@pytest.mark.parametrize("apart", [False, True])
@pytest.mark.parametrize("variable", [False, True])
@pytest.mark.parametrize("aim", dea.AIMS)
def test_each_half_of_the_proof_is_needed(aim, variable, apart):
    whole = contest(aim, variable, ("bad", "fixed"), apart=apart, beyond=apart and aim == "slacks")
    true = scores(whole)
    assert passes(whole, true).all()
    for shift in -1e-4, 1e-4:
        assert not passes(whole, {row: replace(each, value=each.value + shift) for row, each in true.items()}).any()
    # With rivals left out the mixes are real, so only the weights can show the fault; and the other way round.
    few = replace(whole, rivals=ROWS[:8])
    assert not passes(whole, differing(scores(few), true)).any()
    assert not passes(few, differing(true, scores(few))).any()


@pytest.mark.parametrize("aim", ["input", "outputs"])
def test_scores_that_pay_no_heed_to_the_limits_or_the_returns_are_refused(aim):
    limited = contest(aim, False, ("limits",))
    free = replace(limited, units=replace(limited.units, limits=()))
    unused = np.zeros(len(limited.units.trade_offs))
    heedless = {row: replace(score, trades=unused) for row, score in scores(free).items()}
    assert not passes(limited, differing(heedless, scores(limited))).any()
    variable = replace(free, units=replace(free.units, variable_returns=True))
    for claimed, true in (free, variable), (variable, free):
        assert not passes(true, differing(scores(claimed), scores(true))).any()


def test_only_a_unit_that_nothing_matches_is_shown_to_be():
    """Under variable returns no mix of the others has C's sales. A's staff are fewest, but can be scaled up."""
    sheets = {"DEA": [["Unit", "in: Staff", "out: Sales"], ["A", 1, 1], ["B", 2, 3], ["C", 4, 4]]}
    apart = Contest(read(sheets, returns_to_scale="variable").units, ROWS[:3], apart=True)
    assert are_unmatched(apart, ROWS[:3], np.array([[0.0, 1]] * 3)).tolist() == [False, False, True]
    assert not are_unmatched(apart, ROWS[:3], np.array([[1.0, 0]] * 3)).any()
