"""Numbers and intervals as people type them."""

import datetime
import math
import re
import unicodedata
from functools import lru_cache

from xl_facloc.sheets.cells.grid import Broken, Cell, Mark

DASHES = frozenset(["-", "–", "—", "--"])
NOTHING = DASHES | {"n/a", "na", "n.a.", "none", "null"}
UNLIMITED = frozenset(["unlimited", "no limit", "inf", "infinite", "infinity", "∞"])
NO_LANE = NOTHING | UNLIMITED | {"m", "x", "no lane"}
YES = frozenset(["yes", "y", "true", "1", "x", "on", "✓", "✔"])
NO = frozenset(["no", "n", "false", "0", "off", "-"])

_TEXTS_KEPT = 65_536
"""A list of lanes has the same names again and again."""
_CODES = r"(?:US|AU|A|CA|C|NZ|HK|S|R)\$|USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR|KRW|SEK|NOK|DKK|PLN|BRL|kr\.?|zł|Kč|Rs\.?"
_SIGNS = "".join(c for c in map(chr, [*range(0x24, 0x20C1), *range(0xFFE0, 0xFFE7)]) if unicodedata.category(c) == "Sc")
_CURRENCY = re.compile(f"{_CODES}|[{re.escape(_SIGNS)}]")
_PLAIN = {ord(c): " " for c in "\u00a0\u2007\u2009\u202f"} | {ord(c): "-" for c in "−–"} | {ord("’"): "'"}
_PLAIN |= {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # the full-width forms
_SHAPE = re.compile(r"([+-]?) ?([\d.,](?:[\d.,' ]*[\d.,])?)(?:[eE]([+-]?\d{1,3}))? ?(%?)(-?)")


def _digits(mark: Mark) -> re.Pattern[str]:
    group = "[,' ]" if mark == "." else "[.' ]"
    whole = rf"\d*|[1-9]\d{{0,2}}(?P<group>{group})(?:\d{{3}}(?P=group))*\d{{3}}|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    return re.compile(rf"(?P<whole>{whole})(?:{re.escape(mark)}(?P<fraction>\d*))?")


_UNAMBIGUOUS = re.compile(r"[0-9]+(\.(?:[0-9]{1,2}|[0-9]{4,}))?")
"""Most of a CSV file's cells, which are worth knowing quickly."""
_DIGITS: dict[Mark, re.Pattern[str]] = {".": _digits("."), ",": _digits(",")}


def readings(text: str) -> dict[Mark, float]:
    """What the text means under each decimal mark that makes it a number: "1,234" has two readings, "abc" none."""
    if len(text) > 60:
        return {}
    if plain := _UNAMBIGUOUS.fullmatch(text):
        return {".": float(text)} if plain[1] else {".": float(text), ",": float(text)}
    text = _CURRENCY.sub("", text.translate(_PLAIN).removeprefix("'"), count=1).strip()
    bracketed = text.startswith("(") and text.endswith(")")
    shape = _SHAPE.fullmatch(text[1:-1].strip() if bracketed else text)
    if shape is None or bracketed + bool(shape[1]) + bool(shape[5]) > 1:
        return {}
    sign = "-" if bracketed or shape[1] == "-" or shape[5] else ""
    exponent = int(shape[3] or 0) - 2 * bool(shape[4])
    found = {}
    for mark, pattern in _DIGITS.items():
        parts = pattern.fullmatch(shape[2])
        if parts and (parts["whole"] or parts["fraction"]) and not (mark == "," and "," in parts["whole"]):
            whole = re.sub(r"\D", "", parts["whole"])
            value = float(f"{sign}{whole}.{parts['fraction'] or 0}e{exponent}")
            if math.isfinite(value):
                found[mark] = value
    return found


def looks_numeric(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(readings(cell)))


def interval_ends(text: str) -> tuple[str, str] | None:
    """The two ends of "[85, 90]", "[8,5; 9]", "85..90" or "85 to 90", still as text."""
    text = text.translate(_PLAIN)
    bracketed = text.startswith("[") and text.endswith("]")
    inner = text[1:-1] if bracketed else text
    for separator in (";", r",\s", r"\.\.", r"\sto\s", ",") if bracketed else (r"\.\.", r"\sto\s"):
        ends = re.split(separator, inner)
        if len(ends) == 2:
            return ends[0].strip(), ends[1].strip()
    return None


def is_figure(cell: Cell) -> bool:
    """Whether the cell is a number or an interval."""
    return _is_a_figure(cell) if isinstance(cell, str) else isinstance(cell, float)


@lru_cache(maxsize=_TEXTS_KEPT)
def _is_a_figure(text: str) -> bool:
    return all(map(looks_numeric, interval_ends(text) or [text]))


def as_text(cell: Cell) -> str:
    """A cell as a name: 101.0 is "101"."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e21 else f"{cell:.15g}"
    if isinstance(cell, Broken):
        return cell.error or ""
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return "" if cell is None else str(cell)


def shown(cell: Cell) -> str:
    """A cell's value as a message quotes it."""
    text = "".join(c if c.isprintable() else "\ufffd" for c in " ".join(as_text(cell)[:200].split()))
    text = text if len(text) <= 50 else text[:47] + "..."
    return f'"{text}"' if isinstance(cell, str) else text
