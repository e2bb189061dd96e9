"""Rewrites the tables of docs/benchmarks.md whose runs have been made, and leaves the others as they are."""

import re
from contextlib import suppress
from functools import partial

from benchmarks import dea, new_sites, suite, tables, target_tables, targets, tied
from benchmarks.run import NotMeasuredError
from docs.update import FOLDER, updated

PAGE = FOLDER / "benchmarks.md"


def rewritten(text, data, runs):
    races, public = suite.races(data), targets.public(data)
    timed = {name: race for name, race in races.items() if not race.to_the_limit}
    makers = {
        "rules": partial(target_tables.rules, "rules"),
        "studies": partial(target_tables.each_study, "rules"),
        "business": partial(target_tables.rules, "business"),
        "business-studies": partial(target_tables.each_study, "business"),
        "large": target_tables.large,
        "public": partial(target_tables.public, public),
        "each-public": partial(target_tables.each_public, public),
        "stores": target_tables.stores,
        "headline": partial(tables.headline, timed, _shown(text, "headline")),
        "instances": partial(tables.instances, timed, _shown(text, "instances")),
        "stages": partial(tables.at_the_limit, "two-stage", races["two-stage"]),
        "huge": partial(tables.at_the_limit, "huge", races["huge"]),
        "anywhere": partial(new_sites.beside_k_means, data),
        "dea-models": dea.beside_full_lps,
        "tied": tied.beside_highs,
        "homes": new_sites.whole_commands,
        "bounds": tables.table_1,
        "gaps": tables.tables_2_and_3,
        "commands": tables.commands,
        "files": tables.large_files,
    }
    for name, make in makers.items():
        with suppress(NotMeasuredError):
            text = updated(text, {name: make(runs)})
    return text


def _shown(text, section):
    """The rows that a table has now, by their first cell. Each is its cells by their header."""
    lines = re.search(rf"<!-- generated: {section} -->\n(.*?)<!-- end -->", text, re.S)[1].splitlines()
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}
