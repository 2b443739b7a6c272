"""Default windows and joins, on thin counts and under --from."""

import re

import numpy as np
import pytest
from support import (
    by_age,
    codes,
    constant_force_table,
    entry,
    kannisto_hazard,
    message,
    share_with,
    simulated_counts,
    simulated_rates,
    simulated_schemes,
)

import closetable


@pytest.mark.parametrize("law", ["kannisto-makeham", "kannisto", "auto"])
def test_a_law_that_replaces_every_age_is_fitted_to_them(law):
    schemes, _ = simulated_schemes(100, 1000)
    truth = constant_force_table(kannisto_hazard(np.arange(60, 130)) + 0.002, 60).ex[65]
    closed = closetable.extend(schemes, law=law, from_age=60)
    one = closetable.extend(schemes[schemes.table == 0], law=law, from_age=60)
    assert entry(one)["fit_ages"] == list(range(60, 106))
    assert (closed.query("age == 65").ex - truth).abs().max() < 1.2


def test_a_window_that_already_covers_the_join_stays():
    assert entry(closetable.extend(simulated_rates(1), from_age=90))["fit_ages"][0] == 86


@pytest.mark.parametrize("options", [{"fit_ages": "80-100"}, {"law": "thomson"}], ids=str)
def test_a_window_that_starts_after_the_join_is_warned_of_and_both_remedies_work(options):
    data = simulated_rates(1)
    said = message(closetable.extend(data, from_age=65, **options), "law-run-backwards")
    ages, join = re.search(r"--fit-ages (\S+), or --from (\d+)", said).groups()
    for mended in ({"fit_ages": ages, "from_age": 65}, {"from_age": int(join)}):
        assert "law-run-backwards" not in codes(closetable.extend(data, **options | mended))


@pytest.mark.parametrize("lives", [150, 600, 3000])
def test_thin_counts_are_joined_before_they_turn_to_noise(lives):
    schemes, hazard = simulated_schemes(200, lives)
    closed = closetable.extend(schemes)
    last_kept = closed[closed.source == "observed"].groupby("table").age.max()
    expected = by_age(schemes[schemes.table == 0], "exposure") * hazard
    assert expected[last_kept].quantile(0.05) > min(6, 0.4 * expected.max())
    assert last_kept.median() > expected.idxmax()
    assert share_with(closed, "jump-at-join") < 0.1
    assert share_with(closed, "falling-input") < 0.1
    assert share_with(closed, "wild-rate") < 0.1
    assert share_with(closed, "not-lives") == 0


def test_deaths_at_the_very_end_of_a_small_scheme_do_not_move_the_join():
    counts = simulated_counts(1, kannisto_hazard(np.arange(60, 106)), 60, 150).round(1)
    counts.loc[counts.age >= 100, ["deaths", "exposure"]] = 0, 0.5
    counts.loc[counts.age == 105, "deaths"] = 2
    assert entry(closetable.extend(counts))["join"]["from"] < 95
