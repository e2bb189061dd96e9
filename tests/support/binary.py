"""Writes a bare .xlsb after [MS-XLSB], as no program here can."""

import struct
import zipfile

RELATIONS = '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{}</Relationships>'
RELATION = (
    '<Relationship Id="{}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{}" Target="{}"/>'
)
TYPES = (
    '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
    '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>'
)


def _record(kind, body=b""):
    def number(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)

    return number(kind) + number(len(body)) + body


def _text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _cell(column, value):
    """Bytes are an error's code."""
    head = struct.pack("<II", column, 0)
    if isinstance(value, bytes):
        return _record(3, head + value)
    return _record(6, head + _text(value)) if isinstance(value, str) else _record(5, head + struct.pack("<d", value))


def _sheet(rows):
    rows = rows if isinstance(rows, dict) else dict(enumerate(rows))
    data = _record(129) + _record(148, struct.pack("<4I", 0, 0, 0, 0)) + _record(145)
    for r, row in rows.items():
        data += _record(0, struct.pack("<I", r) + bytes(13))
        data += b"".join(_cell(c, value) for c, value in enumerate(row) if value is not None)
    return data + _record(146) + _record(130)


def xlsb(path, sheets, names=()):
    entries = b"".join(
        _record(156, struct.pack("<II", 0, k + 1) + _text(f"rId{k}") + _text(name)) for k, name in enumerate(sheets)
    )
    defined = b"".join(
        _record(39, bytes(5) + b"\xff" * 4 + _text(name) + b"\3\0\0\0\x1e\1\0" + bytes(4) + b"\xff" * 4)
        for name in names
    )
    links = "".join(RELATION.format(f"rId{k}", "worksheet", f"worksheets/sheet{k}.bin") for k in range(len(sheets)))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("[Content_Types].xml", TYPES)
        archive.writestr("_rels/.rels", RELATIONS.format(RELATION.format("rId1", "officeDocument", "xl/workbook.bin")))
        archive.writestr("xl/_rels/workbook.bin.rels", RELATIONS.format(links))
        archive.writestr(
            "xl/workbook.bin", _record(131) + _record(143) + entries + _record(144) + defined + _record(132)
        )
        for k, rows in enumerate(sheets.values()):
            archive.writestr(f"xl/worksheets/sheet{k}.bin", _sheet(rows))
    return path
