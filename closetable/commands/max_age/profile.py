"""Wittstein's M fitted directly, with its profile interval."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from closetable.fit.fitting import fit_model
from closetable.fit.losses import LOSSES
from closetable.fit.model import Model
from closetable.fit.observations import Observations
from closetable.laws.wittstein import WITTSTEIN
from closetable.tables.arrays import Floats, Mask

LEVEL = 0.95
_NEAREST_END = 0.02  # years between the last fitted age and M
_HALVINGS = 26


class Profile(NamedTuple):
    """Infinite where the data set no upper limit."""

    best: Floats
    low: Floats
    high: Floats


def profile_limiting_age(data: Observations, window: Mask, loss: str) -> Profile:
    from scipy.special import chdtri, fdtri

    model = Model(WITTSTEIN, {}, data.assumption)
    fit = fit_model(data, model, loss, window)
    centre, df = fit.centre[:, 0], fit.residual_df
    if LOSSES[loss].is_likelihood:
        ceiling = fit.loss_value + chdtri(1, 1 - LEVEL)
    else:
        ceiling = fit.loss_value * (1 + fdtri(1, np.where(df > 0, df, np.nan), LEVEL) / df)

    def is_plausible(u: Floats) -> Mask:
        held = replace(model, held={"M": centre + 1 / u})
        return fit_model(data, held, loss, window).loss_value <= ceiling

    def edge(outside: Floats) -> Floats:
        """Bisect in 1/(M - centre), where an infinite M is zero."""
        inside, never_leaves = fit.coordinates[:, 2], is_plausible(outside)
        limit = outside
        for _ in range(_HALVINGS):
            middle = (inside + outside) / 2
            holds = is_plausible(middle)
            inside, outside = np.where(holds, middle, inside), np.where(holds, outside, middle)
        return np.where(
            np.isnan(ceiling), np.nan, centre + 1 / np.where(never_leaves, limit, inside)
        )

    ends = np.full_like(centre, 1 / _NEAREST_END), np.zeros_like(centre)
    return Profile(centre + 1 / fit.coordinates[:, 2], *map(edge, ends))
