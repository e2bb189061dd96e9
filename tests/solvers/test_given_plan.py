"""Today's network, priced, against enumeration."""

import random

import pytest
from pytest import approx

from tests.support import sources
from tests.support.oracles.cases import choices, random_case
from xl_facloc.pipeline import run
from xl_facloc.sheets.reader import read_problem


@pytest.mark.parametrize("seed", range(8000, 8060))
def test_the_current_sites_cost_what_enumeration_says_or_break_a_rule(seed):
    case = random_case(seed)
    current = tuple(site.name for site in case.sites if random.Random(f"{seed}{site.name}").random() < 0.7) or ("S0",)
    sheets = case.sheets()
    sheets["Sites"] = [[*row, row[0] in current if k else "Current"] for k, row in enumerate(sheets["Sites"])]
    least = min((choice.total for choice in choices(case) if choice.sites == current), default=None)
    report = run(read_problem(sources(sheets), task="evaluate"))
    assert report.open_sites == list(current)
    if least is None:
        assert (report.status, len(report.tables["Broken rules"].rows) > 0) == ("infeasible", True)
    else:
        assert (report.status, report.objective) == ("feasible", approx(least, abs=1e-3))
