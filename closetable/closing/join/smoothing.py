"""Whittaker-Henderson graduation of the rates that are kept."""

import numpy as np

from closetable.closing.join.single_ages import SingleAges, on_grid
from closetable.fit.observations import Observations
from closetable.options.closing import Options
from closetable.tables.ages import age_list
from closetable.tables.arrays import Floats, Ints
from closetable.tables.lifetable import survivors
from closetable.tables.notices import Notices


def whittaker(values: Floats, weights: Floats, h: float, order: int) -> Floats:
    """Minimise sum w (v - u)² + h sum (differences of v of that order)²."""
    differences = np.diff(np.eye(len(values)), order, axis=0)
    # As one least-squares problem, which stays accurate where h dwarfs the weights.
    design = np.vstack([np.diag(np.sqrt(weights)), np.sqrt(h) * differences])
    target = np.append(np.sqrt(weights) * values, np.zeros(len(differences)))
    return np.linalg.lstsq(design, target, rcond=None)[0]


def smooth(
    data: Observations, single: SingleAges, grid: Ints, options: Options, notices: Notices
) -> Floats:
    """Weights are the exposures, or l(x) without them. Age 0 is no part of a smooth curve."""
    counts, q = data.tables.counts, single.q.copy()
    if counts and not data.tables.grouped:
        weights = np.where(single.given, np.nan_to_num(on_grid(data, counts.exposure, grid)), 0.0)
    else:
        weights = 100_000 * survivors(np.nan_to_num(q))
    for row in np.flatnonzero(notices.ok):
        span = ~np.isnan(q[row]) & (grid > 0)
        if span.sum() > options.smooth_order:
            h = weights[row, span].mean() if options.smooth_h is None else options.smooth_h
            q[row, span] = whittaker(q[row, span], weights[row, span], h, options.smooth_order)
    stray = (q < 0) | (q >= 1)
    notices.warn(
        stray.any(axis=1),
        "smoothing-out-of-range",
        lambda row: (
            f"Smoothing left the range 0 to 1 at age {age_list(grid[stray[row]])}, where the raw "
            "rate stays. Lower --smooth-h."
        ),
    )
    return np.where(stray, single.q, q)
