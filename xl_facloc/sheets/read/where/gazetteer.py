"""Reading what the user has said of their places: the country, answers to questions, and a gazetteer of their own."""

import codecs
import io
import math
import os
import re
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from xl_facloc.errors import InputError
from xl_facloc.gazetteer.additions import Additions, Entry, geonames_entries
from xl_facloc.gazetteer.locating import Guidance
from xl_facloc.gazetteer.places import Address, Point
from xl_facloc.gazetteer.regions import load_regions
from xl_facloc.gazetteer.spelling import key
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells import coordinates
from xl_facloc.sheets.cells.grid import Cell, Grid, Line, Source
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import Column
from xl_facloc.sheets.limits import MOST_BYTES
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.where.places import read_coordinate
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.address_headers import address_lines
from xl_facloc.sheets.settings import WHERE_IS, Settings
from xl_facloc.sheets.text_files import text_grid

_REMOTE = re.compile(r"[\\/]{2}|[\\/]\?|[A-Za-z][\w+.-]+:")
"""The start of a network path, a device's, or a URL."""
_GEONAMES = re.compile(r"[A-Z]{2}\t")
_HEADER_DEPTH = 20
_LONGEST_LINE = 2000
"""Of a GeoNames postcode file, with room to spare."""


class _UnusableError(Exception):
    """Its message says why a file is."""


def read_guidance(parser: Parser, settings: Settings) -> Guidance:
    text, choices = settings.text(option.COUNTRY), dict[str, str | Point]()
    if not (country := load_regions().countries(text)) and text:
        parser.fault(settings.place(option.COUNTRY), f"Country is {shown(text)}, which is no country's name or code.")
    for setting in (each for each in settings.given if each.name.startswith(WHERE_IS)):
        answer = settings.text(setting)
        choices[key(setting.name.removeprefix(WHERE_IS))] = _point(answer) or answer
    settings.used.update(option.PLACES)
    return Guidance(country, choices, _additions(parser, settings), option.NAMESAKES in settings.given)


def _point(text: str) -> Point | None:
    latitude, longitude = map(coordinates.angle, coordinates.pair(text) or ("", ""))
    if latitude and longitude and latitude[1] in ("E", "W"):
        latitude, longitude = longitude, latitude
    return (
        (longitude[0], latitude[0])
        if latitude and longitude and abs(latitude[0]) <= 90 and abs(longitude[0]) <= 180
        else None
    )


def _additions(parser: Parser, settings: Settings) -> Additions:
    own, postal, place = list[Entry](), list[Entry](), settings.place(option.GAZETTEER)
    for each in settings.gazetteer:
        name = each.name if isinstance(each, Source) else each
        try:
            table = each.grid if isinstance(each, Source) else _file(_path(each, settings, place.sheet is not None))
            if isinstance(table, Grid) and _is_geonames(table):
                table = _postcodes("\t".join(map(as_text, row)) for row in table.rows)
            if isinstance(table, Grid):
                own += _own_places(parser, table)
            else:
                postal += table
        except _UnusableError as error:
            parser.fault(place, f"The Gazetteer {shown(name)} {error}")
    return Additions(own, postal)


def _path(name: str, settings: Settings, is_from_a_workbook: bool) -> Path:
    """A stranger's workbook must not make us call another computer, so no path is touched before it is vetted."""
    if _REMOTE.match(name):
        raise _UnusableError(
            "is on a network, which is never used. Save a copy beside the workbook, and give its name."
        )
    home = Path.home()
    folders = [
        each.absolute()
        for each in (settings.folder, None if is_from_a_workbook else Path(), home / "Downloads")
        if each
    ]
    named = str(home) + name[1:] if name[:2] in ("~/", "~\\") else name
    for path in (Path(os.path.normpath(folder / named)) for folder in folders):
        if is_from_a_workbook and not any(path.is_relative_to(os.path.normpath(each)) for each in (*folders, home)):
            raise _UnusableError("is outside your own folders. Put it beside the workbook or in Downloads.")
        with suppress(OSError, ValueError):
            if path.is_file():
                return path
    raise _UnusableError(f"is no sheet, and no file in {' or '.join(map(str, folders))}.")


def _file(path: Path) -> Grid | tuple[Entry, ...]:
    try:
        status = path.stat()
        return _loaded(path, status.st_mtime_ns, status.st_size)
    except (OSError, zipfile.BadZipFile, UnicodeError, InputError, RuntimeError, EOFError) as error:
        remedy = "Give GeoNames' .zip or .txt file as it was downloaded, or a CSV file."
        raise _UnusableError(f"cannot be read. {remedy}") from error


@lru_cache(maxsize=4)
def _loaded(path: Path, modified: int, size: int) -> Grid | tuple[Entry, ...]:
    """Each scenario reads the input again."""
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            members = [each for each in archive.infolist() if each.filename.lower() != "readme.txt"]
            size = sum(each.file_size for each in members)
            data = b"\n".join(map(archive.read, members)) if size <= MOST_BYTES else b""
    else:
        data = path.read_bytes() if size <= MOST_BYTES else b""
    if not (data := data.removeprefix(codecs.BOM_UTF8)).strip():
        raise _UnusableError("is too large." if size > MOST_BYTES else "is empty.")
    first = data[:_LONGEST_LINE].partition(b"\n")[0].decode(errors="replace")
    if _GEONAMES.match(first) and first.count("\t") >= 10:
        return _postcodes(io.StringIO(data.decode()))
    return text_grid(data, path.name)


def _is_geonames(grid: Grid) -> bool:
    first = grid.rows[grid.filled_rows[0]] if grid.filled_rows else ()
    return len(first) > 10 and bool(_GEONAMES.match(f"{first[0]}\t")) and _point(f"{first[9]}; {first[10]}") is not None


def _postcodes(lines: Iterable[str]) -> tuple[Entry, ...]:
    try:
        return tuple(geonames_entries(lines))
    except ValueError as error:
        raise _UnusableError(f"is not a GeoNames postcode file: see its line {error}.") from None


def _own_places(parser: Parser, grid: Grid) -> list[Entry]:
    for head in grid.filled_rows[:_HEADER_DEPTH]:
        lines = [Line(grid, c, head, [r for r in grid.filled_rows if r > head]) for c in range(grid.width)]
        axes = {role: line for line in lines for role in words.resemblance(as_text(line.header))}
        if schema.LATITUDE in axes and schema.LONGITUDE in axes:
            break
    else:
        raise _UnusableError("has no columns headed Latitude and Longitude. Add them.")
    parts = {role: line.cells for role, (line, _) in address_lines(lines, None).items()}
    named = [line for line in lines if words.names_places(as_text(line.header)) and line.cells not in parts.values()]
    towns = [*(line.cells for line in named[:1]), *filter(None, [parts.get(schema.CITY)])]
    if not towns and schema.POSTCODE not in parts:
        raise _UnusableError("has no column headed Name, City or Postcode. Add one.")
    x, y = (
        read_coordinate(parser, Column(axes[role], ""), role).tolist() for role in (schema.LONGITUDE, schema.LATITUDE)
    )
    blank: list[Cell] = [None] * len(x)
    rest = [parts.get(role, blank) for role in schema.ADDRESS[1:]]
    return [
        Entry(Address(*map(as_text, cells)), (longitude, latitude))
        for names in towns or [blank]
        for longitude, latitude, *cells in zip(x, y, names, *rest, strict=True)
        if not math.isnan(longitude + latitude)
    ]
