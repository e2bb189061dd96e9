"""The templates that ship with the package."""

from contextlib import suppress
from importlib import resources
from pathlib import Path

from xl_facloc.books.disk import check_free, write_atomically
from xl_facloc.errors import InputError

TEMPLATES = ("cost-curve", "fixed-charge", "facility-types", "dea", "goals", "network", "greenfield", "five-year")


def create(template: str, path: Path | None) -> Path:
    """Copies a template to a new file, and gives its path."""
    name = f"{template}.xlsx"
    target = Path(name) if path is None else path
    with suppress(OSError):  # writing will fail too, and say why
        target = target / name if path is not None and path.is_dir() else target
    target = target if target.suffix else target.with_suffix(".xlsx")
    if target.suffix.lower() != ".xlsx":
        raise InputError(f"A template is an .xlsx workbook, so {target.name} will not do. End the name in .xlsx.")
    content = (resources.files("xl_facloc.templates") / name).read_bytes()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        check_free(target)
        write_atomically(target, lambda file: file.write(content), lambda: check_free(target))
    except FileExistsError as error:
        raise InputError(f"{error.filename} exists already, and is left as it is. Give another path.") from error
    except OSError as error:
        raise InputError(f"{target} cannot be written: {error.strerror}. Give another path.") from error
    return target
