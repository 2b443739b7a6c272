"""Habits of offices, insurers and textbooks that mislead a reader. The tables are simulated."""

import numpy as np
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

from closetable.errors import ClosetableError

AGES = MEN["age"]
WHOLE = life_table(first=0)


@pytest.mark.parametrize("above", [["", "Total"], ["Total", "number of"]])
def test_a_total_of_person_years_is_no_sex_and_few_deaths_are_no_ages(above, write):
    between = "ages x to x+1"
    rows = [
        ["Life table for females", *[""] * 6],
        [*[""] * 5, above[0], ""],
        ["", "Probability", "Number", "Number", "Person-years", above[1], "Expectation"],
        ["", between, "at age x", between, between, "above age x", "at age x"],
        ["Age", "q(x)", "l(x)", "d(x)", "L(x)", "T(x)", "e(x)"],
        *rows_of(*(WHOLE[name] for name in ("age", *"qldLTe"))),
    ]
    read = Read(write(as_text(rows)))
    assert read.keys == [{"sex": "female"}] and read.rates == [by_age(WHOLE)]
    assert not read.said("warning")


def test_children_beside_adults_keep_their_own_ages(write):
    adults = life_table(first=18)
    blanks = [""] * (len(adults["age"]) - 18)
    young = [*range(18), *blanks], [*WHOLE["q"][:18], *blanks]
    read = Read(write(table("Age,qx,Age,qx", adults["age"], adults["q"], *young)))
    found = {pair for rates in read.rates for pair in rates.items()}
    assert found == set(by_age(WHOLE).items())


def test_attained_ages_go_before_one_age_at_issue(write):
    read = Read(write(table("Age at issue,Attained age,qx", "50", AGES, MEN["q"])))
    assert read.rates == [by_age(MEN)]


def test_a_key_that_says_age_in_every_row_does_not_turn_the_table(write):
    text = table("Type,Dim,qx,px", "AGEGROUP", [f"AGE{age}" for age in AGES], MEN["q"], MEN["p"])
    assert Read(write(text.replace(f"{MEN['q'][-1]},{MEN['p'][-1]}", "1,0"))).rates == [
        by_age(MEN) | {100: 1}
    ]


def test_row_numbers_in_place_of_ages_are_doubted(write):
    def warnings(heading, q):
        return Read(write(table(f"{heading},qx", range(1, 102), q))).said("warning")

    with_infants = [0.006, *WHOLE["q"][1:]]
    assert "ages-guessed" in warnings("", with_infants)
    assert not warnings("", WHOLE["q"]) and not warnings("age", with_infants)


def test_a_title_with_a_comma_is_no_row_of_headings(write):
    text = table("Age,deaths,population", AGES, MEN["deaths"], MEN["exposure"])
    read = Read(write("Males, England\n" + text))
    assert "row-names" not in read.said("note") and not read.said("error")


def test_a_bare_symbol_after_select_ones_is_the_ultimate_table(write):
    read = Read(write(table("x,q[x],q[x-1]+1,qx", AGES, WOMEN["q"], WOMEN["q"], MEN["q"])))
    assert read.rates == [by_age(MEN)] and "select" in read.said("warning")["not-read"]


def test_ultimate_survivors_stand_at_their_attained_ages(write):
    select = WOMEN["l"][:-2]
    read = Read(write(table("x,l[x],l[x]+1,lx+2", AGES[:-2], select, select, MEN["l"][2:])))
    assert read.rates[0][70] == pytest.approx(by_age(MEN)[70], rel=1e-3)


@pytest.mark.parametrize(
    ("heading", "letters", "sexes"),
    [("sexo", "VM", ["male", "female"]), ("geslacht", "MV", ["male", "V"])],
)
def test_an_m_beside_a_v_is_a_woman_only_in_spanish(heading, letters, sexes, write):
    rows = [row for letter in letters for row in rows_of(letter, AGES, MEN["q"])]
    read = Read(write(as_text([[heading, "age", "qx"], *rows])))
    assert [key["sex"] for key in read.keys] == sexes


@pytest.mark.parametrize(
    ("headings", "keys"),
    [
        ("M,V", [{"table": "M"}, {"table": "V"}]),
        ("MaleDeathProb,FemaleDeathProb", [{"sex": "male"}, {"sex": "female"}]),
    ],
)
def test_both_tables_get_a_name(headings, keys, write):
    assert Read(write(table(f"age,{headings}", AGES, MEN["q"], WOMEN["q"]))).keys == keys


def test_annuities_and_improvement_factors_are_explained(write):
    trend = [round(0.02 - 0.0003 * (age - 50), 4) for age in AGES]
    annuity = [round(25 * (1 - 0.96**years), 3) for years in MEN["e"]]
    read = Read(write(table("age,qx,äx,Improvement rate", AGES, MEN["q"], annuity, trend)))
    assert read.rates == [by_age(MEN)] and not read.said("warning")


def test_rates_with_their_trend_applied_are_still_rates(write):
    read = Read(write(table("age,qx,with trend", AGES, MEN["q"], WOMEN["q"])))
    assert "with trend" in read.said("warning")["not-read"]


def test_cumulative_probabilities_are_not_yearly_ones(write):
    dead = [round(1 - alive / 1e5, 5) for alive in WHOLE["l"][1:]]
    read = Read(write(table("age,Cumulative probability of death", range(100), dead)))
    assert "measure-guessed" in read.said("warning")


def test_fractions_are_not_advised_to_be_read_as_deaths(write):
    daily = [f"{rate / 365.25:.4e}" for rate in WHOLE["m"]]
    with pytest.raises(ClosetableError) as refusal:
        Read(write(table("age,rate", WHOLE["age"], daily)))
    assert "--measure deaths" not in str(refusal.value)


def test_each_title_speaks_for_the_panels_up_to_the_next(write):
    halves = [
        own[name][half]
        for own in (MEN, WOMEN)
        for half in (slice(25), slice(25, 50))
        for name in ("age", "q")
    ]
    read = Read(write("Males,,,,Females,,,\n" + table("x,qx,x,qx,x,qx,x,qx", *halves)))
    assert read.keys == [{"sex": "male"}, {"sex": "female"}]
    assert read.rates[1] == dict(zip(AGES[:50], WOMEN["q"], strict=False))


def test_ages_to_the_right_of_each_panel_are_its_own(write):
    columns = MEN["q"][:41], AGES[:41], WOMEN["q"][10:], AGES[10:]
    read = Read(write(table("Male qx,Age,Female qx,Age", *columns)))
    assert [rates[70] for rates in read.rates] == [by_age(MEN)[70], by_age(WOMEN)[70]]


def test_a_note_under_one_table_is_no_caption_of_the_next(write):
    first, second = (table("age,qx", AGES, own["q"]) for own in (WOMEN, MEN))
    text = f"Table 1\n{first}Note: higher than for females.\n\nTable 2\n{second}"
    assert Read(write(text)).keys == [{"table": "Table 1"}, {"table": "Table 2"}]


def test_a_key_half_way_down_holds_for_its_whole_table(write):
    rows = [
        row
        for sex, own in (("Male", MEN), ("Female", WOMEN))
        for row in rows_of([sex * (age == 75) for age in AGES], AGES, own["q"])
    ]
    read = Read(write(as_text([["Sex", "Age", "qx"], *rows])))
    assert read.keys == [{"sex": "male"}, {"sex": "female"}]
    assert read.rates == [by_age(MEN), by_age(WOMEN)]


def test_sheets_named_m_and_f_are_sexes(tmp_path):
    sheets = {name: [["age", "qx"], *rows_of(AGES, MEN["q"])] for name in "MF"}
    read = Read(workbook(tmp_path / "letters.xlsx", sheets))
    assert read.keys == [{"sex": "male"}, {"sex": "female"}]


def test_widows_of_men_are_not_men(write):
    text = table("age,Male pensioners,Widows of male pensioners", AGES, MEN["q"], WOMEN["q"])
    assert [key.get("sex") for key in Read(write(text)).keys] == ["male", None]


def test_tables_that_share_an_exposure_are_named_by_their_rates(write):
    text = table("age,exposure,Crude qx,Smooth qx", AGES, MEN["exposure"], MEN["q"], WOMEN["q"])
    assert Read(write(text)).keys == [{"table": "Crude qx"}, {"table": "Smooth qx"}]


def test_commutation_columns_beside_survivors_alone_are_no_rates(write):
    discount = 1.04 ** -np.array(AGES)
    alive, dying = MEN["l"] * discount, MEN["d"] * discount / 1.04
    sums = (each[::-1].cumsum()[::-1].round(2) for each in (alive, dying))
    read = Read(write(table("x,lx,Dx,Nx,Mx", AGES, MEN["l"], alive.round(2), *sums)))
    assert [each.measure for each in read.origins] == ["l"] and not read.said("warning")


@pytest.mark.parametrize(("mark", "delimiter"), [(".", "\t"), (",", ";")])
def test_a_mark_that_only_large_numbers_have_parts_thousands(mark, delimiter, write):
    lines = (
        f"{age}{delimiter}" + f"{alive:,}".replace(",", mark)
        for age, alive in by_age(MEN, "l").items()
    )
    read = Read(write("\n".join([f"age{delimiter}lx", *lines])))
    assert read.reading.batches[0].radix[0] == 100_000 and not read.said("error")


def test_codes_of_age_groups_are_doubted_as_ages(write):
    coded = Read(write(table("agegroup,mx", range(1, 21), WHOLE["m"][2::5])))
    assert "codes" in coded.said("warning")["implausible-input"]
    young = Read(write(table("age,mx", range(1, 21), WHOLE["m"][1:21])))
    assert set(young.said("warning")) == {"too-young"}


def test_a_five_year_risk_at_every_age_is_doubted(write):
    alive = np.array(MEN["l"])
    risks = (1 - alive[5:] / alive[:-5]).round(5)
    assert "roles-guessed" in Read(write(table("age,5qx", AGES[:-5], risks))).said("warning")
    assert not Read(write(table("age,5qx", AGES[:-5:5], risks[::5]))).said("warning")
