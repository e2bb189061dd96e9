"""The radial score, with intervals and ranks together, against the paper's multiplier form."""

import dataclasses
import random

import numpy as np
import pytest
from pytest import approx

from tests.support import read, seeds, solved
from tests.support.oracles import dea
from xl_facloc.model.dea.check import are_proven
from xl_facloc.model.dea.contest import Contest
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea.envelopment import score_all


def imprecise_study(seed):
    draw = random.Random(seed)
    count, columns = draw.randint(1, 14), []
    for k, is_input in enumerate([True, False, *(draw.random() < 0.5 for _ in range(draw.randint(0, 3)))]):
        kind = draw.choice(["exact", "exact", "interval", "ordinal"])
        lows = [draw.randint(k < 2, 4 if kind == "ordinal" else 12) for _ in range(count)]
        ends = [(low, low + draw.randint(0, 3) * (kind == "interval")) for low in lows]
        columns.append(dea.Column("in" if is_input else "out", ends, ordinal=kind == "ordinal"))
    return dea.Study(columns, ["input", "output"][seed // 2 % 2], variable=bool(seed % 2))


def super_scores(study):
    return [dea.score(study, unit, set(study.rows) - {unit}) for unit in study.rows]


@pytest.mark.parametrize("seed", range(80))
def test_scores(seed):
    study = imprecise_study(seed)
    tables = [
        solved(each.sheets(), **study.settings()).tables["Scores"] for each in (study, study.in_other_units(seed))
    ]
    for name, optimistic in ("Efficiency", True), ("Pessimistic efficiency", False):
        expected = [dea.score(study, unit, optimistic=optimistic) for unit in study.rows]
        for scores in tables:
            assert scores.column(name if name in scores.columns else "Efficiency") == approx(expected, abs=1e-7)


@pytest.mark.parametrize("variable", [False, True])
def test_units_of_very_different_sizes(variable):
    draw = random.Random(5)
    sizes = [10 ** draw.uniform(0, 6) for _ in range(40)]
    columns = [
        dea.Column.exact(role, [size * draw.uniform(1, 3) for size in sizes]) for role in ("in", "in", "out", "out")
    ]
    study = dea.Study(columns, variable=variable)
    scores = solved(study.sheets(), **study.settings()).tables["Scores"]
    assert scores.column("Efficiency") == approx([dea.score(study, unit) for unit in study.rows], abs=1e-5)


# Two inputs for one unit of output. A, B and C are the frontier; D is behind the middle of A and B; E is level with C.
TEXTBOOK = {
    "DEA": [
        ["Unit", "in: Staff", "in: Area", "out: Sales"],
        *(["A", 2, 4, 1], ["B", 4, 2, 1], ["C", 8, 1, 1], ["D", 6, 6, 1], ["E", 10, 1, 1]),
    ]
}


def test_peers_slacks_targets_and_weights_worked_by_hand():
    tables = solved(TEXTBOOK).tables
    assert tables["Scores"].column("Efficiency") == approx([1, 1, 1, 0.5, 1])
    assert tables["Scores"].column("Efficient") == ["yes", "yes", "yes", "no", "weakly"]
    assert tables["Scores"].column("Rank") == [1, 1, 1, 5, 1]
    assert [row for row in tables["Peers"].rows if row[0] in "DE"] == [("D", "A", 0.5), ("D", "B", 0.5), ("E", "C", 1)]
    targets = {row[:2]: row[3:6] for row in tables["Targets"].rows}
    assert (targets["D", "Staff"], targets["E", "Staff"]) == ((6, 0, 3), (10, 2, 8))
    assert [row[3] for row in tables["Weights"].rows if row[0] == "D"] == approx([1 / 12, 1 / 12, 0.5])


@pytest.mark.parametrize("change", [{"value": 0.45}, {"value": 0.55}, {"weights": np.array([1.0, 0, 1])}])
def test_the_check_refuses_a_wrong_score(change):
    units = read(TEXTBOOK).units
    score = score_all(units, Clock.start(60)).optimistic[3]
    both = [score, dataclasses.replace(score, **change)]
    assert are_proven(Contest(units, np.arange(5)), np.array([3, 3]), both).tolist() == [True, False]


@pytest.mark.parametrize("seed", range(100, 140))
def test_super_efficiency(seed):
    study = imprecise_study(seed)
    scores = solved(study.sheets(), super_efficiency="yes", **study.settings()).tables["Scores"]
    assert scores.column("Super-efficiency") == approx(super_scores(study), abs=1e-6)


def test_super_efficiency_separates_the_units_that_tie():
    """Without A the frontier starts at B's 4 staff. B is matched by a mix of A and C, and C by one of B and E."""
    scores = solved(TEXTBOOK, super_efficiency="yes").tables["Scores"]
    assert scores.column("Super-efficiency") == approx([2, 1.25, 8 / 7, 0.5, 1])
    assert scores.column("Rank") == [1, 2, 3, 5, 4]


@pytest.mark.parametrize("seed", seeds(0, 12, 48))
def test_super_efficiency_where_some_units_cannot_be_matched(seed):
    draw = np.random.default_rng(seed)
    table = draw.uniform(1, 100, (6, draw.integers(5, 12))).round(1)
    columns = [dea.Column.exact("in" if k < 3 else "out", row) for k, row in enumerate(table)]
    study = dea.Study(columns, "input" if seed % 3 else "output", variable=True)
    report = solved(study.in_other_units(seed).sheets(), super_efficiency="yes", **study.settings())
    found = np.array(report.tables["Scores"].column("Super-efficiency"), dtype=float)
    assert found == approx(np.array(super_scores(study), dtype=float), rel=1e-5, nan_ok=True)
    assert any(note.startswith("No mix of the other units can match") for note in report.notes)


def test_a_super_efficiency_that_is_not_proven_costs_no_other_figure(monkeypatch):
    def doubting(contest, rows, scores):
        return ~(contest.apart & (rows == 1)) & are_proven(contest, rows, scores)

    monkeypatch.setattr("xl_facloc.solvers.dea.envelopment.are_proven", doubting)
    scores = solved(TEXTBOOK, super_efficiency="yes").tables["Scores"]
    assert scores.column("Super-efficiency") == approx([2, None, 8 / 7, 0.5, 1])
