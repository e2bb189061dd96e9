"""Opening an input: a workbook, a CSV file, or a folder of either."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import cache, partial
from pathlib import Path

from lxml import etree
from python_calamine import PasswordError

from xl_facloc.books.areas import with_areas
from xl_facloc.books.formats.containers import locked, workbook_bytes
from xl_facloc.books.formats.ods import Ods
from xl_facloc.books.formats.survey import Workbook
from xl_facloc.books.formats.xls import Xls
from xl_facloc.books.formats.xlsb import Xlsb
from xl_facloc.books.formats.xlsx import Xlsx
from xl_facloc.books.ooxml.existing import marks
from xl_facloc.books.ooxml.graft import Graft
from xl_facloc.books.package import MAIN, Package
from xl_facloc.books.placing.existing import is_ours
from xl_facloc.errors import InputError
from xl_facloc.sheets import text_files
from xl_facloc.sheets.cells.decimals import shown_mark
from xl_facloc.sheets.cells.grid import FROM_FILES, Grid, Mark, Source
from xl_facloc.sheets.cells.names import key, stem
from xl_facloc.sheets.schema import NAMED_TABLES

_FORMATS: dict[str, Callable[[bytes], Workbook]] = {
    ".xlsx": Xlsx,
    ".xlsm": Xlsx,
    ".xls": Xls,
    ".xlsb": Xlsb,
    ".ods": Ods,
}
_TABLE_NAMES = {stem(alias) for kind in NAMED_TABLES for alias in kind.aliases}
_BLANK = 100
"""A sheet that seems to have fewer cells may have none."""


@dataclass(frozen=True, eq=False)
class Input:
    path: Path | None
    sources: list[Source]
    original: bytes | None = None
    """The file as it was read, if results can be added to it."""
    results: Sequence[Source] = ()
    """The sheets of earlier results, which are no input."""
    saved: set[bytes] = field(default_factory=set)
    """The digests of what we have since saved in the file's place."""


def open_input(path: Path) -> Input:
    with _refusing(path):
        if path.is_dir():
            return _folder(path)
        if not path.exists():
            raise InputError(f"There is no file or folder {path}. Check the path, or make one with xl-facloc new.")
        if path.suffix.lower() in text_files.SUFFIXES:
            return Input(path, [_text_source(path)])
        if path.suffix.lower() not in _FORMATS:
            raise InputError(f"{path.name} is not a kind of file that can be read. Use {', '.join(_FORMATS)} or .csv.")
        return workbook_input(path, workbook_bytes(path))


def _folder(path: Path) -> Input:
    files = [each for each in sorted(path.iterdir()) if each.is_file() and not each.name.startswith((".", "~"))]
    texts = [each for each in files if each.suffix.lower() in text_files.SUFFIXES]
    sources: list[Source] = []

    @cache
    def mark_shown(separator: str) -> Mark | None:
        grids = []
        for source in sources[: len(texts)]:
            with suppress(InputError):
                grids += [source.grid] if source.grid.separator == separator else []
        return shown_mark(grids)

    sources += (_text_source(file, mark_shown if texts[1:] else None) for file in texts)
    for file in (each for each in files if each.suffix.lower() in _FORMATS):
        # Beside CSV files a workbook is as likely to be an old result, or nothing to do with them.
        with suppress(InputError) if texts else nullcontext(), _refusing(file):
            sources += _sheets_of(file, {key(each.name) for each in sources}, is_guest=bool(texts))
    if not sources:
        raise InputError(f"{path} holds no CSV files or workbooks. Name each after its table, such as Customers.csv.")
    return Input(path, sources)


def _sheets_of(file: Path, taken: set[str], is_guest: bool) -> list[Source]:
    """A workbook's only sheet goes by the file's name, unless its own says more."""
    book = workbook_input(file, workbook_bytes(file))
    sheets = [each for each in book.sources if each.sheet is None]
    if book.results or file.stem.endswith(".setup"):
        return []
    sheets = [each for each in sheets if each.size() > _BLANK or each.grid.filled_rows] if sheets[1:] else sheets
    found = []
    for sheet in sheets:
        says_more = stem(sheet.name) in _TABLE_NAMES and stem(file.stem) not in _TABLE_NAMES
        name = sheet.name if (sheets[1:] or says_more) and not is_guest else file.stem
        name = f"{file.stem} - {sheet.name}" if key(name) in taken or (is_guest and sheets[1:]) else name
        found.append(
            replace(
                sheet,
                name=name,
                load=partial(_renamed, sheet, name),
                names={FROM_FILES: ""} | (dict(sheet.names) if name == sheet.name else {}),
            )
        )
    return found


def _renamed(sheet: Source, name: str) -> Grid:
    return replace(sheet.grid, name=name, remarks=())


def workbook_input(path: Path, data: bytes) -> Input:
    book = _FORMATS[path.suffix.lower()](data)
    package = book.package if isinstance(book, Xlsx) else None
    editable = package is not None and etree.QName(package.view(package.workbook)).namespace == MAIN
    if editable:
        Graft(Package(io.BytesIO(data)))  # a workbook too damaged to take results is refused before it is solved
    marked = {} if package is None else marks(package)

    def load(name: str) -> Grid:
        with _refusing(path):
            grid = book.grid(name)
        remark = f"Only the values of {path.name} are copied into the result. Save it as .xlsx to keep all the rest."
        return grid if editable else grid.remarking(remark)

    def source(name: str) -> Source:
        formulas, size = cache(partial(book.formulas, name)), partial(book.size, name)
        return Source(
            name,
            partial(load, name),
            names=book.names(name),
            formulas=formulas,
            size=size,
            is_result=name in marked,
            folder=path.parent,
        )

    sheets = [source(name) for name in book.sheets]
    results, theirs = [each for each in sheets if is_ours(each)], [each for each in sheets if not is_ours(each)]
    sources = with_areas(theirs, book.areas(), [each.name for each in results])
    return Input(path, sources, data if editable else None, results)


def _text_source(path: Path, mark_nearby: Callable[[str], Mark | None] | None = None) -> Source:
    def load() -> Grid:
        with _refusing(path):
            return replace(text_files.read_text_file(path), mark_nearby=mark_nearby)

    return Source(
        path.stem,
        load,
        size=lambda: path.stat().st_size // text_files.BYTES_A_CELL,
        names={FROM_FILES: ""},
        folder=path.parent,
    )


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    """Turns a failure to read a file into a message. Four libraries are at work, each with many ways to fail."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError as error:
        raise InputError(f"There is not enough memory to read {path.name}. Leave out unused data.") from error
    except BaseException as error:  # a panic in calamine is no Exception
        if isinstance(error, PasswordError) or "is encrypted" in str(error):
            raise locked(path) from error
        if isinstance(error, OSError) and error.strerror and error.filename:
            remedy = "If it is open in another program, close it there."
            raise InputError(f"{path} cannot be read: {error.strerror}. {remedy}") from error
        remedy = "Get a fresh copy; or open it in Excel, and save it again as .xlsx."
        raise InputError(f"{path.name} is damaged or incomplete. {remedy}") from error
