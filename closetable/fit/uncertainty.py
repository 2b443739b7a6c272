"""Standard errors, from the curvature of the loss."""

from typing import NamedTuple

import numpy as np

from closetable.fit.losses import LOSSES
from closetable.fit.model import Fit
from closetable.laws.law import Parameter
from closetable.tables.arrays import Floats, Mask


class Estimate(NamedTuple):
    value: Floats
    se: Floats


def dispersion(fit: Fit) -> Floats:
    """1 for a likelihood, s² for least squares, NaN where no loss was minimised."""
    if fit.loss == "moments" or fit.model.law.own_procedure:
        return np.full(len(fit.loss_value), np.nan)
    if LOSSES[fit.loss].is_likelihood:
        return np.ones(len(fit.loss_value))
    return np.where(fit.residual_df > 0, fit.loss_value / fit.residual_df, np.nan)


def covariance_root(fit: Fit, pinned: Mask | None = None) -> Floats:
    """R with R R' = the covariance of the free coordinates; NaN where it is singular."""
    information = np.nan_to_num(fit.information)
    size = information.shape[1]
    if size == 0:
        return information
    if pinned is None:
        pinned = np.zeros(information.shape[:2], dtype=bool)
    information = np.where(pinned[:, :, None] | pinned[:, None], np.eye(size), information)
    scale = np.sqrt(np.abs(np.einsum("tpp->tp", information))) + 1e-150
    values, vectors = np.linalg.eigh(information / scale[:, None] / scale[:, :, None])
    # The symmetric root, because the sign of an eigenvector is arbitrary.
    scaled = vectors / np.sqrt(np.where(values > 1e-13, values, np.nan))[:, None]
    root = np.einsum("tpk,tqk->tpq", scaled, vectors) / scale[:, :, None] * ~pinned[:, :, None]
    return root * np.sqrt(dispersion(fit))[:, None, None]


def estimates(fit: Fit, parameters: tuple[Parameter, ...]) -> dict[str, Estimate]:
    """Values with delta-method errors. A coordinate on its bound counts as known."""
    root, nudged = covariance_root(fit, fit.on_bound()), fit.nudged()
    found = {}
    for parameter in parameters:
        value = parameter.value(fit.theta, fit.centre)
        if parameter.name in fit.model.held:
            found[parameter.name] = Estimate(fit.model.held[parameter.name], np.nan * value[:, 0])
            continue
        size = np.where(value != 0, np.abs(value), 1.0)  # squares of a tiny value would underflow
        spread = np.zeros(root.shape[:2])
        for index, (moved, step) in enumerate(nudged):
            slope = (parameter.value(moved.theta, fit.centre) - value) / size / step
            spread += slope * root[:, index]
        se = np.sqrt((spread**2).sum(axis=1)) * size[:, 0]
        found[parameter.name] = Estimate(value[:, 0], np.where(se > 0, se, np.nan))
    return found


def log_hazard_spread(fit: Fit, ages: Floats) -> Floats:
    """Tables x factors x ages: how ln hazard moves with independent standard normal errors."""
    root, log_hazard = covariance_root(fit), np.log(fit.hazard(ages))
    spread = np.zeros((len(log_hazard), max(root.shape[1], 1), log_hazard.shape[1]))
    for index, (moved, step) in enumerate(fit.nudged()):
        slope = (np.log(moved.hazard(ages)) - log_hazard) / step
        spread += root[:, index, :, None] * np.where(np.isfinite(slope), slope, 0.0)[:, None]
    return spread
