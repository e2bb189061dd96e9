"""The rows of Pirkul and Jayaraman's Tables 1 to 3, on instances made after their recipe."""

from functools import partial

from benchmarks import generated, measure
from benchmarks.peers.answers import lp_bound
from benchmarks.processes import timed
from benchmarks.run import Run
from benchmarks.suite import with_settings

_USUAL = 0.7, 0.75, 0.8

# Each line: customers, warehouses, plants and products; the warehouse and the plant load ratios; the paper's gaps in %.
_TABLES = {
    1: [
        (
            (15, 5, 3, 2),
            (0.82, 0.85, 0.87, 0.88, 0.93, 0.95),
            (0.76, 0.71, 0.7, 0.77, 0.82, 0.89),
            (19.53, 13.79, 10.86, 7.44, 6.97, 7.54),
        )
    ],
    2: [
        ((20, 10, 5, 2), [0.8] * 3, _USUAL, (0.01, 0.16, 0.22)),
        ((20, 10, 5, 3), [0.85] * 3, _USUAL, (0.11, 0.26, 0.78)),
        ((30, 10, 5, 2), [0.8] * 3, _USUAL, (0.01, 0.15, 0.09)),
        ((30, 10, 5, 3), [0.85] * 3, _USUAL, (0.13, 0.19, 0.28)),
        ((40, 10, 5, 2), [0.8] * 3, _USUAL, (0.23, 0.65, 0.99)),
        ((40, 10, 5, 3), [0.85] * 3, _USUAL, (0.11, 0.36, 0.57)),
        ((40, 15, 5, 3), [0.8] * 3, _USUAL, (0.13, 0.27, 0.67)),
        ((40, 15, 5, 3), [0.85] * 3, _USUAL, (0.74, 0.43, 0.55)),
        ((50, 10, 5, 3), [0.85] * 3, _USUAL, (0.95, 0.91, 1.01)),
        ((50, 15, 8, 3), [0.85] * 3, _USUAL, (0.85, 1.02, 1.09)),
        ((75, 20, 10, 3), [0.85] * 3, _USUAL, (1.64, 2.04, 1.33)),
        ((100, 20, 10, 3), [0.85] * 3, _USUAL, (1.42, 2.02, 1.41)),
    ],
    3: [
        ((50, 10, 3, 2), (0.9, 0.85, 0.8, 0.75, 0.7, 0.65), [0.8] * 6, (1.03, 0.87, 0.88, 0.79, 0.82, 0.36)),
        ((50, 10, 3, 3), (0.7, 0.65, 0.6), [0.8] * 3, (1.01, 0.53, 0.29)),
        ((50, 10, 3, 3), [0.8] * 5, (1, 0.91, 0.83, 0.7, 0.64), (1.01, 1, 0.89, 0.94, 0.58)),
        ((50, 10, 5, 2), [0.85] * 5, (1, 0.91, 0.83, 0.7, 0.64), (0.97, 0.91, 0.69, 0.72, 0.55)),
    ],
}
ROWS = [
    (table, size, *row) for table, lines in _TABLES.items() for size, *rest in lines for row in zip(*rest, strict=True)
]


def jobs(size, site_load, plant_load):
    sheets = partial(generated.planwar, *size, site_load, plant_load)
    return {
        "paper": partial(measure.product, with_settings(sheets, method="paper")),
        "best": partial(measure.product, sheets),
        "lp": partial(timed, lambda problem, _: Run(0, True, bound=lp_bound(problem.network)), sheets),
    }
