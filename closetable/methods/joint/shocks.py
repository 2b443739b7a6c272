"""Years that lie far off their series' trend, as in a pandemic: they lend and borrow little."""

import numpy as np

from closetable.methods.joint.alone import Alone
from closetable.methods.joint.change import Change
from closetable.methods.joint.neighbours import Neighbours
from closetable.methods.learned.belief import Belief
from closetable.methods.learned.curve import basis
from closetable.tables.arrays import Floats

LEVEL_AGES = np.arange(65, 90)
RARE_SHOCK, RARE_SHOCK_WEIGHT = 0.15, 0.03  # its usual size in ln hazard, and its share of years
_ROUNDS = 3


def shock_sizes(near: Neighbours, alone: Alone, change: Change) -> Floats:
    """The variance of each table's shock, as a multiple of the usual one."""
    of_level = basis(LEVEL_AGES).mean(axis=0)
    level = np.where(alone.ok, (alone.mean * of_level).sum(axis=1), 0.0)
    usual = Belief(of_level, change.shock).variance_of(of_level)[alone.sex]
    noise = usual + np.where(alone.ok, alone.belief.variance_of(of_level), 1.0)
    drift = (change.drift @ of_level)[alone.sex, None]
    ways = (of_level @ change.departures) ** 2
    # A line is enough to find a shock, if the bend counts as noise that grows with the lag.
    of_drift, of_bend = (ways[:, change.powers == power].sum(axis=1)[alone.sex] for power in (1, 2))
    rise = level[near.rows] - level[:, None] - drift * near.lag
    noise_near = noise[near.rows] + of_bend[:, None] * (near.lag**2) ** 2

    extra = np.zeros_like(level)
    for _ in range(_ROUNDS):
        weight = near.share / (noise_near + extra[near.rows])
        miss, doubt = _line_at_zero(near.lag, rise, weight, of_drift)
        extra = np.nan_to_num(
            _chance_of_rare(miss, noise + doubt) * np.maximum(RARE_SHOCK**2, miss**2)
        )
    return 1 + extra / usual


def _line_at_zero(x: Floats, y: Floats, weight: Floats, of_slope: Floats) -> tuple[Floats, Floats]:
    """The intercept of a weighted line whose slope has a prior variance; and its own variance."""
    total, moment = weight.sum(axis=1), (weight * x).sum(axis=1)
    spread = (weight * x * x).sum(axis=1) + 1 / of_slope
    doubt = 1 / (total - moment**2 / spread)
    return doubt * (weight * y * (1 - x * (moment / spread)[:, None])).sum(axis=1), doubt


def _chance_of_rare(miss: Floats, variance: Floats) -> Floats:
    wider = variance + RARE_SHOCK**2
    odds_against = np.sqrt(wider / variance) * np.exp(miss**2 * (1 / wider - 1 / variance) / 2)
    return 1 / (1 + odds_against * (1 - RARE_SHOCK_WEIGHT) / RARE_SHOCK_WEIGHT)
