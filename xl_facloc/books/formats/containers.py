"""Refusing, before any library opens it, a workbook file that is not what its name says or is too large."""

import copy
import io
import zipfile
from pathlib import Path

from xl_facloc.errors import InputError
from xl_facloc.sheets.limits import MOST_BYTES

_COMPOUND = b"\xd0\xcf\x11\xe0"
_MAIN_PARTS = {
    b"sheet.binary.macroEnabled.main": ".xlsb",
    b"sheet.macroEnabled.main": ".xlsm",
    b"spreadsheetml.sheet.main": ".xlsx",
    b"spreadsheetml.template.main": ".xltx",
    b"template.macroEnabled.main": ".xltm",
}


def workbook_bytes(path: Path) -> bytes:
    if path.stat().st_size > MOST_BYTES:
        raise _too_large(path)
    data = path.read_bytes()
    if not data:
        raise InputError(f"{path.name} is empty. If it is being copied or synchronised, wait for that to finish.")
    kind = _kind(path, data)
    if kind is None:
        remedy = "Open it in Excel and save it as .xlsx; or, if it is text, rename it to .csv."
        raise InputError(f"{path.name} is not a workbook, whatever its name says. {remedy}")
    if kind != path.suffix.lower():
        remedy = f"Rename it to {kind}" + (", and save it from Excel as .xlsx." if kind.startswith(".xlt") else ".")
        raise InputError(f"{path.name} is really an {kind} file. {remedy}")
    return data


def locked(path: Path) -> InputError:
    return InputError(f"{path.name} is protected by a password or a sensitivity label. Save a copy without one.")


def _too_large(path: Path) -> InputError:
    remedy = "Copy the input sheets into a workbook of their own."
    return InputError(f"{path.name} is larger, unpacked, than the limit of {MOST_BYTES // 1_000_000:,} MB. {remedy}")


def _kind(path: Path, data: bytes) -> str | None:
    if data.startswith(_COMPOUND):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise locked(path)
        return ".xls"
    if not data.startswith(b"PK"):
        return None
    archive = zipfile.ZipFile(io.BytesIO(data))
    if any(info.flag_bits & 1 for info in archive.infolist()):
        raise locked(path)
    _check_size(path, archive)
    names = archive.namelist()
    if "META-INF/manifest.xml" in names:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise locked(path)
        return ".ods" if b"spreadsheet" in archive.read("mimetype") else None
    types = archive.read("[Content_Types].xml") if "[Content_Types].xml" in names else b""
    found = [kind for word, kind in _MAIN_PARTS.items() if word in types]
    # A workbook with macros may list the binary kind as the default for its .bin parts.
    return next((kind for kind in found if kind != ".xlsb" or "xl/workbook.bin" in names), None)


def _check_size(path: Path, archive: zipfile.ZipFile) -> None:
    """A zip's stated sizes may be false, so each part is also unpacked, a little at a time. That checks its sum too."""
    if sum(info.file_size for info in archive.infolist()) > MOST_BYTES:
        raise _too_large(path)
    for info in archive.infolist():
        endless, left = copy.copy(info), info.file_size
        endless.file_size += 1 << 21
        with archive.open(endless) as part:
            while chunk := part.read(1 << 20):
                if (left := left - len(chunk)) < 0:
                    raise zipfile.BadZipFile("A part is larger than it says.")
