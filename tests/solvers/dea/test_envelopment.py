"""DEA against the paper's multiplier form, written out here and solved in SciPy."""

import dataclasses
import random

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from tests.support import read, solved
from xl_facloc.model.dea.check import are_proven
from xl_facloc.model.dea.contest import Contest
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea.envelopment import score_all


def random_measures(seed):
    """(is input, is ordinal, (low, high) for each unit)."""
    draw = random.Random(seed)
    count, measures = draw.randint(1, 14), []
    for k, is_input in enumerate([True, False, *(draw.random() < 0.5 for _ in range(draw.randint(0, 3)))]):
        kind = draw.choice(["exact", "exact", "interval", "ordinal"])
        lows = [draw.randint(k < 2, 4 if kind == "ordinal" else 12) for _ in range(count)]
        ends = [(low, low + draw.randint(0, 3) * (kind == "interval")) for low in lows]
        measures.append((is_input, kind == "ordinal", ends))
    return measures


def as_sheet(measures, factors=None):
    factors = factors or [1] * len(measures)
    header = [f"{'in' if i else 'out'}: m{k}{' (ordinal)' * o}" for k, (i, o, _) in enumerate(measures)]
    cells = [
        [low * f if low == high else f"[{low * f:.15e}, {high * f:.15e}]" for low, high in ends]
        for (_, _, ends), f in zip(measures, factors, strict=True)
    ]
    return {"DEA": [["Unit", *header], *([f"U{u}", *row] for u, row in enumerate(zip(*cells, strict=True)))]}


def multiplier_score(measures, unit, variable, output, optimistic, apart=False):
    """An ordinal measure has a variable for each rank, and a constraint between each rank and the next."""
    columns, signs, ordered = [], [], []
    for is_input, ordinal, ends in measures:
        values = [pair[((u == unit) == optimistic) != is_input] for u, pair in enumerate(ends)]
        for k, rank in enumerate(sorted(set(values)) if ordinal else [None]):
            ordered += [len(columns)] * (k > 0)
            columns.append([value == rank for value in values] if ordinal else values)
            signs.append(-1 if is_input else 1)
    data = np.column_stack([np.array(columns, float).T * signs, np.ones(len(columns[0]))])
    steps = np.eye(data.shape[1])
    rows = np.vstack([np.delete(data, unit, axis=0) if apart else data, *(steps[k - 1] - steps[k] for k in ordered)])
    held = np.array([*((sign > 0) == output for sign in signs), False])
    bounds = [(0, None)] * len(signs) + [(None, None) if variable else (0, 0)]
    result = linprog(-data[unit] * ~held, rows, np.zeros(len(rows)), [abs(data[unit]) * held], [1], bounds)
    return abs(result.fun) if result.status == 0 else None


@pytest.mark.parametrize("seed", range(80))
def test_scores(seed):
    measures, variable, output = random_measures(seed), bool(seed % 2), bool(seed // 2 % 2)
    settings = {"returns_to_scale": ["constant", "variable"][variable], "orientation": ["input", "output"][output]}
    factors = [10.0 ** random.Random(seed + k).randint(-6, 8) for k in range(len(measures))]
    for scaled in None, factors:
        scores = solved(as_sheet(measures, scaled), **settings).tables["Scores"]
        for name, optimistic in ("Efficiency", True), ("Pessimistic efficiency", False):
            expected = [multiplier_score(measures, u, variable, output, optimistic) for u in range(len(scores.rows))]
            assert scores.column(name if name in scores.columns else "Efficiency") == approx(expected, abs=1e-7)


@pytest.mark.parametrize("variable", [False, True])
def test_units_of_very_different_sizes(variable):
    draw = random.Random(5)
    sizes = [10 ** draw.uniform(0, 6) for _ in range(40)]
    measures = [(k < 2, False, [(value := size * draw.uniform(1, 3), value) for size in sizes]) for k in range(4)]
    scores = solved(as_sheet(measures), returns_to_scale=["constant", "variable"][variable]).tables["Scores"]
    expected = [multiplier_score(measures, unit, variable, False, True) for unit in range(40)]
    assert scores.column("Efficiency") == approx(expected, abs=1e-5)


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
    measures, variable, output = random_measures(seed), bool(seed % 2), bool(seed // 2 % 2)
    settings = {"returns_to_scale": ["constant", "variable"][variable], "orientation": ["input", "output"][output]}
    scores = solved(as_sheet(measures), super_efficiency="yes", **settings).tables["Scores"]
    expected = [
        multiplier_score(measures, unit, variable, output, True, apart=True) for unit in range(len(scores.rows))
    ]
    assert scores.column("Super-efficiency") == approx(expected, abs=1e-6)


def test_super_efficiency_separates_the_units_that_tie():
    """Without A the frontier starts at B's 4 staff. B is matched by a mix of A and C, and C by one of B and E."""
    scores = solved(TEXTBOOK, super_efficiency="yes").tables["Scores"]
    assert scores.column("Super-efficiency") == approx([2, 1.25, 8 / 7, 0.5, 1])
    assert scores.column("Rank") == [1, 2, 3, 5, 4]


@pytest.mark.parametrize("seed", [*range(12), *(pytest.param(k, marks=pytest.mark.slow) for k in range(12, 60))])
def test_super_efficiency_where_some_units_cannot_be_matched(seed):
    draw = np.random.default_rng(seed)
    table = draw.uniform(1, 100, (6, draw.integers(5, 12))).round(1)
    measures, output = (
        [(k < 3, False, list(zip(row, row, strict=True))) for k, row in enumerate(table.tolist())],
        seed % 3 == 0,
    )
    settings = {"returns_to_scale": "variable", "orientation": ["input", "output"][output], "super_efficiency": "yes"}
    report = solved(as_sheet(measures, (10.0 ** draw.integers(-3, 10, 6)).tolist()), **settings)
    expected = [multiplier_score(measures, unit, True, output, True, apart=True) for unit in range(table.shape[1])]
    found = np.array(report.tables["Scores"].column("Super-efficiency"), dtype=float)
    assert found == approx(np.array(expected, dtype=float), rel=1e-5, nan_ok=True)
    assert any(note.startswith("No mix of the other units can match") for note in report.notes)


def test_a_super_efficiency_that_is_not_proven_costs_no_other_figure(monkeypatch):
    def doubting(contest, rows, scores):
        return ~(contest.apart & (rows == 1)) & are_proven(contest, rows, scores)

    monkeypatch.setattr("xl_facloc.solvers.dea.envelopment.are_proven", doubting)
    scores = solved(TEXTBOOK, super_efficiency="yes").tables["Scores"]
    assert scores.column("Super-efficiency") == approx([2, None, 8 / 7, 0.5, 1])
