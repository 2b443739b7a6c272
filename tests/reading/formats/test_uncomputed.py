"""A formula that was never computed is no number, and one that was is."""

import pytest
import xlsxwriter
from reading.formats.archives import ods_row, raw_ods, raw_xlsx
from reading.formats.containers import AGES, Q, grid_of, rows_of

import closetable
from closetable.reading.cell_range import parse_range

ON_OPENING, UNSAVED = 'fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"'


def second_cell(path):
    grid = grid_of(path)
    return [*rows_of(grid)[0], ""][1], [each.place for each in grid.set_aside]


def expected(text):
    return ("", ["sheet 's0', B1"]) if text is None else (text, [])


@pytest.mark.parametrize(
    ("cell", "calculation", "text"),
    [
        ('<c r="B1"><f>1+1</f><v>0</v></c>', ON_OPENING, None),
        ('<c r="B1"><f>1+1</f><v>0</v></c>', UNSAVED, None),
        ('<c r="B1"><f>1+1</f><v/></c>', "", None),
        ("<c><f>1+1</f></c>", "", None),
        ('<c r="B1" s="0"><f t="shared" si="0"/></c>', "", None),
        ('<x:c r="B1">\n <x:f>1+1</x:f>\n <x:v>0.0</x:v>\n</x:c>', ON_OPENING, None),
        ('<c r="B1"><f>1-1</f><v>0</v></c>', "", "0"),
        ('<c r="B1"><f>1-1</f><v>0</v></c><c r="C1"><f>2</f><v>2</v></c>', UNSAVED, "0"),
        ('<c r="B1"><f>1/2</f><v>0.5</v></c>', ON_OPENING, "0.5"),
        ('<c r="B1"><v>0</v></c>', ON_OPENING, "0"),
        ('<c r="B1" t="str"><f>""</f><v></v></c>', "", ""),
    ],
)
def test_in_xlsx(cell, calculation, text, tmp_path):
    row = f'<row r="1"><c r="A1"><v>60</v></c>{cell}</row>'
    assert second_cell(raw_xlsx(tmp_path, row, calculation=calculation)) == expected(text)


@pytest.mark.parametrize(
    ("rest", "text"),
    [
        ("/>", None),
        (' office:value-type="float" office:value="0"></table:table-cell>', None),
        (' office:value-type="float" office:value="0.5"/>', "0.5"),
        (' office:value-type="float" office:value="0"><text:p>0</text:p></table:table-cell>', "0"),
        ("><text:p/></table:table-cell>", ""),
    ],
)
def test_in_ods(rest, text, tmp_path):
    age = '<table:table-cell office:value-type="float" office:value="60"/>'
    row = ods_row(f'{age}<table:table-cell table:formula="of:=[.A1]>1"{rest}')
    assert second_cell(raw_ods(tmp_path, row)) == expected(text)


def test_in_xls(tmp_path):
    xlwt = pytest.importorskip("xlwt")
    book, path = xlwt.Workbook(), tmp_path / "a.xls"
    sheet = book.add_sheet("s0")
    for column, value in enumerate([60, xlwt.Formula("A1*2"), 1]):
        sheet.write(0, column, value)
    book.save(path)
    assert second_cell(path) == expected(None)
    # Once another formula has a result, an empty text is a result too.
    sheet.write(0, 3, xlwt.Formula("0"))
    book.save(path)
    before, _, after = path.read_bytes().rpartition(b"\x03\0\0\0\0\0\xff\xff")
    path.write_bytes(before + bytes.fromhex("000000000000f03f") + after)
    assert second_cell(path) == expected("")


@pytest.fixture
def rates(tmp_path):
    """With an array formula in B7:B9, of which only the first cell shows that it is one."""
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet("Rates")
        sheet.write_column("A1", ["age", *AGES])
        sheet.write_column("B1", ["qx", *Q["male"]])
        sheet.write_array_formula("B7:B9", "{=B2:B4*1.6}")
        book.add_worksheet("Other").write_formula("A1", "=1")
    return tmp_path / "a.xlsx"


def test_the_warning_names_the_cells_and_no_rate_is_zero(rates):
    with pytest.warns(closetable.ClosetableWarning, match="3 cells from B7 to B9: uncomputed"):
        assert closetable.extend(rates).qx.min() == Q["male"][0]


def test_formulas_outside_what_is_read_are_no_matter(rates):
    def places(typed):
        grid = grid_of(rates, sheet="Rates", cell_range=parse_range(typed))
        return [each.place for each in grid.set_aside]

    assert places("A10:B42") == [] and places("A9:B42") == ["sheet 'Rates', B9"]
