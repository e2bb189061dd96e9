"""Opening an input: a workbook, a CSV file, or a folder of CSV files."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from lxml import etree
from python_calamine import CalamineError, PasswordError

from xl_facloc.books import text_files
from xl_facloc.books.package import MAIN, Package
from xl_facloc.books.workbook_files import workbook_sources
from xl_facloc.errors import InputError
from xl_facloc.sheets.grid import Grid, Source

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


@dataclass(frozen=True, eq=False)
class Input:
    path: Path | None
    sources: list[Source]
    original: bytes | None = None
    """The file as it was read, if results can be added to it."""


def open_input(path: Path) -> Input:
    with _refusing(path):
        if path.is_dir():
            files = [each for each in sorted(path.iterdir()) if each.suffix.lower() in text_files.SUFFIXES]
            files = [each for each in files if each.is_file() and not each.name.startswith((".", "~"))]
            if not files:
                raise InputError(f"{path} holds no CSV files. Name each after its sheet, such as Customers.csv.")
            return Input(path, [_text_source(file) for file in files])
        if not path.exists():
            raise InputError(f"There is no file or folder {path}. Check the path, or make one with xl-facloc new.")
        if path.suffix.lower() in text_files.SUFFIXES:
            return Input(path, [_text_source(path)])
        if path.suffix.lower() not in WORKBOOKS:
            raise InputError(f"{path.name} is not a kind of file that can be read. Use {', '.join(WORKBOOKS)} or .csv.")
        data = path.read_bytes()
        package = Package(io.BytesIO(data)) if path.suffix.lower() in WORKBOOKS[:2] else None
        sources = [replace(each, load=partial(_loaded, path, each)) for each in workbook_sources(data, package)]
        editable = package is not None and etree.QName(package.view(package.workbook)).namespace == MAIN
        return Input(path, sources, data if editable else None)


def _text_source(path: Path) -> Source:
    return Source(path.stem, partial(_loaded, path, Source(path.stem, partial(text_files.read_text_file, path))))


def _loaded(path: Path, source: Source) -> Grid:
    with _refusing(path):
        return source.grid


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    """Turns a failure to read a file into a message."""
    try:
        yield
    except InputError:
        raise
    except PasswordError as error:
        raise InputError(f"{path.name} is protected by a password. Save a copy without one.") from error
    except OSError as error:
        remedy = "If it is open in another program, close it there."
        raise InputError(f"{path} cannot be read: {error.strerror or error}. {remedy}") from error
    except (CalamineError, zipfile.BadZipFile, zlib.error, etree.LxmlError, EOFError, KeyError, StopIteration) as error:
        raise InputError(
            f"{path.name} is damaged, or is not the kind of file that its name says. Open it in Excel, and save it "
            "again as .xlsx."
        ) from error
