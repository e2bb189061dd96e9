"""Every model that is allowed, read from sheets, against the programmes of `oracles/dea.py`."""

import numpy as np
import pytest
from pytest import approx

from tests.support import read, solved
from tests.support.oracles import dea
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea import solver
from xl_facloc.studies.inquiry import inquire

ALLOWED = dea.combinations()


def cases(combinations, every):
    """So many are in the quick run, with a stride that meets every aim, both returns and each kind of data."""
    return [
        pytest.param(each, id=" ".join(map(str, (*each[:3], *each[3]))), marks=pytest.mark.slow if k % every else ())
        for k, each in enumerate(combinations)
    ]


def agree(found, expected):
    assert np.array(found, float) == approx(np.array(expected, float), rel=1e-6, abs=1e-6, nan_ok=True)


def both_ways(study, monkeypatch, **settings):
    """As it is, in HiGHS; and then in other units, with the method of large studies."""
    yield solved(study.sheets(), **study.settings(), **settings).tables
    monkeypatch.setattr(solver, "FEWEST_IN_STEP", 1)
    yield solved(study.in_other_units(0).sheets(), **study.settings(), **settings).tables


@pytest.mark.parametrize("combination", cases(ALLOWED, 17))
def test_scores_with_super_and_scale_efficiency(combination, monkeypatch):
    study, data = dea.random_study(1, *combination), combination[2]
    expected = {"Efficiency": [dea.score(study, unit) for unit in study.rows]}
    expected["Super-efficiency"] = [dea.score(study, unit, set(study.rows) - {unit}) for unit in study.rows]
    if data == "intervals":
        expected["Pessimistic efficiency"] = [dea.score(study, unit, optimistic=False) for unit in study.rows]
    if is_sized := data in ("exact", "intervals"):
        expected["Scale efficiency"], returns = zip(*(dea.returns(study, unit) for unit in study.rows), strict=True)
    for tables in both_ways(study, monkeypatch, super_efficiency="yes", scale_efficiency=is_sized):
        for header, values in expected.items():
            agree(tables["Scores"].column(header), values)
        assert not is_sized or tuple(tables["Scores"].column("Returns")) == returns


RATED = [each for each in ALLOWED if each[:2] in (("input", False), ("output", False)) and "fixed" not in each[3]]


@pytest.mark.parametrize("aim", ["aggressive", "benevolent"])
@pytest.mark.parametrize("combination", cases([each for each in RATED if each[2] != "intervals"], 5))
def test_cross_efficiency(combination, aim, monkeypatch):
    study = dea.random_study(2, *combination)
    expected = dea.cross_scores(study, aim)
    for tables in both_ways(study, monkeypatch, cross_efficiency="yes", cross_efficiency_aim=aim):
        agree(tables["Scores"].column("Cross-efficiency"), expected)


FOLLOWED = [each for each in ALLOWED if each[2] == "exact" or (each[2] == "negative" and each[0] not in dea.DIRECTIONS)]


@pytest.mark.parametrize("combination", cases(FOLLOWED, 13))
def test_malmquist(combination, monkeypatch):
    study = dea.random_study(3, *combination, count=4, periods=2)
    expected = [dea.malmquist(study, *rows) for rows in zip(study.period(0), study.period(1), strict=True)]
    for tables in both_ways(study, monkeypatch):
        agree([row[3:] for row in tables["Malmquist"].rows], expected)


@pytest.mark.parametrize("combination", cases([each for each in ALLOWED if len(each[3]) == 2][::5], 7))
def test_a_study_of_several_batches(combination):
    """No rival is left out for having joined late: a sample of the units is scored against all 1,200."""
    study = dea.random_study(4, *combination, count=1200)
    outcome, _ = inquire(read(study.sheets(), **study.settings()), Clock.start(60))
    sample = study.rows[::400]
    agree([outcome.scores.optimistic[unit].value for unit in sample], [dea.score(study, unit) for unit in sample])
