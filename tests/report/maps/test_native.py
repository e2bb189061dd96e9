"""The map on the Summary, read back from its series as a spreadsheet would draw it."""

import itertools
import zipfile
from collections import defaultdict

import numpy as np
import pytest
from lxml import etree
from pytest import approx

from tests.support import solved, values, workbook
from tests.support.ooxml import schema_errors
from xl_facloc.books.live.results import write_results
from xl_facloc.report.content import PALETTE
from xl_facloc.report.maps.layers import paled

TOWNS = {
    "Seattle": (-122.33, 47.61),
    "Los Angeles": (-118.24, 34.05),
    "Denver": (-104.99, 39.74),
    "Chicago": (-87.63, 41.88),
    "Miami": (-80.19, 25.76),
    "New York": (-74.01, 40.71),
}
DEGREES = ("Longitude", "Latitude")


def network(customers, sites, axes=("X", "Y"), **more):
    """Rows of a demand and a place; and the sites' places by name. Every site opens."""
    return {
        "Customers": [["Customer", "Demand", *axes], *([f"c{k}", *row] for k, row in enumerate(customers))],
        "Sites": [["Site", *axes], *([name, *place] for name, place in sites.items())],
        "Settings": [["Setting", "Value"], ["Number of sites", len(sites)]],
    } | more


def towns(*sites, **more):
    return network([(1, *each) for each in TOWNS.values()], {name: TOWNS[name] for name in sites}, DEGREES, **more)


def scattered(count, low=0, high=100, seed=0):
    return np.random.default_rng(seed).uniform(low, high, (count, 2)).tolist()


class Drawn:
    """In points on the paper."""

    def __init__(self, sheets, **settings):
        self.chart = chart = solved(sheets, **settings).charts[0]
        low, high = np.array([[chart.x.low, chart.y.low], [chart.x.high, chart.y.high]])
        self.size = np.array(chart.paper.plot[2:])
        self.scale = self.size / (high - low)
        self.layers, self.labels = defaultdict(list), {}
        for series in dict.fromkeys(chart.series):
            rows = chart.data.rows[series.rows.start : series.rows.stop]
            spots = (np.array([row[1:] for row in rows], float) - low) * self.scale
            self.layers[rows[0][0]].append((series, spots))
            if series.named_at is not None:
                self.labels[rows[0][0]] = series.lettering, spots[series.named_at]
        self.low = low

    def markers(self, name):
        """The x, the y, the size and the colour of each, from left to right."""
        return sorted((x, y, series.size, series.colour) for series, spots in self.layers[name] for x, y in spots)

    def spots(self, name):
        return np.array([each[:2] for each in self.markers(name)])

    def shades(self, name, x, y):
        """The colours that are ruled over a spot."""
        return {
            series.colour
            for series, spots in self.layers[name]
            for (left, level), (right, _) in itertools.pairwise(spots)
            if abs(level - y) <= series.line / 2 and left <= x <= right
        }

    def box(self, name):
        """Of a label, at half an em a letter, which is about Calibri's mean."""
        lettering, (x, y) = self.labels[name]
        width = len(name) * lettering.size / 2
        left = x - width * {"right": 0, "centre": 0.5, "left": 1}[lettering.side]
        return left, y - 0.6 * lettering.size, left + width, y + 0.6 * lettering.size


@pytest.fixture(scope="module")
def us():
    return Drawn(towns("Denver", "New York"), distance_unit="miles")


def test_distances_and_the_scale_bar_are_true(us):
    """Los Angeles is 2,446 miles from New York, and 960 from Seattle."""
    seattle, los_angeles, *_, new_york = us.spots("Customers")[[1, 0, 2, 3, 4, 5]]
    (bar,) = (name for name in us.labels if name.endswith(" miles"))
    per_mile = np.ptp(us.layers[bar][0][1][:, 0]) / float(bar.split()[0])
    lengths = [np.hypot(*(los_angeles - each)) / per_mile for each in (new_york, seattle)]
    assert (lengths, us.scale[0]) == (approx([2446, 960], rel=0.02), approx(us.scale[1]))


def test_the_sea_and_the_outlines_are_there(us):
    _, _, denver, _, miami, new_york = us.spots("Customers")
    assert (bool(us.shades("Sea", new_york[0], miami[1])), us.shades("Sea", *denver)) == (True, set())
    assert {"Coasts", "Borders", "States"} <= us.layers.keys()


def test_sites_and_lanes_are_in_front_of_the_sea_whichever_way_the_series_are_stacked(us):
    names = [us.chart.data.rows[each.rows.start][0] for each in us.chart.series]
    for order in names, names[::-1]:
        last = {name: k for k, name in enumerate(order)}
        assert last["Sea"] < last["Coasts"] < last["Lanes"] < last["Sites"]


@pytest.mark.parametrize(("across", "up"), [(30, 40), (4000, 3), (3e-6, 4e-3)])
def test_x_and_y_have_one_scale(across, up):
    drawn = Drawn(network([(1, 500, 500), (1, 500 + across, 500 + up)], {"s": (500, 500)}))
    assert drawn.scale[0] == approx(drawn.scale[1])
    assert np.diff(drawn.spots("Customers"), axis=0)[0] == approx(drawn.scale * (across, up), abs=0.11)
    assert not {"Sea", "Coasts"} & drawn.layers.keys()


def test_a_markers_area_shows_its_volume():
    drawn = Drawn(network([(36, 0, 0), (9, 100, 0), (4, 110, 0)], {"a": (0, 10), "b": (100, 10)}))
    large, middling, small = (size for _, _, size, _ in drawn.markers("Customers"))
    assert (middling / large, small / large) == approx((1 / 2, 1 / 3), rel=0.15)
    large, small = (size for _, _, size, _ in drawn.markers("Sites"))
    assert small / large == approx((13 / 36) ** 0.5, rel=0.15)
    assert drawn.layers["20"][-1][0].size == approx(drawn.markers("Customers")[0][2] * (20 / 36) ** 0.5, rel=0.15)


def test_a_network_across_the_date_line_stays_together():
    auckland, suva, apia = (174.76, -36.85), (178.44, -18.14), (-171.77, -13.83)
    drawn = Drawn(network([(1, *auckland), (1, *suva), (1, *apia)], {"Suva": suva}, DEGREES))
    assert np.hypot(*np.diff(drawn.spots("Customers")[1:], axis=0)[0]) / drawn.scale[0] == approx(1150, rel=0.02)


def test_names_cover_neither_each_other_nor_a_site():
    sites = {f"Depot {k}": place for k, place in enumerate([*scattered(22), *scattered(8, 45, 55)])}
    drawn = Drawn(network([(1, *place) for place in sites.values()], sites))
    boxes = [drawn.box(name) for name in sites]
    squares = [(x - size / 2, y - size / 2, x + size / 2, y + size / 2) for x, y, size, _ in drawn.markers("Sites")]
    for one, other in [*itertools.combinations(boxes, 2), *itertools.product(boxes, squares)]:
        assert min(one[2], other[2]) <= max(one[0], other[0]) or min(one[3], other[3]) <= max(one[1], other[1])
    assert np.min(boxes) >= 0
    assert (np.max(boxes, axis=0)[2:] <= drawn.size).all()


def test_long_names_stay_distinct():
    sites = {f"Regional distribution centre of the north-west {k}": (k, 0) for k in (11, 12)}
    names = [name for name in Drawn(network([(1, 11, 0), (1, 12, 0)], sites)).labels if "…" in name]
    assert sorted((name[:8], name[-2:], len(name) < 30) for name in names) == [
        ("Regional", "11", True),
        ("Regional", "12", True),
    ]


def test_thousands_of_customers_are_territories():
    sites = {"a": (20, 20), "b": (80, 30), "c": (50, 80)}
    drawn = Drawn(network([(1, *place) for place in scattered(8000)], sites))
    dots = drawn.markers("Customers")
    assert (len(dots) <= 1200, len(drawn.chart.data.rows) < 5000, drawn.layers["Lanes"]) == (True, True, [])
    assert sum(size**2 for _, _, size, _ in dots) < 0.25 * (100 * drawn.scale[0]) ** 2
    found = defaultdict(set)
    for place in scattered(60, 2, 98, seed=1):
        (near, name), (next_nearest, _), _ = sorted((np.hypot(*np.subtract(place, at)), k) for k, at in sites.items())
        if next_nearest > near + 5:
            found[name] |= drawn.shades("Territories", *(place - drawn.low) * drawn.scale) or {None}
    assert sorted(shade for each in found.values() for shade in each) == sorted(paled(c, 0.78) for c in PALETTE[:3])


def test_a_territory_stops_at_the_border_of_a_country_that_has_no_customer():
    """The customers are in the US, from 20 km south of the 49th parallel. A second site marks a spot in Canada."""
    places = np.random.default_rng(0).uniform((-112, 44), (-100, 48.8), (2000, 2)).tolist()
    drawn = Drawn(network([(1, *each) for each in places], {"a": (-106, 46), "b": (-106, 52)}, DEGREES))
    (x, low), (_, high) = sorted(drawn.spots("Sites").tolist(), key=lambda spot: spot[1])
    shaded = [bool(drawn.shades("Territories", x, low + (high - low) * (at - 46) / 6)) for at in (48.7, 48.9, 49.07)]
    assert shaded == [True, True, False]


def test_hundreds_of_sites_keep_within_excels_series():
    places, rng = scattered(400), np.random.default_rng(0)
    sheets = network([(rng.uniform(0, 30) ** 3, *each) for each in places], {f"s{k}": places[k] for k in range(200)})
    drawn = Drawn(sheets)
    named = sum(name[0] == "s" for name in drawn.labels)
    assert (len(drawn.chart.series) <= 255, len(drawn.markers("Sites")), named > 10) == (True, 200, True)
    assert f"{named} of 200 named" in drawn.labels


def test_far_customers_are_left_out_and_counted():
    near = [(1, *each) for each in scattered(198)]
    drawn = Drawn(network([*near, (1, 5000, 0), (1, 0, -900)], {"s": (50, 50)}))
    assert drawn.chart.title == "Network map (not shown: 2 customers with 1.0% of demand)"
    assert np.ptp(drawn.spots("Customers")[:, 1]) > 0.75 * drawn.size[1]
    assert Drawn(network([*near, (50, 5000, 0)], {"s": (50, 50)})).chart.title == "Network map"


def test_a_far_plant_stands_at_the_edge_and_says_so():
    drawn = Drawn(towns("Denver", Plants=[["Plant", *DEGREES], ["Shenzhen", 114.06, 22.54]]))
    assert (drawn.spots("Plants")[0, 0] < 20, "Off map: Shenzhen" in drawn.labels) == (True, True)
    assert drawn.layers["Inbound lanes"][0][1] == approx(np.vstack([drawn.spots("Plants"), drawn.spots("Sites")]))


@pytest.mark.parametrize("is_assigned", [False, True])
def test_a_site_that_closes_is_marked_and_named(is_assigned):
    """Today's network is told by the column Current, or by a sheet of assignments."""
    sites = [["Site", "X", "Y", "Current"], ["New", 0, 1, "no"], ["Old", 9, 9, "yes"], ["Spare", 9, 0, "no"]]
    assigned = {
        "Sites": [row[:3] for row in sites],
        "Assignments": [["Customer", "Site"], ["c0", "Old"], ["c1", "Old"]],
    }
    drawn = Drawn(network([(1, 0, 0), (1, 1, 5)], {"New": (0, 1)}, **(assigned if is_assigned else {"Sites": sites})))
    assert [len(drawn.markers(name)) for name in ("Sites", "Sites that close", "Sites not chosen")] == [1, 1, 1]
    assert {"New", "Old", "Closes"} <= drawn.labels.keys()


@pytest.mark.parametrize(
    ("customers", "site", "axes"),
    [
        ([(1, 5, 5)], (5, 5), ("X", "Y")),
        ([(1, 5, 5)] * 500, (5, 5), DEGREES),
        ([(0, 1, 2), (1e-9, 3, 4), (1e9, 5, 6)], (0, 0), ("X", "Y")),
        ([(1, 0, 90), (1, 100, 80), (1, -100, 80)], (0, 85), DEGREES),
        ([(1, 0, 0), (1, 180, 0), (1, 0, -90)], (-180, 10), DEGREES),
    ],
    ids=["one place", "one address", "extreme demands", "the pole", "antipodes"],
)
def test_every_point_of_an_odd_network_is_in_the_plot(customers, site, axes):
    drawn = Drawn(network(customers, {"s": site}, axes))
    spots = np.vstack([spots for layers in drawn.layers.values() for _, spots in layers])
    assert (drawn.chart.title, "s" in drawn.labels) == ("Network map", True)
    assert (np.nanmin(spots, axis=0) > -0.1).all()
    assert (np.nanmax(spots, axis=0) < drawn.size + 0.1).all()


def map_in(path):
    """What a saved workbook says of its first chart: the size of its plot, its axes, and each series."""
    with zipfile.ZipFile(path) as package:
        drawing = etree.fromstring(package.read("xl/drawings/drawing1.xml"))
        # LibreOffice numbers its charts on from those of the workbooks that it has saved before.
        charts = (name for name in package.namelist() if name.startswith("xl/charts/chart"))
        root = etree.fromstring(package.read(min(charts, key=lambda name: (len(name), name))))

    def value(element, path):
        return None if (found := element.find(path)) is None else found.get("val")

    series = [
        (
            [cells.text for cells in each.iter("{*}f")],
            value(each, "{*}marker/{*}symbol"),
            None if value(each, "{*}marker/{*}symbol") == "none" else value(each, "{*}marker/{*}size"),
            value(each, "{*}spPr/{*}ln//{*}srgbClr") and value(each, "{*}spPr/{*}ln//{*}srgbClr").upper(),
            value(each, "{*}dLbls/{*}dLbl/{*}dLblPos"),
        )
        for each in root.iter("{*}ser")
    ]
    plot = [float(value(root, ".//{*}plotArea/{*}layout/*/{*}" + each)) for each in "xywh"]
    axes = [float(each.get("val")) for tag in ("min", "max") for each in root.iter("{*}" + tag)]
    return {
        "series": series,
        "plot": plot,
        "axes": axes,
        "gaps": value(root, ".//{*}dispBlanksAs"),
        "root": root,
        "drawing": drawing,
    }


def test_the_file_keeps_the_proportion_whatever_the_columns_widths_and_has_no_grid(solve_json, tmp_path):
    solve_json(book := workbook(tmp_path / "in.xlsx", network([(1, 0, 0), (2, 7, 3)], {"+1<2&3": (1, 1)})))
    found = map_in(tmp_path / "out.xlsx")
    size = found["drawing"].find("{*}oneCellAnchor/{*}ext")
    (left, bottom, right, top), (_, _, width, height) = found["axes"], found["plot"]
    assert int(size.get("cx")) * width / (right - left) == approx(int(size.get("cy")) * height / (top - bottom))
    assert [each.get("val") for each in found["root"].iterfind(".//{*}valAx/{*}delete")] == ["1", "1"]
    assert found["root"].find(".//{*}majorGridlines") is None
    assert "+1<2&3" in [row[0] for row in values(tmp_path / "out.xlsx")["Result - Chart data"] if row]
    assert schema_errors(tmp_path / "out.xlsx") == schema_errors(book)


@pytest.mark.slow
@pytest.mark.xdist_group("libreoffice")
def test_an_open_workbook_gets_the_same_map(opened, solve_json, tmp_path):
    sheets = network([(1, 0, 0), (5, 7, 3), (3, 2, 9)], {"West": (1, 1), "East": (8, 2)})
    solve_json(workbook(tmp_path / "in.xlsx", sheets))
    excel = opened(sheets)
    assert write_results(excel.book, solved(sheets)) == []
    live, file = map_in(excel.saved()), map_in(tmp_path / "out.xlsx")
    assert (live["series"], live["gaps"]) == (file["series"], "gap")
    assert (live["plot"], live["axes"]) == (approx(file["plot"], abs=0.002), approx(file["axes"]))
    size = next(each for each in excel.impl._document.Sheets.getByName("Summary").DrawPage).Size
    expected = file["drawing"].find("{*}oneCellAnchor/{*}ext")
    assert [size.Width * 360, size.Height * 360] == approx([int(expected.get(k)) for k in ("cx", "cy")], rel=0.002)
