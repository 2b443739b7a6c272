"""Cases with a known answer, where the options of `close` meet."""

import numpy as np
import pandas as pd
import pytest
from cli.in_process import call
from mixes.close_mixes import attempt_close
from mixes.mixes import attempt
from mixes.test_mixes import tables_of, warned
from support import constant_force_table, in_groups, kannisto_hazard, rates, stacked

import closetable

ROUNDING = 1e-9
AGES = np.arange(131)


def sexes_with_close_expectancies():
    """The women's stated e(85) is so near the men's that their faster tail would overtake."""
    tables = {}
    for sex, level, last in (("female", 2e-6, 5.6), ("male", 3e-6, 5.3)):
        table = constant_force_table(kannisto_hazard(AGES, level) + 0.0005).loc[50:85]
        ages = [*map(str, range(50, 85)), "85+"]
        columns = {"qx": [*table.qx.iloc[:-1], 1], "ex": [*[np.nan] * 35, last]}
        tables[sex] = pd.DataFrame({"age": ages, **columns})
    return stacked(tables, "sex")


def test_matched_sexes_keep_both_their_order_and_their_expectancies():
    data = sexes_with_close_expectancies()
    closed = closetable.close(data, match_open_group=True)
    q, ex = (closed.pivot(index="age", columns="sex", values=name) for name in ("qx", "ex"))
    assert (q.female <= q.male + ROUNDING).all()
    assert ex.loc[85].tolist() == pytest.approx([5.6, 5.3], abs=1e-4)
    assert "held-to-other-sex" in {each["code"] for each in next(tables_of(closed))[0]["notes"]}


def test_a_match_that_coherence_undoes_is_not_claimed():
    data = sexes_with_close_expectancies()
    closed = attempt(data, law="kannisto", coherent=True, match_open_group=True)
    women, rows = next(tables_of(closed))
    assert rows.ex[85] > 5.65
    assert not women["open_group"]["matched"] and "open-group-unmatched" in warned(women)


@pytest.mark.parametrize("luck", [0.93, 1.0, 1.05])
def test_the_last_age_group_leads_into_the_tail_whatever_its_luck(luck):
    table = constant_force_table(kannisto_hazard(AGES) + 0.0005)
    counts = in_groups(table, list(range(50, 86, 5)), lives=4000)
    counts.loc[counts.age == "80-84", "deaths"] *= luck
    q = closetable.close(counts.round()).set_index("age").qx
    rise = np.log(q.loc[82:85]).diff().dropna()
    assert rise.iloc[-1] == pytest.approx(rise.iloc[0], rel=0.1)


def test_a_table_that_ends_by_itself_is_not_said_to_have_a_tail():
    heavy = np.minimum(3 * -np.expm1(-kannisto_hazard(AGES[50:111])), 1)
    said = call("close", "-", input=rates(heavy, 50).to_csv(index=False)).stderr
    assert "reach q = 1 by themselves" in said and "none is needed" in said


@pytest.mark.parametrize("last_age", [90, 100, 110])
def test_an_early_last_age_shortens_no_life(last_age):
    data = rates(-np.expm1(-kannisto_hazard(AGES[50:90])), 50)
    whole, cut = (closetable.close(data, max_age=age).set_index("age") for age in (130, last_age))
    assert cut.index[-1] == last_age and cut.qx.iloc[-1] == 1
    columns = ["ex", "ex_low", "ex_high"]
    np.testing.assert_allclose(cut[columns], whole.loc[:last_age, columns], rtol=0.01)


@pytest.mark.parametrize("open_age", [80, 90, 100])
def test_an_open_group_in_which_all_die_does_not_mislead_the_correction(open_age):
    table = constant_force_table(kannisto_hazard(AGES) + 0.0005).loc[50:open_age]
    lives = (1e5 * table.lx).round()
    deaths = (lives * table.qx.where(table.index < open_age, 1)).round()
    ages = [*map(str, range(50, open_age)), f"{open_age}+"]
    data = pd.DataFrame({"age": ages, "deaths": deaths, "initial exposure": lives})
    with_group, without = (
        closetable.close(each, overstated_ages=True).set_index("age").ex[65]
        for each in (data, data.iloc[:-1])
    )
    assert with_group == pytest.approx(without, rel=0.002)
    assert with_group == pytest.approx(table.ex[65], rel=0.06)


def test_corrected_sexes_are_held_in_order_from_where_the_correction_starts():
    """The women's few deaths are heavy by chance, so that their curve lies over the men's."""
    counts = {
        sex: in_groups(constant_force_table(factor * kannisto_hazard(AGES)), range(50, 91, 5), 400)
        for sex, factor in (("female", 1.2), ("male", 1.0))
    }
    closed = closetable.close(stacked(counts, "sex").round(), overstated_ages=True)
    (women, hers), (_, his) = tables_of(closed)
    assert women["join"]["from"] < 75
    tail = hers.qx.loc[women["join"]["from"] :]
    assert tail.is_monotonic_increasing and (tail <= his.qx[tail.index] + ROUNDING).all()


def test_a_generation_is_not_warned_of_the_years_after_its_death():
    q = -np.expm1(-kannisto_hazard(AGES[60:91]))
    spoilt = np.where(AGES[60:91] == 83, 0.6 * q, q)
    data = stacked(
        {year: rates(spoilt if year == 2012 else q) for year in range(2010, 2014)}, "year"
    )
    closed = attempt_close(data, cohorts=True, from_age=91)
    told = [int(table["key"]["cohort"]) for table, _ in tables_of(closed) if warned(table)]
    assert min(told) == 2012 - 120 > closed.cohort.astype(int).min()
