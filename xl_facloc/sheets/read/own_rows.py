"""Rows of Settings that have the name of a setting, or nearly, but may be their owner's own.

A workbook from before a setting existed must still be solved as it was. So such a row is passed over, and that is said.
"""

import re
from collections.abc import Set

from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Broken
from xl_facloc.sheets.cells.names import nearest
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.schema import Field, TableKind
from xl_facloc.sheets.settings import MAPPING_NAMES, Entry, mappings_of
from xl_facloc.wording import listed

_FIRST_MAPPINGS = mappings_of(
    schema.NAMED_TABLES, but=(*schema.ADDRESS, *schema.ADDED_COLUMNS, *schema.SCENARIOS.optional, *schema.DEA.optional)
)
ADDED = {each.name for each in (*option.NEW_SITES, *option.PLACES, *option.BUSINESS, *option.FURTHER_SCORING)} | (
    set(MAPPING_NAMES.values()) - set(_FIRST_MAPPINGS)
)
"""A name that is like one of these is no fault."""

NEEDS = {option.DISCOUNT_RATE: schema.PERIODS, option.MAXIMUM_EMISSIONS: schema.TARIFFS}
"""Without its table, such a row is the owner's, whatever it holds."""


def is_the_owners(parser: Parser, setting: Field, entry: Entry, wants_new_sites: bool) -> bool:
    """Whether its value shows that it cannot be meant as the setting."""
    text = as_text(entry.cell)
    if setting is option.OBJECTIVE:
        is_meant = text.casefold() == "cost" or nearest(text, ["profit"], cutoff=0.8) is not None
    elif setting in option.FURTHER_SCORING:
        is_meant = _is_taken(parser, setting, entry) or nearest(text, setting.choices, cutoff=0.8) is not None
    elif setting in (option.SHORTAGE_COST, option.INBOUND_COST_PER_DISTANCE):
        is_meant = isinstance(entry.cell, Broken) or bool(re.search(r"\d", text)) or _is_taken(parser, setting, entry)
    else:
        is_meant = setting not in option.NEW_SITES or wants_new_sites or _is_taken(parser, setting, entry)
    if not is_meant:
        otherwise = "yes or no" if setting.kind == "yes/no" else "a number that it can have"
        wanted = listed(setting.choices, last="or") or otherwise
        said = [choice for choice in setting.choices if choice in text.casefold()]
        remedy = f' If {said[-1]} is meant, type just "{said[-1]}".' if said else ""
        parser.assume(f"{entry.place}: {setting.name} was ignored, as {shown(entry.cell)} is not {wanted}.{remedy}")
    return not is_meant


def _is_taken(parser: Parser, setting: Field, entry: Entry) -> bool:
    (trial := Parser(parser.mark)).setting(entry.cell, setting, entry.place, entry.grid)
    return not trial.faults and not trial.questions


def lacks_its_table(parser: Parser, setting: Field, entry: Entry, tables: Set[TableKind]) -> bool:
    if is_lacking := NEEDS[setting] not in tables:
        parser.assume(f"{entry.place}: {setting.name} was ignored, as it needs a {NEEDS[setting].name} table.")
    return is_lacking
