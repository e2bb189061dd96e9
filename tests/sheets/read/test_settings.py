"""The rows of Settings."""

import pytest

from xl_facloc.sheets import options
from xl_facloc.sheets.cells.grid import Grid
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.settings import read_settings


def settings_of(*rows):
    parser = Parser()
    return read_settings(parser, Grid.of("Settings", rows), {}).given, [each.message for each in parser.faults]


def test_every_choice_will_do_as_the_only_row():
    pairs = [(each, choice) for each in options.ALL for choice in each.choices]
    for setting, value in (*pairs, (options.SWEEP, "Number of sites"), (options.DEA_INPUTS, "Inputs")):
        assert settings_of([setting.name, value]) == ({setting: value}, [])


@pytest.mark.parametrize("first", ["Orientation", "Time limit", "DEA inputs", "DEA sheet"])
def test_names_in_one_row_and_values_in_the_next_are_refused(first):
    assert "stand side by side" in settings_of([first, "Gap"], [1, 0.1])[1][0]
