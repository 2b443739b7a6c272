"""Windows, joins, endings and warnings."""

import numpy as np
import pandas as pd
import pytest
from support import (
    ELT14,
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
    stacked,
    values,
)

import closetable

AGES = np.arange(60, 101)
EXACT = rates(1 - np.exp(-kannisto_hazard(AGES)))


def law_q(ages):
    return 1 - np.exp(-kannisto_hazard(np.asarray(ages)))


def close(data=EXACT, **options):
    return closetable.extend(data, **{"law": "kannisto"} | options)


def test_default_window_is_the_last_fifteen_ages_up_to_100():
    closed = closetable.extend(simulated_rates(1, last=108))
    assert entry(closed)["fit_ages"] == list(range(86, 101))
    assert entry(closed)["replaced_ages"] == list(range(101, 109))


def test_default_window_stops_before_rates_turn_erratic():
    data = simulated_rates(1)
    data.loc[data.age == 97, "qx"] *= 0.5
    assert entry(closetable.extend(data))["join"]["from"] == 97


def test_with_counts_the_join_follows_100_deaths_and_thin_ages_are_still_fitted():
    counts = pd.read_csv(PENSIONERS)
    last = counts.age[counts.deaths >= 100].max()
    found = entry(closetable.extend(counts))
    assert (found["join"]["from"], found["fit"]["loss"]) == (last + 1, "poisson")
    assert found["fit_ages"] == list(range(last - 14, 106))


def test_a_small_portfolio_still_gets_a_window():
    counts = simulated_counts(1, kannisto_hazard(AGES), 60, lives=800)
    assert counts.deaths.max() < 100 and entry(close(counts))["join"]["from"] > 90


def test_blend_is_a_linear_cross_fade():
    data = EXACT.assign(qx=np.where(AGES > 90, 1.2, 1) * EXACT.qx)
    closed = close(data, fit_ages="70-90", from_age=96, blend=4)
    ages = np.arange(92, 96)
    np.testing.assert_allclose(by_age(closed)[ages], law_q(ages) * [1.16, 1.12, 1.08, 1.04])
    assert list(by_age(closed, "source").loc[91:96]) == ["observed", *["blended"] * 4, "fitted"]


def test_linear_and_geometric_grading():
    start, share = law_q(105), np.arange(11) / 10
    linear, geometric = (
        by_age(close(grade=way, grade_from=105, max_age=115)).loc[105:]
        for way in ("linear", "geometric")
    )
    np.testing.assert_allclose(linear, start + (1 - start) * share)
    np.testing.assert_allclose(geometric, start ** (1 - share))


def test_cubic_grading_keeps_level_and_slope_and_rises():
    q = by_age(close()).loc[110:]
    cubic = np.polynomial.Polynomial.fit(q.index, q, 3)
    np.testing.assert_allclose(cubic(q.index.to_numpy()), q, atol=1e-8)
    assert cubic(110) == pytest.approx(law_q(110))
    assert cubic.deriv()(110) == pytest.approx((law_q(111) - law_q(109)) / 2, rel=1e-5)
    assert (
        np.diff(by_age(close(law="gompertz", grade_from=101, max_age=150)).loc[101:]) >= 0
    ).all()


def test_default_grading_never_covers_kept_data():
    assert list(by_age(close(max_age=103), "source").loc[100:]) == [
        "observed",
        "fitted",
        "graded",
        "graded",
    ]


def test_force_open_none_and_cap():
    np.testing.assert_allclose(by_age(close(ending="force")).loc[119:], [law_q(119), 1])
    assert by_age(close(ending="none"))[120] == pytest.approx(law_q(120))
    opened = close(ending="open", ax="constant-force", max_age=110).iloc[-1]
    hazard = kannisto_hazard(np.arange(110, 170))
    lived = np.exp(hazard - hazard.cumsum()) * -np.expm1(-hazard) / hazard
    assert (opened.qx, opened.ex) == (1, pytest.approx(lived.sum()))
    assert by_age(close(ending="force", cap=0.45)).loc[110:119].eq(0.45).all()


def test_expectation_falls_to_the_very_end_under_a_constant_force():
    assert close(ax="constant-force").ex.is_monotonic_decreasing


def test_natural_ending_follows_the_law_to_one():
    closed = close(law="gompertz", ending="natural")
    assert closed.qx.iloc[-1] == 1 and 0.9999 < closed.qx.iloc[-2] < 1 - 1e-6
    with pytest.raises(closetable.ClosetableError, match="does not reach 1"):
        close(ending="natural")


def test_wittstein_ends_at_its_own_limit_unless_max_age_holds_it():
    data = rates(np.exp(-0.02 * (116.4 - AGES) ** 1.3))
    assert close(data, law="wittstein").age.iloc[-1] == 117
    held = close(data, law="wittstein", max_age=125)
    assert (values(held)["M"], held.age.iloc[-1], held.qx.iloc[-1]) == (125, 125, 1)
    assert entry(held)["ending"]["grade"] is None


def test_an_open_group_or_forced_one_is_never_fitted():
    forced = pd.concat([EXACT[:35], pd.DataFrame({"age": [95], "qx": [1.0]})])
    as_m = pd.DataFrame({"age": [*AGES[:35], "95+"], "mx": [*kannisto_hazard(AGES[:35]), 0.42]})
    unmarked = as_m.assign(age=AGES[:36])
    for data in (forced, as_m, unmarked):
        closed = close(data, fit_ages="80-95")
        assert entry(closed)["fit_ages"][-1] == 94
        assert by_age(closed)[95] == pytest.approx(law_q(95))


def test_radix_comes_from_the_input_or_the_option():
    survivors = pd.DataFrame(
        {"age": AGES, "lx": 5000 * np.cumprod(np.append(1, 1 - EXACT.qx[:-1]))}
    )
    assert (close(survivors).lx[0], close().lx[0], close(radix=10).lx[0]) == (5000, 100_000, 10)


def test_a_gap_is_interpolated_and_marked():
    closed = close(EXACT[EXACT.age != 70])
    assert by_age(closed, "source")[70] == "interpolated" and "interpolated" in codes(closed)
    assert by_age(closed)[70] == pytest.approx(law_q(70), rel=1e-3)


@pytest.mark.parametrize("measure", ["nqx", "nmx"])
def test_groups_are_fitted_by_integration_and_come_back_as_groups(measure):
    hazard = kannisto_hazard(np.arange(50, 95))
    lx = np.exp(-np.cumsum(np.append(0, hazard)))
    deaths, lived = (
        each.reshape(-1, 5).sum(axis=1) for each in (-np.diff(lx), -np.diff(lx) / hazard)
    )
    given = deaths / lx[:-1:5] if measure == "nqx" else deaths / lived
    data = pd.DataFrame({"age": [f"{age}-{age + 4}" for age in range(50, 95, 5)], measure: given})
    closed = close(data, ax="constant-force")
    assert values(closed) == pytest.approx({"a": 3e-6, "b": 0.125}, rel=1e-6)
    np.testing.assert_allclose(by_age(closed).loc[50:94], law_q(range(50, 95)), rtol=0.02)

    groups = close(data, ax="constant-force", abridged=True)
    np.testing.assert_allclose(groups[measure[1:]][:9], given, rtol=1e-9)
    assert list(groups.age[-3:]) == [110, 115, 120] and groups.ex[0] == closed.ex[0]
    np.testing.assert_allclose(closetable.read(groups).qx, groups.qx)


@pytest.mark.parametrize(
    ("code", "data", "options"),
    [
        ("jump-at-join", US, {"law": "gompertz", "fit_ages": "60-80", "from_age": 100}),
        ("falling-rates", rates(np.linspace(0.35, 0.3, 11), 90), {"law": "gompertz"}),
        ("falling-input", rates([*law_q(range(80, 98)), 0.28, 0.27], 80), {}),
        ("parameter-on-bound", US, {"law": "makeham"}),
        ("max-age-undetermined", US, {"law": "wittstein"}),
        ("starts-late", rates([np.nan, *EXACT.qx], 59), {}),
        ("few-ages", US, {"law": "perks", "fit_ages": "90-94"}),
        ("implausible-tail", US, {"law": "negative-binomial", "fit_ages": "70-100"}),
        ("sexes-cross", ELT14, {"law": "gompertz", "fit_ages": "70-90"}),
    ],
)
def test_warnings(code, data, options):
    assert code in codes(close(data, **options))


def test_a_clean_fit_has_no_warnings():
    assert not codes(close())


def test_whittaker_solves_its_normal_equations():
    counts = pd.read_csv(PENSIONERS)
    raw, weights = 1 - np.exp(-counts.deaths / counts.exposure), counts.exposure
    third = np.diff(np.eye(len(raw)), 3, axis=0)
    expected = np.linalg.solve(np.diag(weights) + weights.mean() * third.T @ third, weights * raw)
    closed = close(counts, smooth="whittaker")
    np.testing.assert_allclose(closed.qx[:35], expected[:35], rtol=1e-8)
    np.testing.assert_allclose(closed.qx_input[:35], raw[:35])


def test_a_table_with_no_rows_left_is_refused():
    with pytest.raises(closetable.ClosetableError, match="no row is left"):
        close(law="none", from_age=60, ending="none")


@pytest.mark.parametrize("edges", [(0, 15, 45, 65), (40, 50, 60, 70, 80, 85)], ids=str)
def test_a_last_group_that_is_narrower_than_others_keeps_its_rate(edges):
    counts = in_groups(constant_force_table(kannisto_hazard(np.arange(140)) + 0.001), edges)
    last = close(counts).query(f"{edges[-2]} <= age < {edges[-1]}")
    assert last.dx.sum() / last.Lx.sum() == pytest.approx(
        (counts.deaths / counts.exposure).iloc[-2]
    )
    assert last.qx.is_monotonic_increasing and last.qx.is_unique


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"from_age": 102}, "Give an age from 60 to 101"),
        ({"from_age": 59}, "Give an age from 60 to 101"),
        ({"from_age": 63, "blend": 4}, "Give at most 3"),
        ({"law": "none", "blend": 2}, "--blend needs a fitted law"),
        ({"fit_ages": "90-101"}, "which cover ages 60-100"),
    ],
    ids=str,
)
def test_a_join_or_window_outside_the_data_is_refused(options, said):
    with pytest.raises(closetable.ClosetableError, match=said):
        close(**options)


def test_a_window_may_name_the_last_year_of_the_last_group():
    counts = in_groups(
        constant_force_table(kannisto_hazard(np.arange(60, 140)), 60), range(60, 96, 5)
    )
    closed = close(counts[:-1], fit_ages="75-94")
    assert entry(closed)["fit_ages"] == [75, 80, 85, 90] and not codes(closed)


def test_a_files_own_ax_holds_only_where_its_rates_are_kept():
    closed = close(EXACT.assign(ax=0.45), from_age=90)
    assert list(by_age(closed, "ax")[[60, 89, 90, 100]]) == [0.45, 0.45, 0.5, 0.5]


def test_the_join_by_deaths_looks_only_from_80_and_at_both_sexes():
    hazard = kannisto_hazard(np.arange(40, 106))
    sexes = {sex: simulated_counts(1, hazard, 40, lives) for sex, lives in (("f", 5e4), ("m", 3e3))}
    first_thin = sexes["m"].query("age >= 80 and deaths <= 100").age.min()
    closed = close(stacked(sexes, "sex"), from_deaths=100)
    assert 80 < first_thin < 95
    assert [entry(closed, index)["join"]["from"] for index in (0, 1)] == [first_thin] * 2


def test_the_sex_that_is_lower_at_the_join_is_the_one_held_down():
    sexes = stacked({"female": EXACT[:30], "male": EXACT[:30].eval("qx = 0.97 * qx")}, "sex")
    closed = close(sexes, law="coale-kisker", coherent=True)
    assert ["held-under-other-sex" in codes(closed, index) for index in (0, 1)] == [False, True]


def test_moments_need_every_death():
    deaths = pd.DataFrame(
        {"age": [*range(90, 99), "99+"], "deaths": [276, 160, 122, 80, 64, 42, 32, 21, 4, 2]}
    )
    options = {"law": "negative-binomial", "loss": "moments", "fit_ages": "90+"}
    assert close(deaths, **options).qx.iloc[-1] == 1
    with pytest.raises(closetable.ClosetableError, match="until none is left"):
        close(deaths.assign(deaths=[*deaths.deaths[:-1], 90]), **options)


def test_with_no_law_the_table_may_end_at_its_last_rate_but_not_before():
    options = {"law": "none", "ending": "force"}
    assert close(max_age=100, **options).age.iloc[-1] == 100
    with pytest.raises(closetable.ClosetableError, match="Give 100 or more"):
        close(max_age=99, **options)


def test_with_no_law_only_a_table_that_ends_itself_ends_naturally():
    closed = close(max_age=125)[["age", "qx"]]
    assert close(closed, law="none", ending="natural").age.iloc[-1] == 125
    with pytest.raises(closetable.ClosetableError, match="needs a law to follow"):
        close(law="none", ending="natural")


def test_infant_deaths_do_not_set_the_bar_for_a_reliable_age():
    counts = simulated_counts(1, kannisto_hazard(np.arange(106)) + 0.001, 0, 3000)
    high_infancy = counts.assign(deaths=[900, *counts.deaths[1:]])
    assert entry(close(high_infancy))["join"] == entry(close(counts))["join"]


def test_coherent_sexes_share_their_slope_even_where_their_windows_differ():
    gompertz = {
        sex: rates(-np.expm1(-level * 1.1 ** AGES[:size]))
        for sex, level, size in (("f", 2e-5, 41), ("m", 4e-5, 33))
    }
    closed = close(stacked(gompertz, "sex"), law="gompertz", coherent=True)
    assert values(closed, 1)["B"] / values(closed, 0)["B"] == pytest.approx(2)


def test_groups_from_a_gompertz_curve_are_split_back_into_it():
    hazard = 0.0005 * 1.1 ** np.arange(50)
    edges = [0, 5, 15, 20, 30, 35, 45, 50]
    q = [-np.expm1(-hazard[low:high].sum()) for low, high in zip(edges, edges[1:], strict=False)]
    labels = [f"{40 + low}-{39 + high}" for low, high in zip(edges, edges[1:], strict=False)]
    closed = close(pd.DataFrame({"age": labels, "nqx": q}), law="none")
    np.testing.assert_allclose(closed.qx[:50], -np.expm1(-hazard), rtol=1e-4)


def test_the_inputs_last_q_of_one_is_shown_beside_the_rate_that_replaces_it():
    closed = close(rates([*EXACT.qx, 1.0]))
    assert by_age(closed, "qx_input")[101] == 1 and by_age(closed)[101] == pytest.approx(law_q(101))
