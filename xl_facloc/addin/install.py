"""Puts the add-in and its configuration where Excel finds them, for the current user."""

import os
import sys
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from xl_facloc.addin.bridge import PROJECT
from xl_facloc.addin.build import FILE_NAME, build, xlwings_file
from xl_facloc.books.outputs import write_atomically
from xl_facloc.errors import InputError


@dataclass(frozen=True)
class Places:
    addin: Path
    """In the folder whose files Excel opens when it starts."""
    configuration: Path
    interpreter_key: str
    encoding: str
    """That in which VBA reads a text file."""
    script: Path | None = None
    """On macOS, the AppleScript through which xlwings starts Python."""


def system() -> str:
    return sys.platform


def places() -> Places | None:
    """None where there is no Excel."""
    home = Path.home()
    if system() == "win32":
        start = Path(os.environ.get("APPDATA") or home / "AppData/Roaming") / "Microsoft/Excel/XLSTART"
        encoding = "mbcs" if os.name == "nt" else "cp1252"
        return Places(start / FILE_NAME, home / f".{PROJECT}/{PROJECT}.conf", "INTERPRETER_WIN", encoding)
    if system() == "darwin":
        library = home / "Library"
        return Places(
            library / "Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel" / FILE_NAME,
            library / f"Containers/com.microsoft.Excel/Data/{PROJECT}.conf",
            "INTERPRETER_MAC",
            "mac_roman",
            library / f"Application Scripts/com.microsoft.Excel/xlwings-{metadata.version('xlwings')}.applescript",
        )
    return None


def install() -> list[Path]:
    """Gives the files written. The add-in goes last, so that it never starts without the others."""
    where = _places_or_refusal()
    try:
        configuration = f'"{where.interpreter_key}","{sys.executable}"\r\n'.encode(where.encoding)
    except UnicodeEncodeError as error:
        remedy = "Install xl_facloc in a folder with a plainer name."
        raise InputError(f"Excel's VBA cannot read the path {sys.executable}. {remedy}") from error
    files = {where.configuration: configuration}
    if where.script is not None:
        files[where.script] = xlwings_file(where.script.name).read_bytes()
    files[where.addin] = build()
    for path, content in files.items():
        save(path, content)
    return list(files)


def uninstall() -> list[Path]:
    """Gives the files removed. The AppleScript stays, as any other use of xlwings shares it."""
    where = _places_or_refusal()
    present = [path for path in (where.addin, where.configuration) if path.exists()]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise InputError(f"{path} cannot be removed: {error.strerror}. Close Excel, and try again.") from error
    if where.configuration.parent.name == f".{PROJECT}":
        with suppress(OSError):
            where.configuration.parent.rmdir()
    return present


def save(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, lambda file: file.write(content))
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Close Excel, and try again.") from error


def _places_or_refusal() -> Places:
    if (where := places()) is None:
        raise InputError("The add-in needs Excel for Windows or macOS. The commands new, check and solve work here.")
    return where
