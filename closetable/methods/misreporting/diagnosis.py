"""Which kind of record a table is, by Bayes' rule, and so the true curve behind it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from closetable.methods.learned.belief import Belief, merged, shares
from closetable.methods.learned.curve import each_times
from closetable.methods.misreporting.expected import Expected, expected_in
from closetable.methods.misreporting.groups import Grouped
from closetable.methods.misreporting.records import CURVE, Records
from closetable.tables.arrays import Floats, Mask

# Rates come without their number of deaths, so these are tried, with these weights.
_POSSIBLE_DEATHS = np.array([200.0, 2000.0, 50_000.0])
_THEIR_WEIGHTS = np.array([0.1, 0.2, 0.7])


class Surprise(NamedTuple):
    """Tables x numbers of deaths x kinds x rotated figures."""

    size: Floats
    variance: Floats


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """How likely each kind of records is to have given a table."""

    records: Records
    expected: Expected
    surprise: Surprise
    chances: Floats  # tables x numbers of deaths x kinds: the probability of each
    misfit: Floats  # the mean squared surprise of a figure: about 1 in a table of any known kind

    @property
    def kinds(self) -> Floats:
        """Tables x kinds: the probability of each."""
        return self.chances.sum(axis=1)

    def true_curve(self) -> Belief:
        records, link = self.records, self.expected.link
        gain = link / self.surprise.variance[..., None, :]
        mean = records.mean[:, CURVE] + (gain @ self.surprise.size[..., None])[..., 0]
        covariance = records.covariance[:, CURVE, CURVE] - gain @ link.swapaxes(1, 2)
        count = len(self.chances)
        alternatives = (each.reshape(count, -1, *each.shape[3:]) for each in (mean, covariance))
        return merged(Belief(*alternatives), self.chances.reshape(count, -1))

    def true_mean(self, tables: Mask) -> Floats:
        """The mean of `true_curve`, without the cost of its covariance."""
        size, variance = (each[tables] for each in self.surprise)
        pull = (self.chances[tables][..., None] * size / variance).sum(axis=1)
        moved = np.einsum("tkf,kcf->tc", pull, self.expected.link)
        return each_times(self.kinds[tables], self.records.mean[:, CURVE]) + moved


def diagnose(grouped: Grouped, records: Records) -> Diagnosis:
    expected, count = expected_in(grouped.grouping, records), len(grouped.rows)
    deaths: Floats
    if grouped.deaths is None:
        deaths, weights = _POSSIBLE_DEATHS[None], _THEIR_WEIGHTS
    else:
        deaths, weights = grouped.deaths[:, None], np.ones(1)
    rotated = each_times(grouped.figures, expected.rotation)
    size = rotated.reshape(count, 1, *expected.mean.shape) - expected.mean
    variance = expected.variance + 1 / deaths[..., None, None]
    squares = np.einsum("...f,...f->...", size * size, 1 / variance)
    logs = np.log(np.outer(weights, records.weight)) + expected.log_scale
    logs = logs - (squares + np.log(variance.prod(axis=3))) / 2
    chances = shares(logs.reshape(count, -1)).reshape(logs.shape)
    misfit = (squares * chances).sum(axis=(1, 2)) / grouped.figures.shape[1]
    surprise = Surprise(size, np.broadcast_to(variance, (count, *variance.shape[1:])))
    return Diagnosis(records, expected, surprise, chances, misfit)


def largest_misfit(has_counts: bool) -> float:
    """Beyond it a table is of no known kind, as a projection for 2150 is not. Real numbers living
    are more uneven than real rates.
    """
    return 8 if has_counts else 3
