"""Each column is used, explained or named as not read, and keys are whole. Simulated tables."""

import pytest
from reading.simulated import (
    MEN,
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
THIRD = life_table(2.0, seed=2)
ALL_THREE = [by_age(MEN), by_age(WOMEN), by_age(THIRD)]


@pytest.mark.parametrize("filled", [slice(35, None), slice(18)], ids=["starts late", "ends early"])
def test_short_column_of_rates_is_no_key(filled, write):
    short = [""] * len(AGES)
    short[filled] = THIRD["q"][filled]
    read = Read(write(table("age,Group 1,Group 2,Group 3", AGES, MEN["q"], WOMEN["q"], short)))
    assert read.keys == [{"table": f"Group {number}"} for number in (1, 2, 3)]
    assert read.rates[2] == dict(zip(AGES[filled], THIRD["q"][filled], strict=True))


def with_amounts(form):
    amounts = ([form.format(900 * each) for each in MEN[name]] for name in ("deaths", "exposure"))
    headings = "age,deaths,exposure,death amount,exposed amount"
    return table(headings, AGES, MEN["deaths"], MEN["exposure"], *amounts)


@pytest.mark.parametrize("form", ["£{:,.0f}", "{:.0f} €", "$ {:,.2f}"])
def test_amounts_with_a_currency(form, write):
    read = Read(write(with_amounts(form)))
    assert read.keys == [{"basis": "lives"}, {"basis": "amounts"}]
    assert read.rates[1] == pytest.approx(read.rates[0])


@pytest.mark.parametrize(
    ("heading", "labels"),
    [
        ("source", ["census" if age < 90 else "model" for age in AGES]),
        ("updated", [f"2020-03-{age % 28 + 1:02} 10:{age % 60:02}" for age in AGES]),
        ("lookup", [f"M{age}" for age in AGES]),
        ("band", [f"{age // 5 * 5}-{age // 5 * 5 + 4}" for age in AGES]),
        ("stage", ["under 65" if age < 65 else "65 and over" for age in AGES]),
    ],
)
def test_labels_that_may_change_within_a_table(heading, labels, write):
    read = Read(write(table(f"age,qx,{heading}", AGES, MEN["q"], labels)))
    assert read.rates == [by_age(MEN)] and not read.said("warning")


def beside(block):
    rows = [["age", "qx"], *rows_of(AGES, MEN["q"])]
    for row, more in zip(rows, block, strict=False):
        row += ["", *more]
    return as_text(rows)


def test_block_of_other_counts_beside_the_table(write):
    counts = [[age, 70 * age + 9, 4000 - age] for age in (0, 1, 2, 0, 1, 2)]
    read = Read(write(beside([["age", "deaths", "exposure"], *counts])))
    assert read.rates == [by_age(MEN)]
    assert "columns 4-6: a block beside" in read.said("warning")["not-read"]


def test_parameters_beside_the_table(write):
    block = [["parameter", "value"], ["radix", 1000], ["interest", 0.03], ["term", 20], ["fee", 5]]
    read = Read(write(beside(block)))
    assert read.rates == [by_age(MEN)] and not read.said("warning")
    assert any(
        "columns 5" in each["place"] or "column 5" in each["place"]
        for each in read.parts("explained")
    )


def test_ages_again_in_mid_table(write):
    columns = (AGES, MEN["exposure"], MEN["deaths"], MEN["m"], AGES, MEN["q"], MEN["l"])
    read = Read(write(table("Alter,Bestand,Gestorbene,mx,x,qx,lx", *columns)))
    assert read.keys == [{}] and not read.said("warning")


def test_identifier_and_ends_of_the_ages(write):
    codes, ends = [40 + age * 37 % 97 for age in AGES], [age + 1 for age in AGES]
    columns = (codes, AGES, AGES, ends, MEN["m"])
    read = Read(write(table("AgeCode,AgeText,AgeFrom,AgeTo,DeathRate", *columns)))
    assert read.rates == [by_age(MEN, "m")] and not read.said("warning")


def test_ditto_marks(write):
    labels = [
        "50 years",
        *(f"{age} {mark}" for age, mark in zip(AGES[1:], 25 * ["»", ">>"], strict=True)),
    ]
    read = Read(write(table("age,qx", labels, MEN["q"])))
    assert read.rates == [by_age(MEN)] and not read.reading.batches[0].ends_open[0]


def test_sum_without_a_label_under_years(write):
    lived = MEN["exposure"]
    rows = [["", 2001, 2002], *rows_of(AGES, lived, lived), [], ["", sum(lived), sum(lived)]]
    deaths = write(table("age,deaths 2001,deaths 2002", AGES, MEN["deaths"], MEN["deaths"]))
    read = Read(deaths, exposures=write(as_text(rows), "lived.csv"))
    assert read.keys == [{"year": "2001"}, {"year": "2002"}] and not read.said("error")


def test_names_of_tables_stay_whole(write):
    names = ["PMA1992Base", "GK-1995x", "UP_1984_Blue_Collar"]
    read = Read(write(table(",".join(["age", *names]), AGES, MEN["q"], WOMEN["q"], THIRD["q"])))
    assert read.keys == [{"table": name} for name in names]


def test_years_in_headings_are_still_keys(write):
    read = Read(write(table("age,USA_2001_qx,USA_2002_qx", AGES, MEN["q"], WOMEN["q"])))
    assert read.keys == [{"year": "2001"}, {"year": "2002"}]


@pytest.mark.parametrize(
    ("headings", "third"),
    [
        ("qx male,qx female,qx Jamii", "Jamii"),
        ("qx male,qx female,qx", "total"),
        ("死亡確率(男) (年),死亡確率(女) (年),死亡確率(総数) (年)", "total"),
        ("ProbDeathMale,ProbDeathFemale,ProbDeathTotal", "total"),
    ],
)
def test_sex_is_never_blank(headings, third, write):
    read = Read(write(table(f"age,{headings}", AGES, MEN["q"], WOMEN["q"], THIRD["q"])))
    assert read.keys == [{"sex": sex} for sex in ("male", "female", third)]
    assert read.rates == ALL_THREE


def test_sheet_does_not_overrule_the_years(tmp_path):
    rows = [["age", "cohort", "year", "qx"]]
    for born, own in ((1940, MEN), (1941, WOMEN)):
        rows += rows_of(AGES, str(born), [born + age for age in AGES], own["q"])
    read = Read(workbook(tmp_path / "plan.xlsx", {"basis 2018": rows}))
    assert read.keys == [{"cohort": "1940"}, {"cohort": "1941"}]


@pytest.mark.parametrize("column", [None, "key=ward"])
def test_many_keys_with_decimals(column, write):
    wards = [f"{7 + number / 100:.2f}" for number in range(1, 800, 2)]
    rows = [row for ward in wards for row in rows_of(ward, AGES[25:], MEN["q"][25:])]
    read = Read(write(as_text([["ward", "age", "qx"], *rows])), column=column)
    assert read.keys == [{"ward": ward} for ward in wards]


def test_quality_flags_are_no_keys(write):
    rows = [["age", "qx", "qx_q", "lx", "lx"], *rows_of(AGES, MEN["q"], "e", MEN["l"], "p")]
    assert Read(write(as_text(rows))).keys == [{}]


@pytest.mark.parametrize("slip", ["EAST", "East."])
def test_slip_in_spelling_does_not_split_a_table(slip, write):
    rows = [*rows_of("East", AGES, MEN["q"]), *rows_of("West", AGES, WOMEN["q"])]
    rows[20][0] = slip
    read = Read(write(as_text([["region", "age", "qx"], *rows])))
    assert read.keys == [{"region": "East"}, {"region": "West"}] and read.rates == ALL_THREE[:2]


def test_k_beside_m_is_a_sex(write):
    read = Read(write(table("wiek,M,K", AGES, MEN["q"], WOMEN["q"])))
    assert read.keys == [{"sex": "male"}, {"sex": "female"}]


def test_column_numbers_that_became_negative(write):
    rows = [["age", "qx", "lx"], [-1, -2, -3], *rows_of(AGES, MEN["q"], MEN["l"])]
    read = Read(write(as_text(rows)))
    assert read.rates == [by_age(MEN)] and not read.said("warning")


def test_figures_that_do_not_parse_are_named(write):
    path = write(with_amounts("{:.0f} kr"))
    assert "'death amount'" in Read(path).said("warning")["not-read"]
    assert not Read(path, column=["ignore=death amount", "ignore=exposed amount"]).said("warning")


def test_label_that_changes_within_a_table(write):
    labels = ["in work" if age < 66 else "retired" for age in AGES]
    path = write(table("age,member,qx", AGES, labels, MEN["q"]))
    message = Read(path).said("warning")["not-read"]
    assert "'in work' changes to 'retired' at age 66" in message and "key=member" in message
    assert Read(path, column="key=member").keys == [{"member": "in work"}, {"member": "retired"}]
    assert not Read(path, column="ignore=member").said("warning")


@pytest.mark.parametrize("heading", ["Rate per 1000 persons", "Deaths per 1000 person-years"])
def test_rates_per_people_are_central(heading, write):
    read = Read(write(table(f"age,{heading}", AGES, [round(1000 * m, 2) for m in MEN["m"]])))
    assert read.rates == [pytest.approx(by_age(MEN, "m"))] and not read.said("warning")


def test_sheet_that_works_out_one_age(tmp_path):
    sheets = {
        "rates": [["age", "qx"], *rows_of(AGES, MEN["q"])],
        "quote": [["age", "fee"], [61, 9.5]],
    }
    read = Read(workbook(tmp_path / "book.xlsx", sheets))
    assert read.rates == [by_age(MEN)] and not read.said("warning")


def test_blank_key_is_not_carried_into_a_table_that_follows_on(write):
    rows = rows_of("a", "lives", AGES[:30], MEN["q"][:30])
    rows += rows_of("a", "amounts", AGES[:30], WOMEN["q"][:30])
    rows += rows_of("b", "", AGES[30:], THIRD["q"][30:])
    read = Read(write(as_text([["file", "basis", "age", "qx"], *rows])))
    assert [key["basis"] for key in read.keys] == ["lives", "amounts", ""]


def test_own_column_of_sources_is_no_key(write):
    read = Read(write(table("age,qx,source,qx_input", AGES, MEN["q"], "fitted", MEN["q"])))
    assert read.keys == [{}]
