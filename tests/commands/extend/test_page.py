"""What the report of `extend` holds on references and on series of years."""

import numpy as np
import pandas as pd
import pytest
from reports import PROJECTION, SCHEME, STANDARD, detailed_report, page_text
from scipy import stats
from support import PENSIONERS, entry, simulated_rates, stacked

import closetable

LIVES = {"select": ["male", "lives"], "reference": STANDARD}


def test_theta_has_the_limits_of_a_poisson_count():
    deaths = pd.read_csv(SCHEME).query("sex == 'male'").deaths.sum()
    theta = entry(closetable.extend(SCHEME, law="ratio", interval=0.9, **LIVES))["parameters"][
        "theta"
    ]
    margin = np.exp(stats.norm.ppf(0.95) / np.sqrt(deaths))
    expected = [theta["value"] / margin, theta["value"] * margin]
    assert [theta["low"], theta["high"]] == pytest.approx(expected, rel=1e-4)


def test_only_the_ratios_theta_has_limits_and_only_when_asked():
    for options in ({"law": "ratio"}, {"law": "pareto", "interval": 0.9}):
        parameters = entry(closetable.extend(SCHEME, **options, **LIVES))["parameters"]
        assert not any("low" in each for each in parameters.values())


def test_the_page_gives_actual_over_expected_by_band_with_exact_limits():
    band = (
        pd.read_csv(SCHEME).merge(pd.read_csv(STANDARD)).query("sex == 'male' and 70 <= age < 75")
    )
    actual, expected = band.deaths.sum(), band.exposure @ -np.log1p(-band.qx)
    low, high = stats.chi2.ppf([0.025, 0.975], [2 * actual, 2 * actual + 2]) / 2
    ratios = " ".join(f"{count / expected:.1%}" for count in (actual, low, high))
    assert f"70-74 {actual} {expected:.1f} {ratios}" in page_text(detailed_report(SCHEME, **LIVES))


def test_amounts_are_never_said_to_have_exact_limits():
    text = page_text(detailed_report(SCHEME, select=["male", "amounts"], reference=STANDARD))
    assert "approximate for amounts" in text and "are exact" not in text


def test_a_surface_holds_the_closed_rates_of_every_year_and_both_sexes():
    closed = closetable.extend(PROJECTION).set_index(["sex", "year", "age"]).qx
    surfaces = detailed_report(PROJECTION, abridged=True)["surfaces"]
    assert [surface["key"] for surface in surfaces] == [{"sex": "female"}, {"sex": "male"}]
    for surface in surfaces:
        assert surface["years"] == list(range(2025, 2061)) and set(surface["join"]) == {91}
        np.testing.assert_allclose(surface["qx"], closed[surface["key"]["sex"]].unstack(), 1e-9)


def years(count, step=1, fall=0.01, first=2000):
    table = simulated_rates(1, noise=0)
    periods = [
        f"{year}-{year + step}" if step > 1 else str(year)
        for year in range(first, first + count * step, step)
    ]
    return stacked(
        {
            name: table.assign(qx=table.qx * (1 - fall) ** (step * at))
            for at, name in enumerate(periods)
        },
        "year",
    )


def test_a_surface_goes_on_past_the_tables_that_carry_rows():
    report = detailed_report(years(150, fall=0.001), base_year=2000)
    assert report["tables"][-1]["table"] is None
    assert len(report["surfaces"][0]["qx"]) == 150


def test_improvement_is_by_the_year_when_periods_are_longer():
    report = detailed_report(years(4, step=5))
    assert report["surfaces"][0]["years"] == [2002.5, 2007.5, 2012.5, 2017.5]
    first = simulated_rates(1, noise=0).set_index("age").qx[90]
    assert f"90 {first:.4f} {first * 0.99**15:.4f} 1.00% 0 of 3" in page_text(report)


def test_of_many_series_a_few_are_kept_and_a_reversal_comes_first():
    reversing = closetable.read(PROJECTION, select="female").drop(columns=["sex", "n"])
    regions = {f"r{number}": years(3, fall=0) for number in range(9)} | {"odd": reversing}
    report = detailed_report(stacked(regions, "region"))
    assert [each["key"]["region"] for each in report["surfaces"]] == ["odd", "r0", "r1"]
    assert report["more_series"]


def test_there_is_no_surface_without_a_series_or_a_document():
    assert detailed_report(PENSIONERS)["surfaces"] == detailed_report(years(2))["surfaces"] == []
    assert "surfaces" not in closetable.extend(years(3)).attrs["report"]


def test_the_page_counts_the_steps_in_which_a_closed_rate_rises():
    q = closetable.extend(PROJECTION).query("sex == 'female' and age == 110").qx
    rises = (np.log(q).diff() > 1e-6).sum()
    assert rises and f"% {rises} of 35" in page_text(detailed_report(PROJECTION))


def test_the_base_year_is_the_table_shown_in_full():
    text = page_text(detailed_report(PROJECTION, base_year=2040))
    assert "simulated_projection.csv [female, 2040]" in text and "this is the base year" in text


def test_a_cohorts_page_says_what_is_assumed():
    text = page_text(detailed_report(PROJECTION, select="female", cohorts=True))
    assert "born in 1960, followed from age 65 in 2025. From age 101 it is past the last" in text
