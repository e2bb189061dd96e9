"""An .xlsx file as the zip of parts that it is. A part that is not asked for is carried over byte for byte."""

import posixpath
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import IO
from urllib.parse import unquote

from lxml import etree

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_RELATIONS = "http://schemas.openxmlformats.org/package/2006/relationships"
PART_TYPE = "application/vnd.openxmlformats-officedocument."
_TYPES = "[Content_Types].xml"
_LEVEL, _QUICK_LEVEL, _LARGE = 6, 2, 5_000_000
"""Of compression: zlib's usual level, and one that saves time on a part of so many bytes."""

Element = etree._Element


def parse(data: bytes) -> Element:
    return etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True, huge_tree=True))


def child(parent: Element, name: str, /, **attributes: str) -> Element:
    """A new last child in its parent's namespace."""
    return etree.SubElement(parent, etree.QName(etree.QName(parent).namespace, name), attributes)


def ordered_child(parent: Element, name: str, order: Sequence[str]) -> Element:
    """The child of this name. If there is none, one is made in its place in the schema's order."""
    found = parent.find("{*}" + name)
    if found is None:
        earlier = order[: order.index(name)]
        before = [each for each in parent.iterchildren(etree.Element) if etree.QName(each).localname in earlier]
        found = child(parent, name)
        parent.insert(parent.index(before[-1]) + 1 if before else 0, found)
    return found


@dataclass(frozen=True)
class Relation:
    id: str
    kind: str
    target: str


@dataclass(frozen=True)
class SheetEntry:
    name: str
    part: str
    element: Element


class Package:
    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._zip = file, zipfile.ZipFile(file)
        self._parts: dict[str, zipfile.ZipInfo | bytes | Element] = {
            info.filename: info for info in self._zip.infolist() if not info.is_dir()
        }
        self._spelling = {name.casefold(): name for name in self._parts}
        self.view(_TYPES)  # these two fail now, and not in saving, if the package's own parts are damaged
        self._reachable()
        self.workbook = next(each.target for each in self.relations("") if each.kind == "officeDocument")

    def __contains__(self, part: str) -> bool:
        return part in self._parts

    def __iter__(self) -> Iterator[str]:
        return iter(list(self._parts))

    def original(self) -> bytes:
        """The file as it was before any change."""
        self._file.seek(0)
        return self._file.read()

    def read(self, part: str) -> bytes:
        content = self._parts[part]
        if isinstance(content, zipfile.ZipInfo):
            return self._zip.read(content)
        if isinstance(content, bytes):
            return content
        return etree.tostring(content, xml_declaration=True, encoding="UTF-8", standalone=True)

    def open(self, part: str) -> IO[bytes]:
        """A part as the file has it, to be read a little at a time."""
        return self._zip.open(part)

    def size(self, part: str) -> int:
        return self._zip.getinfo(part).file_size

    def view(self, part: str) -> Element:
        """The part's XML, for reading only."""
        content = self._parts[part]
        return content if isinstance(content, Element) else parse(self.read(part))

    def edit(self, part: str) -> Element:
        """The part's XML, with changes to it kept."""
        root = self._parts[part] = self.view(part)
        return root

    def put(self, part: str, data: bytes, content_type: str | None = None) -> None:
        if content_type is not None and part not in self._parts:
            self._forget_type(part)
            child(self.edit(_TYPES), "Override", PartName="/" + part, ContentType=content_type)
        self._parts[part] = data

    def remove(self, part: str) -> None:
        self._parts.pop(part, None)
        self._parts.pop(_relations_part(part), None)
        self._forget_type(part)

    def unused(self, pattern: str) -> str:
        """The first name of a pattern such as xl/charts/chart{}.xml that no part has."""
        taken = {name.casefold() for name in self._parts}
        return next(name for n in range(1, len(taken) + 2) if (name := pattern.format(n)).casefold() not in taken)

    def relations(self, part: str) -> list[Relation]:
        found = []
        for each in self.view(name).findall("{*}Relationship") if (name := _relations_part(part)) in self else ():
            if each.get("TargetMode") != "External":
                path = posixpath.join("/", posixpath.dirname(part), unquote(each.get("Target", "")))
                target = posixpath.normpath(path).lstrip("/")
                kind = each.get("Type", "").rpartition("/")[2]
                found.append(Relation(each.get("Id", ""), kind, self._spelling.get(target.casefold(), target)))
        return found

    def related(self, part: str, kind: str) -> list[str]:
        return [each.target for each in self.relations(part) if each.kind == kind and each.target in self]

    def relate(self, part: str, kind: str, target: str) -> str:
        """Adds a relation, and gives its ID."""
        if (name := _relations_part(part)) not in self:
            self._parts[name] = parse(f'<Relationships xmlns="{_RELATIONS}"/>'.encode())
        root = self.edit(name)
        taken = {each.get("Id") for each in root}
        identity = next(f"rId{n}" for n in range(1, len(taken) + 2) if f"rId{n}" not in taken)
        path = posixpath.relpath("/" + target, "/" + posixpath.dirname(part))
        child(root, "Relationship", Id=identity, Type=f"{OFFICE}/{kind}", Target=path)
        return identity

    def unrelate(self, part: str, identity: str | None = None) -> None:
        """Removes one of a part's relations or all of them, and the parts that nothing else then leads to."""
        if (name := _relations_part(part)) not in self:
            return
        before, root = self._reachable(), self.edit(name)
        for each in root.findall("{*}Relationship"):
            if identity in (None, each.get("Id")):
                root.remove(each)
        if not len(root):
            del self._parts[name]
        for orphan in before - self._reachable():
            self.remove(orphan)

    def sheets(self) -> list[SheetEntry]:
        targets = {each.id: each.target for each in self.relations(self.workbook)}
        entries = []
        for element in self.view(self.workbook).findall("{*}sheets/{*}sheet"):
            identity = next((value for name, value in element.items() if name.endswith("}id")), "")
            entries.append(SheetEntry(element.get("name", ""), targets.get(identity, ""), element))
        return entries

    def defined_names(self) -> list[Element]:
        return self.view(self.workbook).findall("{*}definedNames/{*}definedName")

    def save(self, file: IO[bytes]) -> None:
        with zipfile.ZipFile(file, "w") as archive:
            for part in self._parts:
                data = self.read(part)
                archive.writestr(
                    zipfile.ZipInfo(part), data, zipfile.ZIP_DEFLATED, _LEVEL if len(data) < _LARGE else _QUICK_LEVEL
                )

    def _reachable(self) -> set[str]:
        seen: set[str] = set()
        waiting = [""]
        while waiting:
            targets = {each.target for each in self.relations(waiting.pop())} - seen
            seen |= targets
            waiting += targets
        return seen

    def _forget_type(self, part: str) -> None:
        root = self.edit(_TYPES)
        for each in root.findall("{*}Override"):
            if each.get("PartName", "").casefold() == "/" + part.casefold():
                root.remove(each)


def _relations_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", name + ".rels")
