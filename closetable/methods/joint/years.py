"""What the other years of a series say about each year's curve.

They tell its trend, as far as their own shocks let them; the year itself then differs from that
trend by a shock. So however many they are, they never count for more than one large sample.
"""

from typing import NamedTuple

import numpy as np

from closetable.methods.joint.alone import Alone
from closetable.methods.joint.change import Change
from closetable.methods.joint.kin import Kin
from closetable.methods.joint.neighbours import Neighbours, neighbours
from closetable.methods.joint.shocks import shock_sizes
from closetable.methods.learned.belief import Evidence
from closetable.methods.learned.curve import KNOTS, each_times
from closetable.tables.arrays import Floats, Ints

# A covariance of ln hazard. What makes a curve rough, such as rounded ages, comes back every year
# and in both sexes, so that related tables cannot average it away.
LASTING_ROUGHNESS = 0.03**2 * np.eye(len(KNOTS))


class FromYears(NamedTuple):
    evidence: Evidence
    tables: Ints  # of the other years that were drawn on
    shock: Floats  # the table's own, as a multiple of the usual variance


def from_years(kin: Kin, alone: Alone, change: Change) -> FromYears:
    own, near = alone.evidence, neighbours(kin, alone)
    if not near.share.any():
        none = np.zeros(len(own.at))
        return FromYears(own.times(none), none.astype(int), none + 1)
    size = shock_sizes(near, alone, change)
    shock = change.shock[alone.sex] * size[:, None, None]
    trend = _trend(blurred(own, shock), near, change, alone.sex)
    lent = blurred(trend, shock + LASTING_ROUGHNESS)
    return FromYears(lent, (near.share > 0).sum(axis=1), size)


def blurred(evidence: Evidence, covariance: Floats) -> Evidence:
    """About a curve that differs by a normal error from the one that the evidence is of."""
    at, score, information = evidence
    both = np.concatenate([score[:, :, None], information], axis=2)
    both = np.linalg.solve(np.eye(at.shape[1]) + information @ covariance, both)
    return Evidence(at, both[:, :, 0], both[:, :, 1:])


def _trend(of_year: Evidence, near: Neighbours, change: Change, sex: Ints) -> Evidence:
    """About the trend in each table's year, whatever its drift and bend."""
    at, count, knots = of_year.at, *of_year.at.shape
    _, pull, information = of_year.around(np.zeros_like(at))
    # Sums over the neighbours, times each power of their lag.
    weights = [near.share]
    for _ in range(2 * change.powers.max()):
        weights.append(weights[-1] * near.lag)
    by_power = np.stack(weights, axis=1)
    pull = by_power @ pull[near.rows]
    information = (by_power @ information.reshape(count, -1)[near.rows]).reshape(
        count, -1, knots, knots
    )
    score = pull[:, :-1] - each_times(at[:, None], information[:, :-1])
    score -= each_times(change.drift[sex, None], information[:, 1:])

    ways, powers = change.departures[sex], change.powers
    links = information @ ways[:, None]  # tables x powers x knots x ways
    each = np.arange(len(powers))
    link = links[:, powers, :, each].transpose(1, 0, 2)  # tables x ways x knots
    among = (ways.swapaxes(1, 2)[:, None] @ links)[:, powers[:, None] + powers, each[:, None], each]
    of_ways = (score[:, powers] * ways.swapaxes(1, 2)).sum(axis=2)
    explained = np.linalg.solve(among + np.eye(len(powers)), link)
    return Evidence(
        at,
        score[:, 0] - each_times(of_ways, explained),
        information[:, 0] - link.swapaxes(1, 2) @ explained,
    )
