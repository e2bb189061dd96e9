"""The layouts found so far in one input, as its scenarios, periods and sweep would each look for them again."""

from collections.abc import Hashable

from xl_facloc.sheets.layout import Layout
from xl_facloc.sheets.log import Log
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.recogniser import recognise
from xl_facloc.sheets.schema import Field


class Memory:
    def __init__(self) -> None:
        self._found: dict[Hashable, tuple[Layout, Log, set[Field | str]]] = {}

    def recognise(self, book: Book, with_scenarios: bool) -> Layout:
        """A reading with faults or questions is not kept, as they name the cells of its own settings."""
        log, identity = book.log, (_bearing(book), with_scenarios)
        if identity in self._found and not (log.faults or log.questions):
            layout, told, used = self._found[identity]
            log.restore(told)
            book.settings.used = set(used)
            return layout
        layout = recognise(book, with_scenarios)
        if not (log.faults or log.questions):
            (told := Log()).absorb(log)
            self._found[identity] = layout, told, set(book.settings.used)
        return layout


def _bearing(book: Book) -> Hashable:
    """All that recognition goes by. Of a numeric setting, that is only whether it is given."""
    settings = book.settings
    given = {(each, None if each.kind in ("number", "whole") else value) for each, value in settings.given.items()}
    waiting = (each for each, _ in settings.waiting)
    parts = given, settings.mappings.items(), settings.places, settings.cleared, settings.borrowed, waiting
    return *map(frozenset, parts), settings.period, settings.located, tuple(book.log.notes)
