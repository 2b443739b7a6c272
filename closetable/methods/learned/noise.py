"""How noisy a table's rates are, and the evidence that they give at that noise.

A row's ln rate strays by RIPPLE, and by the sampling error of its effective deaths. Those are the
expected deaths times one factor a table, which the table's own roughness settles: it is below 1
for over-dispersed counts, and it is the unknown number of deaths behind rates alone.
"""

from typing import NamedTuple

import numpy as np

from closetable.methods.learned.belief import Evidence, log_probability, shares
from closetable.methods.learned.curve import each_times
from closetable.methods.learned.rows import Misfit, Rows
from closetable.tables.arrays import Floats

RIPPLE = 0.015  # at one age: cohorts and epidemics move even a nation's rates off a smooth curve
OUTLIER = 4  # standard deviations; a rate further from the curve loses weight, as a misprint
_STEPS = 3
_TABLES_AT_ONCE = 50  # so that the arrays for all candidates stay in the cache
_LOWEST_RATIO = 0.15  # by which one step may multiply a rate

# Candidates for ln of the factor, each with ln of its weight before the table is seen.
_FOR_COUNTS = -np.log(1.6) * np.arange(10)
_COUNTS_WEIGHTS = np.where(_FOR_COUNTS == 0, 0.0, -4.0)
_USUAL_DEATHS = 30_000
_FOR_RATES = np.log(np.geomspace(50, 600_000, 10))
_RATES_WEIGHTS = -(((_FOR_RATES - np.log(_USUAL_DEATHS)) / 2.5) ** 2) / 2


class ScaledEvidence(NamedTuple):
    evidence: Evidence
    factor: Floats  # effective exposure, per unit of the table's own or of `population`
    deaths: Floats  # effective, in the whole window


def weigh(rows: Rows, mean: Floats, precision: Floats) -> ScaledEvidence:
    """Give so wide a prior that an odd shape is not mistaken for noise."""
    values = _rough_curve(rows, mean, precision)
    misfit = rows.misfit(values)
    candidates = np.where(rows.counted[:, None], _FOR_COUNTS, _FOR_RATES)
    log_weights = np.where(rows.counted[:, None], _COUNTS_WEIGHTS, _RATES_WEIGHTS)
    for first in range(0, len(values), _TABLES_AT_ONCE):
        some = slice(first, first + _TABLES_AT_ONCE)
        own = Misfit(*(each[some] for each in misfit))
        offset, factors = mean[some] - values[some], np.exp(candidates[some])
        log_weights[some] += _log_likelihoods(rows, own, factors, offset, precision[some])
    factor = np.exp((shares(log_weights) * candidates).sum(axis=1))

    evidence = _evidence(rows, values, misfit, factor)
    return ScaledEvidence(evidence, factor / misfit.unit, factor * misfit.deaths.sum(axis=1))


def _log_likelihoods(
    rows: Rows, misfit: Misfit, factors: Floats, offset: Floats, precision: Floats
) -> Floats:
    """Tables x factors, by Laplace's approximation. The prior's mean is `offset` from the curve."""
    weights = _weights(rows, misfit, factors)
    cells = np.log(weights + (weights == 0)) - weights * misfit.deviance[:, None]
    evidence = Evidence(np.zeros(1), *_quadratic(rows, misfit, weights))
    return cells.sum(axis=2) / 2 + log_probability(offset[:, None], precision[:, None], evidence)


def _weights(rows: Rows, misfit: Misfit, factors: Floats) -> Floats:
    """Tables x factors x AGES: one over the variance of each ln rate."""
    variance = (1 / misfit.deaths)[:, None] / factors[:, :, None]
    variance += RIPPLE**2 / rows.widths
    np.maximum(variance, misfit.deviance[:, None] / OUTLIER**2, out=variance)
    return np.reciprocal(variance, out=variance)


def _quadratic(rows: Rows, misfit: Misfit, weights: Floats) -> tuple[Floats, Floats]:
    gradient = rows.gradient
    size = gradient.shape[1]
    products = (gradient[:, :, None] * gradient[:, None, :]).reshape(len(gradient), -1)
    information = (weights @ products).reshape(*weights.shape[:-1], size, size)
    return (weights * misfit.residual[:, None]) @ gradient, information


def _evidence(rows: Rows, values: Floats, misfit: Misfit, factor: Floats) -> Evidence:
    score, information = _quadratic(rows, misfit, _weights(rows, misfit, factor[:, None]))
    return Evidence(values, score[:, 0], information[:, 0])


def _rough_curve(rows: Rows, mean: Floats, precision: Floats) -> Floats:
    """A curve near enough to the posterior for the likelihood to be expanded around it."""
    values = mean
    factor = np.where(rows.counted, 1.0, _USUAL_DEATHS / 10)
    for _ in range(_STEPS):
        _, score, information = _evidence(rows, values, rows.misfit(values), factor)
        pull = score + each_times(mean - values, precision)
        step = np.linalg.solve(precision + information, pull[..., None])[..., 0]
        values = values + _in_full(step)
    return values


def _in_full(step: Floats) -> Floats:
    """Newton's step is the ratio of the rates to the curve, less one: its logarithm is wanted."""
    return np.log1p(np.maximum(step, _LOWEST_RATIO - 1))
