"""Life tables along the diagonals."""

import numpy as np
import pytest
from support import US, by_age, codes, entry, projection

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
    [(US, {}, "calendar year"), (YEARLY, {"interval": 0.9}, "drop --interval")],
)
def test_what_gives_no_cohorts_is_refused(data, options, said):
    with pytest.raises(closetable.ClosetableError, match=said):
        closetable.extend(data, cohorts=True, **options)


def test_a_cohort_reports_the_fit_of_the_year_in_which_it_reaches_the_join():
    tables = closetable.extend(YEARLY, cohorts=True).attrs["report"]["tables"]
    born_1940 = next(each for each in tables if each["key"]["cohort"] == "1940")
    assert born_1940["cohort"]["method_of"]["year"] == "2031"
