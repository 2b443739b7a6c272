"""What --law joint takes from other years and the other sex, and what must not mislead it."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from methods.joint.nations import (
    AGES,
    YEARS,
    at,
    both_sexes,
    expectancy,
    hazard,
    joint,
    nation,
    open_at,
    sources,
)
from support import SAMPLES, codes, entry

import closetable
from closetable.commands.job import Job
from closetable.methods.joint import lending

LAST = YEARS[-1]


def miss(closed, age=85, year=LAST, truth=None, **key):
    return abs(at(closed, age, year=year, **key) / (truth or expectancy(age, year)) - 1)


def thin_schemes(count, size=150, **options):
    schemes = (nation(size=size, seed=seed, **options) for seed in range(count))
    return pd.concat(each[each.age < 100].assign(scheme=f"s{n}") for n, each in enumerate(schemes))


@cache
def calm_schemes():
    return joint(thin_schemes(3, size=1500))


def errors(closed, year, age=85, shocks=None):
    rows = closed[(closed.age == age) & (closed.year.astype(int) == year)]
    return np.log(rows.ex / expectancy(age, year, shocks=shocks))


def test_earlier_years_give_the_ages_in_an_open_group():
    counts = open_at(nation(), 85)
    assert miss(joint(counts[counts.year == LAST])) > 0.015
    closed = joint(counts)
    assert miss(closed) < 0.005
    assert (sources(closed, 0)["open_group_years"], sources(closed)["open_group_years"]) == (0, 15)


@pytest.mark.parametrize("years", [(2000, 2005, 2010, 2015), (2000, 2001, 2009, 2013, 2015)])
def test_gaps_are_crossed(years):
    closed = joint(open_at(nation(years), 85))
    assert sources(closed)["open_group_years"] == 15
    assert miss(closed) < 0.008


def test_distant_years_are_not_drawn_on():
    counts = open_at(nation((1990, LAST)), 85)
    alone = joint(counts[counts.year == LAST])
    assert at(joint(counts), 85, year=LAST) == at(alone, 85)


def in_periods(counts, firsts):
    def period(first):
        own = counts[counts.year.between(first, first + 2)].drop(columns=["year", "sex"])
        return (
            own.groupby("age").sum().reset_index().assign(period=f"{first}/{(first + 2) % 100:02}")
        )

    return pd.concat(map(period, firsts)).assign(sex="female")


@pytest.mark.parametrize("step", [1, 3])
def test_periods_carry_an_open_group_too(step):
    closed = joint(open_at(in_periods(nation(), range(2001, 2014, step)), 85))
    assert at(closed, 85, period="2013/15") == pytest.approx(expectancy(85, 2014), rel=0.007)


def test_the_deaths_of_overlapping_periods_count_once():
    counts = nation(size=100).query("age < 100")
    overlapping, apart = (joint(in_periods(counts, range(2001, 2014, step))) for step in (1, 3))
    shares = [sources(each)["expectancy_at_join"]["other_years"] for each in (overlapping, apart)]
    assert 0 < shares[0] < 1.1 * shares[1]
    assert sources(joint(in_periods(counts, (2012, 2013))))["other_years"] == 0


def test_other_years_make_a_thin_table_more_accurate_within_honest_limits():
    schemes = thin_schemes(30, size=20)
    together, alone = joint(schemes, interval=0.9), joint(schemes[schemes.year == LAST])
    assert errors(together, LAST).abs().mean() < 0.7 * errors(alone, LAST).abs().mean()
    rows = together[(together.age == 85) & (together.year.astype(int) == LAST)]
    assert (
        (rows.ex_low < expectancy(85, LAST)) & (rows.ex_high > expectancy(85, LAST))
    ).mean() > 0.8


def test_the_other_sex_helps_a_thin_table():
    females = nation([LAST], size=8).query("age < 100")
    males = nation([LAST], "male", size=1e4).query("age < 100")
    closed, alone = joint(pd.concat([males, females]), interval=0.9), joint(females, interval=0.9)

    def width(table):
        return at(table, 90, "ex_high", sex="female") / at(table, 90, "ex_low", sex="female")

    assert np.log(width(closed)) < 0.85 * np.log(width(alone))
    assert sources(closed)["other_sex"] and sources(closed)["expectancy_at_join"]["other_sex"] > 0


@pytest.mark.parametrize("years", [(2015,), (2013, 2014, 2015), (2008,)])
def test_a_shock_is_neither_smoothed_away_nor_passed_on(years):
    shocks = dict.fromkeys(years, 1.25)
    closed, calm = joint(thin_schemes(3, size=1500, shocks=shocks)), calm_schemes()
    # The shock lowers e(85) by 13%.
    for year, most in ((years[-1], 0.025), (years[0] - 1, 0.01)):
        assert abs(errors(closed, year, shocks=shocks).mean() - errors(calm, year).mean()) < most
    assert sources(closed, years[-1] - YEARS[0])["unusual_year"]
    assert not sources(closed, years[0] - 1 - YEARS[0])["unusual_year"]


def test_a_shock_does_not_upset_an_open_group():
    shocks = {2014: 1.25}
    closed = joint(open_at(nation(shocks=shocks), 85))
    assert miss(closed) < 0.006
    assert miss(closed, year=2014, truth=expectancy(85, 2014, shocks=shocks)) < 0.012


def test_years_with_other_ages_lend_what_they_have():
    counts = nation()
    ragged = pd.concat(
        [open_at(counts[counts.year < LAST], 100), counts.query("year == 2015 and age < 75")]
    )
    closed = joint(ragged, interval=0.9)
    alone = joint(counts.query("year == 2015 and age < 75"), interval=0.9)
    assert miss(closed, 90) < 0.5 * miss(alone, 90)
    assert at(closed, 90, "ex_high", year=LAST) - at(closed, 90, "ex_low", year=LAST) < 0.85 * (
        at(alone, 90, "ex_high") - at(alone, 90, "ex_low")
    )


def test_an_open_group_starts_afresh_when_its_age_changes():
    counts = nation()
    early, late = counts[counts.year < 2010], counts[counts.year >= 2010]
    closed = joint(pd.concat([open_at(early, 90), open_at(late, 85)]))
    assert sources(closed)["open_group_years"] == 5
    assert miss(closed) < 0.012


def test_a_merger_is_not_taken_for_a_larger_generation():
    counts = nation()
    counts.loc[counts.year >= 2013, ["deaths", "exposure"]] *= 2
    closed = joint(open_at(counts, 85), interval=0.9)
    assert miss(closed) < miss(joint(open_at(counts[counts.year == LAST], 85))) + 0.005


def test_lives_that_join_at_every_age_are_not_taken_for_larger_generations():
    counts = open_at(nation(inflow=0.07, boom=0), 85)
    assert miss(joint(counts)) < 0.015


def test_a_projection_is_not_many_years_of_evidence():
    noise = np.random.default_rng(0).lognormal(0, 0.04, 40)  # of the year that it started from
    projection = pd.concat(
        pd.DataFrame({"year": year, "age": AGES[:40], "mx": hazard(year)[:40] * noise})
        for year in YEARS
    )
    closed, alone = (
        joint(projection, interval=0.9),
        joint(projection[projection.year == 2000], interval=0.9),
    )
    assert {table["sources"]["other_years"] for table in closed.attrs["report"]["tables"]} == {0}
    assert at(closed, 95, "ex_high", year=2000) == pytest.approx(
        at(alone, 95, "ex_high"), rel=0.003
    )


def test_cohorts_are_not_calendar_years():
    counts = open_at(nation(), 85).rename(columns={"year": "cohort"})
    found = sources(joint(counts))
    assert (found["other_years"], found["open_group_years"]) == (0, 0)


@pytest.mark.parametrize("sex", ["total", None])
def test_tables_of_both_sexes_or_of_none_draw_on_their_own_years(sex):
    counts = open_at(nation(sex="total"), 85)
    closed = joint(counts if sex else counts.drop(columns="sex"))
    assert miss(closed, truth=expectancy(85, LAST, "total")) < 0.005
    assert not sources(closed)["other_sex"]


@pytest.fixture(scope="module")
def places():
    parts = (
        both_sexes(years=range(2010, 2016), size=size, seed=size) for size in (30, 900, 50_000)
    )
    named = (each.assign(place=f"p{n}") for n, each in enumerate(parts))
    return pd.concat(open_at(each, age) for each, age in zip(named, (100, 90, 85), strict=True))


def numbers(closed):
    ordered = closed.sort_values(["place", "sex", "year", "age"]).reset_index(drop=True)
    ordered.attrs = {}
    return ordered


def test_no_number_depends_on_selection_order_chunks_or_other_populations(places, monkeypatch):
    whole = numbers(joint(places, interval=0.9))

    def check(closed):
        closed = numbers(closed)
        same = whole.merge(closed[["place", "sex", "year"]].drop_duplicates())
        pd.testing.assert_frame_equal(closed, same, check_exact=True)

    check(joint(places, interval=0.9, select=["year=2014", "sex=male"]))
    check(joint(places[places.place == "p1"], interval=0.9))
    check(joint(places.sort_values("year", ascending=False, kind="stable"), interval=0.9))
    run = Job.run
    monkeypatch.setattr(Job, "run", lambda job, *given: run(replace(job, chunk=5), *given))
    monkeypatch.setattr(lending, "_TABLES_AT_ONCE", 1)
    check(joint(places, interval=0.9))


def test_a_year_that_fails_lends_nothing():
    counts = nation(size=100).query("age < 100")
    broken = pd.concat(
        [
            counts,
            pd.DataFrame(
                {"year": 2016, "sex": "female", "age": range(5), "deaths": 1, "exposure": 100}
            ),
        ]
    )
    with pytest.warns(match="2016"):
        closed = joint(broken)
    assert at(closed, 90, year=LAST) == at(joint(counts), 90, year=LAST)


def test_the_report_says_how_much_came_from_where(places):
    table = joint(places, select=["place=p0", "year=2015", "sex=male"]).attrs["report"]["tables"][0]
    for shares in (table["sources"]["expectancy_at_join"], table["sources"]["rate_at_105"]):
        assert sum(shares.values()) == pytest.approx(1) and min(shares.values()) >= 0
    shares = table["sources"]["expectancy_at_join"]
    assert shares["other_years"] > shares["own"] > shares["prior"] > 0  # five years against one
    assert f"takes {shares['own']:.0%} from this table" in table["explanation"]
    assert "5 other tables" in table["explanation"]


def test_compare_shows_the_tail_that_extend_gives():
    counts = open_at(nation(), 85)
    ranked = closetable.compare(counts, laws=["kannisto", "joint"], select=[f"year={LAST}"])
    e90 = ranked.set_index("law").e90["joint"]
    assert e90 == pytest.approx(at(joint(counts), 90, year=LAST), rel=1e-6)


def test_one_census_for_every_year_is_not_carried_forward():
    counts = open_at(nation([LAST]), 85)
    repeated = pd.concat(counts.assign(year=year) for year in YEARS)
    assert sources(joint(repeated))["open_group_years"] == 0


def test_a_projection_may_leave_the_past_behind():
    closed = joint(SAMPLES / "simulated_projection.csv", select=["year=2060", "sex=female"])
    assert "own-shape" in codes(closed) and not entry(closed)["warnings"]
