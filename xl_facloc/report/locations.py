"""Where the places are that were given by name."""

from collections.abc import Sequence

from xl_facloc.model.problem import Location
from xl_facloc.report.content import Table

DEGREES = "0.00000"


def locations_table(locations: Sequence[Location]) -> Table:
    columns = "Name", "Matched", "Found by", "Latitude", "Longitude"
    return Table("Locations", columns, [*map(tuple, locations)], dict.fromkeys(columns[-2:], DEGREES))
