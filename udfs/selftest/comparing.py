"""Compares cells in Excel with what they should hold."""

import math
from collections.abc import Sequence
from decimal import Decimal

import xlwings as xw

from xl_facloc.books.ooxml.worksheet import address
from xl_facloc.report.pages.page import Box


class MismatchError(Exception):
    """Its words go into the report. So they tell of the templates only, and never repeat anything read from Excel."""


def compare(sheet: xw.Sheet, title: str, top: int, left: int, expected: Sequence[Sequence[object]]) -> None:
    """The corner is counted from 0."""
    cells = sheet.range((top + 1, left + 1), (top + len(expected), left + len(expected[0])))
    found = cells.options(ndim=2).value
    if [len(row) for row in found] != [len(row) for row in expected]:
        raise MismatchError(f"{title} has an error in a cell")
    for r, (wanted_row, found_row) in enumerate(zip(expected, found, strict=True), top):
        for c, (wanted, value) in enumerate(zip(wanted_row, found_row, strict=True), left):
            if not _same(wanted, value):
                should = "empty" if wanted in (None, "") else f"{wanted!a:.60}"
                raise MismatchError(f"{title}!{address(Box(r, c))} should be {should}, and is {_kind(value)}")


def _same(wanted: object, value: object) -> bool:
    if isinstance(wanted, int | float) and isinstance(value, int | float):
        return math.isclose(wanted, value, rel_tol=1e-9, abs_tol=1e-9)
    return wanted == value or (wanted in (None, "") and value in (None, ""))


def _kind(value: object) -> str:
    if isinstance(value, str):
        return "an error message" if value.startswith("Error") else "other text"
    if isinstance(value, int | float | Decimal):
        return "another number"
    return "empty or an error" if value is None else "of another kind"
