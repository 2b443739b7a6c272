"""Padding, last rows, cohorts and the check of the result. The tables are simulated."""

import numpy as np
import pytest
from reading.simulated import MEN, WOMEN, Read, as_text, by_age, life_table, rows_of, table

AGES = MEN["age"]


def test_each_generation_starts_where_its_zeros_end(write):
    later = [0] * 10 + life_table(first=60)["l"]
    read = Read(write(table("age,1930,1940", AGES, later, MEN["l"])))
    assert [min(each) for each in read.rates] == [60, 50] and not read.said("warning")
    assert list(read.reading.batches[0].listed_from) == [60, 50]


def test_zero_rates_are_padding_before_a_steady_table_but_not_in_a_thin_one(write):
    padded = Read(write(table("age,qx", AGES, [0] * 5 + MEN["q"][5:])))
    assert min(padded.rates[0]) == 55 and "50-54" in padded.said("warning")["leading-zeros"]
    thin = Read(write(table("age,qx", AGES, [0, 0, 0, 0.01, 0, *MEN["q"][5:]])))
    assert min(thin.rates[0]) == 50


def test_deaths_beyond_the_last_exposure_are_left_out_with_a_note(write):
    exposure = MEN["exposure"][:35] + ["Not Applicable"] * 16
    read = Read(write(table("age,deaths,population", AGES, MEN["deaths"], exposure)))
    assert read.reading.batches[0].listed_to[0] == 84
    assert "from age 85" in read.said("note")["no-exposure-at-top"]


@pytest.mark.parametrize(("leap", "level"), [(1.0, None), (1.12, "warning"), (1.3, "note")])
def test_a_last_rate_above_its_trend_is_an_open_group(leap, level, write):
    read = Read(write(table("age,mx", AGES, [*MEN["m"][:-1], MEN["m"][-1] * leap])))
    assert read.reading.batches[0].ends_open[0] == bool(level)
    assert level is None or "open-group-guessed" in read.said(level)


@pytest.mark.parametrize("age", [75, 80, 85, 90, 95])
def test_an_open_group_must_leap_further_at_younger_ages(age, write):
    def ends_open(last):
        text = table("age,mx", range(50, age + 1), [*MEN["m"][: age - 50], last])
        return Read(write(text)).reading.batches[0].ends_open[0]

    assert ends_open(1 / by_age(MEN, "e")[age])
    assert ends_open(1.12 * by_age(MEN, "m")[age]) == (age == 95)


def test_a_leap_between_round_ages_is_kept_as_one_year_with_a_warning(write):
    m = np.multiply(MEN["m"][:40], [*[1] * 38, 0.92, 1.22])
    read = Read(write(table("age,mx", AGES[:40], m)))
    assert not read.reading.batches[0].ends_open[0]
    assert "age 89 alone" in read.said("warning")["last-rate-leaps"]


def test_a_far_projection_is_human_at_the_oldest_ages_and_a_wrong_unit_at_none(write):
    ages = np.arange(40, 101)
    projected = 0.3 * np.exp(0.26 * (ages - 100))
    assert "implausible-input" not in Read(write(table("age,qx", ages, projected))).said("warning")
    for wrong in (0.01, 0.001):
        read = Read(write(table("age,qx", AGES, np.multiply(MEN["q"], wrong))))
        assert "implausible-input" in read.said("warning")
    in_thousands = np.divide(MEN["exposure"], 1000)
    read = Read(write(table("age,deaths,exposure", AGES, MEN["deaths"], in_thousands)))
    assert "implausible-input" in read.said("warning")


@pytest.mark.parametrize("cap", [0.005, 0.02, 0.1, 0.9])
def test_an_expectancy_that_nobody_has_had_is_a_warning(cap, write):
    own = life_table(first=0, last=119)
    q = [*np.minimum(own["q"], cap), *[0.9] * 5]
    true = 0.5 + np.cumprod(np.subtract(1, q)).sum()
    said = Read(write(table("age,qx", range(125), q))).said("warning")
    assert (true > 102) == (cap == 0.005)
    assert (f"e(0) of about {true:.0f}" in str(said)) == (true > 102)


def test_the_open_groups_own_expectancy_counts_in_that_check(write):
    ages, m = [*AGES[:35], "85+"], MEN["m"][:35]
    assert not Read(write(table("age,mx", ages, [*m, 0.2]))).said("warning")
    assert (
        "e(65)"
        in Read(write(table("age,mx", ages, [*m, 0.01]))).said("warning")["implausible-expectancy"]
    )


def deaths_by_year(blank=None):
    rows = [[age, *[max(40 - 8 * (age - 100), 0)] * 9] for age in range(100, 107)]
    if blank:
        rows[blank][2] = ""
    return as_text([["Deaths"], ["age", *range(2000, 2009)], *rows])


def test_a_blank_among_deaths_by_year_stops_its_cohort_alone(write):
    def failed(text):
        origins = Read(write(text)).origins
        return {
            each.key["cohort"]
            for each in origins
            if any(n.code == "missing-deaths" for n in each.notices)
        }

    assert failed(deaths_by_year(blank=1)) == {"1900"}
    assert failed(deaths_by_year()) == failed(deaths_by_year(blank=6)) == set()


def lexis(title, name, years):
    rows = [
        [year, age, year - age - older, value * share]
        for year in years
        for age, value in by_age(MEN, name).items()
        for older, share in ((0, 0.25), (1, 0.75))
    ]
    return as_text([[title], ["Year", "Age", "Cohort", "Male"], *rows])


def test_lexis_triangles_are_summed_and_a_year_without_exposures_is_named(write):
    deaths = write(lexis("Deaths", "deaths", (2000, 2001, 2002)))
    read = Read(deaths, exposures=write(lexis("Exposures", "exposure", (2000, 2001)), "e.csv"))
    assert [key["year"] for key in read.keys] == ["2000", "2001"]
    assert list(read.reading.batches[0].counts.deaths[1]) == MEN["deaths"]
    assert "2002 male" in read.said("warning")["not-read"]


def test_a_year_that_follows_from_the_cohort_is_no_key(write):
    years = [1900 + age for age in AGES]
    text = as_text([["cohort", "year", "age", "qx"], *rows_of("1900", years, AGES, MEN["q"])])
    assert Read(write(text)).keys == [{"cohort": "1900"}]


def test_each_table_of_survivors_is_open_at_its_own_last_age(write):
    ages = AGES[::5]
    earlier = [*MEN["l"][:36:5], "-", "-", "-"]
    read = Read(write(table("age,lx 1990,lx 2010", ages, earlier, WOMEN["l"][::5])))
    ends = [(int(each.end_age[0]), each.ends_open[0]) for each in read.reading.batches]
    assert ends == [(85, True), (100, True)]
    assert read.rates[0][80] == pytest.approx(1 - MEN["l"][35] / MEN["l"][30])


@pytest.mark.parametrize(("swelling", "is_open"), [(1.0, False), (1.6, False), (2.8, True)])
def test_a_last_row_of_counts_that_swells_is_an_open_group(swelling, is_open, write):
    exposure = np.multiply(WOMEN["L"], [*[1] * 50, swelling]).round()
    deaths = (exposure * WOMEN["m"]).round()
    read = Read(write(table("age,deaths,exposure", AGES, deaths, exposure)))
    assert read.reading.batches[0].ends_open[0] == is_open
