"""Life tables along the diagonals."""

import numpy as np
import pytest
from support import US, by_age, codes, entry, projection, stacked

import closetable

YEARLY = projection(range(2020, 2051)).query("sex == 'male'")
OPTIONS = {"base_year": 2020, "interest": 0.03}


@pytest.fixture(scope="module")
def years():
    return closetable.extend(YEARLY, **OPTIONS).set_index(["year", "age"])


@pytest.fixture(scope="module")
def cohorts():
    return closetable.extend(YEARLY, cohorts=True, **OPTIONS)


@pytest.mark.parametrize(
    ("born", "first"), [("1925", 95), ("1955", 65), ("1975", 60), ("1990", 60)]
)
def test_a_cohort_takes_each_rate_from_the_year_in_which_it_reaches_that_age(
    years, cohorts, born, first
):
    table, ages = cohorts[cohorts.cohort == born], np.arange(first, 121)
    reached = int(born) + ages
    q = years.qx[list(zip(np.minimum(reached, 2050), ages, strict=True))].to_numpy()
    alive = np.cumprod(np.append(1, 1 - q[:-1]))
    assert list(table.age) == list(ages) and table.lx.iloc[0] == 100_000
    np.testing.assert_allclose(table.qx, q, rtol=1e-9)
    assert table.ex.iloc[0] == pytest.approx(alive.sum() - 0.5)
    assert table.annuity.iloc[0] == pytest.approx(alive @ 1.03 ** (first - ages.astype(float)))
    assert list(table.source == "assumed") == list(reached > 2050)


def test_the_key_cohort_replaces_year_and_the_report_says_what_is_assumed(cohorts):
    assert list(cohorts.columns[:3]) == ["sex", "cohort", "age"]
    born = cohorts.cohort.astype(int).unique()
    assert list(born) == list(range(1901, 1991))
    assert len(cohorts.attrs["report"]["tables"]) == len(born)
    assert entry(cohorts, -1)["cohort"]["assumed_from_age"] == 61
    assert "years-assumed" in codes(cohorts, -1) and "years-assumed" not in codes(cohorts, 0)


def test_years_between_the_tables_are_interpolated_and_marked(cohorts):
    sparse = closetable.extend(YEARLY[YEARLY.year % 10 == 0], cohorts=True, **OPTIONS)
    np.testing.assert_allclose(sparse.qx, cohorts.qx, rtol=1e-7)
    source = by_age(sparse[sparse.cohort == "1960"], "source")
    assert list(source.loc[69:71]) == ["interpolated", "observed", "interpolated"]


def test_years_that_end_at_different_ages_still_give_whole_tables():
    closed = closetable.extend(YEARLY, cohorts=True, law="gompertz", ending="natural")
    by_cohort = closed.groupby("cohort")
    assert by_cohort.age.max().nunique() > 1 and np.isfinite(closed.ex).all()
    assert (by_cohort.qx.last() == 1).all() and (closed.qx == 1).sum() == by_cohort.ngroups


def test_an_open_last_row_keeps_its_years_expectation_and_annuity():
    options = {"ending": "open", "max_age": 100, **OPTIONS}
    years, cohorts = (closetable.extend(YEARLY, cohorts=each, **options) for each in (None, True))
    ours, theirs = cohorts.query("cohort == '1940'").iloc[-1], years.query("year == 2040").iloc[-1]
    assert (ours.ex, ours.annuity) == pytest.approx((theirs.ex, theirs.annuity))


def test_a_year_that_fails_costs_only_its_own_series():
    data = projection(range(2020, 2024)).query("not (sex == 'male' and year == 2022 and age > 61)")
    with pytest.warns(closetable.ClosetableWarning, match="sex=male, year=2022"):
        assert set(closetable.extend(data, cohorts=True).sex) == {"female"}


@pytest.mark.parametrize(
    ("data", "options", "said"),
    [
        (US, {}, "calendar year"),
        (YEARLY, {"interval": 0.9}, "drop --interval"),
        (YEARLY, {"select": "year=2030"}, "one year's rates"),
        (YEARLY, {"select": "cohort=1800"}, "generations of 1901 to 1990"),
    ],
)
def test_what_gives_no_cohorts_is_refused(data, options, said):
    with pytest.raises(closetable.ClosetableError, match=said):
        closetable.extend(data, cohorts=True, **options)


def test_a_cohort_reports_the_fit_of_the_year_in_which_it_reaches_the_join():
    tables = closetable.extend(YEARLY, cohorts=True).attrs["report"]["tables"]
    born_1940 = next(each for each in tables if each["key"]["cohort"] == "1940")
    assert born_1940["cohort"]["method_of"]["year"] == "2031"


@pytest.mark.parametrize("condition", ["cohort=1960", "Cohort = 1960", "1960", 2025 - 65])
def test_select_picks_a_generation_on_the_rates_of_all_years(cohorts, condition):
    picked = closetable.extend(YEARLY, cohorts=True, select=["male", condition], **OPTIONS)
    assert picked.equals(cohorts[cohorts.cohort == "1960"].reset_index(drop=True))


def test_a_bare_year_that_the_input_has_too_is_the_generation():
    data = YEARLY.assign(age=YEARLY.age - 60, qx=YEARLY.qx / 100)
    picked = closetable.extend(data, cohorts=True, select=2030, law="none", ending="none")
    assert set(picked.cohort) == {"2030"}
    assert by_age(picked)[10] == data.query("year == 2040 and age == 10").qx.item()


def test_a_code_that_looks_like_a_year_still_picks_its_series():
    data = stacked({"1960": YEARLY, "1970": YEARLY}, "commune")
    picked = closetable.extend(data, cohorts=True, select="1960")
    assert set(picked.commune) == {"1960"} and picked.cohort.nunique() == 90


@pytest.mark.parametrize("condition", ["cohort=1960", "1960"])
def test_omit_leaves_out_a_generation(cohorts, condition):
    rest = closetable.extend(YEARLY, cohorts=True, omit=condition, **OPTIONS)
    assert rest.equals(cohorts[cohorts.cohort != "1960"].reset_index(drop=True))


@pytest.mark.parametrize(("condition", "is_unclear"), [("year=2030", False), ("2030", True)])
def test_omit_leaves_out_a_year_which_is_then_interpolated(condition, is_unclear):
    closed = closetable.extend(YEARLY, cohorts=True, omit=condition, select="cohort=1960")
    assert list(closed.age[closed.source == "interpolated"]) == [70]
    assert ("year-or-cohort" in codes(closed)) == is_unclear


def test_cohorts_from_one_year_are_a_warning():
    closed = closetable.extend(YEARLY.query("year == 2030"), cohorts=True)
    assert "one-year-of-rates" in codes(closed)
