"""A network's distances as a report of their own."""

from collections.abc import Sequence

from xl_facloc.errors import InputError
from xl_facloc.model.problem import Problem
from xl_facloc.report.content import Report, Table
from xl_facloc.report.locations import locations_table


def distance_report(problem: Problem) -> Report:
    network = problem.network
    assert network is not None
    assert network.lanes.distance is not None
    customers, sites = network.customers, network.sites.names[: network.listed]
    if not sites:
        raise InputError("There are no sites to measure to. Give some, or leave Candidates out of the settings.")
    distance = network.whole("A table of distances", "List fewer places.").distance[:, : len(sites)]
    rows = [(customer, *row) for customer, row in zip(customers, distance.tolist(), strict=True)]
    lanes = [(site, row[0], value) for row in rows for site, value in zip(sites, row[1:], strict=True)]
    nearest = {
        "Customer": customers,
        "Site": [sites[j] for j in distance.argmin(axis=1)],
        "Distance": distance.min(axis=1),
    }
    tables = [
        Table("Matrix", ("Customer", *sites), rows),
        Table("List", ("Site", "Customer", "Distance"), [*lanes]),
        Table.of("Nearest", nearest),
    ]
    tables += [locations_table(problem.locations)] if problem.locations else []
    notes = [note for note in problem.notes if note.startswith("Distances") or note in problem.assumed]
    return unsolved_report(tables, notes, problem.assumed)


def unsolved_report(tables: list[Table], notes: list[str], assumed: Sequence[str]) -> Report:
    """Of tables that needed no solve."""
    return Report(
        model="",
        method="",
        status="optimal",
        objective=None,
        bound=None,
        gap=None,
        seconds=0,
        open_sites=None,
        open_plants=None,
        decision="",
        proof="",
        caveat=None,
        tables={table.name: table for table in tables},
        charts=[],
        notes=notes,
        settings=(),
        assumed=tuple(assumed),
    )
