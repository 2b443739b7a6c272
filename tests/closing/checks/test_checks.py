"""Warnings that must fire on a fault, and only on a fault."""

import re

import numpy as np
import pandas as pd
import pytest
from support import (
    US,
    by_age,
    codes,
    constant_force_table,
    entry,
    in_groups,
    kannisto_hazard,
    message,
    rates,
)

import closetable

AGES = np.arange(60, 101)
TRUTH = constant_force_table(kannisto_hazard(np.arange(60, 140)), 60)


def expected_counts(lives):
    table = TRUTH.loc[:100]
    return pd.DataFrame(
        {"deaths": lives * table.lx * table.qx, "exposure": lives * table.Lx}
    ).rename_axis("age")


@pytest.mark.parametrize(("age", "deaths", "exposure"), [(72, 1, 0.3), (61, 1, 6), (92, 0, 2)])
def test_a_wild_kept_rate_is_named_and_its_remedy_works(age, deaths, exposure):
    counts = expected_counts(2000)
    counts.loc[age] = deaths, exposure
    said = message(closetable.extend(counts), "wild-rate")
    assert f"q({age})" in said
    mended = closetable.extend(counts, from_age=int(re.search(r"--from (\d+)", said)[1]))
    assert "wild-rate" not in codes(mended)
    assert by_age(mended, "ex")[60] == pytest.approx(TRUTH.ex[60], abs=0.1)


@pytest.mark.parametrize(("lives", "warned"), [(500, False), (50_000, True)])
@pytest.mark.parametrize("factor", [0.75, 1.3])
def test_a_step_at_the_join_counts_only_beyond_sampling_noise(lives, warned, factor):
    counts = expected_counts(lives)
    counts.loc[89, "deaths"] *= factor
    closed = closetable.extend(counts, law="kannisto", fit_ages="70-100", from_age=90)
    assert ("jump-at-join" in codes(closed)) == warned


@pytest.mark.parametrize(("lives", "warned"), [(500, False), (50_000, True)])
def test_a_fall_in_the_kept_rates_counts_only_beyond_sampling_noise(lives, warned):
    counts = expected_counts(lives)
    counts.loc[85, "deaths"] *= 0.7
    assert ("falling-input" in codes(closetable.extend(counts, from_age=90))) == warned


def test_rates_that_fall_while_blended_into_a_cap_are_warned_of():
    data = rates(TRUTH.qx.loc[:99])
    closed = closetable.extend(data, law="kannisto", blend=5, cap=0.28)
    falls = by_age(closed).loc[90:99].diff().loc[lambda step: step < 0].index
    assert len(falls) and str(falls[0]) in message(closed, "falling-rates")


def test_a_cap_needs_a_law_but_a_presets_cap_gives_way():
    assert "cap-not-used" in codes(closetable.extend(US, law="none", cap=0.2))
    closed = closetable.extend(US, law="none", preset="soa", ending="grade")
    assert entry(closed)["ending"]["cap"] is None


def test_the_last_group_is_split_so_that_it_leads_into_the_tail():
    bending = constant_force_table(kannisto_hazard(np.arange(60, 140), 2e-7, 0.165), 60)
    groups = in_groups(bending, range(60, 101, 5))[:-1].eval("mx = deaths / exposure")[
        ["age", "mx"]
    ]
    closed = closetable.extend(groups, law="kannisto", cap=bending.qx[99] + 0.001)
    assert by_age(closed).is_monotonic_increasing
    assert by_age(closed)[99] == pytest.approx(bending.qx[99], rel=0.025)
    last = closed.query("95 <= age <= 99")
    assert last.dx.sum() / last.Lx.sum() == pytest.approx(groups.mx.iloc[-1], rel=1e-8)


def test_sexes_that_cross_are_warned_of_even_if_no_age_is_kept():
    steep, flat = (
        rates(-np.expm1(-level * slope ** np.arange(30)))
        for level, slope in ((0.005, 1.12), (0.01, 1.1))
    )
    both = pd.concat([steep.assign(sex="female"), flat.assign(sex="male")])
    assert "at age 99" in message(
        closetable.extend(both, law="gompertz", from_age=60), "sexes-cross"
    )


def test_a_jump_is_named_by_its_ages_and_rates():
    data = rates(TRUTH.qx.loc[:95] * np.where(np.arange(60, 96) == 95, 0.8, 1))
    closed = closetable.extend(data, law="kannisto", fit_ages="80-94", from_age=96)
    step = f"from {0.8 * TRUTH.qx[95]:.4f} at 95 to {TRUTH.qx[96]:.4f} at 96"
    assert f"{step}: the last kept rate is 20% below" in message(closed, "jump-at-join")


def test_a_falling_tail_is_warned_of_with_counts_too():
    counts = pd.DataFrame(
        {"age": range(90, 101), "deaths": range(3300, 2200, -100), "exposure": 1e4}
    )
    assert "falling-rates" in codes(closetable.extend(counts, law="gompertz"))


def test_a_high_rate_that_is_usual_for_its_age_is_not_wild():
    counts = pd.DataFrame({"age": range(90, 106), "exposure": 200.0})
    counts["deaths"] = 200 * 0.9 * 1.25 ** (counts.age - 98)
    assert "wild-rate" not in codes(closetable.extend(counts, law="none"))


def test_the_noise_at_the_join_is_that_of_the_last_kept_age():
    counts = expected_counts(50_000)
    counts.loc[89] *= [0.013, 0.01]
    closed = closetable.extend(counts, law="kannisto", fit_ages="70-100", from_age=90)
    assert by_age(closed)[89] > by_age(closed)[90] and "jump-at-join" not in codes(closed)


def test_groups_that_already_lead_into_the_tail_are_split_as_without_one():
    groups = in_groups(TRUTH, range(60, 91, 5))[:-1].eval("mx = deaths / exposure")[["age", "mx"]]
    with_tail, without = (closetable.extend(groups, law=law) for law in ("kannisto", "none"))
    assert with_tail.qx[:30].equals(without.qx[:30])
