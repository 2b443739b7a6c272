"""Normal beliefs about each table's curve, and how evidence moves them.

Leading axes are tables, then alternatives; the last are those of the unknowns.
"""

from typing import NamedTuple

import numpy as np

from closetable.methods.learned.curve import each_times
from closetable.tables.arrays import Floats


class Belief(NamedTuple):
    mean: Floats
    covariance: Floats

    def variance_of(self, gradient: Floats) -> Floats:
        return (each_times(gradient, self.covariance) * gradient).sum(axis=-1)


class Evidence(NamedTuple):
    """A log-likelihood, as a quadratic in the distance from the curve `at`."""

    at: Floats
    score: Floats
    information: Floats

    def around(self, at: Floats) -> "Evidence":
        """The same likelihood, in the distance from another curve."""
        return Evidence(
            at, self.score - each_times(at - self.at, self.information), self.information
        )

    def times(self, weight: Floats) -> "Evidence":
        score, information = self.score * weight[:, None], self.information * weight[:, None, None]
        return Evidence(self.at, score, information)

    def plus(self, other: "Evidence") -> "Evidence":
        _, score, information = other.around(self.at)
        return Evidence(self.at, self.score + score, self.information + information)


class Measurement(NamedTuple):
    """One number that depends on the unknowns, less what the believed mean predicts."""

    surprise: Floats
    gradient: Floats
    noise: Floats  # a variance


def updated(mean: Floats, precision: Floats, evidence: Evidence) -> Belief:
    """The posterior of a normal prior."""
    covariance = np.linalg.inv(precision + evidence.information)
    pull = evidence.score + each_times(mean - evidence.at, precision)
    return Belief(evidence.at + each_times(pull, covariance), covariance)


def log_probability(mean: Floats, precision: Floats, evidence: Evidence) -> Floats:
    """Of the evidence under a normal prior, but for the prior's own `log_height`."""
    offset = mean - evidence.at
    pull = each_times(offset, precision)
    # A border for the pull makes one factorisation give the determinant and the quadratic form.
    size = offset.shape[-1]
    total = precision + evidence.information
    bordered = np.empty((*total.shape[:-2], size + 1, size + 1))
    bordered[..., :size, :size] = total
    bordered[..., size, :size] = bordered[..., :size, size] = evidence.score + pull
    bordered[..., size, size] = np.finfo(float).max
    factor = np.linalg.cholesky(bordered)
    gain = (factor[..., size, :size] ** 2).sum(axis=-1) - (offset * pull).sum(axis=-1)
    return gain / 2 - np.log(factor.diagonal(axis1=-2, axis2=-1)[..., :size]).sum(axis=-1)


def log_height(precision: Floats) -> Floats:
    return np.linalg.slogdet(precision)[1] / 2


def measured(belief: Belief, measurement: Measurement) -> tuple[Belief, Floats]:
    """A step of Kalman's filter, and ln of the measurement's probability."""
    surprise, gradient, noise = measurement
    link = each_times(gradient, belief.covariance)
    spread = (link * gradient).sum(axis=-1) + noise
    gain = link / spread[..., None]
    after = Belief(
        belief.mean + gain * surprise[..., None],
        belief.covariance - gain[..., :, None] * link[..., None, :],
    )
    return after, -(surprise**2 / spread + np.log(spread)) / 2


def shares(log_weights: Floats) -> Floats:
    weights = np.exp(log_weights - log_weights.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def merged(alternatives: Belief, weights: Floats) -> Belief:
    """The one normal with the mean and covariance of a mixture."""
    mean = each_times(weights, alternatives.mean)
    apart = alternatives.mean - mean[..., None, :]
    between = (apart * weights[..., None]).swapaxes(-1, -2) @ apart
    flat = alternatives.covariance.reshape(*apart.shape[:-1], -1)
    return Belief(mean, between + each_times(weights, flat).reshape(between.shape))
