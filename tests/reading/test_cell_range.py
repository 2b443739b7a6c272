"""--range reads a rectangle, and nothing else."""

import io
import random

import pandas as pd
import pytest
from reading.formats.containers import AGES, Q, grid_of, rows_of
from reading.simulated import as_text, workbook
from support import run, table_of

import closetable
from closetable.errors import UsageError
from closetable.reading.cell_range import column_letters, parse_range

MALE, FEMALE = Q["male"].tolist(), Q["female"].tolist()
# The table is in C4:E45, among other numbers by age.
PAGE = [
    ["Valuation of females, per 1000"],
    ["age", "qx", 1, 2, 3],
    [],
    ["age", "qx", "age", "first", "second", "lx"],
    *(
        [age - 40, 0.5, age, male, female, 1000 - age]
        for age, male, female in zip(AGES.tolist(), MALE, FEMALE, strict=True)
    ),
    [61, 0.5, 101, 0.001, 0.001, 3],
]


@pytest.fixture(params=["csv", "xlsx"])
def saved(request, tmp_path, write):
    def save(rows):
        if request.param == "csv":
            return write(as_text(rows))
        workbook(tmp_path / "page.xlsx", {"Sheet1": rows})
        return tmp_path / "page.xlsx"

    return save


@pytest.mark.filterwarnings("error::closetable.ClosetableWarning")
def test_only_the_range_is_read(saved):
    table = closetable.read(saved(PAGE), range="$c$4:$d$45", measure="q")
    assert table.age.tolist() == AGES.tolist() and table.qx.tolist() == MALE
    assert "sex" not in table


@pytest.mark.parametrize("second", ["second", "5"])
def test_columns_are_named_as_in_the_whole_file(second, saved):
    table = closetable.read(saved(PAGE), range="C4:E45", column=[f"q={second}", "ignore=first"])
    assert table.qx.tolist() == FEMALE


def test_places_are_those_of_the_whole_file(saved):
    page = [list(row) for row in PAGE]
    page[14][3] = "oops"
    with pytest.raises(closetable.ClosetableError, match="(D15|line 15, column 4): 'oops'"):
        closetable.read(saved(page), range="C4:D45", measure="q")


def test_any_rectangle_gives_its_own_cells(saved):
    cells = [[100 * row + column + 0.5 for column in range(30)] for row in range(12)]
    path, chance = saved(cells), random.Random(1)
    for _ in range(20):
        (top, bottom), (left, right) = (sorted(chance.choices(range(n), k=2)) for n in (12, 30))
        typed = f"{column_letters(left)}{top + 1}:{column_letters(right)}{bottom + 1}"
        grid = grid_of(path, cell_range=parse_range(typed))
        assert rows_of(grid) == [
            [""] * left + list(map(str, row[left : right + 1])) for row in cells[top : bottom + 1]
        ]
        assert grid.lines.tolist() == list(range(top + 1, bottom + 2))


@pytest.mark.parametrize(
    ("typed", "expected"),
    [("B2:C", ["56", "89"]), ("B:B", ["2", "5", "8"]), ("2:2", ["456"]), ("C3:ZZ999", ["9"])],
)
def test_open_ends(typed, expected, saved):
    grid = grid_of(saved([[1, 2, 3], [4, 5, 6], [7, 8, 9]]), cell_range=parse_range(typed))
    assert list(map("".join, rows_of(grid))) == expected


def test_a_quoted_line_break_starts_no_row(write):
    path = write('"A title\nin two, ""long"" lines",5" disks\n\nage,"q\n(x)"\n60,0.1\n61,0.2\n')
    grid = grid_of(path, cell_range=parse_range("A3:B4"))
    assert rows_of(grid) == [["age", "q\n(x)"], ["60", "0.1"]] and grid.lines.tolist() == [4, 6]


def test_the_rest_has_no_say_in_separator_or_decimal_mark(write):
    path = write("1,2.5,3.5\n" * 300 + "60;1,250;0.5\n61;1,375;0.5\n")
    assert grid_of(path, cell_range=parse_range("A301:B302")).numbers[:, 1].tolist() == [
        1.25,
        1.375,
    ]


def test_a_range_far_down_a_long_file(write):
    path = write("".join(f"{line},{line / 8},x\n" for line in range(1, 90_001)))
    grid = grid_of(path, cell_range=parse_range("A20000:B80000"))
    assert grid.numbers[:, 0].tolist() == grid.lines.tolist() == list(range(20_000, 80_001))


def test_the_exposures_are_read_whole(write):
    sizes = [round(9000 * 0.9 ** (age - 60)) for age in AGES.tolist()]
    counts = [round(q * size) for q, size in zip(MALE, sizes, strict=True)]
    deaths = [
        "notes",
        "age,deaths,other",
        *(f"{age},{count},7" for age, count in zip(AGES, counts, strict=True)),
    ]
    exposures = write(as_text([("age", "exposure"), *zip(AGES, sizes, strict=True)]), "e.csv")
    table = closetable.read(write("\n".join(deaths)), range="A2:B43", exposures=exposures)
    assert table.deaths.tolist() == counts and table.exposure.tolist() == sizes


def test_from_standard_input():
    result = run("extend", "-", "--range", "C4:D45", "--measure", "q", input=as_text(PAGE))
    assert table_of(result).qx[:10].tolist() == MALE[:10]


def test_several_sheets_need_one_named(tmp_path):
    path, options = tmp_path / "a.xlsx", {"range": "C4:D45", "measure": "q"}
    workbook(path, {"Notes": [["text"]], "Empty": [], "Rates": PAGE})
    with pytest.raises(closetable.ClosetableError, match="--sheet with one of: Notes, Rates"):
        closetable.read(path, **options)
    assert closetable.read(path, sheet="rates", **options).qx.tolist() == MALE
    workbook(path, {"Empty": [], "Rates": PAGE})
    assert closetable.read(path, **options).qx.tolist() == MALE


@pytest.mark.parametrize("typed", ["A100:D200", "K1:M45", "A3:F3"])
def test_an_empty_range(typed, saved):
    with pytest.raises(closetable.ClosetableError, match=f"--range {typed} holds nothing"):
        closetable.read(saved(PAGE), range=typed)


@pytest.mark.parametrize(
    "typed", ["", "A5", ":", "A:5", "A0:B9", "D9:A5", "Rates!A5:D9", "60-90", 5]
)
def test_a_bad_range(typed):
    with pytest.raises(UsageError, match="as in A5:D106"):
        closetable.read("never-opened.csv", range=typed)


@pytest.mark.parametrize("data", [pd.DataFrame({"age": [60]}), io.StringIO('[{"age": 60}]')])
def test_only_sheets_and_text_have_ranges(data):
    with pytest.raises(closetable.ClosetableError, match="Drop --range"):
        closetable.read(data, range="A1:B9")
