"""The limits count a whole file, and a workbook is refused before it is loaded."""

import json

import pytest
import xlsxwriter
from reading.formats.archives import ods_row, raw_ods, raw_xlsx
from reading.formats.containers import grid_of, rows_of

import closetable
from closetable.reading.formats import json_stat, workbook

CELLS, CHARACTERS = "20,000,000 cells in its sheets", "200,000,000 characters"
FIRST = '<row r="1"><c r="A1"><v>1</v></c></row>'
FAR = FIRST + '<row r="1000000"><c r="K1000000"><v>1</v></c></row>'  # 11 million cells
LONG_TEXT = "x" * 30_000


@pytest.fixture
def refuses(monkeypatch):
    def check(path, limit):
        monkeypatch.setattr(workbook, "CalamineWorkbook", None)
        with pytest.raises(closetable.ClosetableError, match=f"more than {limit}"):
            closetable.read(path)

    return check


def test_sheets_count_together(refuses, tmp_path):
    refuses(raw_xlsx(tmp_path, FAR, FAR), CELLS)


def test_a_sheet_that_is_not_read_does_not_count(tmp_path):
    assert rows_of(grid_of(raw_xlsx(tmp_path, FAR, FIRST, FAR), sheet="s1")) == [["1"]]


@pytest.mark.parametrize(
    "rows",
    [
        '<row r="1000000">' + "<c/>" * 20 + "<c><v>1</v></c></row>",
        '<row r="999999"/><row><c r="T1000000"/><c><v>1</v></c></row>',
    ],
)
def test_cells_without_an_address_count(rows, refuses, tmp_path):
    refuses(raw_xlsx(tmp_path, FIRST + rows), CELLS)


def test_empty_cells_without_an_address_do_not(tmp_path):
    rows = '<row><c><v>1</v></c></row><row r="1000000">' + "<c/><c></c>" * 20 + "</row>"
    assert rows_of(grid_of(raw_xlsx(tmp_path, rows))) == [["1"]]


def test_a_shared_text_counts_at_every_use(refuses, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        for _ in range(2):
            book.add_worksheet().write_column("A1", ["short", *[LONG_TEXT] * 3400])
    refuses(tmp_path / "a.xlsx", CHARACTERS)


def ods_text(text, repeats):
    return (
        f'<table:table-cell table:number-columns-repeated="{repeats}" office:value-type="string">'
        f"<text:p>{text}</text:p></table:table-cell>"
    )


@pytest.mark.parametrize(
    ("sheet", "limit"),
    [
        (ods_row("", 999_999) + ods_row(ods_text("a", 11)), CELLS),
        (ods_row(ods_text(LONG_TEXT, 60), 60), CHARACTERS),
        (ods_row(ods_text('<text:s text:c="30000"/>', 60), 60), CHARACTERS),
    ],
    ids=["cells", "text", "spaces"],
)
def test_repeats_in_ods_count(sheet, limit, refuses, tmp_path):
    refuses(raw_ods(tmp_path, sheet, sheet), limit)


@pytest.mark.parametrize(
    ("cells", "limit"),
    [([(65_535, 255, 1)], CELLS), ([(row, 0, LONG_TEXT) for row in range(3400)], CHARACTERS)],
    ids=["cells", "text"],
)
def test_the_sheets_of_xls_count_together(cells, limit, refuses, tmp_path):
    book = pytest.importorskip("xlwt").Workbook()
    for sheet in map(book.add_sheet, "ab"):
        for cell in cells:
            sheet.write(*cell)
    book.save(tmp_path / "a.xls")
    refuses(tmp_path / "a.xls", limit)


@pytest.mark.parametrize("limit", [59, 150])  # of 60 values, which become 186 cells
def test_cubes_count_together(limit, write, monkeypatch):
    ages = {"age": {"category": {"index": list(map(str, range(60, 90)))}}}
    cube = {"id": ["age"], "size": [30], "dimension": ages, "value": {"5": 0.1}}
    monkeypatch.setattr(json_stat, "MAX_CELLS", limit)
    with pytest.raises(closetable.ClosetableError, match=f"more than {limit} cells"):
        grid_of(write(json.dumps({"a": cube, "b": cube})))
