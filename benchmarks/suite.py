"""What is measured, and against whom."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from benchmarks import generated, instances, measure
from benchmarks.instances import reference


@dataclass
class Case:
    name: str
    sheets: Callable
    published: float | None = None


@dataclass
class Race:
    title: str
    cases: list[Case]
    peer_name: str = ""
    peer: Callable | None = None
    to_the_limit: bool = False
    """What counts is the plan and the gap at the time limit, and not the time."""


def with_settings(sheets, **settings):
    def make():
        made = sheets()
        return made | {"Settings": [*made.get("Settings", [["Setting", "Value"]]), *map(list, settings.items())]}

    return make


def races(data):
    def public(reader, names, problem=""):
        return [Case(name, partial(reader, data, name), reference(data, name, problem)) for name in names]

    def planwar(*size, load=0.75, known=None):
        return Case(f"{'×'.join(map(str, size))}, {load}", partial(generated.planwar, *size, plant_load=load), known)

    def pcb3038(p):
        sheets = with_settings(partial(instances.tsplib, data, "pcb3038", p), gap=0.005)
        return Case(f"pcb3038, p = {p}", sheets, reference(data, "pcb3038", f"p={p}"))

    def plane(name, *size, **options):
        return Case(name, partial(generated.plane, *size, **options))

    capacitated = [
        Case(name, partial(instances.klose, data, name))
        for name in (f"T{n}x100_{r}_1" for n in (100, 200) for r in (3, 10))
    ]
    capacitated += public(instances.orlib_cap, [f"capa_{size}" for size in (8000, 10000, 12000, 14000)], "CFLP")
    sizes = (50, 10, 5, 3), (50, 15, 8, 3), (75, 20, 10, 3), (100, 20, 10, 3)
    two_stage = public(instances.two_stage, [f"PSC1-C{k}-50" for k in range(1, 6)])
    two_stage += [planwar(1000, 50, 10, 5, known=22_034_362)]  # what best proves in ten minutes
    huge = [pcb3038(p) for p in (10, 20, 50, 100, 150, 200, 300, 400, 500)]
    huge += [plane(f"10,000 × 500, p = {p}", 10_000, 500, number_of_sites=p, gap=0.005) for p in (10, 50)]
    huge += [plane("10,000 × 500, fixed costs", 10_000, 500, fixed=1e6, gap=0.005)]
    curve = plane("1,000 × 200", 1000, 200, model="cost-curve", maximum_sites=30)
    return {
        "pmed": Race(
            "p-median: pmed1–40", public(instances.pmed, [f"pmed{k}" for k in range(1, 41)]), "spopt", measure.spopt
        ),
        "capacitated": Race("Capacitated: Klose and capa", capacitated, "HiGHS", measure.highs),
        "planwar": Race(
            "PLANWAR, 50 to 100 customers",
            [planwar(*size, load=load) for size in sizes for load in (0.7, 0.75, 0.8)],
            "HiGHS",
            measure.highs,
        ),
        "curve": Race("The exact curve, 1 to 30 warehouses", [curve], "HiGHS", measure.highs),
        "dea": Race(
            "DEA, 500 units", [Case("500 units", partial(generated.units, 500))], "Pyfrontier", measure.pyfrontier
        ),
        "dea-large": Race(
            "DEA, 5,000 units",
            [Case("5,000 units", partial(generated.units, 5000))],
            "A full LP for each unit",
            measure.full_lps,
        ),
        "two-stage": Race("Large two-stage networks", two_stage, "HiGHS", measure.highs, True),
        "huge": Race("Thousands of customers", huge, to_the_limit=True),
    }
