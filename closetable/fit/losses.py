"""The losses. Each compares a predicted hazard (for `poisson`, a central rate) with the data."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from closetable.tables.arrays import Floats
from closetable.tables.lifetable import q_of_hazard

# The arguments are the prediction, the observed value (or deaths), and the exposure.
Cellwise = Callable[[Floats, Floats, Floats], Floats]
Slopes = Callable[[Floats, Floats, Floats], tuple[Floats, Floats]]
Residual = Callable[[Floats, Floats], tuple[Floats, Floats]]


class Loss(NamedTuple):
    value: Cellwise
    slopes: Slopes  # gradient and expected curvature of half the value
    is_likelihood: bool = False
    on_log_scale: bool = False  # it compares hazards rather than q, and cannot take a zero
    highest_hazard: float = np.inf  # that it can take


def least_squares(residual_and_slope: Residual) -> Loss:
    def slopes(predicted: Floats, observed: Floats, _: Floats) -> tuple[Floats, Floats]:
        residual, slope = residual_and_slope(predicted, observed)
        return residual * slope, slope**2

    return Loss(
        lambda predicted, observed, _: residual_and_slope(predicted, observed)[0] ** 2, slopes
    )


def _log_residual(hazard: Floats, observed_hazard: Floats) -> tuple[Floats, Floats]:
    return np.log(hazard / observed_hazard), 1 / hazard


def _logit_residual(hazard: Floats, observed_hazard: Floats) -> tuple[Floats, Floats]:
    hazard = np.minimum(hazard, 1 - 1e-12)
    residual = np.log(hazard / observed_hazard * (1 - observed_hazard) / (1 - hazard))
    return residual, 1 / (hazard * (1 - hazard))


def _q_residual(hazard: Floats, observed_q: Floats) -> tuple[Floats, Floats]:
    q = q_of_hazard(hazard)
    return q - observed_q, 1 - q


def _chi_residual(hazard: Floats, observed_q: Floats) -> tuple[Floats, Floats]:
    q = q_of_hazard(hazard)
    root = np.sqrt(q)
    return (q - observed_q) / root, (q + observed_q) / (2 * q * root) * (1 - q)


def _deviance(count: Floats, expected: Floats) -> Floats:
    log_ratio = np.log1p((count - expected) / expected)
    return 2 * (np.where(count > 0, count * log_ratio, 0.0) - (count - expected))


def _binomial_deviance(hazard: Floats, deaths: Floats, lives: Floats) -> Floats:
    dying, surviving = lives * q_of_hazard(hazard), lives * np.exp(-hazard)
    return _deviance(deaths, dying) + _deviance(lives - deaths, surviving)


def _binomial_slopes(hazard: Floats, deaths: Floats, lives: Floats) -> tuple[Floats, Floats]:
    odds = np.expm1(hazard)
    return lives - deaths - deaths / odds, lives / odds


LOSSES = {
    "log": least_squares(_log_residual)._replace(on_log_scale=True),
    "q": least_squares(_q_residual),
    "chi2": least_squares(_chi_residual),
    "logit": least_squares(_logit_residual)._replace(on_log_scale=True, highest_hazard=1.0),
    "poisson": Loss(
        lambda m, deaths, exposure: _deviance(deaths, exposure * m),
        lambda m, deaths, exposure: (exposure - deaths / m, exposure / m),
        is_likelihood=True,
    ),
    "binomial": Loss(_binomial_deviance, _binomial_slopes, is_likelihood=True),
}
LOSS_NAMES = (*LOSSES, "moments")
