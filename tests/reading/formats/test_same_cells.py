"""The same cells mean the same in a workbook as in a text file."""

import numpy as np
import pytest
from reading.formats.containers import AGES, Q, grid_of, notice_codes
from reading.simulated import as_text, workbook

import closetable

RATES = Q["male"].tolist()


@pytest.fixture(params=["csv", "xlsx"])
def saved(request, tmp_path, write):
    def save(rows):
        if request.param == "csv":
            return write(as_text(rows))
        workbook(tmp_path / "a.xlsx", {"Sheet1": rows})
        return tmp_path / "a.xlsx"

    return save


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (["deaths", "800", "960", "1.050"], [800, 960, 1050]),
        (["deaths", 800, 960, "1.050"], [800, 960, 1050]),
        (["deaths", "1,050", "2,050"], [1050, 2050]),
        (["qx per 1000", "7,968", "326,468"], [7.968, 326.468]),
        (["qx per 100,000", "7,968", "32,646"], [7968, 32646]),
        (["qx per 1000", "7.968", "326.468"], [7.968, 326.468]),
    ],
)
def test_a_mark_before_three_digits(cells, numbers, saved):
    grid = grid_of(saved(list(zip(["age", *AGES.tolist()], cells, strict=False))))
    assert grid.numbers[1:, 1].tolist() == numbers and notice_codes(grid) == {"decimal-mark"}


def test_a_number_is_not_read_again_as_the_text_that_looks_like_it(tmp_path):
    workbook(tmp_path / "a.xlsx", {"Sheet1": [["0,5"], ["1.084"], [1.084]]})
    assert grid_of(tmp_path / "a.xlsx").numbers[:, 0].tolist() == [0.5, 1084, 1.084]


def soa_export(content="Insured Lives Mortality", sex="Male", ultimate=True):
    axis = "Row, Column (if applicable)->"
    rows = [["Table Name:", f"Simulated - {sex}"], ["Content Type:", content], []]
    rows += [["Table # ", 1], [f"{axis}id:", "Age", "Duration"]]
    rows += [[f"{axis}MinScaleValue:", 60, 1], [f"{axis}MaxScaleValue:", 100, 2]]
    rows += [["Row\\Column", 1, 2]]
    rows += [[age, q / 2, q / 1.5] for age, q in zip(AGES.tolist(), RATES, strict=True)]
    if ultimate:
        rows += [[], ["Table # ", 2], ["Scaling Factor:", 3], [f"{axis}id:", "Age"]]
        rows += [["Row\\Column", 1]]
        rows += [[age, q * 1000] for age, q in zip(AGES.tolist(), RATES, strict=True)]
    return rows


@pytest.mark.filterwarnings("error::closetable.ClosetableWarning")
@pytest.mark.parametrize("margin", [0, 2])
def test_the_soas_layout_gives_the_ultimate_rates(margin, saved):
    rows = [[]] * margin + [[""] * margin + row for row in soa_export()]
    table = closetable.read(saved(rows))
    np.testing.assert_allclose(table.qx, RATES)
    assert set(table.sex) == {"male"} and "table" not in table


def test_the_soas_lapses_are_not_mortality(saved):
    assert "not-mortality" in notice_codes(grid_of(saved(soa_export("Termination Voluntary"))))


def test_a_fault_in_the_soas_layout_has_its_place(saved):
    rows = soa_export()
    rows[-1][1] = "oops"
    with pytest.raises(closetable.ClosetableError, match=f"(line|'Sheet1', row) {len(rows)}\\b"):
        closetable.read(saved(rows))


def test_a_sheet_of_select_rates_does_not_stop_the_others(tmp_path):
    sheets = {"a": soa_export(), "b": soa_export(sex="Female"), "c": soa_export(ultimate=False)}
    workbook(tmp_path / "a.xlsx", sheets)
    with pytest.warns(closetable.ClosetableWarning, match="sheet 'c': it has no rates by age"):
        assert set(closetable.read(tmp_path / "a.xlsx").sex) == {"male", "female"}
