"""Limits of q(x) and e(x)."""

import numpy as np
import pytest
from scipy import stats
from support import (
    PENSIONERS,
    US,
    by_age,
    codes,
    constant_force_table,
    entry,
    in_groups,
    kannisto_hazard,
    rates,
    simulated_counts,
    simulated_rates,
    simulated_schemes,
    stacked,
)

import closetable


@pytest.mark.parametrize("law", ["kannisto", "beard"])
def test_a_named_laws_intervals_cover_a_simulated_truth(law):
    hazard = kannisto_hazard(np.arange(75, 100))
    options = {"law": law, "fit_ages": "75-99", "ax": "constant-force"}
    truth = closetable.extend(rates(1 - np.exp(-hazard), 75), **options).set_index("age")
    tables = stacked({seed: simulated_counts(seed, hazard, 75, 5e4) for seed in range(500)})
    closed = closetable.extend(tables, interval=0.9, **options)
    for column, age in (("qx", 105), ("ex", 100)):
        rows, true = closed[closed.age == age], truth[column][age]
        assert (
            0.85
            <= ((rows[f"{column}_low"] <= true) & (true <= rows[f"{column}_high"])).mean()
            <= 0.95
        )


def test_intervals_hold_the_estimate_widen_with_distance_and_follow_the_seed():
    closed, again, other = (
        closetable.extend(US, law="auto", interval=0.9, seed=seed) for seed in (1, 1, 2)
    )
    assert (
        closed.query("100 < age < 120")
        .eval("qx_low < qx < qx_high and ex_low < ex < ex_high")
        .all()
    )
    assert closed.query("age <= 100").eval("qx_low == qx == qx_high").all()
    assert by_age(closed.eval("qx = qx_high - qx_low")).loc[100:110].is_monotonic_increasing
    assert closed.equals(again) and not closed.equals(other)
    np.testing.assert_allclose(other.ex_low, closed.ex_low, rtol=0.02)


def test_a_fit_without_errors_gives_no_interval_and_says_so():
    closed = closetable.extend(US, law="federal", interval=0.9)
    assert closed.qx_low.isna().all() and "no-interval" in codes(closed)


def hazard_limits(closed, age):
    return [-np.log1p(-by_age(closed, column)[age]) for column in ("qx_low", "qx_high")]


def test_on_rates_alone_the_limits_are_those_of_a_regression():
    data = simulated_rates(5, noise=0.03)
    closed = closetable.extend(data, law="gompertz", fit_ages="91-100", interval=0.9)
    x, y = np.arange(91, 101), np.log(-np.log1p(-by_age(data).loc[91:]))
    line, covariance = np.polyfit(x, y, 1, cov=True)
    margin = stats.t.ppf(0.95, 8) * np.sqrt([108, 1] @ covariance @ [108, 1])
    expected = np.exp(np.polyval(line, 108) + np.array([-margin, margin]))
    np.testing.assert_allclose(hazard_limits(closed, 108), expected, rtol=1e-5)


@pytest.mark.parametrize("copies", [1, 6])
def test_counts_that_scatter_too_much_widen_the_limits(copies):
    counts = simulated_counts(1, 0.05 * 1.1 ** np.arange(20), 80, 2e4)
    counts[["deaths", "exposure"]] *= copies
    closed = closetable.extend(counts, law="gompertz", fit_ages="80-99", interval=0.9)
    fit, design = entry(closed)["fit"], np.vander(counts.age, 2)
    covariance = np.linalg.inv(design.T @ (design * np.c_[fit["by_age"]["expected"]]))
    dispersion = fit["chi_square"] / fit["df"] if copies > 1 else 1
    margin = stats.norm.ppf(0.95) * np.sqrt([105, 1] @ covariance @ [105, 1] * dispersion)
    low, high = hazard_limits(closed, 105)
    assert np.log(high / low) / 2 == pytest.approx(margin, rel=1e-3)


AREA = constant_force_table(kannisto_hazard(np.arange(130)) + 0.0004)
EDGES = [0, 1, *range(5, 86, 5)]


def test_the_classical_limits_are_chiangs_with_the_open_groups_own_error():
    counts = in_groups(AREA, EDGES, lives=2000)
    closed = closetable.extend(counts, law="none", ending="open", interval=0.95, abridged=True)
    deaths, q, alive = counts.deaths, closed.qx, closed.lx / closed.lx[0]
    lost = (closed.n - closed.ax + closed.ex.shift(-1)) * alive
    variance = (lost**2 * q**2 * (1 - q) / deaths)[:-1].sum()
    variance += (alive * closed.ex).iloc[-1] ** 2 / deaths.iloc[-1]
    margin = (closed.ex_high[0] - closed.ex_low[0]) / 2
    assert margin == pytest.approx(1.959964 * np.sqrt(variance), rel=0.01)
    assert np.log(closed.ex_high / closed.ex).iloc[-1] == pytest.approx(
        1.959964 / deaths.iloc[-1] ** 0.5
    )


def test_a_kept_rate_has_poissons_exact_limits():
    counts = by_age(closetable.read(PENSIONERS), ["deaths", "exposure"])
    counts.loc[66, "deaths"] = 0
    closed = closetable.extend(counts, interval=0.9)
    for age in (66, 70):
        deaths, exposure = counts.loc[age]
        exact = np.nan_to_num(stats.chi2.ppf([0.05, 0.95], [2 * deaths, 2 * deaths + 2])) / 2
        np.testing.assert_allclose(hazard_limits(closed, age), exact / exposure, rtol=1e-6)


@pytest.mark.parametrize(
    "options", [{"law": "none", "ending": "open"}, {"law": "kannisto"}], ids=str
)
def test_a_small_areas_limits_cover_its_true_expectation_of_life(options):
    expected, random = in_groups(AREA, EDGES, lives=250), np.random.default_rng(0)
    areas = stacked(
        {n: expected.assign(deaths=random.poisson(expected.deaths)) for n in range(400)}
    )
    at_birth = closetable.extend(areas, interval=0.9, **options).query("age == 0")
    assert 0.86 <= at_birth.eval(f"ex_low <= {AREA.ex[0]} <= ex_high").mean() <= 0.94


@pytest.mark.parametrize("join", [None, 60])
def test_the_limits_are_as_wide_as_simulated_schemes_scatter(join):
    schemes, _ = simulated_schemes(500, 3000)
    closed = closetable.extend(
        schemes,
        law="kannisto",
        fit_ages="60+",
        from_age=join or 85,
        interval=0.9,
        interest=0.03,
        payments=12,
    )
    for age in (65, 80):
        rows = closed[closed.age == age]
        for name in ("ex", "annuity"):
            error = np.log(rows[f"{name}_high"] / rows[name]).mean() / stats.norm.ppf(0.95)
            assert error == pytest.approx(np.log(rows[name]).std(), rel=0.08)


def test_rates_alone_and_no_law_give_no_interval():
    closed = closetable.extend(US, law="none", interval=0.9)
    assert closed.ex_low.isna().all() and "no-interval" in codes(closed)


def test_an_open_last_row_has_the_limits_of_the_whole_tail():
    options = {"law": "kannisto", "interval": 0.9, "from_age": 95}
    whole, opened = (
        closetable.extend(US, ending=ending, max_age=age, **options).query("age == 100")
        for ending, age in (("force", 170), ("open", 100))
    )
    np.testing.assert_allclose(opened[["ex_low", "ex_high"]], whole[["ex_low", "ex_high"]])


def test_a_tail_that_misfits_does_not_cancel_the_error_of_the_young_rates():
    table = constant_force_table(kannisto_hazard(np.arange(50, 131)) + 0.0005, first=50)
    counts = in_groups(table, list(range(50, 110, 5)))
    options = {"interval": 0.9, "sex": "male"}
    kept_only, with_tail = (
        closetable.extend(counts, **options, **method).iloc[0]
        for method in ({"law": "none", "ending": "open"}, {"law": "ssa", "fit_ages": "80-99"})
    )
    # Only the fitted ages' share of the error may be offset, and from 80 on that is small.
    assert with_tail.ex_high - with_tail.ex_low > 0.9 * (kept_only.ex_high - kept_only.ex_low)
