"""Ages, rows that are no ages, and key columns. The tables are simulated."""

import pytest
from reading.simulated import (
    MEN,
    TABLES,
    WOMEN,
    Read,
    as_text,
    by_age,
    life_table,
    rows_of,
    table,
    workbook,
)

AGES = MEN["age"]
BOTH = [by_age(MEN), by_age(WOMEN)]
STARTS = [0, 1, *range(5, 90, 5)]
ENDS = [start - 1 for start in STARTS[1:]]
GROUP_RATES = [life_table(first=0)["m"][age + 2] for age in STARTS]


def group_labels(form="{}-{}", first="0", last="85+"):
    return [first, *map(form.format, STARTS[1:-1], ENDS[1:]), last]


@pytest.mark.parametrize(
    "labels",
    [
        group_labels(first="Infant"),
        group_labels(
            "Age at death, {} to {} years", "Age at death, under 1", "Age at death, 85 and over"
        ),
        group_labels("Y{}T{}", "Y0", "Y_GE85"),
        group_labels("X{}.{}", "X0", "X85."),
        group_labels("{}to{}", "lt1", "85plus"),
        group_labels("Entre {} y {} años", "0 años¹", "85 años o más 2)"),
        group_labels("{}-{} éves", "0 éves", "85 éves és idősebb"),
        ["0", "4-Jan", "9-May", "14-Oct", *group_labels()[4:]],
        ["0", "01. Apr", "05. Sep", "Okt 14", *group_labels()[4:]],
        ["0", "2024-01-04", "2024-05-09", "2014-10-01", *group_labels()[4:]],
    ],
    ids=lambda labels: labels[1],
)
def test_labels_of_age_groups(labels, write):
    read = Read(write(table("age,mx", labels, GROUP_RATES)))
    (tables,) = read.reading.batches
    assert read.rates == [dict(zip(STARTS, GROUP_RATES, strict=True))]
    assert list(tables.widths[:3]) == [1, 4, 5] and tables.ends_open[0]
    assert set(read.said("note")) <= {"ages-as-dates"} and not read.said("warning")


@pytest.mark.parametrize(("ends", "last"), [(ENDS, ""), (STARTS[1:], "Inf"), (ENDS, 120)])
def test_a_column_for_each_end_of_a_group(ends, last, write):
    read = Read(write(table("age from,age to,mx", STARTS, [*ends, last], GROUP_RATES)))
    assert read.reading.batches[0].ends_open[0] and not read.said("note") | read.said("warning")


def test_the_number_of_an_age_group_is_not_its_age(write):
    text = table("age_id,age_name,mx", range(20, 39), group_labels(), GROUP_RATES)
    assert list(Read(write(text)).rates[0]) == STARTS


def test_ages_after_a_prefix_that_names_the_measure(write):
    rows = [["place", *(f"m{age}" for age in AGES)], ["Up", *MEN["m"]], ["Down", *WOMEN["m"]]]
    read = Read(write(as_text(rows)))
    assert read.rates == [by_age(MEN, "m"), by_age(WOMEN, "m")] and read.origins[0].measure == "m"


def test_ages_sorted_as_text_do_not_hide_a_key(write):
    ages = [*(f"Y{age}" for age in AGES[:-1]), "Y_GE100", "Y_LT1"]
    rows = [
        row
        for name, label in (("m", "DEATHRATE"), ("q", "PROBDEATH"))
        for row in rows_of("A", label, ages, "XX", "2020-01-01", [*MEN[name], 0.004])
    ]
    read = Read(write(as_text([["freq", "indic", "age", "geo", "time", "values"], *rows])))
    assert read.keys == [{"geo": "XX", "year": "2020"}]
    assert read.rates == [by_age(MEN) | {0: 0.004}]


def test_codes_subtotals_and_unknown_ages_of_a_database_export(write):
    rows = [["Notes", "Year", "Year Code", "Ages", "Ages Code", "Deaths", "Population"]]
    for age, deaths, lives in rows_of(AGES, MEN["deaths"], MEN["exposure"]):
        rows += [["", year, year, f"{age} years", age, deaths, lives] for year in (2001, 2002)]
        rows += [["Total", "", "", f"{age} years", age, 2 * deaths, 2 * lives]]
    rows += [["", 2002, 2002, "Not Stated", "NS", 7, "Not Applicable"]]
    read = Read(write(as_text(rows)))
    assert read.keys == [{"year": "2001"}, {"year": "2002"}] and not read.said("warning")
    assert list(read.reading.batches[0].counts.deaths[1]) == MEN["deaths"]
    assert "line 155" in read.said("note")["unknown-age"]


@pytest.mark.parametrize("label", ["all ages", "Összesen", ""])
def test_a_sum_above_the_ages_is_no_heading(label, write):
    sums = [label, sum(MEN["deaths"]), round(sum(MEN["exposure"]))]
    rows = [["age", "deaths", "exposure"], sums, *rows_of(AGES, MEN["deaths"], MEN["exposure"])]
    read = Read(write(as_text(rows)))
    assert read.keys == [{}] and not read.said("warning")
    assert [part["reason"] for part in read.parts("explained")] == ["a total"]


def test_sums_may_name_the_sexes_below_them(write):
    rows = [["age", "deaths", "exposure"]]
    for label, own in (("Total", MEN), ("Females", WOMEN)):
        rows += [[label, sum(own["deaths"]), 9e5], *rows_of(AGES, own["deaths"], own["exposure"])]
    read = Read(write(as_text(rows)))
    assert read.keys == [{"sex": "total"}, {"sex": "female"}] and not read.said("warning")


def test_a_row_that_numbers_the_columns_is_no_age(write):
    read = Read(
        write(as_text([["age", "qx", "lx"], [1, 2, 3], *rows_of(AGES, MEN["q"], MEN["l"])]))
    )
    assert read.rates == BOTH[:1] and not read.said("warning")


def long_table(heading, values):
    rows = (
        rows_of(value, AGES, own["q"]) for value, own in zip(values, TABLES.values(), strict=True)
    )
    return as_text([[heading, "age", "qx"], *(row for each in rows for row in each)])


@pytest.mark.parametrize(
    ("heading", "values", "keys"),
    [
        ("race", "BW", [{"race": "B"}, {"race": "W"}]),
        ("tariff", "HM", [{"tariff": "H"}, {"tariff": "M"}]),
        ("nem", "MF", [{"sex": "male"}, {"sex": "female"}]),
        ("Sexo", "HM", [{"sex": "male"}, {"sex": "female"}]),
        ("Płeć 1-m 2-k", "12", [{"sex": "1"}, {"sex": "2"}]),
        ("sex", ["male", ""], [{"sex": "male"}, {"sex": ""}]),
        ("geo\\TIME", "AB", [{"geo": "A"}, {"geo": "B"}]),
    ],
)
def test_names_and_values_of_keys(heading, values, keys, write):
    read = Read(write(long_table(heading, values)))
    assert (read.keys, read.rates) == (keys, BOTH)


@pytest.mark.parametrize(
    ("headings", "has_attained"),
    [
        ("Issue age,1,2,Ultimate", False),
        ("Age,1,2,Ult.,Att. Age", True),
        ("x,q[x],q[x]+1,qx+2", False),
    ],
)
def test_ultimate_rates_stand_at_their_attained_ages(headings, has_attained, write):
    select = [[q * share for q in MEN["q"][lag : lag - 2]] for lag, share in ((0, 0.5), (1, 0.8))]
    text = table(headings, AGES[:-2], *select, MEN["q"][2:], *[AGES[2:]] * has_attained)
    read = Read(write(text))
    assert read.rates == [dict(zip(AGES[2:], MEN["q"][2:], strict=True))]
    assert "select rates" in read.said("warning")["not-read"]


def test_a_short_table_is_found_above_a_far_stray_cell(tmp_path):
    rows = [["age", "qx"], *rows_of(AGES[:20], MEN["q"][:20]), *[[]] * 60_000, ["", "", "end"]]
    read = Read(workbook(tmp_path / "far.xlsx", {"table": rows}))
    assert read.rates == [dict(zip(AGES[:20], MEN["q"], strict=False))]


def test_blocks_are_numbered_only_where_they_repeat_a_tables_ages(write):
    def keys(*blocks):
        parts = (table("region,age,qx", name, AGES[own], MEN["q"][own]) for name, own in blocks)
        return Read(write("".join(parts))).keys

    young, old = slice(0, 25), slice(25, None)
    assert keys(("a", old), ("b", old), ("a", young)) == [{"region": "a"}, {"region": "b"}]
    repeated = keys(("a", old), ("b", old), ("a", young), ("a", young))
    assert [key["table"] for key in repeated] == ["1", "2", "3", "4"]
