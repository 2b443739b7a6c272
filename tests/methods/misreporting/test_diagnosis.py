"""The rotated arithmetic against SciPy's normal distribution, and the evening out of heaping."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from closetable.fit.observations import Observations
from closetable.methods.misreporting.diagnosis import diagnose
from closetable.methods.misreporting.groups import Grouped, Grouping, in_groups
from closetable.methods.misreporting.heaping import evened, heaping_in
from closetable.methods.misreporting.records import CURVE, shipped_records
from closetable.tables.batch import Counts, Tables

AGES = np.arange(50, 100)


def observations(deaths, exposure):
    counts = Counts(deaths[None], exposure[None], "central")
    return Observations(Tables.of_rates(AGES, deaths[None] / exposure, True, counts), "uniform")


def test_a_diagnosis_is_bayes_rule_for_a_mixture_of_normals():
    records, deaths = shipped_records(), 3000.0
    seen = records.mean[12, :6] + np.linspace(0.05, -0.05, 6)
    grouping = Grouping(tuple((age, age + 5) for age in range(50, 80, 5)), False, False)
    found = diagnose(Grouped(grouping, np.arange(1), seen, seen[None], np.array([deaths])), records)
    weights, curves = [], []
    for weight, mean, whole in zip(records.weight, records.mean, records.covariance, strict=True):
        died = np.exp(mean[:6] + mean[12:18])
        covariance = whole[:6, :6] + np.diag(died.sum() / died / deaths)
        weights.append(weight * multivariate_normal.pdf(seen, mean[:6], covariance))
        curves.append(mean[CURVE] + whole[CURVE, :6] @ np.linalg.solve(covariance, seen - mean[:6]))
    weights = np.array(weights) / sum(weights)
    assert found.kinds[0] == pytest.approx(weights, abs=1e-9)
    assert found.true_curve().mean[0] == pytest.approx(weights @ curves)
    assert found.true_mean(np.array([True]))[0] == pytest.approx(weights @ curves)


def test_a_group_with_a_missing_age_is_left_out():
    deaths, exposure = np.full(50, 100.0), np.full(50, 1000.0)
    deaths[22] = np.nan
    [grouped] = in_groups(observations(deaths, exposure), np.array([True]))
    assert [first for first, _ in grouped.grouping.spans] == [50, 55, 60, 65, *range(75, 100, 5)]
    assert grouped.rates == pytest.approx(0.1)


def test_evening_out_gives_back_the_counts_that_were_rounded():
    exposure = 1e5 * np.exp(-(((AGES - 50) / 30) ** 3))
    deaths = exposure * 0.004 * np.exp(0.09 * (AGES - 50))
    heaps = np.select([AGES % 10 == 0, AGES % 5 == 0], [2.4, 1.2], 0.8)  # their mean is 1
    data = observations(deaths * heaps, exposure)
    counts = evened(data, heaping_in(data)).tables.counts
    assert counts.deaths[0, 10:-5] == pytest.approx(deaths[10:-5], rel=0.05)
    assert counts.exposure[0] == pytest.approx(exposure, rel=0.01)
