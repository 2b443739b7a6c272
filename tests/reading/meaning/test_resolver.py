"""Rules give evidence in any order, and families share a role. The tables are simulated."""

import random

import numpy as np
import pytest
from reading.simulated import MEN, WOMEN, Read, as_text, by_age, life_table, table
from reading.test_harm import GRAVE_HARMS, HARMS, LAYOUTS, written

from closetable import ClosetableError
from closetable.reading.labels.vocabulary import ROLE_WORDS, SYMBOL_ROLES
from closetable.reading.meaning.roles import resolver
from closetable.reading.meaning.roles.role import Role
from closetable.reading.overrides import COLUMN_ROLES

AGES = MEN["age"]


def result(path):
    try:
        read = Read(path)
    except ClosetableError as error:
        return str(error)
    return read.origins, read.rates, read.reading.account


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_order_of_the_rules_does_not_matter(layout, tmp_path):
    chance = random.Random(layout)
    for harm in chance.sample(HARMS + GRAVE_HARMS, 6):
        sheet = LAYOUTS[layout]()
        harm(sheet, chance)
        path = written(sheet, tmp_path)
        usual = result(path)
        orders = [rules[:] for rules in resolver.ROUNDS]
        try:
            for rules in resolver.ROUNDS:
                chance.shuffle(rules)
            assert result(path) == usual
        finally:
            for rules, order in zip(resolver.ROUNDS, orders, strict=True):
                rules[:] = order


def test_every_name_for_a_role_is_a_role():
    assert {*ROLE_WORDS, *SYMBOL_ROLES.values(), *COLUMN_ROLES.values()} - {None} <= set(Role)


def test_the_years_of_a_projection_share_their_scale(write):
    years, improvement = range(2020, 2141, 10), np.interp(AGES, [50, 90, 105], [0.03, 0.01, 0])
    rates = [1e5 * np.array(WOMEN["q"]) * np.exp(-improvement * (year - 2020)) for year in years]
    read = Read(write(table(",".join(["age", *map(str, years)]), AGES, *rates)))
    assert {each.per for each in read.origins} == {1e5} and len(read.keys) == len(years)


def test_commutation_columns_are_explained(write):
    discount = 1.03 ** -np.array(AGES)

    def onward(values):
        return np.cumsum(values[::-1])[::-1]

    alive, dying = MEN["l"] * discount, MEN["d"] * discount / 1.03
    sums = onward(alive), onward(onward(alive)), dying, onward(dying), onward(onward(dying))
    read = Read(write(table("x,lx,v,Dx,Nx,Sx,Cx,Mx,Rx", AGES, MEN["l"], discount, alive, *sums)))
    assert read.keys == [{}] and not read.said("warning")
    assert read.rates[0][80] == pytest.approx(by_age(MEN)[80], rel=1e-3)


@pytest.mark.parametrize("measure", ["m", "q"])
def test_survival_beside_a_rate_shows_its_kind(measure, write):
    rate = np.array(MEN[measure])
    p = np.exp(-rate) if measure == "m" else 1 - rate
    read = Read(write(table("age,prob,rate", AGES, p.round(6), rate)))
    assert read.origins[0].measure == measure and not read.said("warning")
    assert read.rates == [by_age(MEN, measure)]


@pytest.mark.parametrize(
    ("heading", "file", "measure"),
    [("Prob", "a.csv", "q"), ("Male", "usa_mx_2015.csv", "m"), ("Male", "qx tables.csv", "q")],
)
def test_a_word_or_the_files_name_may_say_q_or_m(heading, file, measure, write):
    read = Read(write(table(f"age,{heading}", AGES, MEN["q"]), file))
    assert read.origins[0].measure == measure and not read.said("warning")


def test_a_row_counter_with_gaps_is_explained(write):
    counter = [7000 + 2 * row + 900 * (row // 20) for row in range(len(AGES))]
    text = table("line,age,deaths,exposure", counter, AGES, MEN["deaths"], MEN["exposure"])
    assert not Read(write(text)).said("warning")


def test_low_and_high_name_two_groups_where_they_are_limits_of_nothing(write):
    counts = [own[name] for name in ("deaths", "exposure") for own in (MEN, WOMEN)]
    read = Read(write(table("age,Deaths_Low,Deaths_High,Pop_Low,Pop_High", AGES, *counts)))
    crude = [own["deaths"][30] / own["exposure"][30] for own in (MEN, WOMEN)]
    assert [each[80] for each in read.rates] == pytest.approx(crude)
    assert read.keys == [{"table": "Low"}, {"table": "High"}]


def test_a_table_that_starts_late_is_kept(write):
    late = [""] * 30 + life_table(2.0, first=80)["q"]
    read = Read(write(table("age,A table,B table,C table", AGES, MEN["q"], WOMEN["q"], late)))
    assert [min(each) for each in read.rates] == [50, 50, 80]


def test_rates_are_not_summed_over_lexis_triangles(write):
    rows = [
        [2000, age, 2000 - age - half, rate]
        for age, rate in zip(AGES, MEN["m"], strict=True)
        for half in (0, 1)
    ]
    with pytest.raises(ClosetableError, match="Lexis triangles"):
        Read(write(as_text([["Year", "Age", "Cohort", "mx"], *rows])))
