"""The two filters against the whole joint normal distribution."""

import numpy as np

from closetable.methods.learned.belief import Belief
from closetable.methods.pooling import years


def test_each_year_is_believed_as_the_joint_distribution_has_it(monkeypatch):
    monkeypatch.setattr(years, "PERSISTENCE", (0.8,))
    random, when = np.random.default_rng(0), np.array([2000, 2001, 2004, 2005])
    variation = Belief(np.array([0.3, -0.1]), np.array([[1.0, 0.4], [0.4, 0.5]]))
    pull, sizes = random.normal(size=(4, 1, 2)), random.uniform(0, 3, (4, 1, 2))
    odds = years.Odds(pull, sizes[..., None] * np.eye(2))
    found = years.over_the_years(variation, odds, when, np.array([True]))

    prior = np.linalg.inv(np.kron(0.8 ** np.abs(when[:, None] - when), variation.covariance))
    covariance = np.linalg.inv(prior + np.diag(sizes.ravel()))
    mean = covariance @ (prior @ np.tile(variation.mean, 4) + pull.ravel())
    np.testing.assert_allclose(found.mean.ravel(), mean)
    np.testing.assert_allclose(found.covariance[2, 0], covariance[4:6, 4:6])


def test_parts_that_change_every_year_lend_nothing_to_the_next():
    random, when = np.random.default_rng(0), np.arange(5)
    seen = random.normal(0, np.sqrt(2), (5, 500, 1))
    odds = years.Odds(seen, np.ones((5, 500, 1, 1)))
    found = years.over_the_years(Belief(np.zeros(1), np.eye(1)), odds, when, np.ones(500, bool))
    np.testing.assert_allclose(found.mean, seen / 2)
