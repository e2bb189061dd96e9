"""Where a result is saved, and how nothing that was there is lost."""

import hashlib
import io
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path

from xl_facloc.books import stamps
from xl_facloc.books.copies import workbook_of_values
from xl_facloc.books.disk import check_free, explained
from xl_facloc.books.disk import write_atomically as write_atomically
from xl_facloc.books.inputs import Input
from xl_facloc.books.ooxml.graft import Graft
from xl_facloc.books.package import Package
from xl_facloc.books.stamps import Stamp
from xl_facloc.errors import InputError
from xl_facloc.report.content import Report
from xl_facloc.wording import listed


def output_path(source: Input, output: Path | None, in_place: bool, what: str = "results") -> Path:
    """Where the result goes. It is settled before solving, so that no solve is wasted on a path that cannot work."""
    path = source.path
    suffix = ".xlsm" if path and path.suffix.lower() == ".xlsm" and source.original else ".xlsx"
    if in_place:
        if path is None or source.original is None:
            raise InputError("Only an ordinary .xlsx or .xlsm workbook can be changed in place. Give another output.")
        return path
    if output is None:
        assert path is not None
        named = path.resolve() if path.name in ("", "..") else path
        return named.with_name(f"{named.name if path.is_dir() else named.stem}.{what}{suffix}")
    if output.suffix.lower() != suffix:
        why = ", which keeps the input's macros" if suffix == ".xlsm" else ""
        raise InputError(f"The output's name must end in {suffix}{why}.")
    _check_folder(output)
    if _is_input(source, output):
        raise InputError("The output is the input. Use --in-place to change it.")
    return output


def check_map_path(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError("The map's name must end in .html.")
    _check_folder(path)


def _check_folder(output: Path) -> None:
    try:
        if (is_folder := output.is_dir()) or not output.parent.is_dir():
            why = "it is a folder" if is_folder else "its folder does not exist"
            raise InputError(f"{output} cannot be written: {why}.")
    except OSError as error:
        raise InputError(f"{output} cannot be written: {error.strerror}. Give another output.") from error


def make_way(source: Input, target: Path, task: str, settings: Mapping[str, object]) -> str | None:
    """To be called before the work starts. Keeps a copy of the target if replacing it would lose anything, and says so.

    A target that cannot be read now, or that changes later, is not replaced.
    """
    if _is_input(source, target) or not (data := _content(target)):
        return None
    stamp, notice = stamps.stamp_of(data), None
    if stamp is None or task in ("setup", "distances"):
        notice = _keep_a_copy(target, data)
    elif (others := _others(stamp, task)) and stamp.origin != stamps.origin_of(source, settings):
        notice = _keep_a_copy(target, data, f"has the results of {listed(sorted(others))} for an earlier input")
    source.saved.add(hashlib.sha256(data).digest())
    return notice


def save(source: Input, report: Report, target: Path, rescue: bool = False) -> list[str]:
    """Gives notes on the user's work in the result sheets, and on their other results.

    Raises InputError if the target cannot be written. With `rescue`, the result is first saved somewhere else.
    """
    graft, stamp = _base(source, report, target)
    notes = graft.add_results(report, replaced=_content(target) if stamp else b"")
    if stamp:
        stamps.stamp_workbook(graft.package, stamp)
    save_graft(source, graft, target, rescue)
    return notes


def _base(source: Input, report: Report, target: Path) -> tuple[Graft, Stamp | None]:
    """What the results are added to: an earlier output with other results for the very same input, or else the input.

    The user's own workbook gets no stamp, so that it is never taken for an output that can be made again.
    """
    settings = dict(report.settings)
    if _is_input(source, target):
        return editable(source, settings), None
    own = Stamp(stamps.origin_of(source, settings), frozenset([_command(report.task)]))
    earlier = stamps.stamp_of(data := _content(target))
    if earlier and (earlier.origin == own.origin or not _others(earlier, report.task)):
        source.saved.add(hashlib.sha256(data).digest())  # it may be new, from a command that ran beside this one
        if _others(earlier, report.task):
            return Graft(Package(io.BytesIO(data))), Stamp(own.origin, earlier.commands | own.commands)
    return editable(source, settings), own


def _command(task: str) -> str:
    """Evaluate writes the same sheets as Solve."""
    return "solve" if task == "evaluate" else task


def _others(stamp: Stamp, task: str) -> frozenset[str]:
    return stamp.commands - {_command(task)}


def editable(source: Input, settings: Mapping[str, object]) -> Graft:
    """The input's workbook, or else a new one with its values."""
    return Graft(Package(io.BytesIO(source.original))) if source.original else workbook_of_values(source, settings)


def save_graft(source: Input, graft: Graft, target: Path, rescue: bool = False) -> None:
    buffer = io.BytesIO()
    graft.package.save(buffer)
    data = buffer.getvalue()
    if (trouble := _hindrance(target) or _failure(target, data, partial(_check_unchanged, source, target))) is None:
        source.saved.add(hashlib.sha256(data).digest())
        return
    message = f"{target} was not written, and is as it was: {trouble}"
    for folder in _spare_folders(target) if rescue else ():
        spare = _unused(folder / target.name)
        if _failure(spare, data, partial(check_free, spare)) is None:
            raise InputError(f"{message} The result is saved as {spare} instead.")
    raise InputError(message)


def save_text(path: Path, text: bytes) -> str | None:
    """A model, or a map. Says so if a copy was kept of a file that was there."""
    earlier = b"" if _hindrance(path) else _content(path)
    notice = _keep_a_copy(path, earlier) if earlier and not stamps.is_our_text(earlier, path.suffix) else None
    save_bytes(path, stamps.stamped_text(text, path.suffix))
    return notice


def save_bytes(path: Path, data: bytes) -> None:
    if trouble := _hindrance(path) or _failure(path, data):
        raise InputError(f"{path} was not written: {trouble}")


def _is_input(source: Input, target: Path) -> bool:
    if source.path is None:
        return False
    with suppress(OSError):
        return target.samefile(source.path)
    return target == source.path


def _content(path: Path) -> bytes:
    """Nothing, for a file that is not there or cannot be read."""
    with suppress(OSError):
        return path.read_bytes()
    return b""


def _keep_a_copy(target: Path, data: bytes, why: str = "may hold your work") -> str:
    """An attempt that came to nothing may have made the copy already."""
    spare = next(each for each in _numbered(target) if not os.path.lexists(each) or _content(each) == data)
    if not os.path.lexists(spare):
        if trouble := _failure(spare, data, partial(check_free, spare)):
            raise InputError(f"{target} {why}, and no copy of it could be kept: {trouble}")
        with suppress(OSError):
            shutil.copymode(target, spare)
    return f"{target} {why}, so a copy of it is kept as {spare}."


def _hindrance(target: Path) -> str | None:
    if not os.path.lexists(target):
        return None
    if target.is_dir():
        return "it is a folder. Give another output."
    # Only Windows refuses to replace an open file. Elsewhere the program's next save would undo ours.
    for name in f"~${target.name}", f".~lock.{target.name}#":
        if os.path.lexists(target.with_name(name)):
            return f"it is open in a spreadsheet program. Close it there; if it is closed, delete {name}."
    if target.exists() and not os.access(target, os.W_OK):
        return "it is read-only. Allow changes to it, or give another output."
    return None


def _check_unchanged(source: Input, target: Path) -> None:
    now = target.read_bytes() if target.exists() else b""
    if not now or hashlib.sha256(now).digest() in source.saved:
        return
    if not _is_input(source, target):
        raise InputError("it was saved by something else in the meantime, and may hold your work.")
    if now != source.original:
        raise InputError("it was changed after it was read. Solve it again.")


def _failure(path: Path, data: bytes, last_check: Callable[[], None] = lambda: None) -> str | None:
    """Writes the file, or says why not."""
    try:
        write_atomically(path, lambda file: file.write(data), last_check)
    except OSError as error:
        return explained(error)
    except InputError as error:
        return str(error)
    return None


def _spare_folders(target: Path) -> Iterator[Path]:
    yield target.parent
    with suppress(OSError):  # on a full disk, Python finds no temporary folder
        yield Path(tempfile.gettempdir())


def _numbered(path: Path) -> Iterator[Path]:
    return (path.with_name(f"{path.stem} {n}{path.suffix}") for n in count(2))


def _unused(path: Path) -> Path:
    return next(each for each in _numbered(path) if not os.path.lexists(each))
