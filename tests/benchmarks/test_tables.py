"""The page claims no more than the runs show."""

import pytest

from benchmarks import page, suite, target_tables, targets
from benchmarks.run import Run, Runs
from benchmarks.studies import RULES


def quick_runs():
    runs = Runs()
    for case in (f"{rule}, {places}" for rule in RULES for places in targets.PLACES):
        runs["rules", case, "rough"] = Run(1, True, first_plan=0.5, worst_gap=0.02)
        runs["rules", case, "fine"] = Run(5, True, first_plan=0.5, worst_gap=0.005)
        if case.endswith(targets.RACED):
            runs["rules", case, "peer"] = Run(12, False)
    return runs


def row(text, name):
    return next(line for line in text.splitlines() if line.startswith(f"| {name} |"))


@pytest.mark.parametrize(
    ("case", "contender", "run", "cells"),
    [
        ("seed 1", "peer", Run(11, True), "0.50 s | 1.00 s | 5.00 s | 11.0× | met"),
        ("seed 1", "peer", Run(9.99, True), "0.50 s | 1.00 s | 5.00 s | 9.9× | **not met**: ratio"),
        ("seed 3", "peer", Run(3, False), "0.50 s | 1.00 s | 5.00 s | over 3.0× | **not met**: ratio"),
        ("real places", "peer", None, "0.50 s | 1.00 s | 5.00 s | unknown | **not met**: ratio"),
        ("seed 2", "fine", Run(61, True), "0.50 s | 1.00 s | 61.00 s | over 12.0× | **not met**: 0.5%"),
        ("seed 2", "fine", Run(60, False, 100, 99), "0.50 s | 1.00 s | 1.00% at 60 s | over 12.0× | **not met**: 0.5%"),
        ("seed 1", "rough", Run(10, False),
         "none | no gap at 10 s | 5.00 s | unknown | **not met**: first plan, 2%, ratio"),
    ],
)  # fmt: skip
def test_a_rule_is_judged_by_its_worst_run(case, contender, run, cells):
    runs = quick_runs()
    runs["rules", f"types, {case}", contender] = run
    assert (
        row(target_tables.rules("rules", Runs(each for each in runs.items() if each[1])), "types")
        == f"| types | {cells} |"
    )


def test_only_a_table_with_all_its_runs_is_rewritten(data):
    text, runs = page.PAGE.read_text(encoding="utf-8"), quick_runs()
    changed = page.rewritten(text, data, runs)
    assert "| bands | 0.50 s | 1.00 s | 5.00 s | over 12.0× | met |" in changed
    assert changed.partition("generated: large")[2] == text.partition("generated: large")[2]
    del runs["rules", "five, seed 3", "fine"]
    assert page.rewritten(text, data, runs) == text


def test_a_peers_figure_with_no_run_is_carried_over_and_marked(data):
    races = suite.races(data)
    ours = Runs({(name, case.name, "best"): Run(2, True, 1, 1) for name, race in races.items() for case in race.cases})
    both = Runs(ours | {(name, case, "peer"): Run(30, True) for name, case, _ in ours})
    text = page.rewritten(page.PAGE.read_text(encoding="utf-8"), data, both)
    assert row(text, "DEA, 500 units").endswith("| 2.00 | Pyfrontier | 30.0 | 0 | **15×** |")
    ours["dea", "500 units", "best"] = Run(3, True, 1, 1)
    text = page.rewritten(page.rewritten(text, data, ours), data, ours)
    assert row(text, "DEA, 500 units").endswith("| 3.00 | Pyfrontier | 30.0† | 0 | **10×** |")
    assert row(text, "500 units").endswith("| 3.00 | 30.0† |")
