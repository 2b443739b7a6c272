"""A part that was above its pool last year is likely to be so still.

The sizes of its shapes follow a first-order autoregression, whose persistence is learned.
"""

from typing import NamedTuple

import numpy as np

from closetable.methods.learned.belief import Belief
from closetable.methods.learned.curve import each_times
from closetable.tables.arrays import Floats, Ints, Mask

PERSISTENCE = (0.0, 0.5, 0.8, 0.9, 0.95, 0.98, 0.995)  # the correlations a year apart to be tried


class Odds(NamedTuple):
    """A log-likelihood of x, as pull . x - x' information x / 2."""

    pull: Floats
    information: Floats


def posterior(prior: Belief, odds: Odds) -> Belief:
    precision = np.linalg.inv(prior.covariance)
    covariance = np.linalg.inv(precision + odds.information)
    return Belief(each_times(each_times(prior.mean, precision) + odds.pull, covariance), covariance)


def over_the_years(variation: Belief, odds: Odds, years: Ints, teaches: Mask) -> Belief:
    """Years x parts: the belief in each year, from all the years."""
    if len(years) == 1:
        return posterior(variation, odds)
    runs = {each: _foretold(variation, odds, years, each) for each in PERSISTENCE}
    best = max(runs, key=lambda each: _log_probability(runs[each], odds)[:, teaches].sum())
    # The process is the same backwards, and what the later years say is a ratio of two beliefs.
    later = _foretold(variation, Odds(*(each[::-1] for each in odds)), years[::-1], best)
    with_later, without = _as_odds(Belief(*(each[::-1] for each in later))), _as_odds(variation)
    terms = zip(odds, with_later, without, strict=True)
    return posterior(runs[best], Odds(*(own + more - less for own, more, less in terms)))


def _foretold(variation: Belief, odds: Odds, years: Ints, persistence: float) -> Belief:
    """Kalman's filter: the belief in each year, from the years before it."""
    mean = np.broadcast_to(variation.mean, odds.pull.shape).copy()
    covariance = np.broadcast_to(variation.covariance, odds.information.shape).copy()
    for year, kept in enumerate(persistence ** np.abs(np.diff(years))):
        seen = Odds(odds.pull[year], odds.information[year])
        known = posterior(Belief(mean[year], covariance[year]), seen)
        mean[year + 1] += kept * (known.mean - variation.mean)
        covariance[year + 1] += kept**2 * (known.covariance - variation.covariance)
    return Belief(mean, covariance)


def _as_odds(belief: Belief) -> Odds:
    precision = np.linalg.inv(belief.covariance)
    return Odds(each_times(belief.mean, precision), precision)


def _log_probability(prior: Belief, odds: Odds) -> Floats:
    return _log_integral(posterior(prior, odds)) - _log_integral(prior)


def _log_integral(belief: Belief) -> Floats:
    square = (_as_odds(belief).pull * belief.mean).sum(axis=-1)
    return (square + np.linalg.slogdet(belief.covariance)[1]) / 2
