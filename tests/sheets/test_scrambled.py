"""An untidy input gives the tidy one's answer, and a ruined one gives our own error."""

import contextlib
import csv
import datetime
import functools
import random

import pytest
from pytest import approx

import xl_facloc
from tests.support import example, read, seeds, solved, workbook
from tests.support.business import STUDY
from tests.support.scramble import scrambled, template
from xl_facloc.books.placing.arrange import arranged
from xl_facloc.errors import InputError
from xl_facloc.pipeline import run
from xl_facloc.sheets.cells.values import interval_ends, readings
from xl_facloc.starters import TEMPLATES


def answer(result):
    tables = result.as_json()["tables"] if hasattr(result, "as_json") else result.to_dict()["tables"]
    scores = {row["Unit"]: round(row["Efficiency"], 7) for row in tables.get("Scores", [])}
    return result.status, result.objective and round(result.objective, 2), len(result.open_sites or ()), scores


@functools.cache
def tidy(name):
    filled = {title: rows for title, rows in template(name).items() if rows[1:]}
    return filled, answer(solved(template(name)))


@pytest.mark.parametrize("seed", seeds(0, 4, 8))
@pytest.mark.parametrize("name", [each for each in TEMPLATES if each != "five-year"])  # it takes seconds
def test_a_scrambled_template_gives_the_same_answer(tmp_path, name, seed):
    draw, (sheets, expected) = random.Random(f"{name} {seed}"), tidy(name)
    sheets = scrambled(sheets, draw)
    if seed % 3 == 0:
        assert answer(solved(sheets)) == expected
    elif seed % 3 == 1:
        assert answer(xl_facloc.solve(workbook(tmp_path / "in.xlsx", sheets))) == expected
    else:
        for title, rows in sheets.items():
            encoding = draw.choice(
                ["utf-8", "utf-8-sig", "utf-16", *["cp1252"] * (name != "cost-curve")]
            )  # it has an ŏ
            with (tmp_path / f"{title}.csv").open("w", encoding=encoding, newline="") as file:
                csv.writer(file, delimiter=draw.choice(",;\t|")).writerows(rows)
        assert answer(xl_facloc.solve(tmp_path)) == expected


def periods_in_sum(problem):
    """Figures of each period that do not hang on the order of rows or columns."""
    found = []
    for period in problem.periods:
        network = period.network
        made, limits, terms = network.production, network.limits, network.shortage
        parts = network.demand * terms.price, network.sites.cost_to_open, network.sites.capacity, limits.most
        parts += made.capacity.clip(max=99) * made.handles, made.unit_cost, network.lanes.cost.array()
        found.append([period.weight, *(float(each.sum()) for each in parts)])
    return found


@pytest.mark.parametrize("seed", seeds(0, 10, 15))
def test_a_scrambled_study_over_periods_is_read_the_same(seed):
    sheets = scrambled(STUDY, random.Random(seed))
    assert periods_in_sum(read(sheets)) == periods_in_sum(read(STUDY))


JUNK = [
    *(None, None, "", " ", "-", "M", "n/a", "Total", "#N/A", "#REF!", "x" * 300, "倉庫", "007", "=A1", "\0", "[1, 2]"),
    *(
        0,
        1,
        -1,
        0.5,
        1e300,
        1e-300,
        float("nan"),
        float("inf"),
        True,
        datetime.date(2020, 1, 2),
        "1,234",
        "5%",
        "1e999",
    ),
    *("Customer", "Site", "Demand", "Cost", "Capacity", "From", "To", "Product", "X", "Y", "in: a", "out: b", "open"),
]


def ruined(sheets, draw):
    sheets = {name: [list(row) for row in rows] for name, rows in sheets.items()}
    for _ in range(draw.choice([1, 1, 2, 6])):
        name = draw.choice(list(sheets))
        rows, kind = sheets[name] or [[]], draw.randrange(9)
        r, c = draw.choice([0, draw.randrange(len(rows))]), draw.randrange(max(map(len, rows)) or 1)
        if kind < 3:
            rows[r][c : c + 1] = [draw.choice(JUNK)]
        elif kind == 3:
            rows[r : r + 1] = [list(rows[r]) for _ in range(draw.choice([0, 2]))]
        elif kind == 4:
            rows = [row[:c] + row[c : c + 1] * draw.choice([0, 2]) + row[c + 1 :] for row in rows]
        elif kind == 5:
            rows = [list(column) for column in zip(*rows, strict=False)]
        elif kind == 6:
            rows = [draw.choices(JUNK, k=draw.randrange(5)) for _ in range(draw.randrange(5))]
        else:
            rows = rows[: draw.randrange(3)] if kind == 7 else [list(row) for row in draw.choice(list(sheets.values()))]
        sheets[name] = rows
    return sheets


def survives(sheets, seed):
    """Whether it could be read. Anything but a result or our own error is raised."""
    with contextlib.suppress(InputError):
        arranged(run(read(ruined(sheets, random.Random(seed)), time_limit=0.1)), [], [])
        return True
    return False


@pytest.mark.parametrize(
    "name",
    [
        "fixed-charge",
        "facility-types",
        "dea",
        "drop-trap",
        *(pytest.param(each, marks=pytest.mark.slow) for each in ("goals", "network")),
    ],
)
def test_a_ruined_input_gives_a_result_or_our_own_error(name):
    sheets = tidy(name)[0] if name in TEMPLATES else example(name)
    assert {survives(sheets, seed) for seed in range(120)} == {True, False}


def test_the_value_parser_takes_any_text():
    draw, numbers = random.Random(0), 0
    for _ in range(40_000):
        text = "".join(draw.choices("0123456789" * 2 + ".,.,'’ \u00a0-−+()%$€eE[];to٣²½１\n", k=draw.randrange(9)))
        interval_ends(text)
        numbers += bool(found := readings(text))
        assert all(abs(value) < float("inf") for value in found.values())
    assert numbers > 4000


@pytest.mark.parametrize(
    ("group", "mark"), [(",", "."), (".", ","), (" ", ","), ("\u202f", ","), ("'", "."), ("", ".")]
)
def test_a_formatted_number_reads_back(group, mark):
    draw = random.Random(1)
    for _ in range(2000):
        decimals = draw.randrange(5)
        value = round(draw.uniform(-1, 1) * 10 ** draw.randrange(10), decimals)
        text = f"{value:,.{decimals}f}".translate({ord(","): group, ord("."): mark})
        assert readings(draw.choice(["{}", "${}", "{} €", "EUR {}"]).format(text))[mark] == approx(value)
