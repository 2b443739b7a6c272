"""Normal priors for the curve, by expectation-maximisation over noisy tables."""

from typing import NamedTuple

import numpy as np

from closetable.fit.observations import Observations
from closetable.methods.learned.belief import Belief, Evidence, merged, updated
from closetable.methods.learned.curve import KNOTS, basis
from closetable.methods.learned.noise import weigh
from closetable.methods.learned.prior import likeness
from closetable.methods.learned.rows import Rows, fittable
from closetable.tables.arrays import Floats
from training.hmd import AGES, OPEN_AGE, World

ROUNDS, FAMILY_ROUNDS = 15, 5
LEVEL_AGES = np.arange(60, 80)
LEVELS = {"low mortality": -1.3, "middling mortality": 0.0, "high mortality": 1.3}  # in deviations
OVERLAP = 0.7  # of neighbouring levels, in the same unit
# A few dozen populations do not show every shape: (size in ln hazard, length in years).
UNSEEN_SHAPES = ((0.02, 20.0), (0.01, 6.0))

# Where the search starts: a rough human curve, and a wide doubt.
_START = Belief(
    np.log(0.8 / (1 + np.exp(-0.11 * (KNOTS - 99)))), 0.5**2 * likeness(30) + 0.15**2 * likeness(8)
)


class Family(NamedTuple):
    weight: float
    belief: Belief


def evidence_of(world: World) -> Evidence:
    data = Observations(world.tables(), "constant-force")
    window = fittable(data) & (AGES < OPEN_AGE) & (world.exposure > 0)
    mean = np.tile(_START.mean, (len(world), 1))
    precision = np.tile(np.linalg.inv(_START.covariance), (len(world), 1, 1))
    return weigh(Rows(data, window), mean, precision).evidence


def curves(prior: Belief, evidence: Evidence) -> Belief:
    return updated(prior.mean, np.linalg.inv(prior.covariance), evidence)


def learn(
    evidence: Evidence, weights: Floats, start: Belief = _START, rounds: int = ROUNDS
) -> Belief:
    prior = start
    for _ in range(rounds):
        prior = merged(curves(prior, evidence), weights / weights.sum())
    return prior


def by_level(evidence: Evidence, pooled: Belief) -> dict[str, Family]:
    """Overlapping families, since the shape of the curve changes as its level falls."""
    level = curves(pooled, evidence).mean @ basis(LEVEL_AGES).mean(axis=0)
    deviations = (level - level.mean()) / level.std()
    nearness = np.exp(-(((deviations[:, None] - list(LEVELS.values())) / OVERLAP) ** 2) / 2)
    nearness /= nearness.sum(axis=1, keepdims=True)
    return {
        name: Family(weights.mean(), learn(evidence, weights, pooled, FAMILY_ROUNDS))
        for name, weights in zip(LEVELS, nearness.T, strict=True)
    }


def widened(belief: Belief) -> Belief:
    unseen = sum(size**2 * likeness(length) for size, length in UNSEEN_SHAPES)
    return Belief(belief.mean, belief.covariance + unseen)
