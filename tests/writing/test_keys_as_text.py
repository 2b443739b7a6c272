"""Whatever a key holds, it is written as text, and as it was typed."""

import csv
import io
import json

import numpy as np
import pytest
from cli.in_process import call

import closetable
from closetable.writing.delimited import DelimitedWriter, JsonWriter
from closetable.writing.frame import Frame, Layout

KEYS = ["_x0041_", "-- 1. North", "=1+1", "{=A1}", "<r>A & B</r>", "x;=2+2"]
ESCAPES = "\x1b[31mred\x07\x9b0m"


@pytest.fixture
def keyed(write):
    def write_tables(keys, years=(2020,)):
        text = io.StringIO()
        rows = [
            (key, year, age, round(0.01 * (1 + number / 10) * 1.1 ** (age - 60), 6))
            for number, key in enumerate(keys)
            for year in years
            for age in range(60, 96)
        ]
        csv.writer(text).writerows([("region", "year", "age", "qx"), *rows])
        return write(text.getvalue())

    return write_tables


class Terminal(io.BytesIO):
    def isatty(self):
        return True


def written(make_writer, stream, key):
    writer = make_writer(stream, Layout(["region"], ["age"], pages=None))
    writer.write(Frame([{"region": key}], np.zeros(1, int), {"age": np.array([60])}))
    writer.finish({})
    return stream.getvalue().decode()


def as_csv(stream, layout):
    return DelimitedWriter(stream, layout, ",")


def test_a_terminal_gets_no_escapes_and_a_file_gets_the_key_itself():
    shown = r"\x1b[31mred\x07\x9b0m"
    assert written(as_csv, Terminal(), ESCAPES) == f"region,age\n{shown},60\n"
    assert json.loads(written(JsonWriter, Terminal(), ESCAPES))[0]["region"] == shown
    assert written(as_csv, io.BytesIO(), ESCAPES) == f"region,age\n{ESCAPES},60\n"
    assert json.loads(written(JsonWriter, io.BytesIO(), ESCAPES))[0]["region"] == ESCAPES


def test_a_formula_after_another_separator_is_quoted():
    assert written(as_csv, io.BytesIO(), "x;=2+2") == 'region,age\n"x;=2+2",60\n'


@pytest.mark.parametrize("shape", [(), ("--wide", "qx")])
def test_a_workbook_holds_keys_as_text(shape, keyed, tmp_path):
    from python_calamine import CalamineWorkbook

    call("extend", keyed(KEYS), *shape, "-o", tmp_path / "out.xlsx")
    rows = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_index(0).to_python()
    assert (rows[0][1:] if shape else list(dict.fromkeys(row[0] for row in rows[1:]))) == KEYS


def test_a_key_that_a_sheets_name_would_change_goes_into_the_headings(keyed, tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    path = keyed(["a_x0041_", "b"], years=(2020, 2021))
    call("extend", path, "--wide", "qx", "-o", tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book.sheetnames[:2] == ["a-x0041_", "b"]
    assert book["b"]["B1"].value == "b 2020"


def test_long_keys_that_begin_alike_get_a_file_each(keyed, tmp_path):
    keys = ["Persons in private households " * 5 + end for end in ("North", "South")]
    call("extend", keyed(keys), "--output-dir", tmp_path / "out")
    files = list((tmp_path / "out").iterdir())
    assert sorted(closetable.read(file).region[0] for file in files) == keys


def test_an_output_may_have_the_longest_name(keyed, tmp_path):
    output = tmp_path / ("表" * 82 + ".csv")
    call("extend", keyed(["a"]), "-o", output)
    assert closetable.read(output).age.iloc[0] == 60


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx", "out.json"])
def test_keys_that_become_headings_read_back_as_typed(name, keyed, tmp_path):
    call("extend", keyed(KEYS), "--wide", "qx", "-o", tmp_path / name)
    assert list(closetable.read(tmp_path / name).iloc[:, 0].unique()) == KEYS
