"""A projection closed as a surface."""

import re

import numpy as np
import pytest
from support import (
    US,
    by_age,
    codes,
    entry,
    kannisto_hazard,
    message,
    projection,
    published,
    rates,
    share_with,
    simulated_counts,
    simulated_rates,
    stacked,
    values,
)

import closetable

FEMALE = projection().query("sex == 'female'")


def surface(table):
    return table.pivot(index="age", columns="year", values="qx")


def log_hazard(q):
    return np.log(-np.log1p(-q))


def test_a_tail_that_moves_against_the_data_is_warned_of_and_the_remedy_works():
    closed = closetable.extend(FEMALE)
    assert (surface(closed).loc[110].diff()[1:] > 0).all()
    year = re.search(r"--base-year (\d+)", message(closed, "tail-against-trend", 1))[1]
    mended = closetable.extend(FEMALE, base_year=int(year))
    assert not share_with(mended, "tail-against-trend")
    assert (surface(mended).diff(axis=1).iloc[:, 1:] <= 0).all(axis=None)


def test_observed_years_that_go_up_and_down_get_no_such_warning():
    years = {1980 + n: simulated_rates(n, noise=0.02) for n in range(30)}
    assert share_with(closetable.extend(stacked(years, "year")), "tail-against-trend") == 0


@pytest.mark.parametrize("fade_to", [None, 105])
def test_the_change_at_the_join_fades_linearly_by_age(fade_to):
    closed = surface(closetable.extend(FEMALE, base_year=2040, fade_to=fade_to))
    alone = closetable.extend(FEMALE[FEMALE.year == 2040])
    np.testing.assert_array_equal(closed[2040], alone.qx)
    change = log_hazard(closed.loc[90:119]).sub(log_hazard(closed.loc[90:119, 2040]), axis=0)
    left = np.clip(1 - np.arange(30) / ((fade_to or 120) - 90), 0, 1)
    np.testing.assert_allclose(change, np.outer(left, change.loc[90]), atol=1e-8)
    np.testing.assert_array_equal(closed.loc[:90], surface(FEMALE))


@pytest.mark.parametrize(
    "options",
    [
        {"law": "wittstein"},
        {"law": "auto", "blend": 3},
        {"law": "none"},
        {"preset": "soa"},
        {"preset": "un"},
        {"grade": "cmi", "from_age": 85},
        {"law": "gompertz", "ending": "natural"},
    ],
    ids=str,
)
def test_no_closed_rate_rises_under_any_method_or_ending(options):
    options = options | ({"fit_ages": "80-90"} if options.get("preset") == "un" else {})
    closed = surface(closetable.extend(FEMALE, base_year=2040, **options))
    assert (closed.diff(axis=1).iloc[:, 1:] <= 0).all(axis=None) and closed.loc[95].is_unique


def test_the_sexes_cross_in_no_year():
    data = projection(range(2020, 2121, 20))
    steeper = np.where(data.sex == "female", np.exp(0.012 * (data.age - 90)), 1)

    def crossings(**options):
        closed = closetable.extend(data.assign(qx=data.qx * steeper), base_year=2020, **options)
        by_sex = closed.pivot(index=["year", "age"], columns="sex", values="qx")
        return (by_sex.male < by_sex.female).sum()

    assert crossings(law="gompertz") > 0 and crossings(law="gompertz", coherent=True) == 0


def test_a_year_closes_the_same_when_the_base_year_is_not_selected():
    whole, one = (
        closetable.extend(FEMALE, base_year=2020, select=each, interval=0.9)
        for each in (None, 2060)
    )
    assert one.equals(whole[whole.year == 2060].reset_index(drop=True))
    assert entry(one)["base_year"]["key"]["year"] == "2020"
    assert values(one) == values(whole)


def test_noisy_rates_take_the_change_from_the_fit():
    hazard = kannisto_hazard(np.arange(60, 91))
    years = {2020 + n: simulated_counts(n, hazard, 60, 8000) for n in range(40)}
    closed = surface(closetable.extend(stacked(years, "year"), law="kannisto", base_year=2020))
    assert log_hazard(closed.loc[91]).std() < 0.6 * log_hazard(closed.loc[90]).std()


def test_periods_and_groups_of_the_un():
    closed = closetable.extend(published("un_wpp/mxF5.txt"), select="Japan", base_year=2022)
    future = surface(closed).loc[100:, "2025-2030":]
    assert entry(closed)["base_year"]["key"]["year"] == "2020-2025"
    assert (future.diff(axis=1).iloc[:, 1:] <= 0).all(axis=None)


def test_the_dutch_table_of_2024_from_its_ages_to_90():
    table = closetable.read(published("nl_ag/prognosetafel2024_mannen.csv"))
    closed = closetable.extend(table[table.age <= 90], preset="ag2020", base_year=2025)
    assert (surface(closed) - surface(table))["2100"].abs().max() < 0.045


@pytest.mark.parametrize(
    ("data", "options", "said"),
    [
        (FEMALE, {"base_year": 2033}, "nearest is --base-year 2030"),
        (US, {"base_year": 1980}, "needs a key that gives each table's year"),
        (FEMALE, {"base_year": 2020, "fade_to": 88}, "not above the last kept age, 90"),
        (FEMALE, {"fade_to": 110}, "needs --base-year"),
        (FEMALE.query("year > 2020 or age < 62"), {"base_year": 2020}, "in the base year: "),
    ],
)
def test_what_cannot_be_carried_is_refused(data, options, said):
    with pytest.raises(closetable.ClosetableError, match=said):
        closetable.extend(data, **options)


@pytest.mark.parametrize("yearly", [0.99, 1.01])
def test_a_tail_that_moves_with_the_data_is_not_warned_of(yearly):
    years = {2020 + n: simulated_rates(1, noise=0).eval(f"qx = qx * {yearly**n}") for n in range(4)}
    closed = closetable.extend(stacked(years, "year"), law="gompertz", ending="force")
    assert share_with(closed, "tail-against-trend") == 0


def test_rates_that_worsen_while_the_tail_improves_are_warned_of_too():
    closed = closetable.extend(FEMALE.eval("year = 4090 - year").sort_values(["year", "age"]))
    assert "rates rise from the table before" in message(closed, "tail-against-trend", 1)


def test_a_series_may_come_in_a_file_a_year_but_files_that_repeat_its_years_stay_apart(write):
    def surface_of(parts):
        paths = [write(part.to_csv(index=False), f"{n}.csv") for n, part in enumerate(parts)]
        return closetable.extend(paths, base_year=2020).qx.to_numpy()

    expected = closetable.extend(FEMALE, base_year=2020).qx
    np.testing.assert_array_equal(surface_of(part for _, part in FEMALE.groupby("year")), expected)
    np.testing.assert_array_equal(
        surface_of([FEMALE.eval("qx = 1.2 * qx"), FEMALE])[len(expected) :], expected
    )


def ragged():
    """Simulated: 2020 stops at 85 and the later years at 100. The truth goes on to 100 in all."""
    ages = np.arange(60, 101)
    truth = {
        year: rates(-np.expm1(-kannisto_hazard(ages) * 0.99 ** (year - 2020)))
        for year in (2020, 2021, 2022)
    }
    return stacked(truth, "year").query("year > 2020 or age <= 85"), truth


@pytest.mark.parametrize("law", ["kannisto", "learned"])
@pytest.mark.parametrize("base_year", [2020, 2022])
def test_years_that_stop_at_different_ages_keep_all_their_rates(law, base_year):
    data, truth = ragged()
    closed = closetable.extend(data, law=law, base_year=base_year)
    kept = closed[closed.source == "observed"]
    assert (
        kept[["year", "age", "qx"]].values.tolist() == data[["year", "age", "qx"]].values.tolist()
    )
    assert (closed.groupby("year").qx.diff().dropna() > 0).all()
    if base_year == 2022:
        short = by_age(closed[closed.year == 2020]).loc[86:100]
        np.testing.assert_allclose(short, by_age(truth[2020]).loc[86:100], rtol=0.01)


def test_rates_beyond_the_end_of_the_base_years_table_are_lost_with_a_warning():
    closed = closetable.extend(ragged()[0], law="kannisto", base_year=2020, grade_from=95)
    assert "longer-than-base-year" in codes(closed, 1) - codes(closed, 0)
