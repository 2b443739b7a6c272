"""One judge sees every table: agreement, human mortality, copies. The tables are simulated."""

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

from closetable import ClosetableError

AGES, WHOLE = MEN["age"], life_table(first=0, last=110)
STARTS = [0, 1, *range(5, 90, 5)]
GROUPS = ["0", "1-4", *(f"{age}-{age + 4}" for age in STARTS[2:-1]), "85+"]
DIED, LIVED = (np.add.reduceat(np.array(WHOLE[name], dtype=float), STARTS) for name in "dL")
GROUP_M = (DIED / LIVED).round(7)


def disagreement(text, write):
    return Read(write(text)).said("warning").get("columns-disagree")


@pytest.mark.parametrize(
    ("headings", "names"),
    [("ex", ["e"]), ("deaths,exposure", ["deaths", "exposure"])],
)
def test_another_statement_of_the_table_must_agree_with_q(headings, names, write):
    def said(own):
        text = table(f"age,qx,{headings}", AGES, WOMEN["q"], *(own[name] for name in names))
        return disagreement(text, write)

    assert said(WOMEN) is None
    message = said(MEN)
    assert "'qx'" in message and f"'{headings.split(',')[0]}'" in message
    assert float(message.split(" times")[0].split()[-1]) == pytest.approx(1.45, abs=0.06)


@pytest.mark.parametrize(
    ("heading", "warns"),
    [("deaths_cancer", True), ("DeathsCVD", True), ("deaths_cancer_patients", False)],
)
def test_a_heading_may_name_one_cause_of_death(heading, warns, write):
    path = write(table(f"age,{heading},population", AGES, WOMEN["deaths"], WOMEN["exposure"]))
    assert ("not-mortality" in Read(path).said("warning")) == warns
    assert not Read(path, column=[f"deaths={heading}"]).said("warning")


@pytest.mark.parametrize("shorten", [np.floor, lambda units: np.floor(units + 0.5)])
def test_a_copy_that_was_cut_off_or_rounded_twice_is_no_table(shorten, write):
    copy = shorten(np.round(np.multiply(MEN["q"], 1e4), 1)) / 1e4
    read = Read(write(table("age,qx,qx short", AGES, MEN["q"], copy)))
    assert read.rates == [by_age(MEN)] and not read.said("warning")


def test_survivors_repeat_the_rates_of_a_projection_however_long(tmp_path):
    years = {str(2000 + number): life_table(1.5 - number / 200) for number in range(110)}
    sheets = {
        title: [["age", *years], *rows_of(AGES, *(each[name] for each in years.values()))]
        for title, name in (("First", "q"), ("Second", "l"))
    }
    read = Read(workbook(tmp_path / "projection.xlsx", sheets))
    assert read.rates == [by_age(each) for each in years.values()]


def test_the_advice_on_a_disagreement_takes_the_other_statement(write):
    path = write(table("age,qx,mx", AGES, MEN["q"], np.multiply(MEN["m"], 1.15).round(5)))
    assert "--measure m" in Read(path).said("warning")["columns-disagree"]
    assert Read(path, measure="m").rates[0][80] == pytest.approx(1.15 * MEN["m"][30], rel=1e-3)


def test_rounding_curtate_years_and_chance_are_no_disagreement(write):
    curtate = np.subtract(MEN["e"], 0.5).round(1)
    assert not disagreement(table("age,qx,ex", AGES, MEN["q"], curtate), write)
    few = np.random.default_rng(3).poisson(np.multiply(MEN["m"], 1.5) * 6)
    assert not disagreement(table("age,qx,deaths,exposure", AGES, MEN["q"], few, "6"), write)


def test_every_table_of_a_long_file_is_judged_by_itself(write):
    rows = rows_of("a", AGES, MEN["q"], MEN["e"]) + rows_of("b", AGES, MEN["q"], WOMEN["e"])
    origins = Read(write(as_text([["area", "age", "qx", "ex"], *rows]))).origins
    assert [[each.code for each in own.notices] for own in origins] == [[], ["columns-disagree"]]


def test_swapped_headings_of_q_and_m_are_put_right(write):
    read = Read(write(table("age,qx,mx", AGES, MEN["m"], MEN["q"])))
    assert read.rates == [by_age(MEN)] and "by-arithmetic" in read.said("note")


WORKING = np.arange(45, 71)
NOT_MORTALITY = {
    "retirement": ("Retire", WORKING, np.append(np.linspace(0.02, 0.3, 25).round(2), 1)),
    "retirement, unnamed": ("zq", WORKING, np.append(np.linspace(0.02, 0.3, 25).round(2), 1)),
    "disablement": ("Male", WORKING - 6, 0.002 * np.exp(0.08 * (WORKING - 45))),
    "dementia": ("Prevalence rate", np.arange(60, 101), 0.01 * np.exp(0.09 * np.arange(41))),
    "diabetes": ("Male", np.arange(20, 101), 0.25 / (1 + np.exp((38 - np.arange(81)) / 8))),
    "disease": ("Incidence rate", np.arange(40, 91), 0.001 * np.exp(0.08 * np.arange(51))),
}


@pytest.mark.parametrize("kind", NOT_MORTALITY)
def test_other_rates_that_climb_with_age_are_not_closed(kind, tmp_path, write):
    heading, ages, rates = NOT_MORTALITY[kind]
    other = [["age", heading], *rows_of(ages.tolist(), rates.round(5).tolist())]
    with pytest.raises(ClosetableError) as refusal:
        Read(write(as_text(other)))
    assert "can be read with" not in str(refusal.value)
    sheets = {"One": [["age", "qx"], *rows_of(AGES, MEN["q"])], "Two": other}
    read = Read(workbook(tmp_path / "plan.xlsx", sheets))
    assert (read.keys, read.rates) == ([{}], [by_age(MEN)])
    assert any("Two" in each["place"] for each in read.parts("not_read") + read.parts("explained"))
    told = Read(write(as_text(other)), column=[f"q={heading}"])
    assert told.rates[0][ages[3]] == pytest.approx(rates[3], abs=1e-5)


def test_pensioners_may_be_named_for_their_retirement_or_disability(write):
    columns = ([*own["q"][:-1], 1] for own in (MEN, WOMEN))
    assert len(Read(write(table("age,Disability,Service retirement", AGES, *columns))).keys) == 2


def test_employees_may_end_young_beside_pensioners_or_under_a_word_for_mortality(write):
    employees = WOMEN["q"][:16] + [""] * 35
    assert len(Read(write(table("age,Staff,Former staff", AGES, employees, MEN["q"]))).keys) == 2
    assert len(Read(write(table("age,Staff mortality", AGES, employees))).keys) == 1


def extreme(kind):
    ages = np.arange(101)
    old_times = 0.008 + 0.18 * np.exp(-ages) + 1e-4 * np.exp(0.088 * ages)
    return -np.expm1(
        -{
            "the 1800s": old_times,
            "a war": old_times + 0.07 * np.exp(-(((ages - 24) / 9) ** 2)),
            "impaired lives": 0.022 + 4e-5 * np.exp(0.092 * ages),
            "the year 2200": 0.35 * np.exp(0.2 * (np.maximum(ages, 40) - 100)),
        }[kind]
    )


@pytest.mark.parametrize("kind", ["the 1800s", "a war", "impaired lives", "the year 2200"])
@pytest.mark.parametrize("last_age", [85, 100])
def test_real_extremes_pass(kind, last_age, write):
    ages, q = range(last_age + 1), extreme(kind)[: last_age + 1]
    assert not Read(write(table("age,qx", ages, q))).said("warning")
    guessed = Read(write(table("age,1990,1991", ages, WHOLE["q"][: last_age + 1], q)))
    assert len(guessed.keys) == 2 and set(guessed.said("warning")) == {"measure-guessed"}


def test_a_named_table_that_ends_young_is_closed_with_a_warning(write):
    read = Read(write(table("age,qx", range(22, 34), WHOLE["q"][22:34])))
    assert "end at age 33" in read.said("warning")["too-young"]


def test_of_guessed_causes_of_death_only_all_causes_are_a_table(write):
    rows = [
        row
        for cause, share in (("Falls", 0.001), ("All causes", 1), ("Fire", 0.002))
        for row in rows_of(cause, GROUPS, (DIED * share).round(3).tolist(), LIVED.tolist())
    ]
    read = Read(write(as_text([["cause", "age", "val", "population"], *rows])))
    assert read.keys == [{"cause": "All causes"}]
    assert read.rates[0][80] == pytest.approx(GROUP_M[-2], rel=1e-4)
    assert "Falls, Fire" in read.said("warning")["not-read"]


@pytest.mark.parametrize("heading", ["Deaths/100k", "deaths per 100000", "Deaths per 100,000"])
def test_deaths_per_so_many_are_rates(heading, write):
    read = Read(write(as_text([["age", heading], *rows_of(GROUPS, (1e5 * GROUP_M).round(2))])))
    assert read.origins[0].measure == "m" and not read.said("warning")
    assert read.rates == [pytest.approx(dict(zip(STARTS, GROUP_M, strict=True)))]


def test_deaths_per_100000_at_single_ages_are_central_rates(write):
    rates = np.multiply(MEN["m"], 1e5).round()
    read = Read(write(table("age,Deaths,Deaths per 100000", AGES, MEN["deaths"], rates)))
    assert read.origins[0].measure == "m" and not read.said("warning")


def test_a_measure_as_a_number_a_share_and_a_rate_is_one_table(write):
    forms = {"Number": DIED * 0.37, "Percent": DIED / DIED, "Rate": 1e5 * GROUP_M}
    rows = [row for form, own in forms.items() for row in rows_of("Deaths", form, GROUPS, own)]
    read = Read(write(as_text([["measure", "metric", "age", "val"], *rows])))
    assert read.keys == [{}] and not read.said("warning")
    assert read.rates[0][80] == pytest.approx(GROUP_M[-2])


def test_deaths_alone_are_a_cohort_only_if_it_was_followed_to_the_end(write):
    counted = write(table("age,deaths", GROUPS, (DIED * 0.37).round()))
    with pytest.raises(ClosetableError, match="--exposures"):
        Read(counted)
    assert Read(counted, measure="deaths").origins[0].measure == "deaths"
    of_life_table = Read(write(table("age,dx", GROUPS, DIED)))
    assert of_life_table.rates[0][80] == pytest.approx(DIED[-2] / DIED[-2:].sum())


def test_the_sum_of_a_pivot_table_is_explained_but_not_a_total_of_both_sexes(write):
    total = np.add(MEN["q"], WOMEN["q"]).round(5)
    read = Read(write("qx\n" + table("age,2001,2002,Sum", AGES, MEN["q"], WOMEN["q"], total)))
    assert read.rates == [by_age(MEN), by_age(WOMEN)] and not read.said("warning")
    both = Read(write("qx\n" + table("age,Men,Women,Total", AGES, MEN["q"], WOMEN["q"], total / 2)))
    assert len(both.keys) == 3


def test_a_copy_in_another_unit_is_explained_but_equal_tables_are_kept(write):
    per_1000 = np.multiply(MEN["q"], 1000).round(2)
    read = Read(write(table("age,qx per 1000,qx,mx", AGES, per_1000, MEN["q"], MEN["m"])))
    assert (read.keys, read.rates) == ([{}], [by_age(MEN)]) and not read.said("warning")
    assert len(Read(write(table("age,qx north,qx south", AGES, MEN["q"], MEN["q"]))).keys) == 2


@pytest.mark.parametrize(("name", "noun"), [("e", r"e\(x\)"), ("L", r"L\(x\)")])
def test_no_advice_makes_a_table_of_what_only_falls_like_survivors(name, noun, write):
    with pytest.raises(ClosetableError, match=noun) as refusal:
        Read(write(table("age,value", WHOLE["age"][:100], WHOLE[name][:100])))
    assert "--" not in str(refusal.value)


def test_bond_yields_are_not_offered_as_rates(tmp_path):
    yields = [["Term", "Yield"], *rows_of(range(1, 16), np.linspace(0.03, 0.06, 15).tolist())]
    sheets = {"One": [["age", "qx"], *rows_of(AGES, MEN["q"])], "Two": yields}
    assert not Read(workbook(tmp_path / "book.xlsx", sheets)).said("warning")


def test_small_rates_at_ages_0_1_5_are_central_rates_of_groups(write):
    read = Read(write(table("age,Male", STARTS, (1000 * GROUP_M).round(4))))
    (tables,) = read.reading.batches
    assert tables.central and list(tables.widths[:3]) == [1, 4, 5]
    assert read.rates[0][80] == pytest.approx(GROUP_M[-2])


def test_deaths_from_one_cause_make_no_life_table(write):
    some = np.multiply(MEN["deaths"], 0.4).round().tolist()
    wide = table(
        "age,population,deaths_all,deaths_cancer", AGES, MEN["exposure"], MEN["deaths"], some
    )
    read = Read(write(wide))
    assert len(read.keys) == 1 and not read.said("warning")
    assert read.rates[0][80] == pytest.approx(MEN["deaths"][30] / MEN["exposure"][30])
    rows = rows_of("All causes", AGES, MEN["deaths"], MEN["exposure"])
    rows += rows_of("Cancer", AGES, some, MEN["exposure"])
    origins = Read(write(as_text([["Cause", "age", "deaths", "exposure"], *rows]))).origins
    assert [[each.code for each in own.notices] for own in origins] == [[], ["not-mortality"]]


def test_rounded_rates_beside_the_exact_ones_are_one_table(write):
    read = Read(write(table("age,qx shown,qx", AGES, np.round(MEN["q"], 3), MEN["q"])))
    assert read.rates == [by_age(MEN)] and not read.said("warning")


@pytest.mark.parametrize(
    "rates", [np.linspace(0.02, 0.5, 26), np.linspace(0.03, 0.01, 26)], ids=["retire", "withdraw"]
)
def test_other_exits_headed_qx_are_closed_with_a_warning(rates, write):
    said = Read(write(table("age,qx", WORKING, rates))).said("warning")
    assert not said.keys().isdisjoint({"implausible-input", "implausible-expectancy"})
    assert not Read(write(table("age,qx", WORKING, WHOLE["q"][45:71]))).said("warning")


def test_the_share_who_have_died_is_no_second_table(write):
    alive = np.divide(WHOLE["l"], 1e5)
    text = table("age,qx,left,gone", WHOLE["age"], WHOLE["q"], alive, (1 - alive).round(5))
    read = Read(write(text))
    assert read.rates == [by_age(WHOLE)] and not read.said("warning")
