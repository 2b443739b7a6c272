"""Delimited text, with the csv module and float() as the truth."""

import csv
import gzip
import io
import random

import numpy as np
import pytest
from reading.formats.containers import AGES, Q, assert_both_sexes, grid_of, notice_codes, rows_of

import closetable
from closetable.reading.formats import cells, text
from closetable.reading.formats.grid import PLAIN_NUMBER
from closetable.reading.formats.registry import open_input
from closetable.reading.labels.numbers import parse_number

NAMES = ["a", "Île-de-France", "東京", 'the "best"', "one, two; three", "x" * 37, " padded "]
ODDITIES = ["", "NA", ".", "-", "0.5 p", "1e-3", "+.5", "7", " 0.25 ", "about 1", "inf", "1_0"]
BREAKERS = ["two\nlines", "1-4", "1 234", "1e999", "y" * 9000]


def random_rows(chance, decimal):
    odd = ODDITIES + chance.sample(BREAKERS, chance.choice([0, 0, 1]))
    rows = [["A title"], [], ["name", "age", "qx", "count"]]
    for number in range(2500):
        rate = f"{chance.random() ** 4:.{chance.choice([4, 6, 17])}g}"
        rate = chance.choice(odd) if chance.random() < 0.02 else rate
        row = [NAMES[number // 101 % 7], number % 101, rate.replace(".", decimal)]
        rows.append([*row, chance.randrange(10**5)][: chance.choice([4] * 99 + [3])])
    return rows


@pytest.mark.parametrize("seed", range(16))
def test_a_long_file_gives_the_cells_of_the_csv_module(seed, write, monkeypatch):
    monkeypatch.setattr(text, "PIECE_BYTES", 40_000)
    chance, written = random.Random(seed), io.StringIO()
    delimiter, decimal = [(",", "."), (";", ","), ("\t", "."), ("|", ".")][seed % 4]
    quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    writer = csv.writer(written, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    writer.writerows(random_rows(chance, decimal))
    content = written.getvalue()[: chance.choice([None, -1])]
    grid = grid_of(write(content.replace("\n", chance.choice(["\n", "\r\n", "\r"]))))

    reader, line = csv.reader(io.StringIO(content), delimiter=delimiter), 1
    for row, expected in enumerate(reader):
        assert grid.lines[row] == line
        line = reader.line_num + 1
        for column, cell in enumerate(map(str.strip, (expected + [""] * 4)[:4])):
            np.testing.assert_equal(grid.numbers[row, column].item(), parse_number(cell, decimal))
            assert grid.codes[row, column] == PLAIN_NUMBER or grid.text(row, column) == cell
    assert len(grid.codes) == row + 1


def test_a_long_column_of_rates_is_exact_and_never_looked_at_cell_by_cell(write, monkeypatch):
    rates = np.random.default_rng(0).random(20_000) ** 9
    lines = (f"t{row // 100},{row % 100},{rate!r}\n" for row, rate in enumerate(rates.tolist()))
    looked_up, look_up = [], cells.CellBook.codes_of
    monkeypatch.setattr(
        cells.CellBook, "codes_of", lambda book, new: looked_up.extend(new) or look_up(book, new)
    )
    grid = grid_of(write("table,age,qx\n" + "".join(lines)))
    assert (grid.numbers[1:, 2] == rates).all()
    assert len(looked_up) < 1000


def test_a_stray_quotation_mark_is_part_of_its_cell(write):
    rows = rows_of(grid_of(write("name,age,qx\n" + '5" nail,60,0.1\n' * 600)))
    assert rows[1:] == [['5" nail', "60", "0.1"]] * 600


def test_a_quoted_cell_may_run_from_one_passage_into_the_next(write, monkeypatch):
    monkeypatch.setattr(text, "PIECE_BYTES", 7)
    grid = grid_of(write('age,qx\n60,0.1\n"a\nlong\nlong\nnote",1\n61,0.2\n62,0.3,wider\n'))
    assert rows_of(grid)[2:4] == [["a\nlong\nlong\nnote", "1", ""], ["61", "0.2", ""]]
    assert grid.lines.tolist() == [1, 2, 3, 7, 8] and np.isnan(grid.numbers[:, 2]).all()


def test_eurostat_keys_are_split_and_flags_dropped(write):
    content = (
        "freq,indic_de,sex,age,geo\\TIME_PERIOD\t2021 \t2022 \r\n"
        "A,PROBDEATH,F,Y_LT1,AT\t0.00251 bep\t: c\r\nA,PROBDEATH,F,Y1,AT\t: \t0.0002 \r\n"
    )
    assert rows_of(grid_of(write(gzip.compress(content.encode())))) == [
        ["freq", "indic_de", "sex", "age", "geo", "2021", "2022"],
        ["A", "PROBDEATH", "F", "Y_LT1", "AT", "0.00251", ":"],
        ["A", "PROBDEATH", "F", "Y1", "AT", ":", "0.0002"],
    ]


def test_wonder_cells_keep_their_commas_and_spaces(write):
    content = (
        '"Notes"\t"County"\t"Ages"\tDeaths\tPopulation\n\t"Cook, IL"\t"84 years"\t10\t200\n'
        '\t"Cook, IL"\t"85 years"\t11\tNot Applicable\n"---"\n"Query Date: May 1, 2020"\n'
    )
    assert rows_of(grid_of(write(content)))[2] == [
        "",
        "Cook, IL",
        "85 years",
        "11",
        "Not Applicable",
    ]


@pytest.mark.parametrize("separator", [" ", "\t", ","])
@pytest.mark.parametrize("quote", ["", '"'])
@pytest.mark.parametrize("ages_are_row_names", [True, False])
def test_r_leaves_its_row_names_unheaded(separator, quote, ages_are_row_names, write):
    def line(labels, numbers=()):
        return separator.join([*(f"{quote}{each}{quote}" for each in labels), *map(str, numbers)])

    rows = zip(AGES, *Q.values(), strict=True)
    if ages_are_row_names:
        lines = [line(Q), *(line(row[:1], row[1:]) for row in rows)]
    else:
        lines = [line(["age", *Q]), *(line([number], row) for number, row in enumerate(rows, 1))]
    assert_both_sexes(write("\n".join(lines)), measure="q")


@pytest.mark.parametrize("ending", [",0.5", ",", ",p"])
def test_an_unheaded_last_column_is_not_taken_for_row_names(ending, write):
    lines = (f"{age},{q}{ending}\n" for age, q in zip(AGES, Q["male"], strict=True))
    grid = grid_of(write("age,qx\n" + "".join(lines)))
    assert rows_of(grid)[0] == ["age", "qx", ""] and not notice_codes(grid)


def test_a_path_and_an_open_file_give_the_same(write):
    path = write("age,qx,région\n60,0.1,Île\n")
    expected = open_input(path)
    with path.open("rb") as binary, path.open(encoding="utf-8") as textual:
        for opened in map(open_input, (binary, textual, io.BytesIO(path.read_bytes()))):
            assert rows_of(opened.grids[0]) == rows_of(expected.grids[0])
            assert opened.checksum["sha256"] == expected.checksum["sha256"]
    for bad, said in ((binary, "mode 'rb'"), ({"age": [1]}, "A dict"), (path.parent, "directory")):
        with pytest.raises(closetable.ClosetableError, match=said):
            open_input(bad)


def test_keys_that_look_like_decimals_keep_their_text(write):
    keys = [f"{101 + number / 100:.2f}" for number in range(300)]
    grid = grid_of(write("".join(f"{key},{age},0.1\n" for key in keys for age in range(60, 70))))
    assert [grid.text(row, 0) for row in range(0, 3000, 10)] == keys


@pytest.mark.parametrize("name", ["a\x00", "a\ud800"])
def test_an_impossible_name_is_our_error(name):
    with pytest.raises(closetable.ClosetableError, match="no file can have this name"):
        closetable.read(name)
    with pytest.raises(closetable.ClosetableError, match="--encoding"):
        closetable.read("a.csv", encoding=name)
