import pandas as pd
import pytest
from pytest import approx

import xl_facloc
from tests.support import EXAMPLES, values


@pytest.fixture(params=[None, 0], ids=["labels in a column", "labels in the index"])
def frames(request):
    return {file.stem: pd.read_csv(file, index_col=request.param) for file in (EXAMPLES / "appendix-b").iterdir()}


def test_frames_in_and_frames_out(frames):
    result = xl_facloc.solve(frames)
    assert (result.status, result.objective, result.open_sites) == ("optimal", approx(17165.158), ["A1", "B1", "C1"])
    assert result.tables["Flows"]["Quantity"].sum() == approx(58.45)
    assert result.to_dict()["tables"]["Sites"] == result.tables["Sites"].to_dict("records")


def test_settings_and_saving(frames, tmp_path):
    xl_facloc.solve(frames, {"Number of sites": 5, "Single sourcing": False}).save(tmp_path / "plan.xlsx")
    sheets = values(tmp_path / "plan.xlsx")
    assert sheets["Customers"][1] == ["Mill 1", 15.376]
    assert sheets["Summary"][4][:2] == ["optimal", approx(27937.515)]


def test_a_filtered_frame_keeps_its_own_labels():
    units = pd.DataFrame({"Unit": [7, 8, 9], "in: a": [1, 2, 4], "out: b": [1, 1, 1]}).iloc[[0, 2]]
    assert xl_facloc.solve({"DEA": units}).tables["Scores"][["Unit", "Efficiency"]].values.tolist() == [
        ["7", 1],
        ["9", 0.25],
    ]


def test_bad_input(frames):
    frames["Customers"].iloc[1, -1] = None
    assert [(fault.sheet, fault.cell) for fault in xl_facloc.check(frames)] == [("Customers", "B3")]
    with pytest.raises(xl_facloc.InputError, match="Customers!B3: Demand is blank"):
        xl_facloc.solve(frames)


def test_check_passes_good_input():
    assert xl_facloc.check(EXAMPLES / "fang-li") == []
