"""What a user adds to the gazetteer: a table of their own places, or GeoNames' postcodes of a country."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from xl_facloc.gazetteer.places import Address, Kind, Place, Point
from xl_facloc.gazetteer.regions import is_county, load_regions
from xl_facloc.gazetteer.spelling import keys, postcode_key

_GEONAMES_COLUMNS = 11
"""Country, postcode, town, three divisions by name and code, latitude and longitude. An accuracy may follow."""
_DISTRICT = re.compile(r"([a-z]{1,2}\d[a-z\d]?)\d[a-z]{2}|([a-z]\d[a-z])\d[a-z]\d|(\d{4})[a-z]{2}|([a-z]\d[\dw]).{4}")
"""GeoNames' ordinary files have only the first part of a British, Canadian, Dutch or Irish postcode."""


class Entry(NamedTuple):
    address: Address
    point: Point


class Additions:
    def __init__(self, own: Iterable[Entry] = (), postal: Iterable[Entry] = ()) -> None:
        """The user's `own` places go before the gazetteer's. The towns of the `postal` entries come after them."""
        self._own = dict[str, list[Entry]]()
        self._postal = dict[str, list[Entry]]()
        self._postcodes = dict[str, list[Entry]]()
        self._divisions: dict[tuple[str, str], str] = {}
        for entries, names in (own, self._own), (postal, self._postal):
            for entry in entries:
                for spelling in filter(None, keys(entry.address.town)):
                    names.setdefault(spelling, []).append(entry)
                if code := postcode_key(entry.address.postcode):
                    self._postcodes.setdefault(code, []).append(entry)

    @property
    def has_own(self) -> bool:
        return bool(self._own)

    def own(self, key: str) -> list[Place]:
        return [self._place(each, each.address.town, "your gazetteer") for each in self._own.get(key, ())]

    def postal_towns(self, key: str) -> list[Place]:
        return [self._place(each, each.address.town, "postal town") for each in self._postal.get(key, ())]

    def postcode(self, text: str) -> list[Place]:
        """One for each town that has it. A place's name is its postcode and its town."""
        code = postcode_key(text)
        if code not in self._postcodes and (district := _DISTRICT.fullmatch(code)):
            code = district[district.lastindex or 0]
        entries = self._postcodes.get(code, ())
        return [self._place(e, f"{e.address.postcode} {e.address.town}".strip(), "postcode") for e in entries]

    def _place(self, entry: Entry, name: str, kind: Kind) -> Place:
        where = entry.address.state, entry.address.country
        if where not in self._divisions:
            self._divisions[where] = _division(*where)
        return Place(name, self._divisions[where], entry.point, 0, kind)


def _division(state: str, country: str) -> str:
    """As much of it as is certain."""
    regions = load_regions()
    countries = [each.division for each in regions.as_places(regions.countries(country))]
    states = [code for code in regions.called(state) if not is_county(code) and (not country or code[:2] in countries)]
    return states[0] if len(states) == 1 else countries[0] if len(countries) == 1 else ""


def geonames_entries(lines: Iterable[str]) -> Iterator[Entry]:
    """Of a postcode file. Raises ValueError, with the line's number, at one that is not in GeoNames' format."""
    for number, line in enumerate(lines, 1):
        cells = line.rstrip("\r\n").split("\t")
        if not line.strip() or (len(cells) >= _GEONAMES_COLUMNS and not cells[9]):
            continue
        try:
            latitude, longitude = float(cells[9]), float(cells[10])
        except (IndexError, ValueError):
            raise ValueError(number) from None
        if not (abs(latitude) <= 90 and abs(longitude) <= 180):
            raise ValueError(number)
        yield Entry(Address(cells[2], cells[3], cells[1], cells[0]), (longitude, latitude))
