"""--pool, on simulated areas whose true rates are known."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from areas import TO_85, at_85, error, simulated_areas, sum_of
from support import codes, entry, share_with

import closetable
from closetable.errors import UsageError

BOTH = ("female", "male")


def pooled(file, pool="area", **options):
    return closetable.close(file, pool=pool, no_interval=True, **options)


def alone(file):
    return closetable.close(file, no_interval=True)


@cache
def districts():
    file, _ = simulated_areas(12, sexes=BOTH)
    return file, pooled(file)


def test_areas_err_less_keep_their_differences_and_are_covered():
    file, truth = simulated_areas(100, deaths=150)
    closed = closetable.close(file, pool="area")
    assert error(closed, truth) < 0.8 * error(alone(file), truth)
    assert abs(np.log(at_85(closed) / truth).mean()) < 0.02
    assert at_85(closed).std() > 0.7 * truth.std()
    covered = (at_85(closed, "ex_low") <= truth) & (truth <= at_85(closed, "ex_high"))
    assert 0.85 <= covered.mean() < 1


def test_the_file_says_how_much_its_parts_differ():
    alike, unlike = (pooled(simulated_areas(80, 100, spread)[0]) for spread in (0, 0.3))
    assert at_85(alike).std() < 0.25 * at_85(unlike).std()
    weights = [entry(each)["pool"]["own_weight"] for each in (alike, unlike)]
    assert weights[0] < 0.5 and weights[1] > 0.75


def test_a_part_of_many_deaths_is_closed_much_as_alone():
    large, _ = simulated_areas(1, deaths=200_000, spread=0.4, seed=3)
    file = pd.concat([simulated_areas(10)[0], large.assign(area="city")])
    city = at_85(pooled(file))["city", "female"]
    assert city == pytest.approx(at_85(alone(large)).item(), rel=5e-4)


def test_the_other_sex_and_the_other_years_lend_strength():
    file, truth = simulated_areas(40, deaths=20, spread=0.2, sexes=BOTH, years=range(2015, 2021))
    last = file[file.year == 2020]
    by_sex = pd.concat([pooled(own) for _, own in last.groupby("sex")])
    errors = [error(each, truth) for each in (by_sex, pooled(last), pooled(file, select=2020))]
    assert errors[0] > errors[1] > 1.15 * errors[2]


def test_rates_that_cross_by_chance_do_not_swap_the_tails_of_the_sexes():
    file = districts()[0].copy()
    below_85 = (file.area == "a000") & (file.age != "85+")
    file.loc[below_85 & (file.sex == "male"), "deaths"] = 1
    file.loc[below_85 & (file.sex == "female"), "deaths"] = 4
    e = at_85(pooled(file))["a000"]
    assert e["female"] > 1.05 * e["male"]


def test_periods_that_overlap_do_not_count_their_deaths_twice():
    file, _ = districts()
    twice = pd.concat([file.assign(year="2018-2020"), file.assign(year="2019-2021")])
    once = entry(pooled(file))["pool"]["own_weight"]
    assert entry(pooled(twice))["pool"]["own_weight"] == pytest.approx(once, abs=0.01)


def test_order_selection_and_chunks_move_no_number(monkeypatch):
    file, whole = districts()
    backwards = file.sort_values(["area", "sex"], ascending=False, kind="stable")
    assert at_85(pooled(backwards)).equals(at_85(whole))
    one = pooled(file, select=["area=a003", "male"])
    assert one.qx.tolist() == whole[(whole.area == "a003") & (whole.sex == "male")].qx.tolist()
    monkeypatch.setattr("closetable.methods.pooling.pooled._TABLES_AT_ONCE", 5)
    assert pooled(file).qx.equals(whole.qx)


def test_tables_that_differ_in_another_key_are_another_pool():
    file, whole = districts()
    other, _ = simulated_areas(9, deaths=400, seed=1, sexes=BOTH)
    closed = pooled(pd.concat([file.assign(country="A"), other.assign(country="B")]))
    assert at_85(closed[closed.country == "A"]).equals(at_85(whole))
    assert [each["part_count"] for each in closed.attrs["report"]["pools"]] == [12, 12, 9, 9]


def test_a_code_beside_the_name_does_not_split_the_pool():
    file, whole = districts()
    assert at_85(pooled(file.assign(district="E" + file.area), "Area")).equals(at_85(whole))


@pytest.mark.parametrize("name", ["Total", "Ruritania"])
def test_a_total_is_not_counted_twice(name):
    file, whole = districts()
    closed = pooled(pd.concat([sum_of(file, name), file]))
    np.testing.assert_allclose(at_85(closed).drop(name), at_85(whole), rtol=1e-9)
    assert "pool-total" in codes(closed) and entry(closed)["pool"]["role"] == "total"
    pool = closed.attrs["report"]["pools"][0]
    assert pool["e"] == pytest.approx(at_85(closed)[name, "female"], rel=1e-6)
    assert len(pool["parts"]) == pool["part_count"] == 12


@pytest.mark.parametrize("with_total", [False, True])
@pytest.mark.parametrize("members", [slice(0, 5), slice(1, None, 3)], ids=["run", "scattered"])
def test_a_subtotal_is_not_counted_twice(members, with_total):
    file, whole = districts()
    sums = [sum_of(file, "North", file.area.unique()[members])]
    sums += [sum_of(file, "Ruritania")] if with_total else []
    closed = pooled(pd.concat([*sums, file]))
    np.testing.assert_allclose(at_85(closed)[at_85(whole).index], at_85(whole), rtol=1e-9)
    assert "pool-subtotal" in codes(closed)


def test_no_part_is_taken_for_a_sum_by_chance():
    file, _ = simulated_areas(150, deaths=3)
    assert pooled(file).attrs["report"]["pools"][0]["part_count"] == 150


def test_parts_without_deaths_take_after_the_pool():
    file = districts()[0].copy()
    file.loc[(file.area == "a000") & (file.age == "85+"), "deaths"] = 0
    file.loc[(file.area == "a001") & (file.age == "80-84"), "deaths"] = 0
    file.loc[(file.area == "a002") & (file.age == "85+"), ["deaths", "exposure"]] = 0
    tiny = file.area == "a003"
    file.loc[tiny, ["deaths", "exposure"]] *= [0, 0.02]
    closed = pooled(file)
    ratio = at_85(closed).xs("female", level="sex") / closed.attrs["report"]["pools"][0]["e"]
    assert len(ratio) == 12 and ratio.between(0.75, 1.5).all()
    assert ratio["a000"] > 1 and ratio["a003"] == pytest.approx(1, abs=0.04)


def test_parts_may_have_different_ages():
    layouts = [TO_85, [*TO_85, 90], [55, 65, 75], list(range(60, 96))]
    file, truth = simulated_areas(60, deaths=150, starts=lambda number: layouts[number // 15])
    closed = pooled(file)
    (pool,) = closed.attrs["report"]["pools"]
    assert pool["part_count"] == 60 and pool["deaths"] == pytest.approx(file.deaths.sum())
    assert error(closed, truth) < min(0.035, error(alone(file), truth))


@pytest.mark.parametrize("misprint", [10, 0.2])
def test_a_misprinted_part_does_not_move_the_others(misprint):
    file, whole = districts()
    extra = file[file.area == "a000"].assign(area="x", exposure=lambda own: own.exposure * misprint)
    closed = pooled(pd.concat([extra, file]))
    assert "unlike-pool" in codes(closed) and at_85(closed).drop("x").equals(at_85(whole))


def test_a_pool_of_one_is_closed_alone_and_says_so():
    file, _ = districts()
    lone = file[file.area == "a000"].assign(country="B")
    closed = pooled(pd.concat([lone, file.assign(country="A")]), select="country=B")
    assert "not-pooled" in codes(closed) and closed.qx.tolist() == alone(lone).qx.tolist()


def test_what_cannot_be_pooled_is_refused():
    file, _ = districts()
    rates = file.assign(mx=(file.deaths + 1) / file.exposure).drop(columns=["deaths", "exposure"])
    with pytest.raises(closetable.ClosetableError, match="needs deaths and exposures"):
        pooled(rates)
    with pytest.raises(UsageError, match="Did you mean 'area'"):
        pooled(file, "areas")
    with pytest.raises(closetable.ClosetableError, match="each pool would have one part"):
        pooled(file[file.area == "a000"])
    with pytest.raises(UsageError, match="--pool needs --law joint"):
        closetable.extend(file, law="learned", pool="area")


@pytest.mark.parametrize(
    "options",
    [
        {"from_age": 50},
        {"fit_ages": "65-84", "blend": 3},
        {"match_open_group": True},
        {"abridged": True, "interest": 0.03, "interval": 0.8},
        {"base_year": 2020, "ending": "open", "max_age": 100},
        {"cohorts": True},
        {"max_age": 84, "ending": "force"},
    ],
    ids=str,
)
def test_it_goes_with_other_options(options):
    file, _ = simulated_areas(5, deaths=300, years=(2019, 2020))
    with_pool, without = (
        closetable.extend(file, law="joint", pool=pool, **options) for pool in ("area", None)
    )
    assert with_pool.attrs["report"]["overview"]["failed"] == 0
    np.testing.assert_allclose(with_pool.ex, without.ex, rtol=0.25)


def test_groups_of_few_deaths_are_seldom_warned_of():
    closed = pooled(simulated_areas(100, deaths=25, seed=2)[0])
    assert share_with(closed, "jump-at-join") + share_with(closed, "falling-input") <= 0.05
