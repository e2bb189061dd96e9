"""The interactive map in a browser with no network. Each test fails on any request, error or dialog."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import xl_facloc
from tests.support import workbook
from tests.support.browser import Map, chromium

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("chromium")]

BOOK = {
    "Customers": [
        ["Customer", "Drums", "Pallets", "X", "Y"],
        ["A", 10, 0, 3, 4],
        ["B", 20, 5, 12, 5],
        ["C", 0, 40, 34, 3],
        ["Idle", 0, 0, 40, -9],
    ],
    "Sites": [
        ["Site", "Fixed cost", "Capacity", "Current", "X", "Y"],
        ["West", 100, 100, "yes", 0, 0],
        ["East", 100, 100, "no", 30, 0],
        ["Dear", 9999, 100, "no", 20, -5],
    ],
    "Settings": [["Product columns", "Drums, Pallets"]],
}
"""A is 5 from West, B is 13 from West, and C is 5 from East."""
HOSTILE = ["</script><img src=x onerror=alert(1)>", "<b>&amp; $x$ %{y}", '<a href="x">"\'</a><br><!--', "東京 $$\\a$$"]


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def draw(browser, tmp_path):
    opened = []

    def run(given, command=xl_facloc.solve, **settings):
        is_frames = isinstance(given["Customers"], pd.DataFrame)
        command(given if is_frames else workbook(tmp_path / "in.xlsx", given), settings).save_map(tmp_path / "map.html")
        opened.append(Map(browser, tmp_path / "map.html"))
        return opened[-1]

    yield run
    for each in opened:
        each.page.close()
        assert each.troubles == []


def apart(one, other):
    return math.hypot(one["x"] - other["x"], one["y"] - other["y"])


def test_today_beside_the_plan_with_figures_and_filters(draw):
    shown = draw(BOOK)
    assert shown.texts(".caption h2") == ["Today", "Plan"]
    assert shown.texts(".summary")[1].startswith("2 sites, total cost 775, optimal. 3 customers, quantity 75")
    assert (shown.texts("#legend .name"), shown.texts("#legend .volume")) == (["East", "West"], ["– → 40", "75 → 35"])
    (a, b, c, idle), (west, east) = shown.markers("customers"), shown.markers("sites")
    assert (a["colour"], b["colour"], c["colour"]) == (west["colour"], west["colour"], east["colour"])
    assert shown.markers("customers", 0)[2]["colour"] == west["colour"] != east["colour"]
    assert (a["width"] < b["width"] < c["width"], apart(west, b) / apart(west, a)) == (True, approx(13 / 5, rel=0.01))
    products = [["Drums", "20"], ["Pallets", "5"]]
    costs = [["Delivery cost", "325"], ["Distance", "13"]]
    assert shown.hover(b) == [["B"], ["Served by", "West"], ["Quantity", "25"], *products, *costs]
    assert shown.hover(west)[:3] == [["Site: West"], ["Throughput", "35"], ["Capacity", "100, 35% used"]]
    assert [shown.hover(each)[1][0] for each in (idle, *shown.markers("spare"))] == ["Receives nothing", "Not chosen"]

    shown.choose("product", "Pallets")
    assert (len(shown.markers("customers")), shown.texts("#legend .volume")) == (2, ["– → 40", "45 → 5"])
    shown.click("#legend li:has-text('West') button")
    (only,) = shown.markers("customers")
    assert shown.hover(only)[2:5] == [["Quantity", "5"], ["Pallets", "5"], ["Delivery cost", "65"]]
    assert "Shown: 1 customer, quantity 5" in shown.texts(".summary")[1]
    shown.click("#all")
    assert len(shown.markers("customers")) == 2


def test_both_panes_zoom_and_pan_together(draw):
    shown = draw(BOOK)
    mouse, before = shown.page.mouse, shown.markers("customers")

    def gap(pane):
        return apart(*shown.markers("customers", pane)[:2])

    def after(move):
        drawn = "() => [...document.querySelectorAll('.plot')].map((plot) => `${plot.layout.xaxis.range}`)"
        earlier = shown.page.evaluate(drawn)[0]
        move()
        shown.page.wait_for_function(f"earlier => ({drawn})()[0] !== earlier", arg=earlier)
        shown.settle()

    whole = gap(1)
    shown.click(".out")
    assert [gap(0), gap(1)] == approx([whole / 2] * 2, rel=0.02)
    a = shown.markers("customers")[0]
    after(lambda: (mouse.move(a["x"], a["y"]), mouse.wheel(0, -100)))
    assert gap(0) == approx(gap(1), rel=0.02)
    assert (gap(1) > 0.52 * whole, apart(shown.markers("customers")[0], a)) == (True, approx(0, abs=2))
    left = shown.markers("customers", 0)[0]
    after(lambda: (mouse.down(), mouse.move(a["x"] + 40, a["y"], steps=3), mouse.up()))
    assert shown.markers("customers", 0)[0]["x"] == approx(left["x"] + 40, abs=2)
    after(lambda: mouse.dblclick(a["x"], a["y"] + 60))
    assert shown.markers("customers") == before
    shown.click(".in")
    shown.click(".fit")
    assert shown.markers("customers") == before
    with shown.page.expect_download() as download:
        shown.click(".save")
    assert download.value.path().read_bytes().startswith(b"\x89PNG")


def test_each_scenario_and_plants(draw):
    scenarios = [["Scenario", "Close", "Demand factor"], ["No East", "East", 1], ["Boom", None, 9]]
    shown = draw(
        BOOK | {"Scenarios": scenarios, "Plants": [["Plant", "X", "Y"], ["Mill", 0, -16]]}, xl_facloc.scenarios
    )
    assert shown.page.locator("#shown option").all_text_contents() == ["Base case", "Today", "No East", "Boom"]
    shown.choose("beside", "Nothing")
    shown.choose("shown", "No East")
    assert (shown.texts("#legend .name"), shown.texts("#legend .volume")) == (["West", "Mill"], ["75", "75"])
    tip = shown.hover(*shown.markers("supplies"))
    assert tip == [["Mill to West"], ["Quantity", "75"], ["Drums", "30"], ["Pallets", "45"], ["Cost", "1,200"]]
    shown.choose("shown", "Boom")
    assert shown.texts(".summary") == ["No plan meets all the limits."]
    assert (len(shown.markers("customers")), shown.markers("sites")) == (4, [])


def test_names_stay_text(draw):
    products, scenarios = HOSTILE[:2], [["Scenario", "Demand factor"], [HOSTILE[0], 1]]
    book = {
        "Customers": [
            ["Customer", *products, "X", "Y"],
            *([name, 1, 1, 9 * k, k % 2] for k, name in enumerate(HOSTILE)),
        ],
        "Scenarios": scenarios,
        "Products": [["Product"], *([name] for name in products)],
    }
    shown = draw(book, xl_facloc.scenarios, number_of_sites=4)
    assert shown.texts("#legend .name") == HOSTILE
    assert shown.page.locator("#product option").all_text_contents()[1:] == products
    assert set(shown.texts(".annotation-text")) == {f"{HOSTILE[0][:31]}…", *HOSTILE[1:]}
    shown.choose("shown", HOSTILE[0])
    assert (shown.texts(".caption h2"), HOSTILE[0] in shown.texts("#decision")[0]) == ([HOSTILE[0]], True)
    for name, site in zip(HOSTILE, shown.markers("sites"), strict=True):
        tip = shown.hover(site)
        assert all(row in tip for row in ([f"Site: {name}"], [name], ["Served by", name], [products[0], "1"]))
    assert shown.page.locator("img, b, a, tspan[style]").count() == 0


def test_across_the_date_line(draw):
    """Suva is 747 km from Nuku'alofa, and 1,152 km from Apia, by great circle."""
    towns = [["Suva", 9, 178.44, -18.14], ["Nuku'alofa", 1, -175.2, -21.14], ["Apia", 1, -171.77, -13.83]]
    shown = draw({"Customers": [["Customer", "Demand", "Longitude", "Latitude"], *towns]}, number_of_sites=1)
    suva, tonga, apia = shown.markers("customers")
    assert [shown.hover(each)[0] for each in (tonga, apia)] == [["Nuku'alofa"], ["Apia"]]
    (length,) = (text for text in shown.texts(".annotation-text") if text.endswith(" km"))
    km = float(length.split()[0]) / shown.page.locator(".shapelayer path").evaluate("bar => bar.getBBox().width")
    assert [apart(suva, tonga) * km, apart(suva, apia) * km] == approx([747, 1152], rel=0.01)
    assert shown.page.locator(".js-line").count() > 10  # the islands' coasts


def test_100_000_customers_share_dots_until_one_zooms_in(draw):
    points = np.random.default_rng(0).uniform((-100, 33), (-85, 43), (100_000, 2))
    customers = pd.DataFrame(points, columns=["Longitude", "Latitude"]).assign(
        Customer=lambda f: "C" + f.index.astype(str)
    )
    sites = pd.DataFrame({"Site": ["West", "East"], "Longitude": [-96, -89], "Latitude": 38, "Current": "yes"})
    shown = draw({"Customers": customers.assign(Demand=2), "Sites": sites}, xl_facloc.evaluate)
    assert "100,000 customers, quantity 200,000" in shown.texts(".summary")[0]
    dots = shown.markers("customers")
    assert (2_000 < len(dots) < 4_100, shown.texts(".grouped")[0].startswith("Neighbouring")) == (True, True)
    (title,), _, (_, quantity), *_ = shown.hover(dots[len(dots) // 3])
    assert int(quantity) == 2 * (1 + int(title.split()[2]))
    shown.find("c99999")
    assert shown.hover(*shown.markers("sought"))[0] == ["C99999"]


def test_a_customer_that_goes_short_is_ringed_and_each_period_is_a_plan(draw):
    """A unit short costs 10, which is less than the 13 to B. In the slump no site is worth its fixed cost."""
    periods = [["Period", "Demand factor"], ["Usual", 3], ["Slump", 0.1]]
    shown = draw(BOOK | {"Periods": periods}, shortage_cost=10, use_capacities="no")
    assert shown.texts(".caption h2") == ["Today's network, Usual", "Usual"]
    assert shown.texts(".summary")[1].startswith("2 sites, total cost 1,700, unmet demand 75, optimal.")
    (ring,), (_, b, *_) = shown.markers("short"), shown.markers("customers")
    assert apart(ring, b) < 1
    assert shown.hover(b) == [["B"], ["Receives nothing", ""], ["Unmet, all products", "75"]]
    shown.choose("shown", "Slump")
    assert (len(shown.markers("short")), shown.markers("sites")) == (3, [])
    assert "Closes: West and East." in shown.texts(".remarks")[1]
