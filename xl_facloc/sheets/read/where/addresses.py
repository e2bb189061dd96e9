"""Finding the places that have no coordinates by their addresses, and saying what came of it."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from xl_facloc.gazetteer.locating import Guidance, locate
from xl_facloc.gazetteer.places import Address, Doubt, Match
from xl_facloc.model.arrays import Floats
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Broken, Cell, Place
from xl_facloc.sheets.cells.values import NOTHING, as_text, shown
from xl_facloc.sheets.layout import LIKELY_HEADER, Records
from xl_facloc.sheets.log import Log, LookUp
from xl_facloc.sheets.settings import WHERE_IS
from xl_facloc.wording import counted

MOST_QUESTIONS = 100
_EXAMPLES = 6
_ASSUMPTIONS = {
    Doubt.NAMESAKES: "Of the places that share a name, the likeliest was taken",
    Doubt.APART: "These lie away from the other places, or outside the Country that is set",
    Doubt.PART_IGNORED: "A part of the name or address was not understood, and was left out",
    Doubt.NAME: "These names were taken for the small towns that have them",
    Doubt.OTHER_NAME: "These were taken for other names of small towns",
    Doubt.POSTCODE_COUNTRY: "No Country is given, so the postcodes were taken for those of the country that has them",
    Doubt.CONFLICT: "The town is far from the postcode, which was followed",
    Doubt.REGION: "A whole state or country stands at the centre of its population",
}


class _Reading(NamedTuple):
    """One way to take the addresses from a table."""

    columns: dict[schema.Field, list[str]]

    def addresses(self, rows: Sequence[int]) -> list[Address]:
        roles = (schema.NAME_AS_TOWN if self.are_names else schema.CITY), *schema.ADDRESS[1:]
        parts = [
            map(self.columns[role].__getitem__, rows) if role in self.columns else [""] * len(rows) for role in roles
        ]
        return list(map(Address, *parts))

    @property
    def are_names(self) -> bool:
        return schema.CITY not in self.columns


def look_up(
    records: Records | None, names: Sequence[str], rows: Sequence[int], guidance: Guidance, known: Floats | None
) -> list[LookUp]:
    """With no table, the names are all that there is. A column with a doubtful header is dropped if that helps."""
    columns = {} if records is None else {r: c for r, c in records.columns.items() if r in schema.PLACING}
    texts = {role: list(map(cache(_text), column.line.cells)) for role, column in columns.items()}
    readings = [_Reading(texts or {schema.NAME_AS_TOWN: list(names)})]
    for role in (each for each, column in columns.items() if column.evidence == LIKELY_HEADER):
        fewer = {each: cells for each, cells in texts.items() if each is not role}
        readings.append(_Reading(fewer))
    best: list[tuple[Address, Match]] = []
    for reading in readings:
        addresses = reading.addresses(rows)
        tried = list(zip(addresses, locate(addresses, guidance, known, reading.are_names), strict=True))
        best = tried if not best or _merit(tried) > _merit(best) else best
        if 2 * _merit(best) > len(best):
            break
    return [LookUp(records, k, names[k], address, match) for k, (address, match) in zip(rows, best, strict=True)]


def _merit(found: list[tuple[Address, Match]]) -> int:
    return sum(
        (match.place is not None or match.is_question) and match.doubt is not Doubt.PART_IGNORED for _, match in found
    )


def _text(cell: Cell) -> str:
    text = " ".join(as_text(cell).replace("\n", ", ").split())[:200]
    return "" if text.casefold() in NOTHING - {"na"} else text


def tell(log: Log, sheet: str, found: list[LookUp]) -> None:
    """Each distinct address once: a question, a fault, or a part of the assumption of its kind."""
    firsts = list({each.address: each for each in reversed(found)}.values())[::-1]
    for doubt, text in _ASSUMPTIONS.items():
        doubtful = [each for each in firsts if each.match.place and each.match.doubt is doubt]
        if doubtful := sorted(doubtful, key=lambda each: each.match.chance):
            cases = "; ".join(f"{shown(str(each.address))} is {each.match.label}" for each in doubtful[:_EXAMPLES])
            more = f"; and {len(doubtful) - _EXAMPLES:,} more, marked in Locations" if doubtful[_EXAMPLES:] else ""
            log.assume(f"{sheet}: {text[0].lower()}{text[1:]}: {cases}{more}.")
    if placed := sum(each.match.place is not None for each in found):
        log.note(f"{sheet}: {counted(placed, 'place')} found by name or postcode. The table Locations says where.")
    questions = sorted((each for each in firsts if each.match.is_question), key=lambda each: each.row)
    for each in questions[:MOST_QUESTIONS]:
        answers = ({f"{WHERE_IS} {each.address}": label} for label in each.match.options)
        log.ask(_cell(each, sheet), question(each.address, each.match), answers)
    if rest := questions[MOST_QUESTIONS:]:
        text = f"{counted(len(rest), 'more name')} could each be several places. Add a State, Postcode or Country."
        log.ask(
            _cell(rest[0], sheet),
            f"{text} Or is the likeliest of each good enough?",
            [{option.NAMESAKES.name: "likeliest"}],
        )
    has_postcodes = any(each.match.place and each.match.place.kind == "postcode" for each in found)
    for each in (each for each in found if each.match.place is None and not each.match.is_question):
        log.fault(_cell(each, sheet), _broken(each) or miss(each, has_postcodes))


def question(address: Address, match: Match) -> str:
    name = shown(str(address))
    if match.doubt is Doubt.CONFLICT:
        return f"The parts of {name} are in different places. Which is it?"
    if match.options[1:]:
        return f"Several places are called {name}. Which is it?"
    return f"The only {name} that is known may not be the one meant. Is it?"


def miss(found: LookUp, has_postcodes: bool) -> str:
    """`has_postcodes`: whether others in its list were found. Suggestions go unquoted, so that each miss is told."""
    address, options = found.address, found.match.options
    if not str(address):
        return f"{shown(found.name)} has no coordinates and no address. Type its town or postcode, or both coordinates."
    hint = f" Did you mean {'; or '.join(options)}?" if options else ""
    remedy = "Correct it, name a larger town nearby, or type its coordinates."
    if address.postcode and not address.town and not has_postcodes:
        remedy = "Only US ZIP codes are built in: for others, add a City, or name GeoNames' postcode file in Gazetteer."
        remedy = remedy if address.country else f'If these are ZIP codes, set "Country" to US. {remedy}'
    return f"{shown(str(address))} was not found.{hint} {remedy}"


def _broken(found: LookUp) -> str:
    columns = found.records.columns.items() if found.records else ()
    cells = [column.line.cells[found.row] for role, column in columns if role in schema.PLACING]
    return (
        "The address has an error, or a formula never calculated. Mend it."
        if any(isinstance(c, Broken) for c in cells)
        else ""
    )


def _cell(found: LookUp, sheet: str) -> Place:
    if found.records is None:
        return Place(sheet)
    columns = found.records.columns
    column = columns.get(schema.CITY) or columns.get(schema.POSTCODE)
    return (column.line if column else found.records.names).place(found.row)
