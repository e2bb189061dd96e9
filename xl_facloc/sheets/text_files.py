"""Reading CSV files in whatever encoding and with whatever separator they were saved."""

import codecs
import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from xl_facloc.errors import Fault, InputError
from xl_facloc.sheets.cells.grid import Grid
from xl_facloc.sheets.cells.values import looks_numeric
from xl_facloc.sheets.limits import MOST_BYTES, MOST_CELLS, TOO_MANY_CELLS

SUFFIXES = (".csv", ".tsv", ".txt")
BYTES_A_CELL = 6
"""Roughly."""
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LEGACY = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp1257",
    "cp874",
    "cp932",
    "cp949",
    "gb18030",
    "cp950",
    "mac_roman",
]


def read_text_file(path: Path) -> Grid:
    if path.stat().st_size > MOST_BYTES // 4:
        message = f"The file is larger than the limit of {MOST_BYTES // 4_000_000:,} MB. Leave out unused data."
        raise InputError([Fault(message, path.name)])
    return text_grid(path.read_bytes(), path.name)


def text_grid(data: bytes, name: str) -> Grid:
    def refusal(message: str) -> InputError:
        return InputError([Fault(message, name)])

    remarks = []
    try:
        text = data.decode(found := _encoding(data)).removeprefix("\ufeff").rstrip("\x1a")
    except (UnicodeError, LookupError) as error:
        raise refusal("The file is not text in a known encoding. Save it as CSV UTF-8.") from error
    if "\0" in text or data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise refusal("The file is not text, whatever its name says. If it is a workbook, rename it to .xlsx.")
    if not found.startswith("utf"):
        sample = next((word for word in re.findall(r"[^\s,;\"]+", text) if not word.isascii()), "")
        remarks.append(
            f'{name} is not UTF-8. It was read as {found}, which gives "{sample}". '
            "If that is wrong, save it as CSV UTF-8."
        )

    hint = re.match(r'"?sep=(.)"?[ \t,;]*\r?\n', text, re.I)
    separator = hint[1] if hint else _separator(text[:100_000])
    text = text[hint.end() :] if hint else text
    if text.count(separator) + text.count("\n") > MOST_CELLS:
        deque(_rows(text, separator, name), maxlen=0)  # to refuse a huge file before its cells fill the memory
    rows = list(_rows(text, separator, name))
    if rows and rows[-1] and rows[-1][-1].count("\n") and text.count('"') % 2:
        raise refusal(f"A quote in row {len(rows)} is never closed. Close it, or delete it.")
    return replace(Grid.of(name, rows, separator=separator), remarks=tuple(remarks))


def _rows(text: str, separator: str, file: str) -> Iterator[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))  # an outline from a map is a long field
    lines = (match[0] for match in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))
    reader, width = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " "), 0
    try:
        for count, row in enumerate(reader, 1):
            while row and not row[-1]:
                row.pop()
            if count * (width := max(width, len(row))) > MOST_CELLS:
                raise InputError([Fault(TOO_MANY_CELLS, file)])
            yield row
    except csv.Error as error:
        message = f"Line {reader.line_num} cannot be read ({error}). Look for a quote that is not closed."
        raise InputError([Fault(message, file)]) from error


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return _legacy_encoding(data)
    return "utf-8"


def _legacy_encoding(data: bytes) -> str:
    """A table has too little prose to guess from, so Western text is taken as such unless it reads as nonsense."""
    words = re.findall(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*", data[:1_000_000])
    sample = b" ".join(dict.fromkeys(words))
    western = sample.decode("cp1252", errors="replace")
    if not re.search(r"[\x81-\xff]{3}|[A-Za-z][^\w\s’–—€£°][A-Za-z]|[a-z][À-ÞŽŠŒŸ³¹]|\ufffd", western):
        return "cp1252"
    # A few Cyrillic names are valid Korean or Chinese too, but only they have a capital and then small letters.
    cyrillic = sample.decode("cp1251", errors="replace").split()
    if all(re.fullmatch("[А-ЯЁІЇЄ]?[а-яёіїє]*|[А-ЯЁІЇЄ]{1,3}", each) for each in cyrillic) and any(
        map(str.istitle, cyrillic)
    ):
        return "cp1251"
    import charset_normalizer

    best = charset_normalizer.from_bytes(sample, cp_isolation=_LEGACY).best()
    return "cp1252" if best is None else best.encoding


def _separator(sample: str) -> str:
    """The separator that splits the most rows into one same number of cells, a row of headers among them."""

    def merit(separator: str) -> tuple[int, int]:
        try:
            reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
            rows = [row for row in islice(reader, 200) if len(row) > 1]
        except csv.Error:
            return 0, 0
        # Splitting at decimal commas leaves the true separator between figures, where it is never by chance.
        torn = sum(bool(re.search(r"\d *[;\t|]|[;\t|] *\d", cell)) and "[" not in cell for row in rows for cell in row)
        widths = Counter(map(len, rows))
        return max(widths.values(), default=0) - torn, sum(
            looks_numeric(cell) for row in rows[:20] for cell in row[:20]
        )

    return max("\t;|,", key=merit) if any(separator in sample for separator in "\t;|") else ","
