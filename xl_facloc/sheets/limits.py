"""The largest inputs that are read. Past these a file is refused at once, rather than filling the memory."""

import math

from xl_facloc.model.freight.stores import MATRIX_CELLS
from xl_facloc.sheets.cells.grid import Place
from xl_facloc.sheets.log import Log

MOST_CELLS = 20_000_000
"""In one sheet."""
TOO_MANY_CELLS = f"The sheet spans more than the limit of {MOST_CELLS:,} cells. Leave out unused data."
MOST_LANES = 250_000_000
"""Customers × sources × products. They are not held at once, but a solve must look at each."""
MOST_INBOUND = MATRIX_CELLS
"""Sites × plants × products."""
MOST_UNITS = 50_000
MOST_BYTES = 1_000_000_000
"""A workbook unpacked, or a text file."""


def check_lanes(log: Log, place: Place, destinations: int, origins: int, products: int) -> None:
    _check(
        log,
        place,
        (destinations, origins, products),
        MOST_LANES,
        "Group nearby customers, list fewer sites, or list none and set Candidates.",
    )


def check_inbound(log: Log, place: Place, sites: int, plants: int, products: int) -> None:
    _check(log, place, (sites, plants, products), MOST_INBOUND, "List fewer plants or sites.")


def _check(log: Log, place: Place, sizes: tuple[int, ...], most: int, remedy: str) -> None:
    if (lanes := math.prod(sizes)) > most:
        product = " × ".join(f"{size:,}" for size in sizes if size > 1)
        log.fault(place, f"{product} makes {lanes:,} possible lanes, and the limit is {most:,}. {remedy}")
        log.finish()
