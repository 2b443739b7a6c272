"""How far the parts depart from their pool, learned from the parts themselves.

A departure in ln hazard is a sum of three shapes, and a smooth remainder. The shapes' sizes go
together in the two sexes and persist over the years; their mean and covariance are the likeliest
given all the parts. The remainder is each table's own, and only its usual size is learned.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from closetable.methods.learned.belief import (
    Belief,
    Evidence,
    log_height,
    log_probability,
    shares,
    updated,
)
from closetable.methods.learned.curve import KNOTS, each_times
from closetable.methods.learned.prior import likeness
from closetable.methods.pooling.years import Odds, over_the_years, posterior
from closetable.tables.arrays import Floats, Ints, Mask

# At the knots: a level, a tilt, and a step among the oldest, such as care homes bring.
SHAPES = np.stack([(110 - KNOTS) / 40, (KNOTS - 70) / 30, np.interp(KNOTS, (74, 88), (0, 1))])
# Before the file is seen: their standard deviations and the likeness of the sexes, which count as
# much as a few parts would.
USUAL_SPREAD, USUAL_LIKENESS, PRIOR_PARTS = (0.10, 0.05, 0.04), 0.7, 5
# The remainder: how long it lasts, and the standard deviations that are tried.
REMAINDER_YEARS = 12
REMAINDERS, _REMAINDER_WEIGHTS = (0.01, 0.02, 0.04, 0.08, 0.16), (0.2, 0.35, 0.3, 0.1, 0.05)

_PASSES, _LEARNING_STEPS = 4, 4
_LONGEST_STEP = 1.0  # in ln hazard: Newton's overshoots where a part is far above its pool
_USUAL = np.kron([[1, USUAL_LIKENESS], [USUAL_LIKENESS, 1]], np.diag(USUAL_SPREAD) ** 2)
_REMAINDER = likeness(REMAINDER_YEARS) + 1e-3 * np.eye(len(KNOTS))


class Places(NamedTuple):
    """For each table: its part, year and sex, each counted from 0."""

    part: Ints
    year: Ints
    sex: Ints
    teaches: Mask  # false for a subtotal, which says nothing of how the parts differ


class Departures(NamedTuple):
    belief: Belief  # tables x knots
    beforehand: Floats  # tables x knots x knots: the covariance among parts, of the table's sex


def departures(
    evidence_at: Callable[[Floats], Evidence], places: Places, years: Ints
) -> Departures:
    variation = Belief(np.zeros(len(_USUAL)), _USUAL)
    belief = likely = _at_knots(_of_each_sex(variation), places.sex)
    at = belief.mean
    for _ in range(_PASSES):
        evidence = evidence_at(at)
        remainder = _remainder(likely, evidence, places.teaches)
        own = _of_shapes(evidence, remainder)
        odds = _by_place(own, places, len(years))
        teaching = np.zeros(odds.pull.shape[:2], dtype=bool)
        teaching[places.year, places.part] = places.teaches
        variation = _learned(variation, Odds(*(each[teaching] for each in odds)))
        both = _of_each_sex(over_the_years(variation, odds, years, teaching.sum(axis=0) > 0))
        shapes = Belief(*(each[places.sex, places.year, places.part] for each in both))
        # What the other sex and years say: the table's own part is taken out, to go in whole.
        others = posterior(shapes, Odds(-own.pull, -own.information))
        likely = _at_knots(others, np.arange(len(at)))
        belief = updated(likely.mean, np.linalg.inv(likely.covariance + remainder), evidence)
        step = belief.mean - at
        at = at + step / np.maximum(np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
    beforehand = _at_knots(_of_each_sex(variation), places.sex).covariance + remainder
    return Departures(Belief(at, belief.covariance), beforehand)


def _of_each_sex(both: Belief) -> Belief:
    halves = slice(0, len(SHAPES)), slice(len(SHAPES), None)
    return Belief(
        np.stack([both.mean[..., half] for half in halves]),
        np.stack([both.covariance[..., half, half] for half in halves]),
    )


def _at_knots(shapes: Belief, rows: Ints) -> Belief:
    return Belief(
        each_times(shapes.mean, SHAPES)[rows], (SHAPES.T @ shapes.covariance @ SHAPES)[rows]
    )


def _remainder(likely: Belief, evidence: Evidence, teaches: Mask) -> Floats:
    """Its covariance: the sizes that are tried, weighted by how well they explain the tables."""
    mean, covariance = (each[teaches] for each in likely)
    evidence = Evidence(*(each[teaches] for each in evidence))
    fits = np.log(_REMAINDER_WEIGHTS)
    for index, size in enumerate(REMAINDERS):
        precision = np.linalg.inv(covariance + size**2 * _REMAINDER)
        fits[index] += (log_probability(mean, precision, evidence) + log_height(precision)).sum()
    return shares(fits) @ np.square(REMAINDERS) * _REMAINDER


def _of_shapes(evidence: Evidence, remainder: Floats) -> Odds:
    """What each table says of its shapes' sizes, seen through the remainder."""
    at, score, information = evidence
    seen = SHAPES @ np.linalg.inv(np.eye(len(KNOTS)) + information @ remainder)
    pull = score + each_times(at, information)
    return Odds(each_times(pull, seen.swapaxes(1, 2)), seen @ information @ SHAPES.T)


def _by_place(own: Odds, places: Places, years: int) -> Odds:
    """Years x parts, with the sexes side by side. Where there is no table, they are zero."""
    shape, size = (years, places.part.max() + 1), len(SHAPES)
    pull, information = np.zeros((*shape, 2, size)), np.zeros((*shape, 2, size, 2, size))
    pull[places.year, places.part, places.sex] = own.pull
    information[places.year, places.part, places.sex, :, places.sex] = own.information
    return Odds(pull.reshape(*shape, -1), information.reshape(*shape, 2 * size, 2 * size))


def _learned(variation: Belief, odds: Odds) -> Belief:
    """MacKay's steps. They end where EM's do, but are not slowed by parts that say little."""
    for _ in range(_LEARNING_STEPS):
        mean, covariance = variation
        each = posterior(variation, odds)
        apart = each.mean - mean
        seen = apart.T @ apart + PRIOR_PARTS * _USUAL
        expected = (covariance - each.covariance).sum(axis=0) + PRIOR_PARTS * covariance
        stretch = np.linalg.cholesky(seen) @ np.linalg.inv(np.linalg.cholesky(expected))
        pull = np.linalg.solve(expected, apart.sum(axis=0) - PRIOR_PARTS * mean)
        variation = Belief(mean + covariance @ pull, stretch @ covariance @ stretch.T)
    return variation
