"""Native charts, built with openpyxl. Each carries its values too, for viewers that do not read the sheet."""

from typing import Any
from xml.sax.saxutils import quoteattr

from lxml import etree
from openpyxl.chart import BarChart, ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.chartspace import ChartContainer, ChartSpace
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumFmt,
    NumRef,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.label import DataLabel, DataLabelList
from openpyxl.chart.layout import Layout, ManualLayout
from openpyxl.chart.legend import Legend
from openpyxl.chart.marker import Marker
from openpyxl.chart.plotarea import PlotArea
from openpyxl.chart.series import Series as XmlSeries
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
    RichTextProperties,
)
from openpyxl.xml.functions import tostring

from xl_facloc.books.ooxml.worksheet import DECLARATION, reference, writable
from xl_facloc.books.package import OFFICE, Element, parse
from xl_facloc.report.content import NAVY, Axis, Chart, Lettering, Paper, Value
from xl_facloc.report.pages.page import Box, PlacedChart

_POINT = 12_700  # in the drawing's own units
_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"
_SIDES: dict[str, Any] = {"above": "t", "left": "l", "right": "r", "centre": "ctr"}


def chart_part(placed: PlacedChart) -> bytes:
    chart = placed.chart
    plot: Any = BarChart(varyColors=False, gapWidth=60) if chart.has_bars else ScatterChart("lineMarker", False)
    if chart.has_bars:
        plot.barDir = "bar" if chart.kind == "bar" else "col"
        plot.x_axis.noMultiLvlLbl = True
    plot.ser = [_series(placed, k, *boxes) for k, boxes in enumerate(_cells_of_series(chart))]
    _style_axis(plot.x_axis, chart.x, "l" if chart.kind == "bar" else "b", gridlines=chart.kind == "scatter")
    _style_axis(plot.y_axis, chart.y, "b" if chart.kind == "bar" else "l", gridlines=chart.kind != "map")
    plot.y_axis.crossBetween = "between" if chart.has_bars else "midCat"
    if chart.kind == "bar":  # the first bar on top, and the scale still at the bottom
        plot.x_axis.scaling.orientation, plot.y_axis.crosses, plot.y_axis.tickLblPos = "maxMin", "max", "nextTo"
    elif not chart.has_bars:
        plot.x_axis.crosses = plot.y_axis.crosses = "min"

    area = PlotArea(_charts=[plot], _axes=[plot.x_axis, plot.y_axis])
    if chart.paper is not None:
        area.layout = _layout(chart.paper)
        for axis in plot.x_axis, plot.y_axis:
            axis.delete = True
    legend = Legend("b", overlay=False, txPr=_text(9)) if chart.legend else None
    title = _title(chart.title, 10 if chart.span == 2 else 12, NAVY, bold=True)
    container = ChartContainer(title, False, plotArea=area, legend=legend, plotVisOnly=False, dispBlanksAs="gap")
    frame = GraphicalProperties(solidFill="FFFFFF", ln=_line("D9DEE5", 0.75))
    space = ChartSpace(chart=container, roundedCorners=False, spPr=frame)
    tree: Any = space.to_tree()
    root = parse(tostring(tree))
    for format in root.iter("{*}numFmt"):  # openpyxl leaves this out for labels, and Excel requires it
        format.set("sourceLinked", "0")
    for series, (_, x, y) in zip(root.iter("{*}ser"), _cells_of_series(chart), strict=True):
        for cache, box in zip(list(series.iter("{*}numCache")), [y] if chart.has_bars else [x, y], strict=True):
            _fill(cache, _values(chart, box))
    return DECLARATION.encode() + etree.tostring(root)


def _layout(paper: Paper) -> Layout:
    x, y, w, h = (part / whole for part, whole in zip(paper.plot, (paper.width, paper.height) * 2, strict=True))
    return Layout(ManualLayout("inner", "edge", "edge", x=x, y=y, w=w, h=h))


def _cells_of_series(chart: Chart) -> list[tuple[Box, Box, Box]]:
    """The name, the x values and the y values of each, within the data and their headers."""
    if any(each.rows for each in chart.series):
        runs = ((each.rows.start + 1, len(each.rows)) for each in chart.series)
        return [(Box(top, 0), Box(top, 1, height), Box(top, 2, height)) for top, height in runs]
    rows = len(chart.data.rows)
    return [(Box(0, k), Box(1, 0, rows), Box(1, k, rows)) for k in range(1, len(chart.data.columns))]


def _values(chart: Chart, box: Box) -> list[Value]:
    rows = chart.data.rows[box.top - 1 : box.top - 1 + box.height] if box.top else [chart.data.columns]
    return [row[box.left] for row in rows]


def _series(placed: PlacedChart, k: int, title: Box, x: Box, y: Box) -> XmlSeries:
    chart, style = placed.chart, placed.chart.series[k]

    def cells(box: Box) -> str:
        return reference(placed.sheet, box.moved(placed.data.top, placed.data.left))

    def numbers(box: Box) -> NumRef:
        return NumRef(cells(box), NumData("General", box.height))

    name, values = SeriesLabel(_texts(cells(title), _values(chart, title))), NumDataSource(numbers(y))
    if chart.has_bars:
        categories = AxDataSource(strRef=_texts(cells(x), _values(chart, x)))
        fill = GraphicalProperties(solidFill=style.colour, ln=LineProperties(noFill=True))
        bars = XmlSeries(k, k, name, fill, invertIfNegative=False, cat=categories, val=values)
        if style.labelled:
            format = chart.data.format(chart.data.columns[k + 1])
            bars.dLbls = DataLabelList(numFmt=format, txPr=_text(9), dLblPos="outEnd", **_showing("showVal"))
        return bars

    series = XYSeries(k, k, name, xVal=AxDataSource(numbers(x)), yVal=values, smooth=False)
    series.spPr = GraphicalProperties(ln=_line(style.colour, style.line))
    paint = GraphicalProperties(solidFill=style.colour, ln=_line(style.rim or style.colour, 0.5))
    series.marker = Marker(style.marker, style.size, paint) if style.marker else Marker("none")
    if not style.line:  # LibreOffice colours a marker by its series' fill
        series.spPr.solidFill = style.colour
    if style.named_at is not None:
        series.dLbls = DataLabelList([_name_label(style.named_at, style.lettering)], **_showing(None))
    return series


def _name_label(point: int, lettering: Lettering) -> DataLabel:
    text = _text(lettering.size, lettering.colour, lettering.bold)
    text.bodyPr = RichTextProperties(wrap="none", lIns=_POINT, rIns=_POINT, tIns=0, bIns=0)
    backing = GraphicalProperties(solidFill="FFFFFF") if lettering.backed else None
    return DataLabel(point, spPr=backing, txPr=text, dLblPos=_SIDES[lettering.side], **_showing("showSerName"))


def _showing(part: str | None) -> dict[str, Any]:
    parts = "showLegendKey showVal showCatName showSerName showPercent showBubbleSize"
    return {each: each == part for each in parts.split()}


def _fill(cache: Element, values: list[Value]) -> None:
    """As text, which for a map's thousands of points is many times faster than through openpyxl's objects."""
    points = "".join(f'<pt idx="{k}"><v>{value}</v></pt>' for k, value in enumerate(values) if value is not None)
    cache.extend(parse(f'<numCache xmlns="{_DRAWING}/chart">{points}</numCache>'.encode()))


def _texts(cells: str, values: list[Value]) -> StrRef:
    return StrRef(cells, StrData(len(values), [StrVal(k, writable(str(value))) for k, value in enumerate(values)]))


def _style_axis(axis: Any, spec: Axis, position: str, gridlines: bool) -> None:
    axis.delete, axis.axPos, axis.tickLblPos, axis.crosses = False, position, "low", "autoZero"
    axis.majorGridlines = ChartLines(GraphicalProperties(ln=_line("E7EAEF", 0.5))) if gridlines else None
    axis.spPr, axis.txPr = GraphicalProperties(ln=_line("A6ADB7", 0.75)), _text(9)
    axis.numFmt, axis.majorTickMark, axis.minorTickMark = NumFmt(spec.format, False), "none", "none"
    axis.scaling.min, axis.scaling.max = spec.low, spec.high
    if spec.step is not None:
        axis.majorUnit = spec.step
    if spec.title:
        axis.title = _title(spec.title, 9, "595959", bold=False)
        axis.title.tx.rich.bodyPr.rot = -5_400_000 if position == "l" else None


def _line(colour: str, points: float) -> LineProperties:
    return LineProperties(w=round(points * _POINT), solidFill=colour) if points else LineProperties(noFill=True)


def _font(size: int, colour: str, bold: bool) -> CharacterProperties:
    return CharacterProperties(sz=size * 100, b=bold, solidFill=colour)


def _text(size: int, colour: str = "595959", bold: bool = False) -> RichText:
    paragraph = Paragraph(ParagraphProperties(defRPr=_font(size, colour, bold)), CharacterProperties())
    paragraph.r = []
    return RichText(p=[paragraph])


def _title(text: str, size: int, colour: str, bold: bool) -> Title:
    font = _font(size, colour, bold)
    paragraph = Paragraph(ParagraphProperties(defRPr=font), r=[RegularTextRun(font, writable(text))])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)


def _corner(tag: str, row: int, column: int, offset: int = 0) -> str:
    return f"<{tag}><col>{column}</col><colOff>{offset}</colOff><row>{row}</row><rowOff>0</rowOff></{tag}>"


def drawing_part(charts: list[tuple[PlacedChart, str]], first_id: int = 2) -> bytes:
    """Anchors each chart, given with its relation's ID, to its cells. A map moves with them, but keeps its size."""
    anchors = []
    for number, (placed, relation) in enumerate(charts, first_id):
        box, name = placed.box, quoteattr(writable(placed.chart.title))
        start, paper = _corner("from", box.top, box.left, 4 * _POINT if box.left else 0), placed.chart.paper
        kind, end = "twoCellAnchor", _corner("to", box.top + box.height, box.left + box.width)
        if paper is not None:
            kind, end = "oneCellAnchor", f'<ext cx="{paper.width * _POINT:.0f}" cy="{paper.height * _POINT:.0f}"/>'
        anchors.append(
            f'<{kind}>{start}{end}<graphicFrame macro=""><nvGraphicFramePr>'
            f'<cNvPr id="{number}" name="{placed.name}" descr={name}/>'
            "<cNvGraphicFramePr/></nvGraphicFramePr>"
            '<xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xfrm>'
            f'<a:graphic><a:graphicData uri="{_DRAWING}/chart"><c:chart r:id="{relation}"/></a:graphicData></a:graphic>'
            f"</graphicFrame><clientData/></{kind}>"
        )
    namespaces = f'xmlns="{_DRAWING}/spreadsheetDrawing" xmlns:a="{_DRAWING}/main" xmlns:c="{_DRAWING}/chart"'
    return f'{DECLARATION}<wsDr {namespaces} xmlns:r="{OFFICE}">{"".join(anchors)}</wsDr>'.encode()
