import pytest

from tests.support import solved
from tests.support.scored import LOSSES, MILLS, SHOPS, SIZES, YEARS, limits, units
from xl_facloc.report.dea.advice import score_text
from xl_facloc.report.pages.layout import table_page


def advice(sheets, **settings):
    return solved(sheets, **settings).tables["Advice"].column("Advice")


def test_an_efficient_unit_an_inefficient_one_and_one_with_slack():
    a, _, _, d, e = advice(SHOPS)
    assert a == "A scores 1: it is efficient, and is a peer of 1 other unit."
    assert d == (
        "D scores 0.500: to match its peers A and B, it would have to cut Staff from 6 to 3 (50%) and Area from 6 to 3 "
        "(50%)."
    )
    assert e.startswith("E scores 1, but only by ignoring Staff")
    assert e.endswith(": to match its peer C, it would have to cut Staff from 10 to 8 (20%).")


def test_a_bad_output_falls_as_a_good_one_rises():
    assert advice(MILLS, measure="directional")[1] == (
        "B scores 0.600 (the best is 0): to match its peer A, it would have to cut Coal from 1 to 0.8 (20%) and Smoke "
        "from 4 to 1.6 (60%), and raise Steel from 4 to 6.4 (60%)."
    )


def test_a_loss_a_size_and_a_period():
    assert advice(LOSSES, measure="directional", returns_to_scale="variable")[2].endswith("Profit from -8 to 4.")
    small, right, large, _ = advice(SIZES, returns_to_scale="variable", scale_efficiency="yes")
    assert small.endswith("efficient for its size; being too small holds it back (scale efficiency 0.500).")
    assert ("too" in right, "too large" in large) == (False, True)
    assert any(each.startswith("In 2024, B scores 0.250: to match") for each in advice(YEARS, malmquist="yes"))


def test_nothing_is_asked_of_what_is_fixed():
    sheets = units("in: Staff, in: Town (fixed), out: Sales", ("A", 2, 5, 4), ("B", 4, 9, 4))
    assert advice(sheets)[1] == (
        "B scores 0.500, given its Town: to match its peer A, it would have to cut Staff from 4 to 2 (50%)."
    )


def test_ranks_and_intervals_get_no_false_figure():
    sheets = units("in: Staff, out: Sales", ("A", 2, 1), ("B", "[4, 8]", 1))
    assert advice(sheets)[1] == (
        "B scores 0.500 at best and 0.250 at worst: to match its peer A, it would have to cut Staff by about 50%."
    )
    ranked = units("in: Staff, out: Care (ordinal)", ("A", 2, 2), ("B", 4, 1))
    assert advice(ranked, orientation="output")[1].endswith("would have to raise Care (a rank, so by no set amount).")


def test_a_peer_that_does_as_well_with_a_better_rank():
    sheets = units(
        "in: Staff, out: Sales, out: Quality (ordinal)", ("A", 10, 300, 3), ("B", 10, 300, 1), ("C", 20, 9, 1)
    )
    a, b, _ = advice(sheets)
    assert a.startswith("A scores 1: it is efficient")
    assert b.endswith(
        ": on its figures it is efficient, but its peer A would do as well with a better rank in Quality."
    )


def test_a_rank_that_levels_the_scores_is_not_blamed_on_the_weights():
    sheets = units("in: Staff, in: Skill (ordinal), out: Sales", ("A", 1, 1, 9), ("B", 5, 2, 3), ("C", 9, 3, 1))
    report = solved(sheets, returns_to_scale="variable")
    sentences = report.tables["Advice"].column("Advice")
    assert "so does every unit" in sentences[0]
    assert not [each for each in (*sentences, *report.notes) if "ignoring" in each or "Weight limits" in each]


def test_under_limits_a_target_is_not_the_peers_mix():
    assert advice(SHOPS | limits(("Staff", "Area", 0.5, 2)))[2].startswith(
        "C scores 0.800: to do as well as its peer B under the weight limits, it would have to cut Staff from 8 to 6.4"
    )


def test_limits_that_trade_a_whole_input_away_are_warned_of():
    """B has 340 more people than A would need for its visits, and they count for at least 68 staff."""
    sheets = units("in: Staff, in: People (fixed), out: Visits", ("A", 10, 100, 500), ("B", 10, 400, 300))
    report = solved(sheets | limits(("People", "Staff", 0.2, 5)))
    assert report.tables["Advice"].rows[1][1].endswith("would have it do with no Staff: they are too tight.")
    assert report.caveat.startswith("Do not rely on the score of B:")
    assert report.caveat in report.proof
    assert "B could do with no Staff" in report.notes[0]
    assert solved(sheets | limits(("People", "Staff", 0.001, 5))).caveat is None


def test_a_size_that_is_nearly_right():
    sheets = units("in: Staff, out: Sales", ("A", 100, 100), ("B", 200, 199))
    assert "slightly too large" in advice(sheets, scale_efficiency="yes")[1]


def test_a_unit_that_makes_nothing():
    assert advice(units("in: Staff, out: Sales", ("A", 2, 1), ("B", 4, 0)))[1] == (
        "B scores 0.000: it makes none of the outputs that are wanted."
    )
    idle = advice(units("in: Staff, out: Sales", ("A", 2, 1), ("B", 4, 0)), measure="directional", dea_direction="both")
    assert idle[1] == "B scores 1.000 (the best is 0): it makes none of the outputs that are wanted."


@pytest.mark.parametrize(
    ("own", "best", "change"),
    [
        (1_234_567, 987_654.3, "from 1,234,567 to 988,000 (20%)"),
        (1000, 996.44, "from 1,000 to 996.4 (0.4%)"),
        (1000, 999.97, "by 0.03"),
        (0.004, 0.0012345, "from 0.004 to 0.00123 (69%)"),
    ],
)
def test_figures_are_rounded_but_never_to_no_change(own, best, change):
    assert advice(units("in: Cost, out: Sales", ("A", best, 1), ("B", own, 1)))[1].endswith(f"cut Cost {change}.")


def test_a_score_that_is_not_the_best_does_not_read_as_it():
    assert [score_text(each, 1) for each in (1, 0.9993, 0.99996, 1.0002)] == ["1", "0.999", "0.99996", "1.0002"]


def test_a_long_sentence_has_a_row_that_is_tall_enough():
    headers = ", ".join(f"in: The cost of the {k}th kind of work" for k in range(4, 16))
    table = solved(units(f"{headers}, out: Sales", ("A", *[1] * 13), ("B", *[2] * 12, 1))).tables["Advice"]
    page = table_page(table)
    assert page.blocks[1].styles[1].wrap
    assert page.heights[2] / 15 * page.widths[1] >= len(table.rows[1][1]) > 600
