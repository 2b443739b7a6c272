"""The learned tail's building blocks, against SciPy and finite differences."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.stats import multivariate_normal, norm

from closetable.methods.learned import belief
from closetable.methods.learned.curve import KNOTS, basis, hazard_of
from closetable.methods.learned.prior import shipped_prior
from closetable.methods.learned.steady_growth import log_rate, log_size

CURVE = shipped_prior().familiar.mean[0]


def random_normal(random, size):
    root = random.normal(size=(size, size))
    return belief.Belief(random.normal(size=size), root @ root.T + np.eye(size))


def test_the_curve_is_scipys_natural_spline_and_leaves_it_smoothly():
    spline, ages = CubicSpline(KNOTS, CURVE, bc_type="natural"), np.arange(KNOTS[0], KNOTS[-1] + 1)
    np.testing.assert_allclose(basis(ages) @ CURVE, spline(ages), atol=1e-12)
    for edge, step in ((KNOTS[0], -1e-5), (KNOTS[-1], 1e-5)):
        slope = np.diff(basis(np.array([edge, edge + step])) @ CURVE) / step
        assert slope == pytest.approx(float(spline(edge, 1)), rel=1e-4)
    assert basis(np.array([200])) @ CURVE == pytest.approx(0, abs=1e-4)


def test_the_posterior_and_the_evidence_are_those_of_a_linear_model():
    random = np.random.default_rng(0)
    design, seen, at = random.normal(size=(6, 3)), random.normal(size=6), random.normal(size=3)
    evidence = belief.Evidence(at, design.T @ (seen - design @ at), design.T @ design)
    gaps = []
    for mean, covariance in (random_normal(random, 3) for _ in range(2)):
        spread, precision = design @ covariance @ design.T + np.eye(6), np.linalg.inv(covariance)
        gain = covariance @ design.T @ np.linalg.inv(spread)
        after = belief.updated(mean, precision, evidence)
        np.testing.assert_allclose(after.mean, mean + gain @ (seen - design @ mean))
        np.testing.assert_allclose(after.covariance, covariance - gain @ design @ covariance)
        ours = belief.log_probability(mean, precision, evidence) + belief.log_height(precision)
        gaps.append(ours - multivariate_normal(design @ mean, spread).logpdf(seen))
    assert gaps[0] == pytest.approx(gaps[1])  # up to a constant that no prior changes


def test_one_measurement_is_evidence_like_any_other():
    before, gradient = random_normal(np.random.default_rng(1), 3), np.array([1.0, -2.0, 0.5])
    after, fit = belief.measured(before, belief.Measurement(np.array(0.7), gradient, np.array(2.0)))
    evidence = belief.Evidence(before.mean, gradient * 0.7 / 2, np.outer(gradient, gradient) / 2)
    expected = belief.updated(before.mean, np.linalg.inv(before.covariance), evidence)
    np.testing.assert_allclose(after.mean, expected.mean)
    np.testing.assert_allclose(after.covariance, expected.covariance)
    deviation = np.sqrt(gradient @ before.covariance @ gradient + 2)
    assert fit == pytest.approx(norm(0, deviation).logpdf(0.7) + np.log(2 * np.pi) / 2)


def test_a_mixture_is_merged_by_its_moments():
    two = belief.Belief(np.array([[0.0], [4.0]]), np.array([[[1.0]], [[2.0]]]))
    mean, covariance = belief.merged(two, np.array([0.75, 0.25]))
    assert (mean.item(), covariance.item()) == (1, 0.75 * (1 + 1) + 0.25 * (2 + 9))


@pytest.mark.parametrize(("figure", "ages"), [(log_rate, [85]), (log_size, [85, 80])])
def test_the_gradients_of_an_open_group_are_its_finite_differences(figure, ages):
    unknowns = np.append(CURVE, 0.03) + np.vstack(
        [np.zeros(len(KNOTS) + 1), 1e-6 * np.eye(len(KNOTS) + 1)]
    )
    columns = (np.full(len(unknowns), age) for age in ages)
    value, gradient = figure(hazard_of(unknowns[:, :-1]), *columns, unknowns[:, -1])
    np.testing.assert_allclose(gradient[0], (value[1:] - value[0]) / 1e-6, rtol=0.01, atol=0.01)


def test_a_steady_groups_rate_is_one_over_its_life_expectancy():
    hazard = np.exp(basis(np.arange(85, 200)) @ CURVE)
    years = np.exp(-np.cumsum(np.repeat(hazard, 1000)) / 1000).sum() / 1000
    assert np.exp(-log_rate(hazard_of(CURVE[None]), np.array([85]), 0.0)[0]) == pytest.approx(
        years, rel=1e-3
    )
