"""Values as Excel hands them to Python, from a live sheet or as a formula's argument."""

from collections.abc import Iterable

from xl_facloc.sheets.grid import Broken

_FIRST_ERROR = -2146826288
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_ERRORS |= {43: "#GETTING_DATA", 45: "#SPILL!", 46: "#CONNECT!", 47: "#BLOCKED!", 48: "#UNKNOWN!", 49: "#FIELD!"}
_ERRORS |= {50: "#CALC!", 51: "#BUSY!"}


def with_errors(rows: Iterable[Iterable[object]]) -> list[list[object]]:
    """On Windows a number is a float, and an error that xlwings does not know is an integer in a narrow range."""
    return [[_error(value) if type(value) is int else value for value in row] for row in rows]


def _error(code: int) -> object:
    offset = code - _FIRST_ERROR
    return Broken(_ERRORS.get(offset, "#ERROR")) if 0 <= offset < 100 else code
