"""The tables of the plain models, the commands and the files."""

import statistics

from benchmarks import files, planwar_tables
from benchmarks.processes import LIMIT
from docs.update import table
from xl_facloc.starters import TEMPLATES

EARLIER = "†"
"""Marks a peer's figure that has no run behind it any more, and is carried over from the page."""


def _seconds(run):
    """A peer that was stopped counts as the limit."""
    return min(run.seconds, LIMIT) if run.finished else LIMIT


def percent(share):
    return "none" if share is None or share == float("inf") else f"{round(share, 4) + 0:.2%}"


def above(value, base):
    return None if value is None or base is None else value / base - 1


def headline(races, shown, runs):
    rows = []
    for name, race in races.items():
        ours = [runs[name, case.name, "best"] for case in race.cases]
        own = statistics.geometric_mean(map(_seconds, ours))
        if race.title in shown and any((name, case.name, "peer") not in runs for case in race.cases):
            row, mark = shown[race.title], EARLIER
            peer, stopped = float(row["Its seconds"].removesuffix(mark)), int(row["Times stopped"])
        else:
            theirs, mark = [runs[name, case.name, "peer"] for case in race.cases], ""
            peer, stopped = statistics.geometric_mean(map(_seconds, theirs)), sum(not each.finished for each in theirs)
        proven = f"{sum(each.finished for each in ours)} of {len(ours)}"
        ratio = f"**{'over ' if stopped else ''}{peer / own:,.0f}×**"
        rows.append([race.title, proven, f"{own:.2f}", race.peer_name, f"{peer:.1f}{mark}", str(stopped), ratio])
    return table(["Work", "Proven", "Seconds", "Peer", "Its seconds", "Times stopped", "Ratio"], rows)


def instances(races, shown, runs):
    rows = []
    for name, race in races.items():
        for case in race.cases:
            ours = runs[name, case.name, "best"]
            published = "" if case.published is None else percent(above(ours.value, case.published))
            if case.name in shown and (name, case.name, "peer") not in runs:
                outcome = shown[case.name]["The peer's seconds"].removesuffix(EARLIER) + EARLIER
            else:
                peer = runs[name, case.name, "peer"]
                outcome = f"{peer.seconds:.1f}" if peer.finished else "stopped"
                outcome += f" ({peer.label})" if peer.label else ""
            value = "none" if ours.value is None else f"{ours.value:,.0f}"
            rows.append([case.name, value, published, f"{ours.seconds:.2f}", outcome])
    return table(["Instance", "Value", "Above the published", "Seconds", "The peer's seconds"], rows)


def at_the_limit(name, race, runs):
    rows = []
    for case in race.cases:
        ours, peer = runs[name, case.name, "best"], runs[name, case.name, "peer"] if race.peer else None
        known = "" if case.published is None else percent(above(ours.value, case.published))
        rest = (
            [f"{ours.megabytes:,.0f}"] if peer is None else [percent(above(peer.value, ours.value)), percent(peer.gap)]
        )
        rows.append([case.name, f"{ours.seconds:.1f}", known, percent(ours.gap), *rest])
    rest = ["HiGHS's plan above ours", "HiGHS's proven gap"] if race.peer else ["Peak MB"]
    return table(["Instance", "Seconds", "Above the best known", "Proven gap", *rest], rows)


def _paper_rows(runs, tables):
    for number, (which, size, site_load, plant_load, gap) in enumerate(planwar_tables.ROWS):
        if which in tables:
            head = [str(which), "×".join(map(str, size)), f"{site_load:.2f}, {plant_load:.2f}", f"{gap:.2f}%"]
            yield head, *(runs["tables", str(number), who] for who in ("paper", "best", "lp"))


def table_1(runs):
    rows = (
        [*head[1:], percent(above(paper.bound, lp.bound)), percent(above(best.bound, lp.bound))]
        for head, paper, best, lp in _paper_rows(runs, [1])
    )
    return table(["Size", "Load ratios", "In the paper", "`paper`", "`best`"], rows)


def tables_2_and_3(runs):
    rows = (
        [
            *head,
            *(percent(above(paper.value, base)) for base in (paper.bound, best.value)),
            f"{paper.seconds:.2f}",
            percent(above(best.value, best.bound)),
            f"{best.seconds:.2f}",
        ]
        for head, paper, best, _ in _paper_rows(runs, [2, 3])
    )
    headers = ["Table", "Size", "Load ratios", "The paper's gap", "Gap of `paper`", "Its plan above the optimum"]
    return table([*headers, "Seconds", "Gap of `best`", "Seconds"], rows)


def commands(runs):
    def seconds(name, who="best"):
        return runs["commands", name, who].seconds

    rows = (
        [
            name,
            f"{seconds(name, 'solve'):.2f} s",
            f"{seconds(name, 'new'):.2f} s",
            f"{seconds(name, 'cached') * 1e3:.1f} ms",
        ]
        for name in TEMPLATES
    )
    return (
        table(["Template", "Whole command", "A new formula", "A cached one"], rows)
        + f"\n\n`--help` takes {seconds('--help'):.2f} s. Dropping from 2,000 sites to 1 for 2,000 customers, "
        f"with every plan checked, takes\n{seconds('drop'):.1f} s."
    )


def large_files(runs):
    rows = []
    for customers, sites in files.SIZES:
        steps = [runs["files", str(customers * sites), step] for step in files.STEPS]
        peak = max(run.megabytes for run, step in zip(steps, files.STEPS, strict=True) if step.startswith("read"))
        rows.append([f"{customers:,} × {sites}", *(f"{run.seconds:.2f}" for run in steps), f"{peak:,.0f}"])
    headers = ["Read .xlsx", "openpyxl, read-only", "Write from .xlsx", "Read CSV", "Write from CSV"]
    return table(["Cost matrix", *headers, "Peak MB in reading"], rows)
