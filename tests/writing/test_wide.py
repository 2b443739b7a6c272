"""--wide, against pandas' pivot of the long table."""

import io
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from cli.in_process import call
from support import ELT14, US, kannisto_hazard, rates, simulated_rates, stacked, table_of

import closetable
from closetable.commands.extend import job
from closetable.writing import xlsx

YEARS = (2020, 2021, 2022)
HEADINGS = [f"{sex} {year}" for sex in ("female", "male") for year in YEARS]


def series(level):
    hazard = level * kannisto_hazard(np.arange(60, 96))
    return stacked(
        {year: rates(-np.expm1(-hazard * 0.98 ** (year - 2020))) for year in YEARS}, "year"
    )


@pytest.fixture
def projection(write):
    both = stacked({"female": series(1), "male": series(1.3)}, "sex")
    by_year = both.sort_values("year", kind="stable")[["year", "sex", "age", "qx"]]
    return write(by_year.assign(country="X").to_csv(index=False))


def pivoted(long, column, *keys):
    heading = long[list(keys)].astype(str).agg(" ".join, axis=1)
    return long.assign(heading=heading).pivot(index="age", columns="heading", values=column)


def assert_same(wide, expected):
    assert wide.columns[0] == "age"
    pd.testing.assert_frame_equal(
        wide.set_index("age"),
        expected,
        check_names=False,
        check_dtype=False,
        check_column_type=False,
        rtol=1e-14,
    )


@pytest.mark.parametrize("column", ["qx", "Lx", "source", "qx_input", "annuity"])
def test_the_api_and_the_command_give_the_pivot_of_the_long_table(column, projection):
    expected = pivoted(closetable.extend(projection, interest=0.03), column, "sex", "year")
    assert list(expected) == HEADINGS
    assert_same(closetable.extend(projection, interest=0.03, wide=column), expected)
    assert_same(
        table_of(call("extend", projection, "--interest", "3%", "--wide", column)), expected
    )


def test_only_the_keys_that_differ_head_the_columns(projection):
    assert list(closetable.extend(projection, select="male", wide="ex")) == [
        "age",
        *map(str, YEARS),
    ]
    assert list(closetable.extend(projection, select="2020", wide="ex")) == [
        "age",
        "female",
        "male",
    ]
    assert list(closetable.extend(ELT14, select="male", wide="ex")) == ["age", "ex"]


def test_a_table_keeps_its_heading_when_the_other_fails():
    tables = stacked({"short": simulated_rates(1)[:2], "long": simulated_rates(1)})
    assert list(closetable.extend(tables, wide="qx")) == ["age", "long"]


def test_tables_of_several_chunks_and_different_ages_come_together(monkeypatch):
    usual = job.extend_job
    monkeypatch.setattr(job, "extend_job", lambda given: replace(usual(given), chunk=2))
    tables = stacked({f"from{age}": simulated_rates(age, age, 95) for age in (60, 61, 65, 70, 75)})
    expected = pivoted(closetable.extend(tables), "ex", "table")
    assert_same(closetable.extend(tables, wide="ex"), expected)


def test_cohorts_are_blank_before_their_first_age(projection):
    long = closetable.extend(projection, select="male", cohorts=True)
    result = call("extend", projection, "--select", "male", "--cohorts", "--wide", "qx")
    assert_same(table_of(result), pivoted(long, "qx", "cohort"))
    assert result.stdout.splitlines()[1].startswith("60,,,")


def test_digits_and_decimal_commas(projection):
    text = call("extend", projection, "--wide", "ex", "--digits", "3", "--decimal-comma").stdout
    expected = closetable.extend(projection, wide="ex").iloc[0, 1:]
    assert text.splitlines()[1] == ";".join(["60", *map("{:.1f}".format, expected)]).replace(
        ".", ","
    )


@pytest.mark.parametrize("form", ["csv", "tsv", "json", "xlsx"])
@pytest.mark.parametrize("column", ["qx", "mx", "lx"])
def test_it_reads_back_with_the_same_keys_and_numbers(column, form, projection, tmp_path):
    call("extend", projection, "--wide", column, "-o", tmp_path / f"a.{form}")
    back = closetable.read(tmp_path / f"a.{form}")
    assert set(back.columns[:3]) == {"sex", "year", "age"}
    assert_same(
        pivoted(back, column, "sex", "year").reset_index(),
        pivoted(closetable.extend(projection), column, "sex", "year"),
    )


@pytest.mark.parametrize(
    ("column", "names", "style"),
    [("qx", ["female", "male"], "0.000000"), ("ex", ["female ex", "male ex"], "0.000")],
)
def test_a_workbook_has_a_sheet_for_each_sex(column, names, style, projection, tmp_path):
    call("extend", projection, "--wide", column, "-o", tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == [*names, "Method and fit"]
    sheet = book[names[1]]
    assert (sheet.freeze_panes, sheet["B2"].number_format) == ("B2", style)
    expected = pivoted(closetable.extend(projection, select="male"), column, "year")
    assert_same(pd.read_excel(tmp_path / "a.xlsx", names[1]), expected)


def test_with_no_years_the_one_key_runs_across_one_sheet(tmp_path):
    call("extend", ELT14, "--wide", "qx", "-o", tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["qx", "Method and fit"]
    assert next(book["qx"].values) == ("age", "male", "female")


def test_keys_that_no_sheet_may_be_named_stay_in_the_headings(write, tmp_path):
    keys = ["a/b", "A-B", "=1+1", "'x'", "history", "Method and fit", "y" * 40, "y" * 41, "???"]
    path = write(stacked(dict.fromkeys(keys, series(1)), "region").to_csv(index=False))
    call("extend", path, "--wide", "qx", "-o", tmp_path / "a.xlsx")
    *sheets, method = openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets
    assert [sheet["B1"].value for sheet in sheets] == [f"{key} 2020" for key in keys]
    assert {sheet["B1"].data_type for sheet in sheets} == {"s"}
    assert "history" not in [sheet.title for sheet in sheets] and method.title == "Method and fit"


def test_headings_stay_text_and_distinct(write):
    keys = [("=1+1", ""), ("age", ""), ("rank", ""), ("a b", "c"), ("a", "b c"), ('x,"y', "z")]
    tables = [simulated_rates(1).assign(region=one, plan=other) for one, other in keys]
    path = write(pd.concat(tables).to_csv(index=False))
    text = call("extend", path, "--wide", "qx").stdout
    saved = pd.read_csv(io.StringIO(text))
    assert len(set(saved)) == 7 and {"age", "'=1+1", "age (2)", "rank"} <= set(saved)
    assert (saved["rank"] == saved["age (2)"]).all() and saved["rank"].min() > 0


def test_more_tables_than_a_sheet_has_columns(projection, tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "MAX_COLUMNS", len(YEARS))
    result = call("extend", projection, "--wide", "qx", "-o", tmp_path / "a.xlsx", status=1)
    assert "Write CSV" in result.stderr and list(tmp_path.iterdir()) == [projection]


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("qx --format xml", "write csv, tsv or xlsx"),
        ("qx --output-dir out", "give -o"),
        ("qx --columns age,qx", "give one"),
        ("q", "Did you mean 'qx'"),
        ("age", "Choose from: qx"),
        ("annuity", "comes with --interest"),
    ],
)
def test_what_cannot_be_wide_is_a_usage_error(words, advice, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert advice in call("extend", US, "--wide", *words.split(), status=2).stderr
    assert not list(tmp_path.iterdir())
