"""Intervals for q(x) and e(x).

The doubt about ln hazard is a sum of independent normal errors. Its limits go through the same
join and ending as the curve; e(x), which mixes the ages, takes its spread from seeded draws.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from closetable import lifetable
from closetable.arrays import Floats, Ints, pick, row_sum, shifted
from closetable.close.closed import Band, Closed
from closetable.close.join import law_rates
from closetable.fit.losses import LOSSES
from closetable.fit.tail import Tail
from closetable.fit.uncertainty import log_hazard_spread
from closetable.plausible import OLDEST_AGE

DRAWS = 64
_TABLES_AT_ONCE = 100

# For auto, in ln hazard; set on years that the back-test does not use.
LEVEL_DOUBT = 0.006
YEARLY_DOUBT = 0.002
MEMBER_DOUBT = 0.4  # of the spread between the members
NOISE_IN_LEVEL = 0.3
THINNING_POWER = 0.6  # above 1/2, as the oldest cohorts were smaller than the table assumes
NOISE_MARGIN = 1.25  # the roughness is itself estimated, from few ages
LEAST_NOISE = 0.024
NOISE_YEARS, NOISE_GROWS_TO_AGE, LARGEST_NOISE = 20, 100, 0.35


class Doubt(NamedTuple):
    shared: Floats  # tables x factors x ages: errors that move all ages together
    scatter: Floats  # tables x ages: errors of each age on its own


def interval_band(closed: Closed, level: float) -> Band:
    tail, assembly, options = closed.tail, closed.assembly, closed.options
    assert tail is not None
    hazard = tail.hazard(closed.grid)
    z = NormalDist().inv_cdf((1 + level) / 2)
    doubt = (
        _doubt_of_average(closed, tail, hazard)
        if tail.is_average
        else _doubt_of_law(closed, tail, level, z)
    )
    spread = np.sqrt((doubt.shared**2).sum(axis=1) + doubt.scatter**2)
    unknown = (np.isnan(spread) & closed.rows).any(axis=1)
    closed.notices.warn(
        unknown,
        "no-interval",
        "This fit has no standard errors, so the intervals are empty. Try --law auto.",
    )
    q, ex = closed.life.qx, closed.life.ex
    low, high = (
        assembly.rates(law_rates(hazard * np.exp(side * z * spread), options.cap))
        for side in (-1, 1)
    )
    blocks = np.array_split(np.arange(len(q)), len(q) // _TABLES_AT_ONCE + 1)
    margin = np.exp(z * np.vstack([_log_ex_spread(closed, hazard, doubt, rows) for rows in blocks]))
    limits = np.minimum(low, q), np.maximum(high, q), ex / margin, ex * margin
    return Band(*(np.where(unknown[:, None], np.nan, limit) for limit in limits))


def _doubt_of_law(closed: Closed, tail: Tail, level: float, z: float) -> Doubt:
    fit, goodness = tail.lead, closed.goodness
    assert goodness is not None
    if fit.loss in LOSSES and LOSSES[fit.loss].is_likelihood:
        widening = np.sqrt(
            np.where(goodness.p_value < 0.01, goodness.chi_square / goodness.df, 1.0)
        )
    else:
        from scipy.special import stdtrit

        widening = stdtrit(np.maximum(fit.residual_df, 1), (1 + level) / 2) / z
    shared = log_hazard_spread(fit, closed.grid.astype(float)) * widening[:, None, None]
    return Doubt(shared, np.zeros_like(closed.law_q))


def _doubt_of_average(closed: Closed, tail: Tail, hazard: Floats) -> Doubt:
    grid, top = closed.grid, closed.plan.top
    noise = _sampling_noise(closed)
    level = np.hypot(LEVEL_DOUBT, NOISE_IN_LEVEL * pick(noise, top - grid[0]))[:, None]
    apart = np.zeros_like(hazard)
    for fit, weight in zip(tail.members, tail.weights, strict=True):
        gap = np.log(fit.hazard(grid) / hazard)
        apart += weight[:, None] * np.where(np.isfinite(gap), gap, 0.0) ** 2
    distance = np.maximum(grid - top[:, None], 0)
    drift = np.hypot(YEARLY_DOUBT * distance, MEMBER_DOUBT * np.sqrt(apart))
    return Doubt(np.stack([np.broadcast_to(level, drift.shape), drift], axis=1), noise)


def _sampling_noise(closed: Closed) -> Floats:
    """How far one observed ln rate strays: the input's roughness, growing as deaths thin out."""
    grid, top = closed.grid, closed.plan.top[:, None]
    thinness = closed.life.dx**-THINNING_POWER
    log_rate = np.log(lifetable.hazard_of_q(closed.input_q))
    bends = (shifted(log_rate, 1) - 2 * log_rate + shifted(log_rate, -1)) / thinness
    used = np.isfinite(bends) & (grid < top) & (grid >= top - NOISE_YEARS)
    # The mean absolute second difference of normal noise is sqrt(12 / pi) of its deviation.
    roughness = np.nan_to_num(row_sum(np.abs(bends), used) / used.sum(axis=1)) / np.sqrt(12 / np.pi)
    oldest = np.minimum(np.maximum(top[:, 0], NOISE_GROWS_TO_AGE), closed.assembly.ending.last)
    held = np.where(grid > oldest[:, None], pick(thinness, oldest - grid[0])[:, None], thinness)
    return np.hypot(
        np.nan_to_num(np.minimum(NOISE_MARGIN * roughness[:, None] * held, LARGEST_NOISE)),
        LEAST_NOISE,
    )


def _draws(seed: int, factors: int) -> tuple[Floats, Floats]:
    """In opposite pairs, and with exactly unit variance, so that few are needed."""
    half = np.random.default_rng(seed).standard_normal((DRAWS // 2, factors + OLDEST_AGE + 30))
    shared = np.linalg.qr(half[:, :factors])[0] * np.sqrt(len(half))
    scatter = half[:, factors:] - shared @ (shared.T @ half[:, factors:]) / len(half)
    scatter /= np.sqrt((scatter**2).mean(axis=0))
    return np.vstack([shared, -shared]), np.vstack([scatter, -scatter])


def _log_ex_spread(closed: Closed, hazard: Floats, doubt: Doubt, rows: Ints) -> Floats:
    grid, options = closed.grid, closed.options
    shared, scatter = _draws(options.seed, doubt.shared.shape[1])
    error = np.einsum("df,tfa->tda", shared, doubt.shared[rows])
    error += scatter[:, grid] * doubt.scatter[rows, None]
    law_q = law_rates((hazard[rows, None] * np.exp(error)).reshape(-1, len(grid)), options.cap)

    owner = rows.repeat(DRAWS)
    assembly = closed.assembly.take(owner)
    q = assembly.rates(law_q)
    kept = grid < (assembly.join - options.blend)[:, None]
    ax = np.where(kept, closed.life.ax[owner], assembly.years_lived(q, law_q))
    ex = lifetable.expectation(q, ax, closed.rows[owner])
    return np.log(ex).reshape(len(rows), DRAWS, len(grid)).std(axis=1)
