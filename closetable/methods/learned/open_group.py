"""What a table says of the ages beyond its last closed row: a death rate, or an e(x).

A growing population is younger than its life table, so its open group's rate is below 1/e. The
yearly growth joins the curve as one more unknown. It is foretold by the curve, as in the training
populations, and by the group's exposure against that of the ages just below.
"""

from typing import NamedTuple

import numpy as np

from closetable.methods.learned.belief import Belief, Measurement, measured, merged, shares
from closetable.methods.learned.curve import each_times, hazard_of
from closetable.methods.learned.last_row import OpenGroups
from closetable.methods.learned.prior import Prior
from closetable.methods.learned.steady_growth import TINY, log_rate, log_size
from closetable.tables.arrays import Floats, Ints, Mask

RATE_NOISE = 0.004  # in ln rate: what one steady growth cannot describe
STATED_NOISE = (85, 100), (0.008, 0.05)  # by age: an old e(x) is mostly its publisher's formula
ODD_GROWTH, ODD_GROWTH_WEIGHT = 0.05, 0.05  # a portfolio's ages follow its sales, not births

# The rate may be that of a population, or 1/e of a life table, or neither: a wrong number.
READINGS = ("population", "life table", "neither")
# Their weights beforehand. A stated e(x) is mostly a true one, though some offices print 1/m as e;
# a rate is a population's. Either may be a mistake.
_IF_STATED, _IF_A_RATE = (0.2, 0.79, 0.01), (0.995, 0.0, 0.005)
_NEITHER_NOISE = 0.3
# With many deaths the group's own luck is kept, as that of the kept rates is; half of it at this.
HALF_KEPT_DEATHS = 400


class Intake(NamedTuple):
    """How each table's open group was taken; zeros for a table without one."""

    readings: Floats  # tables x READINGS: their probabilities
    growth: Floats
    luck: Floats  # in ln hazard, at every age of the group


def take_in(curve: Belief, groups: OpenGroups, prior: Prior, sex: Ints) -> tuple[Belief, Intake]:
    used, count = groups.used, len(sex)
    belief = Belief(curve.mean.copy(), curve.covariance.copy())
    intake = Intake(np.zeros((count, len(READINGS))), np.zeros(count), np.zeros(count))
    if used.any():
        own = OpenGroups._make(each[used] for each in groups)
        before = _with_growth(Belief(*(each[used] for each in curve)), own.age, prior, sex[used])
        before = _grown(_sized(before, own, prior), own)
        after, intake.readings[used], intake.luck[used] = _rated(before, own)
        belief.mean[used], intake.growth[used] = after.mean[:, :-1], after.mean[:, -1]
        belief.covariance[used] = after.covariance[:, :-1, :-1]
    return belief, intake


def _rated(belief: Belief, groups: OpenGroups) -> tuple[Belief, Floats, Floats]:
    """After seeing the group's rate; with the readings' probabilities, and the luck."""
    hazard, growth = hazard_of(belief.mean[:, :-1]), belief.mean[:, -1]
    growing, growing_gradient = log_rate(hazard, groups.age, growth)
    steady, steady_gradient = log_rate(hazard, groups.age, 0.0)
    steady_gradient[:, -1] = 0
    predicted = np.stack([growing, steady, growing], axis=1)
    gradient = np.stack([growing_gradient, steady_gradient, growing_gradient], axis=1)

    deaths = (groups.exposure * np.exp(growing))[:, None] + TINY
    ratio = groups.rate[:, None] / np.exp(predicted)
    # The logarithm where deaths are many, and still finite and unbiased where there are none.
    surprise = np.log((ratio * deaths + 0.5) / deaths)
    chance = 1 / deaths
    own = np.where(groups.stated, np.interp(groups.age, *STATED_NOISE), RATE_NOISE)
    noise = chance + np.stack([own, own, np.full_like(own, _NEITHER_NOISE)], axis=1) ** 2
    noise += groups.miscount[:, None]
    before = Belief(belief.mean[:, None], belief.covariance[:, None])
    after, fit = measured(before, Measurement(surprise, gradient, noise))
    weights = np.where(groups.stated[:, None], _IF_STATED, _IF_A_RATE)
    readings = shares(fit + np.log(weights))

    spread = before.variance_of(gradient) + noise
    kept = deaths**2 / (deaths**2 + HALF_KEPT_DEATHS**2)
    # Luck that is kept is part of the result, and so no longer an error in it.
    surer = measured(before, Measurement(surprise, gradient, noise - kept * chance))[0]
    luck = (readings * kept * chance * surprise / spread).sum(axis=1)
    return merged(Belief(after.mean, surer.covariance), readings), readings, luck


def _with_growth(curve: Belief, age: Ints, prior: Prior, sex: Ints) -> Belief:
    """The belief with growth as its last unknown."""
    steps = np.eye(len(prior.open_ages))
    share = np.stack([np.interp(age, prior.open_ages, step) for step in steps], axis=1)
    intercept, slopes, covariance = (each[sex] for each in prior.growth)
    slope = (slopes * share[:, None]).sum(axis=2)
    growth = (intercept * share).sum(axis=1) + (slope * curve.mean).sum(axis=1)
    link = each_times(slope, curve.covariance)
    joint = np.pad(curve.covariance, ((0, 0), (0, 1), (0, 1)))
    joint[:, -1, :-1] = joint[:, :-1, -1] = link
    joint[:, -1, -1] = (link * slope).sum(axis=1) + Belief(share, covariance).variance_of(share)
    return Belief(np.column_stack([curve.mean, growth]), joint)


def _sized(belief: Belief, groups: OpenGroups, prior: Prior) -> Belief:
    """After seeing the group's exposure, which grows as a nation's does, or in its own way."""
    known = np.isfinite(groups.size)
    hazard = hazard_of(belief.mean[:, :-1])
    predicted, gradient = log_size(hazard, groups.age, groups.below_from, belief.mean[:, -1])
    bias, noise = (
        np.interp(groups.age, prior.open_ages, each) * groups.unevenness
        for each in (prior.size_bias, prior.size_noise)
    )
    measurement = Measurement(
        np.where(known, groups.size - predicted - bias, 0.0)[:, None],
        np.where(known[:, None], gradient, 0.0)[:, None],
        np.where(known, noise**2 + groups.size_noise, 1.0)[:, None],
    )
    return _with_any_growth(belief, measurement, known)


def _grown(belief: Belief, groups: OpenGroups) -> Belief:
    """After seeing the growth that the group's earlier years amount to."""
    known = np.isfinite(groups.growth)
    if not known.any():
        return belief
    measurement = Measurement(
        (groups.growth - belief.mean[:, -1])[:, None],
        np.eye(belief.mean.shape[1])[None, -1:],
        groups.growth_noise[:, None],
    )
    after = _with_any_growth(belief, measurement, known)
    return Belief(
        np.where(known[:, None], after.mean, belief.mean),
        np.where(known[:, None, None], after.covariance, belief.covariance),
    )


def _with_any_growth(belief: Belief, measurement: Measurement, known: Mask) -> Belief:
    """After the measurement, which may show that the group does not grow as most do."""
    either = np.stack([belief.covariance, belief.covariance], axis=1)
    either[:, 1, -1, -1] += ODD_GROWTH**2 * known
    after, fit = measured(Belief(belief.mean[:, None], either), measurement)
    return merged(after, shares(fit + np.log([1 - ODD_GROWTH_WEIGHT, ODD_GROWTH_WEIGHT])))
