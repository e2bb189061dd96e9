"""The races of studies with real rules, and the targets that they are held to."""

from functools import partial

from benchmarks import instances, measure
from benchmarks.processes import LIMIT
from benchmarks.studies import BUSINESS, RULES, addresses, stores, study
from benchmarks.suite import with_settings

# 1,000 customers by 60 sites. A gap goes with the seconds in which it is to be proven.
FIRST_PLAN = 2
ROUGH, FINE = (0.02, 10), (0.005, 60)
RATIO = 10
STUDIES = {"rules": RULES, "business": BUSINESS}
SEEDS = {"seed 1": 1, "seed 2": 2, "seed 3": 3}
REAL = "real places"
PLACES, RACED = (*SEEDS, REAL), ("seed 1", REAL)

# 10,000 by 200.
LARGE_FIRST_PLAN = 10
LARGE = 0.03, 60
MEGABYTES = 2000

# The public single-sourcing instances.
PUBLIC = {
    "holmberg": instances.holmberg,
    "single-sourcing": instances.single_sourcing,
    "pmedcap": instances.pmedcap,
}
PUBLIC_SECONDS = 10
ABOVE_KNOWN, BEHIND_PEER = 0.003, 0.001

_PATIENCE, _LEAST_SECONDS = 12, 3
"""A peer gets this multiple of the product's time, which is enough to settle RATIO; but no less than so long."""


def jobs(data, runs, all_seeds=False):
    """A peer's job looks up the product's run in `runs`, and so comes after it."""
    cases = [(name, rule, places) for name, rules in STUDIES.items() for rule in rules for places in PLACES]
    studies = {(name, rule, places): partial(_study, data, rule, places) for name, rule, places in cases}
    for (name, rule, places), sheets in studies.items():
        yield (name, f"{rule}, {places}", "rough"), partial(_product, sheets, *ROUGH)
        yield (name, f"{rule}, {places}", "fine"), partial(_product, sheets, *FINE)
    for rule in RULES:
        yield ("large", rule, "best"), partial(_product, partial(study, rule, 10_000, 200), *LARGE)
    yield ("stores", "3,000 towns", "best"), partial(measure.product, stores)
    for folder, name, known in public(data):
        sheets = partial(PUBLIC[folder], data, name)
        yield ("public", name, "best"), partial(measure.product, sheets, PUBLIC_SECONDS)
        yield ("public", name, "peer"), partial(measure.cheapest, sheets, PUBLIC_SECONDS, known)
    for (name, rule, places), sheets in studies.items():
        if all_seeds or places in RACED:
            yield (name, case := f"{rule}, {places}", "peer"), partial(_peers, sheets, runs, name, case)


def public(data):
    """Each instance's folder, name and best known value."""
    rows = instances.records(data / "values.csv")
    return [(row["folder"], row["instance"], float(row["value"])) for row in rows if row["folder"] in PUBLIC]


def _study(data, rule, places):
    return study(rule, points=addresses(data)) if places == REAL else study(rule, seed=SEEDS[places])


def _product(sheets, gap, seconds):
    return measure.product(with_settings(sheets, gap=gap), seconds)


def _peers(sheets, runs, name, case):
    limit = min(max(_LEAST_SECONDS, _PATIENCE * runs[name, case, "rough"].seconds), LIMIT)
    return measure.fastest(with_settings(sheets, gap=ROUGH[0]), limit, grace=0.5)
