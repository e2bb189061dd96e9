"""A workbook that an analyst edits between commands, which run on the file or on the open workbook."""

import openpyxl
import pytest
from openpyxl.worksheet.table import TableColumn

from tests.support import values, workbook

SHEETS = {
    "Customers": [["Customer", "Demand"], ["a", 10], ["b", 20], ["c", 30]],
    "Sites": [["Site", "Fixed cost"], ["West", 100], ["Middle", 110], ["East", 120]],
    "Costs": [[None, "a", "b", "c"], ["West", 1, 5, 9], ["Middle", 4, 1, 4], ["East", 9, 5, 1]],
    "Settings": [
        ["Setting", "Value"],
        ["Number of sites", 2],
        ["Sweep", "Demand factor"],
        ["Sweep from", 1],
        ["Sweep to", 2],
        ["Sweep steps", 2],
    ],
    "Scenarios": [["Scenario", "Demand factor"], ["Low", 0.5], ["High", 2]],
}
PLANS = {
    1: [["Middle", 60]],
    2: [["Middle", 30], ["East", 30]],
    3: [["West", 10], ["Middle", 20], ["East", 30]],
}
"""Each site and its throughput, by the number of sites."""
COSTS = {1: 110 + 40 + 20 + 120, 2: 230 + 40 + 20 + 30, 3: 330 + 60}


in_excel = [pytest.mark.slow, pytest.mark.xdist_group("libreoffice-2")]
both_doors = pytest.mark.parametrize("study", ["on_file", pytest.param("in_excel", marks=in_excel)], indirect=True)
"""Where results go is decided alike for both. This is for a test of something that each writer must then do itself."""


class Study:
    def __init__(self, path, run):
        self.path, self._run = path, run
        self._loaded = None, None
        workbook(path, SHEETS)

    def run(self, command="solve", sites=None):
        """Gives what the user is told."""
        if sites is not None:
            self.type("Settings", B2=sites)
        return self._run(command, self.path)

    @property
    def book(self):
        """To look at, not to change. It is loaded again only once the file has changed."""
        if (content := self.path.read_bytes()) != self._loaded[0]:
            self._loaded = content, openpyxl.load_workbook(self.path)
        return self._loaded[1]

    @property
    def values(self):
        return values(self.path)

    def edit(self, change):
        """This also renames the charts."""
        change(book := openpyxl.load_workbook(self.path))
        book.save(self.path)

    def type(self, sheet, **cells):
        """As in Excel, a table's column takes the name that is typed over it, and one typed beside it is added."""

        def change(book):
            for address, value in cells.items():
                book[sheet][address] = value
            for table in book[sheet].tables.values():
                left, top, right, bottom = openpyxl.utils.range_boundaries(table.ref)
                while book[sheet].cell(top, right + 1).value:
                    table.tableColumns.append(TableColumn(id=100 + (right := right + 1), name=""))
                for c, column in enumerate(table.tableColumns, left):
                    column.name = book[sheet].cell(top, c).value
                first, last = book[sheet].cell(top, left), book[sheet].cell(bottom, right)
                table.ref = table.autoFilter.ref = f"{first.coordinate}:{last.coordinate}"

        self.edit(change)

    def table(self, sheet="Result - Sites"):
        """The one table of a sheet, as its name and its columns by their headers."""
        page = self.book[sheet]
        (table,) = (each for each in page.tables.values() if each.name != "Mine")
        header, *rows = ([cell.value for cell in row] for row in page[table.ref])
        return table.name, dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))

    @property
    def visible(self):
        return [sheet.title for sheet in self.book if sheet.sheet_state == "visible" and sheet.title not in SHEETS]

    @property
    def copies(self):
        return [name for name in self.book.sheetnames if name.startswith("Kept")]

    def named(self, name):
        book = self.book
        ((sheet, cell),) = book.defined_names[name].destinations
        return sheet, cell.replace("$", ""), book[sheet][cell].value

    def charted(self, sheet):
        """What the cells hold that each chart on the sheet reads."""
        book, found = self.book, []
        for series in (series for chart in book[sheet]._charts for series in chart.series):
            title, _, cells = (series.val or series.yVal).numRef.f.rpartition("!")
            block = book[title.strip("'")][cells.replace("$", "")]
            found.append([cell.value for row in (block if ":" in cells else [[block]]) for cell in row])
        return found
