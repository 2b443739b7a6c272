from datetime import date

import pytest
import xlsxwriter
from reading.formats.archives import ods_row, raw_ods
from reading.formats.containers import AGES, Q, grid_of, rows_of

import closetable
from closetable.reading.formats import workbook
from closetable.reading.formats.registry import open_input

ROWS = [["age", "qx"], *map(list, zip(AGES.tolist(), Q["male"].tolist(), strict=True))]


@pytest.fixture
def xlsx(tmp_path):
    def write_book(rows=ROWS, change=lambda book, sheet: None):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx", {"default_date_format": "d-mmm"}) as book:
            sheet = book.add_worksheet("Rates")
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            change(book, sheet)
        return tmp_path / "a.xlsx"

    return write_book


def test_an_error_cell_is_refused_as_in_a_csv(xlsx):
    path = xlsx(change=lambda book, sheet: sheet.write_formula("B12", "=1/0", None, "#DIV/0!"))
    with pytest.raises(closetable.ClosetableError, match="B12: '#DIV/0!' at age 70"):
        closetable.read(path)


def test_an_error_cell_in_xls(tmp_path):
    book = pytest.importorskip("xlwt").Workbook()
    sheet = book.add_sheet("Rates")
    sheet.write(0, 0, 60)
    sheet.row(0).set_cell_error(1, "#REF!")
    sheet.write(0, 2, 1)
    book.save(tmp_path / "a.xls")
    assert rows_of(grid_of(tmp_path / "a.xls")) == [["60", "#REF!", "1"]]


def test_an_error_cell_in_ods(tmp_path):
    cell = (
        '<table:table-cell office:value-type="string" office:string-value="" '
        'calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
    )
    assert rows_of(grid_of(raw_ods(tmp_path, ods_row(cell)))) == [["#DIV/0!"]]


def test_formulas_without_results_are_named(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for age, q in ROWS[1:]:
        book.active.append([age, q, f"={q}/2"])
    book.save(tmp_path / "a.xlsx")
    (formulas,) = grid_of(tmp_path / "a.xlsx").set_aside
    assert formulas.place == "sheet 'Sheet', 41 cells from C1 to C41" and not formulas.explained


def test_a_far_cell_that_is_only_formatted_does_not_count(xlsx):
    path = xlsx(change=lambda book, sheet: sheet.write_blank("XX99999", None, book.add_format()))
    assert grid_of(path).codes.shape == (42, 2)


def test_a_hidden_sheet_is_marked(xlsx):
    path = xlsx(change=lambda book, sheet: book.add_worksheet("Scratch").hide())
    assert [grid.hidden for grid in open_input(path).grids] == [False, True]
    assert not grid_of(path, sheet="Scratch").hidden


@pytest.mark.parametrize(
    ("dates", "shown"),
    [
        ([date(2024, 1, 4), date(2024, 5, 9), date(2024, 10, 14)], ["4-Jan", "9-May", "14-Oct"]),
        ([date(2024, 4, 1), date(2024, 9, 5), date(2014, 10, 1)], ["1-Apr", "5-Sep", "Oct-14"]),
    ],
)
def test_dates_among_age_ranges_come_as_the_sheet_shows_them(dates, shown, xlsx):
    labels = [0, *dates, "15-19", "20-24", "25-29"]
    down = rows_of(grid_of(xlsx([[label, date(2020, 7, 1)] for label in labels])))
    assert down[1:4] == [[label, "2020-07-01"] for label in shown]
    assert rows_of(grid_of(xlsx([labels])))[0][1:4] == shown


def test_true_is_not_one(xlsx):
    assert rows_of(grid_of(xlsx([[True, 1], [False, 0]]))) == [["True", "1"], ["False", "0"]]


@pytest.mark.parametrize("signal", [SystemExit, KeyboardInterrupt])
def test_a_signal_is_not_taken_for_damage(signal, xlsx, monkeypatch):
    def interrupted(*_):
        raise signal

    monkeypatch.setattr(workbook, "open_archive", interrupted)
    with pytest.raises(signal):
        open_input(xlsx())
