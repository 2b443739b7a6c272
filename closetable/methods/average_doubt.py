"""How far the rates of --law auto may be from those that are later observed."""

from collections.abc import Sequence

import numpy as np

from closetable.methods.method import Doubt, Extended
from closetable.tables import lifetable
from closetable.tables.arrays import Floats, pick, row_sum, shifted

# In ln hazard; set on the back-test's tuning populations, and checked on its untouched ones.
LEVEL_DOUBT = 0.018
LEVEL_DOUBT_OF_GROUPS = 0.028  # whose last rate speaks for an age well short of the join
YEARLY_DOUBT = 0.005
MEMBER_DOUBT = 0.3  # of the spread between the members
NOISE_IN_LEVEL = 0.15
THINNING_POWER = 0.6  # above 1/2, as the oldest cohorts were smaller than the table assumes
NOISE_MARGIN = 1.5  # the roughness is itself estimated, from few ages
LEAST_NOISE = 0.024
NOISE_YEARS, NOISE_GROWS_TO_AGE, LARGEST_NOISE = 20, 100, 0.35


def doubt_of_average(
    outcome: Extended, hazard: Floats, members: Sequence[Floats], weights: Floats
) -> Doubt:
    grid, top = outcome.grid, outcome.plan.top
    noise = _sampling_noise(outcome)
    least = LEVEL_DOUBT_OF_GROUPS if outcome.goodness.data.tables.grouped else LEVEL_DOUBT
    level = np.hypot(least, NOISE_IN_LEVEL * pick(noise, top - grid[0]))[:, None]
    apart = np.zeros_like(hazard)
    for member, weight in zip(members, weights, strict=True):
        gap = np.log(member / hazard)
        apart += weight[:, None] * np.where(np.isfinite(gap), gap, 0.0) ** 2
    distance = np.maximum(grid - top[:, None], 0)
    drift = np.hypot(YEARLY_DOUBT * distance, MEMBER_DOUBT * np.sqrt(apart))
    return Doubt(np.stack([np.broadcast_to(level, drift.shape), drift], axis=1), noise)


def _sampling_noise(outcome: Extended) -> Floats:
    """How far one observed ln rate strays: the input's roughness, growing as deaths thin out."""
    grid, top = outcome.grid, outcome.plan.top[:, None]
    thinness = outcome.dx**-THINNING_POWER
    log_rate = np.log(lifetable.hazard_of_q(outcome.input_q))
    bends = (shifted(log_rate, 1) - 2 * log_rate + shifted(log_rate, -1)) / thinness
    used = np.isfinite(bends) & (grid < top) & (grid >= top - NOISE_YEARS)
    # The mean absolute second difference of normal noise is sqrt(12 / pi) of its deviation.
    roughness = np.nan_to_num(row_sum(np.abs(bends), used) / used.sum(axis=1)) / np.sqrt(12 / np.pi)
    oldest = np.minimum(np.maximum(top[:, 0], NOISE_GROWS_TO_AGE), outcome.last_age)
    held = np.where(grid > oldest[:, None], pick(thinness, oldest - grid[0])[:, None], thinness)
    return np.hypot(
        np.nan_to_num(np.minimum(NOISE_MARGIN * roughness[:, None] * held, LARGEST_NOISE)),
        LEAST_NOISE,
    )
