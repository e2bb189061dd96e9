"""Our charts on a sheet, among whatever else is drawn there."""

from collections.abc import Collection, Sequence

from xl_facloc.books.ooxml import charts
from xl_facloc.books.ooxml.existing import chart_frames
from xl_facloc.books.package import PART_TYPE, Package, parse
from xl_facloc.report.pages.page import PlacedChart


def redraw(package: Package, sheet: str, old: Collection[str], new: Sequence[PlacedChart]) -> str | None:
    """Takes out the charts of these parts, and adds others. Gives the ID of the sheet's drawing, if it has one."""
    relation = next(
        (each for each in package.relations(sheet) if each.kind == "drawing" and each.target in package), None
    )
    if not old and not new:
        return relation.id if relation else None
    part = relation.target if relation else package.unused("xl/drawings/drawing{}.xml")
    if relation is None:
        package.put(part, charts.drawing_part([]), PART_TYPE + "drawing+xml")
    identity, root = relation.id if relation else package.relate(sheet, "drawing", part), package.edit(part)
    for frame, key, chart in chart_frames(package, part, root):
        if chart in old and (holder := frame.getparent()) is not None:
            root.remove(holder) if holder.getparent() is root else holder.remove(frame)  # it may be one of a group
            package.unrelate(part, key)
    related = []
    for placed in new:
        name = package.unused("xl/charts/chart{}.xml")
        package.put(name, charts.chart_part(placed), PART_TYPE + "drawingml.chart+xml")
        related.append((placed, package.relate(part, "chart", name)))
    last = max((int(each.get("id", 0)) for each in root.iter("{*}cNvPr")), default=1)
    root.extend(parse(charts.drawing_part(related, last + 1)))
    if len(root):
        return identity
    package.unrelate(sheet, identity)
    return None
