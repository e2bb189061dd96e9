"""What the base case takes from the first row of Periods, before any other table is looked for."""

from contextlib import suppress

from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.recognise.book import Book, mapping_lines
from xl_facloc.sheets.recognise.roles.records import UnreadableError, plain_records
from xl_facloc.sheets.settings import Entry, find_setting


def of_the_first_period(book: Book) -> dict[str, Entry]:
    """What only Periods says of where things are, and of how many sites. Without it there may be no base case."""
    trial = book.muted()
    with suppress(UnreadableError):
        region = trial.region(schema.PERIODS)
        if region and (table := plain_records(trial, schema.PERIODS, trial.candidates(region))):
            lines = {name: e for name, e in mapping_lines(table).items() if not name.startswith(schema.PERIODS.name)}
            if not book.settings.places.keys() & set(option.COUNTS):
                lines |= {
                    s.name: e for e in table.others if (s := find_setting(as_text(e.header))) and s in option.COUNTS
                }
            entries = {name: Entry(e.cells[0], e.place(0), e.grid) for name, e in lines.items()}
            return {name: e for name, e in entries.items() if e.cell is not None and name not in book.settings.mappings}
    return {}
