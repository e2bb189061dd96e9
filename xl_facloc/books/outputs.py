"""Saving a result: the input's sheets and the result's, in a file that is either whole or not there."""

import io
import os
import re
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, cast

from xl_facloc.books.graft import Graft
from xl_facloc.books.inputs import Input
from xl_facloc.books.package import Package
from xl_facloc.errors import InputError
from xl_facloc.report.content import Report, Value
from xl_facloc.report.layout import SHEET_ROWS, lay_out
from xl_facloc.report.page import Block, Page, Style
from xl_facloc.sheets.decimals import decimal_mark
from xl_facloc.sheets.grid import Cell, Grid, Source
from xl_facloc.sheets.values import Mark, as_text, readings

_PLAIN = Style(align="general", colour="000000")


def output_path(source: Input, output: Path | None, in_place: bool) -> Path:
    """Where the result goes. It is settled before solving, so that no solve is wasted on a path that cannot work."""
    path = source.path
    suffix = ".xlsm" if path and path.suffix.lower() == ".xlsm" and source.original else ".xlsx"
    if in_place:
        if path is None or source.original is None:
            raise InputError("Only an ordinary .xlsx or .xlsm workbook can be solved in place. Give another output.")
        return path
    if output is None:
        assert path is not None
        named = path.resolve() if path.name in ("", "..") else path
        return named.with_name(f"{named.name if path.is_dir() else named.stem}.results{suffix}")
    if output.suffix.lower() != suffix:
        why = ", which keeps the input's macros" if suffix == ".xlsm" else ""
        raise InputError(f"The output's name must end in {suffix}{why}.")
    if output.is_dir() or not output.parent.is_dir():
        raise InputError(
            f"{output} cannot be written: {'it is a folder' if output.is_dir() else 'its folder does not exist'}."
        )
    if path is not None and output.exists() and output.samefile(path):
        raise InputError("The output is the input. Use --in-place to add the results to it.")
    return output


def save(source: Input, report: Report, target: Path) -> None:
    try:
        write_atomically(target, results_package(source.sources, source.original, report).save)
    except OSError as error:
        remedy = "If it is open in Excel, close it; or give another output."
        raise InputError(f"{target} cannot be written: {error.strerror}. {remedy}") from error


def results_package(sources: list[Source], original: bytes | None, report: Report) -> Package:
    """The original workbook with the results in it; or, with no original, the sources' values and the results."""
    pages = lay_out(report)
    graft = Graft(Package(io.BytesIO(original or _blank_workbook())))
    if original is None:
        mark = {"point": ".", "comma": ","}.get(str(dict(report.settings).get("Decimal mark")))
        copies = list(_copies(sources, cast(Mark | None, mark)))
        graft.package.sheets()[0].element.set("name", copies[0].name)
        for page in copies:
            graft.write(page)
    graft.add_results(pages)
    return graft.package


def write_atomically(path: Path, write: Callable[[IO[bytes]], object]) -> None:
    """Writes beside the target and then swaps the two, so that a failure at any moment leaves the old file whole."""
    target = path.resolve()
    temporary = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
    try:
        with temporary.open("wb") as file:
            write(file)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def _blank_workbook() -> bytes:
    from openpyxl import Workbook

    book, buffer = Workbook(), io.BytesIO()
    book.properties.creator = "xl_facloc"
    book.save(buffer)
    return buffer.getvalue()


def _copies(sources: list[Source], mark: Mark | None) -> Iterator[Page]:
    taken: set[str] = set()
    for source in sources:
        try:
            grid = source.grid
        except InputError:
            continue  # a file in the folder that is no table, and was not needed
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "_", source.name).strip("'")[:31] or "Sheet"
        name = next(each for n in range(999) if (each := f"{stem[:27]} {n + 1}" if n else stem).casefold() not in taken)
        taken.add(name.casefold())
        yield _copy(name, grid, mark)


def _copy(name: str, grid: Grid, mark: Mark | None) -> Page:
    """A sheet's values. A text file's numbers become numbers, but for labels that would then read differently."""
    mark = (mark or decimal_mark(grid)[0]) if grid.separator else None
    head = grid.filled_rows[0] if grid.filled_rows else 0

    def value(cell: Cell, is_label: bool) -> Value:
        if cell is None or isinstance(cell, float):
            return cell
        text = as_text(cell)
        number = readings(text).get(mark) if mark and not re.match(r"0\d|\d{16}", text) else None
        return text if number is None or (is_label and as_text(number) != text) else number

    rows = [[value(cell, r == head or c == 0) for c, cell in enumerate(row)] for r, row in enumerate(grid.rows)]
    widths = [max((len(as_text(row[c])) for row in grid.rows[:200]), default=0) for c in range(min(grid.width, 200))]
    page = Page(name, widths=[min(max(width + 3, 10), 45) for width in widths])
    if len(rows) > SHEET_ROWS or grid.width > 16_384:
        rows = [[f"{grid.name} is too large for a sheet, and is not copied here."]]
    page.blocks.append(Block(grid.row_numbers[0] if grid.rows else 0, 0, rows, [_PLAIN] * len(rows[0] if rows else ())))
    return page
