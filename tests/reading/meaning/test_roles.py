"""Headings propose, numbers decide. The tables are simulated."""

import numpy as np
import pytest
from reading.simulated import MEN, WOMEN, Read, as_text, by_age, life_table, rows_of, table

from closetable import ClosetableError

AGES = MEN["age"]
BOTH = [by_age(MEN), by_age(WOMEN)]


def crude(own):
    return dict(zip(AGES, np.divide(own["deaths"], own["exposure"]), strict=True))


def columns(names, *sexes):
    return [own[name] for own in sexes for name in names]


@pytest.mark.parametrize(
    "headings",
    [
        "age,m_dead,m_alive,m_left,f_dead,f_alive,f_left",
        "age,Male deaths,Male lives,Male population,Female deaths,Female lives,Female population",
        "age,Male survivors,Male qx,Male Tx,Female survivors,Female qx,Female Tx",
    ],
)
def test_survivors_prove_which_column_is_q(headings, write):
    read = Read(write(table(headings, AGES, *columns("qle", MEN, WOMEN))))
    assert read.rates == BOTH and [key["sex"] for key in read.keys] == ["male", "female"]
    assert "by-arithmetic" in read.said("note") and not read.said("warning")
    (tables,) = read.reading.batches
    assert tables.counts is None and list(tables.ex[0]) == MEN["e"]


def test_a_life_table_needs_no_headings(write):
    read = Read(write(as_text(rows_of(AGES, *columns("TLedplmq", MEN)))))
    assert read.rates == BOTH[:1] and not read.said("warning")


def test_a_column_headed_m_that_is_the_q_of_the_survivors(write):
    read = Read(write(table("age,death rate,lx", AGES, MEN["q"], MEN["l"])))
    assert read.origins[0].measure == "q"


@pytest.mark.parametrize("word", ["Surviving spouse", "Population B", "Deaths", "Low", "Notes"])
def test_rates_under_a_word_of_another_role_are_a_table_of_that_name(word, write):
    read = Read(write(table(f"age,Staff,{word}", AGES, MEN["q"], WOMEN["q"])))
    assert read.rates == BOTH and read.keys == [{"table": "Staff"}, {"table": word}]
    assert set(read.said("warning")) == {"measure-guessed"}


@pytest.mark.parametrize(
    ("headings", "code"),
    [
        ("x,nDx,nNx", None),
        ("x,D,E", None),
        ("x,deaths,Px", None),
        ("x,halál,lakos", "roles-guessed"),
    ],
)
def test_counts_are_known_by_their_ratio(headings, code, write):
    read = Read(write(table(headings, AGES, MEN["deaths"], MEN["exposure"])))
    assert read.rates == [pytest.approx(crude(MEN))]
    assert list(read.said("warning")) == [code] * bool(code)


def test_lives_that_fall_by_their_deaths_are_an_initial_exposure(write):
    lives = [round(each * 0.37) for each in MEN["l"]]
    read = Read(write(table("age,vivos,mortos", AGES[:-1], lives[:-1], (-np.diff(lives)).tolist())))
    assert read.reading.batches[0].counts.kind == "initial"
    assert read.rates[0][80] == pytest.approx(by_age(MEN)[80], rel=0.002)


def test_deaths_beside_two_possible_exposures_are_no_extinct_cohort(write):
    path = write(table("age,deaths,A1,A2", AGES, MEN["deaths"], MEN["exposure"], WOMEN["exposure"]))
    assert "could be the exposure" in Read(path).said("error")["no-exposures"]


@pytest.mark.parametrize(("heading", "scale"), [("px", 1), ("zq", 1), ("px per 100000", 100_000)])
def test_survival_rates_alone_give_q(heading, scale, write):
    read = Read(write(table(f"age,{heading}", AGES, [round(scale * p, 5) for p in MEN["p"]])))
    assert read.rates == BOTH[:1]


def test_an_unknown_column_beside_its_central_rate_is_q(write):
    read = Read(write(table("age,egy,kettő", AGES, MEN["m"], MEN["q"])))
    assert read.rates == BOTH[:1] and not read.said("warning")


def test_a_lone_column_of_unknown_name_is_read_only_if_it_ends_in_one(write):
    with pytest.raises(ClosetableError, match="--column q=zq or --column m=zq"):
        Read(write(table("age,zq", AGES, MEN["q"])))
    read = Read(write(table("age,zq", AGES, [*MEN["q"][:-1], 1])))
    assert read.origins[0].measure == "q" and not read.said("warning")


def test_tables_that_show_their_measure_speak_for_their_neighbours(write):
    read = Read(write(table("age,2000,2001", AGES, [*MEN["m"][:-1], 1.7], WOMEN["m"])))
    assert [each.measure for each in read.origins] == ["m", "m"]


def test_the_same_rates_in_another_unit_are_one_table(write):
    read = Read(write(table("age,risk,risk2", AGES, MEN["q"], [round(q * 1e5) for q in MEN["q"]])))
    assert read.rates == BOTH[:1] and not read.parts("not_read")


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        (["Továbbélők", "Valószínűség", "Élettartam"], "lqe"),
        (["Halál", "Lakos"], ["deaths", "exposure"]),
    ],
)
def test_a_key_names_the_measure_in_any_language(labels, names, write):
    rows = [
        row
        for label, name in zip(labels, names, strict=True)
        for place, own in (("Dél", MEN), ("Kelet", WOMEN))
        for row in rows_of(label, f"unit of {label}", place, AGES, own[name])
    ]
    read = Read(write(as_text([["mutató", "egység", "hely", "kor", "érték"], *rows])))
    assert read.keys == [{"hely": "Dél"}, {"hely": "Kelet"}] and not read.parts("not_read")
    assert read.rates == (
        BOTH if "q" in names else [pytest.approx(crude(each)) for each in (MEN, WOMEN)]
    )


def test_tables_may_have_the_names_of_measures(write):
    rows = rows_of("Survivor", AGES, MEN["q"]) + rows_of("Population 1", AGES, WOMEN["q"])
    assert Read(write(as_text([["status", "age", "qx"], *rows]))).rates == BOTH


@pytest.mark.parametrize(
    "headings",
    [
        "age,Deaths (lives),Exposure (lives),Deaths (amounts),Exposure (amounts)",
        "age,Death count,Policies exposed,Death claims £,Exposed £",
    ],
)
def test_counts_by_lives_and_by_amounts_are_two_tables(headings, write):
    counts = columns(["deaths", "exposure"], MEN, WOMEN)
    read = Read(write(table(headings, AGES, *counts)))
    assert read.keys == [{"basis": "lives"}, {"basis": "amounts"}]
    assert [each.by_amounts for each in read.origins] == [False, True]
    assert read.rates == [pytest.approx(crude(each)) for each in (MEN, WOMEN)]


def test_counts_that_are_only_by_amounts_say_so(write):
    text = table("age,deaths amount,exposure amount", AGES, MEN["deaths"], MEN["exposure"])
    read = Read(write(text))
    assert read.keys == [{}] and read.origins[0].by_amounts


def test_crude_rates_headed_as_deaths_are_explained_by_their_counts(write):
    rates = list(crude(MEN).values())
    read = Read(
        write(table("age,deaths,exposure,p_deaths", AGES, MEN["deaths"], MEN["exposure"], rates))
    )
    assert read.rates == [pytest.approx(crude(MEN))] and not read.said("warning")


def test_women_have_the_subscript_y(write):
    read = Read(write(",Men,Women\n" + table("age,q_x,q_y", AGES, MEN["q"], WOMEN["q"])))
    assert read.rates == BOTH and not read.said("warning")


def test_a_databases_own_columns_are_no_measures_or_keys(write):
    elements = [
        ("Death probability between age x and x+1 (qx)", MEN["q"], "5"),
        ("Margin of error of the death probability (m.e.(qx))", [q / 9 for q in MEN["q"]], "5"),
        ("Number of survivors at age x (lx)", MEN["l"], "0"),
    ]
    rows = [
        row
        for label, own, places in elements
        for row in rows_of("2020", "a7", AGES, label, own, places)
    ]
    rows.sort(key=lambda row: row[2])
    read = Read(
        write(as_text([["REF_DATE", "DGUID", "Age", "Element", "VALUE", "DECIMALS"], *rows]))
    )
    assert (read.keys, read.rates) == ([{"year": "2020"}], BOTH[:1]) and not read.said("warning")


def test_a_bare_total_gives_way_to_a_stated_sex(write):
    above = ",Men,,Women,\n,,in all,,total\n"
    read = Read(write(above + table("x,qx,Tx,qx,Tx", AGES, *columns("qT", MEN, WOMEN))))
    assert read.keys == [{"sex": "male"}, {"sex": "female"}]


def test_a_folded_table_under_a_heading_for_its_survivors_alone(write):
    rows = rows_of(*(life_table(first=0, last=99)[name] for name in ("age", "l", "q", "e")))
    above = [["", "Of 100,000 females born", "Dying", ""], ["Age", "Alive", "Share", "Left"] * 2]
    read = Read(write(as_text(above + [a + b for a, b in zip(rows[:50], rows[50:], strict=True)])))
    assert read.keys == [{"sex": "female"}] and not read.said("warning")
    assert read.rates == [by_age(life_table(first=0, last=99))]


def test_counted_deaths_are_not_the_last_decrement_of_a_life_table(write):
    text = table("x,Dx,Px,qx,lx,dx", AGES, *columns(["deaths", "exposure", *"qld"], MEN))
    assert not Read(write(text)).said("warning")


@pytest.mark.parametrize("options", [{}, {"measure": "q"}, {"measure": "m"}])
@pytest.mark.parametrize("last_age", [80, 90, 100])
def test_the_far_years_of_a_projection_are_read_with_the_near_ones(options, last_age, write):
    years, ages = range(2020, 2201, 4), np.arange(50, last_age + 1)
    improvement = np.interp(ages, [50, 80, 105], [0.025, 0.02, 0])
    rates = [MEN["q"][: len(ages)] * np.exp(-improvement * (year - 2020)) for year in years]
    read = Read(write(table(",".join(["age", *map(str, years)]), ages, *rates)), **options)
    assert [key["year"] for key in read.keys] == list(map(str, years))
    assert not read.parts("not_read") and read.rates[-1][80] == pytest.approx(rates[-1][30])
