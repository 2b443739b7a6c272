"""Related tables are found by key, wherever they stand in the input."""

import numpy as np
import pandas as pd
import pytest
from support import (
    THOMSON,
    codes,
    constant_force_table,
    entry,
    in_groups,
    kannisto_hazard,
    share_with,
    simulated_counts,
    simulated_rates,
)

import closetable
from closetable.tables.periods import Period, parse_period, time_key
from closetable.tables.series import YearSeries

FEMALE = simulated_rates(1, first=50).assign(c="A", sex="female")
MALE = simulated_rates(2, last=97).assign(c="A", sex="male")
GROUPS = in_groups(constant_force_table(kannisto_hazard(np.arange(60, 130)), 60), range(60, 96, 5))
ODD = GROUPS.assign(qx=-np.expm1(-5 * GROUPS.deaths / GROUPS.exposure))[["age", "qx"]][:-1]


@pytest.mark.parametrize("select", [None, "c=A", ["c=A", "male"]])
def test_an_odd_table_between_the_sexes_changes_neither(select):
    options = {"law": "kannisto", "coherent": True}
    alone = closetable.extend(pd.concat([FEMALE, MALE]), **options)
    among = closetable.extend(
        pd.concat([FEMALE, ODD.assign(c="B", sex="male"), MALE]), select=select, **options
    )
    for sex in set(among[among.c == "A"].sex):
        ours, theirs = (each[(each.c == "A") & (each.sex == sex)].qx for each in (among, alone))
        np.testing.assert_array_equal(ours, theirs)
    assert not np.array_equal(
        alone.qx, closetable.extend(pd.concat([FEMALE, MALE]), law="kannisto").qx
    )


def test_a_year_without_exposures_leaves_the_other_years_paired():
    def year(number, sex, lives):
        counts = simulated_counts(number, kannisto_hazard(np.arange(70, 106)), 70, lives)
        return counts.assign(year=number, sex=sex, mx=counts.deaths / counts.exposure)

    data = pd.concat(
        year(n, *each) for each in (("female", 5e4), ("male", 4e3)) for n in (2000, 2001, 2002)
    )
    given, exposures = data[["sex", "year", "age", "mx"]], data[["sex", "year", "age", "exposure"]]
    whole, holed = (
        closetable.extend(given, exposures=each, preset="hmd", select="2002")
        for each in (exposures, exposures[exposures.year != 2001])
    )
    assert (
        holed.equals(whole)
        and len(set(whole[whole.source == "fitted"].groupby("sex").age.min())) == 1
    )


def test_sexes_that_cannot_be_fitted_together_are_warned_of():
    data = pd.concat([FEMALE, ODD.assign(c="A", sex="male")])
    assert "other-sex-unlike" in codes(closetable.extend(data, coherent=True))
    assert "other-sex-unlike" not in codes(closetable.extend(data))


def test_sexes_that_cross_are_warned_of_across_chunks():
    pair = closetable.read(THOMSON.with_name("elt14.csv")).query("80 <= age <= 90")
    many = pd.concat(pair.assign(c=f"c{n}") for n in range(600)).sort_values("sex", kind="stable")
    assert share_with(closetable.extend(many, law="gompertz"), "sexes-cross") == 1


def test_the_trend_runs_over_a_series_that_an_odd_table_interrupts():
    table = closetable.read(THOMSON, select="male")
    periods = [part.assign(c="A") for _, part in table.groupby(time_key(entry(table)["key"]))]
    odd = ODD.assign(c="B")
    alone = closetable.max_age(pd.concat(periods), trend=True)
    among = closetable.max_age(
        pd.concat([*periods[:2], odd, *periods[2:]]), trend=True, select="c=A"
    )
    np.testing.assert_array_equal(among.M, alone.M)


@pytest.mark.parametrize(
    ("text", "period"),
    [("1939-41", (1939, 1941)), ("1999/01", (1999, 2001)), ("2200", (2200, 2200)), ("0815", None)],
)
def test_periods(text, period):
    assert parse_period(text) == period


@pytest.mark.parametrize(
    ("year", "position"), [(2015, 0), (2020, 1), (2022, 1), (2025, 1), (2026, None)]
)
def test_a_year_at_the_edge_of_two_periods_belongs_to_the_later(year, position):
    assert (
        YearSeries(np.arange(2), [Period(2015, 2020), Period(2020, 2025)]).position_of(year)
        == position
    )
