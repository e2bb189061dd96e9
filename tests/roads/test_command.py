"""From a workbook to its road distances, and on to a solve."""

import json
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest
from openpyxl.comments import Comment
from pytest import approx

import xl_facloc
from tests.support import TEMPLATES, values, workbook
from xl_facloc.roads import journal, legs, pages

HEAD = ["Site", "Customer", "Distance (km)", "Time per trip (min)"]
CUSTOMERS = [["Customer", "Demand", "Longitude", "Latitude"], ["A", 1, 1, 1], ["B", 2, 2, 1], ["007", 4, 4, 1]]
SITES = [["Site", "Fixed cost", "Longitude", "Latitude"], ["West", 1000, 0, 1], ["East", 1000, 5, 1]]
PLANTS = [["Plant", "Longitude", "Latitude"], ["Mill", 0, 3]]
BOOK = {"Customers": CUSTOMERS, "Sites": SITES}
BY_ROAD = 1000 + 1 * 100 + 2 * 200 + 4 * 400
"""From West. From East, which is nearer as the crow flies, it is 1000 + 1 * 800 + 2 * 600 + 4 * 200."""
OLD = [[None, "West", "East"], ["A", 1, 2], ["B", 3, 4], ["007", 5, 6]]


@pytest.fixture
def fill(cli, server, tmp_path):
    def run(given, *options, status=0):
        path = workbook(tmp_path / "in.xlsx", given) if isinstance(given, dict) else given
        code, out, err = cli("distances", path, "--osrm", server.url, "--json", *options)
        assert code == status, err
        return json.loads(out)

    return run


def cost(found, **settings):
    result = xl_facloc.solve(found["path"], settings)
    assert result.assumed == []
    return approx(result.objective)


def test_the_sheet_and_the_solve(fill, tmp_path):
    found = fill(BOOK)
    assert (found["path"], found["lanes"], found["notes"]) == (str(tmp_path / "in.distances.xlsx"), 6, [])
    sheets = values(found["path"])
    assert sheets.pop("Distances")[:5:2] == [HEAD, ["West", "B", 200, 333.33], ["East", "A", 800, 1333.33]]
    assert sheets == BOOK == values(tmp_path / "in.xlsx")
    assert cost(found) == BY_ROAD
    assert list(journal.folder().iterdir()) == []


@pytest.mark.parametrize("in_the_sheet", [True, False])
def test_miles(fill, in_the_sheet):
    settings = {"Settings": [["Setting", "Value"], ["Distance unit", "miles" if in_the_sheet else "km"]]}
    found = fill(BOOK | settings, *([] if in_the_sheet else ["--set", "distance unit=miles"]))
    assert values(found["path"])["Distances"][1][2] == 62.1371
    result = xl_facloc.solve(found["path"])
    assert result.objective == approx(1000 + 2100 / 1.609344)
    assert result.to_dict()["settings"]["Distance unit"] == "miles"


@pytest.mark.parametrize("as_matrix", [False, True])
def test_with_no_sites_the_customers_are_the_sites_and_roads_run_from_them(fill, monkeypatch, as_matrix):
    monkeypatch.setattr(pages, "SHEET_ROWS", 9 if as_matrix else 99)
    found = fill({"Customers": CUSTOMERS, "Settings": [["Number of sites", 1], ["Both ways", "yes"]]})
    assert found["sheets"] == ["Distances", "Driving times"][: 1 + as_matrix]
    assert cost(found) == 1 * 200 + 4 * 200  # from B. The other way round it would be 1 * 300 + 2 * 200, to 007
    book = openpyxl.load_workbook(found["path"])
    book["Customers"].append(["D", 100, 6, 1])
    book.save(found["path"])
    assert fill(found["path"], "--in-place")["sheets"] == found["sheets"]
    assert xl_facloc.solve(found["path"]).open_sites == ["D"]


@pytest.mark.parametrize("as_matrix", [False, True])
@pytest.mark.parametrize("has_sites", [True, False])
@pytest.mark.slow
def test_plants_supply_by_road_and_do_not_start_to_deliver(fill, monkeypatch, has_sites, as_matrix):
    monkeypatch.setattr(pages, "SHEET_ROWS", 2 if as_matrix else 99)
    book = (BOOK if has_sites else {"Customers": CUSTOMERS}) | {"Plants": PLANTS, "Settings": [["Number of sites", 1]]}
    found = fill(book)
    expected = BY_ROAD + 7 * 200 if has_sites else 1400 + 7 * 300  # through West, or else through A
    assert cost(found) == expected
    assert cost(found, cost_per_distance=2) == 2 * expected - 1000 * has_sites
    assert fill(found["path"], "--in-place")["sheets"] == found["sheets"]
    assert cost(found) == expected


def test_tariffs_price_the_roads_of_every_leg(fill):
    book = BOOK | {"Plants": PLANTS, "Settings": [["Number of sites", 1], ["Inbound cost per distance", 0.5]]}
    assert cost(fill(book)) == BY_ROAD + 7 * 200 * 0.5
    tariffs = [["Leg", "Rate per unit", "Range"], ["outbound", 1], ["direct", 0.1, 350]]
    assert cost(fill(book | {"Tariffs": tariffs})) == 1000 + 300 * 0.1 + 2 * 200 + 4 * 400 + 6 * 200 * 0.5


def test_beside_costs_only_a_plant_that_delivers_gets_rows(fill):
    costs = [["Site", "Customer", "Cost"], *(["West", each, 1] for each in ("A", "B", "007")), ["Mill", "A", 1]]
    found = fill(BOOK | {"Plants": [*PLANTS, ["Kiln", 0, 4]], "Costs": costs})
    assert {row[0] for row in values(found["path"])["Distances"][1:]} == {"West", "East", "Mill"}
    assert any("stay straight lines" in note for note in found["notes"])


def test_beside_new_sites_only_the_listed_ones_are_measured(fill):
    settings = [["Candidates", "anywhere"], ["New site fixed cost", 1e6], ["Maximum sites", 1]]
    found = fill(BOOK | {"Settings": settings})
    assert {row[0] for row in values(found["path"])["Distances"][1:]} == {"West", "East"}
    assert "New sites have no place yet" in found["notes"][0]
    result = xl_facloc.solve(found["path"])
    assert (result.open_sites, result.objective) == (["West"], approx(BY_ROAD))


@pytest.mark.parametrize("limit", [["Number of sites", 1], ["Maximum distance", 400]])
def test_customers_that_are_candidates_are_measured(fill, limit):
    found = fill({"Customers": CUSTOMERS, "Settings": [["Candidates", "customers"], ["Model", "fixed-charge"], limit]})
    assert found["lanes"] == 9
    assert xl_facloc.solve(found["path"], {"Number of sites": 1}).objective == approx(1 * 200 + 4 * 200)


@pytest.mark.slow
def test_places_by_name(fill):
    """Lyon is 2.5° east of Paris and 3.1° south, and the stand-in doubles the way west."""
    towns = [["City", "Country", "Demand"], ["Paris", "FR", 1], ["Lyon", "FR", 1]]
    found = fill({"Customers": towns, "Settings": [["Number of sites", 1]]})
    result = xl_facloc.solve(found["path"])
    assert (result.open_sites, result.objective) == (["Paris"], approx(560, abs=3))
    assert result.tables["Locations"]["Name"].tolist() == ["Paris", "Lyon"]


def test_a_pair_with_no_route_is_no_lane(fill):
    found = fill({"Customers": [*CUSTOMERS, ["Isle", 1, 1, -1]], "Sites": [*SITES, ["Port", 50, 1, -2]]})
    assert (found["no_route"], cost(found)) == (5, BY_ROAD + 50 + 100)
    assert "no route for 5 of 12 pairs, such as West to Isle" in found["notes"][0]
    assert "No route at all leads to Isle." in fill(BOOK | {"Customers": [*CUSTOMERS, ["Isle", 1, 1, -1]]})["notes"][1]


@pytest.mark.parametrize("heeds_radius", [True, False])
def test_every_place_that_is_off_the_map_is_named(fill, server, tmp_path, heeds_radius):
    server.heeds_radius = heeds_radius
    customers = [*CUSTOMERS, ["Far", 1, 11, 1], ["Twin", 1, 11, 1], ["Farm", 1, 10.01, 1]]
    book = {"Customers": customers, "Sites": [*SITES, ["Quay", 0, 10.03, 1]]}
    *off, advice = fill(book, status=2)["problems"]
    assert [(each["sheet"], each["cell"], each["message"].split()[0]) for each in off] == [
        ("Customers", "A5", '"Far"'),
        ("Customers", "A6", '"Twin"'),
        ("Sites", "A4", '"Quay"'),
    ]
    assert "100.0 km from a road" in off[0]["message"]
    assert advice["message"].startswith("No distances were written.")
    assert not (tmp_path / "in.distances.xlsx").exists()
    assert fill(book, "--radius", "200000")["notes"][0].endswith("not counted: Far, Twin, Quay and Farm.")


@pytest.mark.parametrize(
    ("book", "words"),
    [
        ({"Customers": [["Customer", "X", "Y"], ["A", 1, 2], ["B", 3, 4]]}, "X and Y, which are on no road map"),
        (BOOK | {"Sites": [*SITES, ["Zzyq", 1]], "Costs": OLD}, '"Zzyq" '),
        (BOOK | {"Sites": [*SITES, ["Mid", 1, 3, 3]]}, "3 × 3 makes 9 lanes"),
        ({"Customers": CUSTOMERS, "Settings": [["Candidates", "anywhere"], ["Number of sites", 1]]}, "Solve first"),
        (TEMPLATES / "dea.xlsx", "no places"),
    ],
)
def test_what_cannot_be_measured_is_refused_before_the_server_is_asked(fill, server, monkeypatch, book, words):
    monkeypatch.setattr(legs, "MOST_LANES", 8 if "lanes" in words else 99)
    assert words in fill(book, status=2)["problems"][0]["message"]
    assert server.requests == []


def test_the_users_distances_are_kept_under_another_name(fill):
    stale = [*OLD, ["Gone", 7, 8]]
    found = fill(BOOK | {"Distances": stale}, "--in-place")
    assert "kept as Old distances" in found["notes"][0]
    assert (values(found["path"])["Old distances"], cost(found)) == (stale, BY_ROAD)


@pytest.mark.parametrize("mapped", [False, True])
def test_distances_that_formulas_or_settings_point_at_stay_where_they_are(fill, mapped):
    settings = [["Setting", "Value"], ["Distances range", "Mine!A1:C4"], ["Distances rows", "customers"]]
    own = {"Mine": OLD, "Settings": settings} if mapped else {"Distances": OLD, "Sums": [["=SUM(Distances!B2:C4)"]]}
    found = fill(BOOK | own)
    for _ in range(2):
        assert found["sheets"] == ["Distances" if mapped else "Road distances"]
        assert (values(found["path"])["Mine" if mapped else "Distances"], cost(found)) == (OLD, BY_ROAD)
        found = fill(found["path"], "--in-place")


def test_sites_that_only_the_old_distances_name_stay_the_sites(fill):
    old = [["Site", "Customer", "Distance"], *(["007", each, 1] for each in ("A", "B", "007"))]
    assert xl_facloc.solve(fill({"Customers": CUSTOMERS, "Distances": old})["path"]).objective == 1 * 600 + 2 * 400


@pytest.mark.parametrize("edit", [None, "value", "column", "comment"])
def test_an_earlier_sheet_of_ours_is_replaced_unless_the_user_has_worked_on_it(fill, edit):
    path = fill(BOOK)["path"]
    book = openpyxl.load_workbook(path)
    if edit == "comment":
        book["Distances"]["C2"].comment = Comment("ferry", "me")
    elif edit:
        book["Distances"]["C2" if edit == "value" else "F1"] = 99
    book.save(path)
    assert cost(fill(path, "--in-place")) == BY_ROAD
    assert ("Old distances" in values(path)) == bool(edit)


def test_an_output_that_is_in_the_way_is_kept(fill, tmp_path):
    (tmp_path / "in.distances.xlsx").write_text("mine")
    assert "a copy of it is kept" in fill(BOOK)["notes"][-1]
    assert (tmp_path / "in.distances 2.xlsx").read_text() == "mine"


def test_a_server_that_fails_half_way_costs_nothing_that_it_gave(fill, server):
    server.largest, server.trouble = 1, lambda number: (503, "") if number > 10 else None
    assert "try again to carry on" in fill(BOOK, status=2)["problems"][-1]["message"]
    server.trouble = lambda number: None
    found = fill(BOOK)
    assert ("came from an earlier run" in found["notes"][0], cost(found)) == (True, BY_ROAD)


@pytest.mark.slow
def test_from_python_and_from_csv_files(fill, server, tmp_path):
    frames = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in BOOK.items()}
    lanes = xl_facloc.distances(frames, server.url)
    assert xl_facloc.solve(frames | {"Distances": lanes}).objective == approx(BY_ROAD)
    assert xl_facloc.distances(frames, server.url, tmp_path / "out.xlsx").equals(lanes)
    assert cost({"path": tmp_path / "out.xlsx"}) == BY_ROAD
    (tmp_path / "files").mkdir()
    for name, frame in frames.items():
        frame.to_csv(tmp_path / "files" / f"{name}.csv", index=False)
    assert cost(fill(tmp_path / "files")) == BY_ROAD


def test_a_workbook_cannot_name_the_server_and_there_is_no_default(cli, server, tmp_path):
    path = workbook(tmp_path / "in.xlsx", BOOK | {"Settings": [["Setting", "Value"], ["OSRM", server.url]]})
    with pytest.raises(SystemExit):
        cli("distances", path)
    assert (cli("solve", path)[0], server.requests) == (0, [])


@pytest.mark.slow
def test_solving_opens_no_socket(fill):
    script = """if True:
        import sys
        used = []
        sys.addaudithook(lambda event, details: event.startswith(("socket.", "urllib.")) and used.append(event))
        from xl_facloc.cli import main
        assert main(["solve", sys.argv[1]]) == 0
        assert set(used) <= {"socket.gethostname"}, used  # the computer's own name, which `platform` reads on Windows
        assert "xl_facloc.roads" not in sys.modules
    """
    subprocess.run([sys.executable, "-c", script, fill(BOOK)["path"]], check=True)
