"""Excel's charts for `calc_vba`. They note what VBA sets, and are drawn in Calc when the macro ends."""

import uuid

from xlwings.constants import AxisType, ChartType, Constants, DataLabelPosition, DisplayBlanksAs, MarkerStyle

from tests.support.excel.calc_cells import POINT, corners_of, enum, format_key, from_german, rgb, struct
from tests.support.excel.vba_objects import Part, refusal
from xl_facloc.sheets.cells import ranges

_PARTS = {
    "ChartTitle": ("ChartTitle", "HasTitle"),
    "AxisTitle": ("AxisTitle", "HasTitle"),
    "Legend": ("Legend", "HasLegend"),
    "DataLabel": ("DataLabel", "HasDataLabel"),
    "MajorGridlines": ("Gridlines", "HasMajorGridlines"),
    "Format": ("ChartFormat", None),
    "Fill": ("FillFormat", None),
    "Line": ("LineFormat", None),
    "ForeColor": ("ColorFormat", None),
    **{name: (name, None) for name in ("Border", "Characters", "Font", "PlotArea", "TickLabels")},
}
"""The class of each, and the property that must be true for it to exist."""
_NUMBERS = "MinimumScale", "MaximumScale", "MajorUnit", "Weight", "MarkerSize", "Size", "RGB", "Color"
_SYMBOLS = {
    MarkerStyle.xlMarkerStyleSquare: 0,
    MarkerStyle.xlMarkerStyleDiamond: 1,
    MarkerStyle.xlMarkerStyleTriangle: 3,
    MarkerStyle.xlMarkerStyleCircle: 8,
}
_PLACEMENTS = {
    DataLabelPosition.xlLabelPositionCenter: 1,
    DataLabelPosition.xlLabelPositionAbove: 2,
    DataLabelPosition.xlLabelPositionLeft: 4,
    DataLabelPosition.xlLabelPositionRight: 8,
}
_MARGIN = 4
"""Excel measures a plot's place from this many points inside the chart's edge."""


class Noted(Part):
    def __init__(self, kind, holder):
        self.vba_type_name, self.holder, self.noted = kind, holder, {}

    def __getitem__(self, path):
        """What was set at a path such as Format.Line.Weight, or None."""
        name, _, rest = path.partition(".")
        found = self.noted.get(name)
        return found[rest] if rest and found is not None else found

    def _get(self, name):
        if name not in _PARTS:
            return getattr(self, name)
        kind, switch = _PARTS[name]
        if switch and not self[switch]:
            raise refusal(f"Dieses Objekt hat kein {name}.")
        return self._part(name, kind)

    def _part(self, name, kind):
        return self.noted.setdefault(name, Noted(kind, self.holder))

    def _set(self, name, value):
        assert name not in _NUMBERS or not isinstance(value, str), "Excel would read it with a decimal comma"
        if name.startswith("Marker") and not self.holder.Chart.is_scatter:
            raise refusal(f"Die {name}-Eigenschaft kann nicht festgelegt werden.")
        if name.startswith("NumberFormat"):
            name, value = "NumberFormat", from_german(value)
        self.noted[name], self.holder.is_changed = value, True


class ChartObjects(Part):
    def __init__(self, book, sheet):
        self._book, self._sheet = book, sheet

    def Add(self, left, top, width, height):
        self._book._drawn.append(ChartObject(self._book, self._sheet, (left, top, width, height)))
        return self._book._drawn[-1]

    def named(self, name):
        for each in self._book._drawn:
            if (each._sheet.Name, each.Name) == (self._sheet.Name, name):
                return each
        for shape in self._sheet.DrawPage:
            if shape.Name == name:
                return _loaded(self._book, self._sheet.Charts.getByName(shape.PersistName))
        raise refusal("Das Element mit dem angegebenen Namen wurde nicht gefunden.")


def _loaded(book, chart):
    """One that came with the file. It can tell what it plots, and no more."""
    sheet = book._document.Sheets.getByIndex(chart.Ranges[0].Sheet).Name
    holder = ChartObject(book, None, None)
    holder.Chart.series[
        0
    ].Formula = f"=SERIES(,,{ranges.quoted(sheet)}!{ranges.address(corners_of(chart.Ranges[0]))},1)"
    return holder


class ChartObject(Part):
    Name, Placement, Width, Height, is_changed, _shape = "Diagramm", None, None, None, True, None

    def __init__(self, book, sheet, frame):
        self._book, self._sheet, self._frame = book, sheet, frame
        self.Chart = Chart("Chart", self)
        self.Chart.series = [Series("Series", self)]  # Excel's guess, from the cells that are selected

    def Delete(self):
        self._book._drawn.remove(self)


class Chart(Noted):
    is_scatter = property(lambda self: self["ChartType"] == ChartType.xlXYScatterLines)

    def SeriesCollection(self, number=None):
        if number is not None and not 1 <= number <= len(self.series):
            raise refusal("Ungültiger Parameter")
        return SeriesCollection(self) if number is None else self.series[number - 1]

    def Axes(self, kind):
        return self._part({AxisType.xlCategory: "X", AxisType.xlValue: "Y"}[kind], "Axis")

    def ChartGroups(self, number):
        return self._part("Group", "ChartGroup")


class SeriesCollection(Part):
    def __init__(self, chart):
        self._chart = chart

    Count = property(lambda self: len(self._chart.series))

    def NewSeries(self):
        if self.Count == 255:
            raise refusal("Ein Diagramm kann höchstens 255 Datenreihen enthalten.")
        self._chart.series.append(Series("Series", self._chart.holder))
        return self._chart.series[-1]


class Series(Noted):
    def Delete(self):
        self.holder.Chart.series.remove(self)

    def Points(self, number):
        if not 1 <= number <= self["Values"]._shape[0]:
            raise refusal("Ungültiger Parameter")
        self.noted["Named"] = int(number)
        return self._part("Point", "Point")


def draw_changed(book):
    """A chart whose steps go on in the next call, which ends with its axes, waits for that."""
    for holder in (each for each in book._drawn if each.is_changed and each.Chart["Y"] is not None):
        sheet, name = holder._sheet, f"object {uuid.uuid4().hex}"
        if holder._shape is not None:
            sheet.DrawPage.remove(holder._shape)
        left, top, width, height = holder._frame
        frame = _rectangle(left, top, holder.Width or width, holder.Height or height)
        sheet.Charts.addNewByName(name, frame, (holder.Chart.series[0]["Values"]._cells.RangeAddress,), False, False)
        holder._shape = next(shape for shape in sheet.DrawPage if getattr(shape, "PersistName", None) == name)
        holder._shape.Name, holder.is_changed = holder.Name, False
        document = sheet.Charts.getByName(name).EmbeddedObject
        document.lockControllers()  # or Calc draws it again after every change
        _draw(holder.Chart, document)
        document.unlockControllers()


def _rectangle(*points):
    return struct("awt.Rectangle", *(round(each * POINT) for each in points))


def _plotted(series, provider, pattern, is_scatter):
    """One of Calc's series, on the same cells. `pattern` is any other, to make it from."""

    def sequence(role, cells):
        found = provider.createDataSequenceByRangeRepresentation(cells)
        found.Role = role
        return found

    def labelled(role, member, name=None):
        found = pattern.DataSequences[0].createClone()
        found.setValues(sequence(role, series[member]._absolute))
        found.setLabel(name and sequence("label", name.removeprefix("=")))
        return found

    assert series["XValues"]._shape == series["Values"]._shape
    drawn, x = pattern.createClone(), labelled("values-x" if is_scatter else "categories", "XValues")
    drawn.setData((labelled("values-y", "Values", series["Name"]), *([x] if is_scatter else [])))
    return drawn, x


def _draw(chart, document):
    document.setDiagram(document.createInstance(f"com.sun.star.chart.{'XY' if chart.is_scatter else 'Bar'}Diagram"))
    if not chart.is_scatter:
        document.Diagram.Vertical = chart["ChartType"] == ChartType.xlBarClustered
    document.Diagram.Wall.FillStyle = enum("drawing.FillStyle", "NONE")
    document.Diagram.MissingValueTreatment = 0 if chart["DisplayBlanksAs"] == DisplayBlanksAs.xlNotPlotted else 2
    system = document.FirstDiagram.CoordinateSystems[0]
    provider, pattern = document.DataProvider, system.ChartTypes[0].DataSeries[0]
    drawn, across = zip(*(_plotted(each, provider, pattern, chart.is_scatter) for each in chart.series), strict=True)
    system.ChartTypes[0].setDataSeries(drawn)
    if not chart.is_scatter:
        scale = (axis := system.getAxisByDimension(0, 0)).ScaleData
        scale.Categories = across[0]
        axis.ScaleData = scale
    document.HasMainTitle, document.HasLegend = bool(chart["ChartTitle.Text"]), bool(chart["HasLegend"])
    if document.HasMainTitle:
        document.Title.String, document.Title.CharHeight = (
            chart["ChartTitle.Text"],
            chart["ChartTitle.Characters.Font.Size"] or 14,
        )
    for series, calcs in zip(chart.series, drawn, strict=True):
        _draw_series(series, calcs)
    for letter in "XY":
        if chart[letter] is not None:
            _draw_axis(chart[letter], document, letter)
    if (plot := chart["PlotArea"]) is not None:
        corner = plot["InsideLeft"] + _MARGIN, plot["InsideTop"] + _MARGIN
        document.Diagram.setDiagramPositionExcludingAxes(_rectangle(*corner, plot["InsideWidth"], plot["InsideHeight"]))


def _draw_series(series, drawn):
    colours = (
        series[each] for each in ("Format.Fill.ForeColor.RGB", "Format.Line.ForeColor.RGB", "MarkerBackgroundColor")
    )
    drawn.Color = rgb(next((each for each in colours if each is not None), 0))
    if series["ChartType"] == ChartType.xlXYScatter:
        drawn.LineStyle = enum("drawing.LineStyle", "NONE")
    if series["Format.Line.Weight"]:
        drawn.LineWidth = round(series["Format.Line.Weight"] * POINT)
    if series["MarkerStyle"] is not None:
        symbol, size = struct("chart2.Symbol"), round((series["MarkerSize"] or 0) * POINT)
        symbol.Style = enum("chart2.SymbolStyle", "STANDARD" if series["MarkerStyle"] in _SYMBOLS else "NONE")
        symbol.StandardSymbol, symbol.Size = _SYMBOLS.get(series["MarkerStyle"], 0), struct("awt.Size", size, size)
        drawn.Symbol = symbol
    label = struct("chart2.DataPointLabel")
    label.ShowNumber = bool(series["HasDataLabels"])
    drawn.Label = label
    if series["Point.DataLabel.ShowSeriesName"]:
        label.ShowSeriesName = True
        point, text = drawn.getDataPointByIndex(series["Named"] - 1), series["Point.DataLabel"]
        point.Label, point.LabelPlacement = label, _PLACEMENTS[text["Position"]]
        point.CharHeight, point.CharColor = text["Font.Size"], rgb(text["Font.Color"])
        point.CharWeight = 150.0 if text["Font.Bold"] else 100.0
        if text["Format.Fill.Visible"]:
            point.LabelFillStyle = enum("drawing.FillStyle", "SOLID")
            point.LabelFillColor = rgb(text["Format.Fill.ForeColor.RGB"])


def _draw_axis(axis, document, letter):
    diagram = document.Diagram
    drawn = getattr(diagram, f"{letter}Axis")
    names = {
        "MinimumScale": "Min",
        "MaximumScale": "Max",
        "MajorUnit": "StepMain",
        "ReversePlotOrder": "ReverseDirection",
    }
    for excels, calcs in names.items():
        if axis[excels] is not None:
            setattr(drawn, calcs, axis[excels])
    setattr(diagram, f"Has{letter}AxisGrid", bool(axis["HasMajorGridlines"]))
    if axis["TickLabelPosition"] == Constants.xlNone:
        drawn.DisplayLabels, drawn.Marks = False, 0
    if axis["Format.Line.Visible"] is False:
        drawn.LineStyle = enum("drawing.LineStyle", "NONE")
    if code := axis["TickLabels.NumberFormat"]:
        drawn.LinkNumberFormatToSource, drawn.NumberFormat = False, format_key(document, code)
    if title := axis["AxisTitle.Text"]:
        setattr(diagram, f"Has{letter}AxisTitle", True)
        getattr(diagram, f"{letter}AxisTitle").String = title
