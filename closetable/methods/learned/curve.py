"""A mortality curve as its ln hazard at a few ages, joined by a natural cubic spline.

Beyond the last knot deaths are too few to tell populations apart. There the curve keeps its level
and slope at first, and then glides towards a hazard of 1, where q is 0.63.
"""

from functools import cache

import numpy as np

from closetable.tables.arrays import Floats, Ints

KNOTS = np.array([30, 40, 50, 58, 66, 74, 81, 88, 95, 103])
AGES = np.arange(KNOTS[0], 115)  # at which a table's rows can be fitted
FADE = 0.88  # the yearly pace of that glide; it follows the validated deaths at 105 to 115
LEAST_SLOPE = 0.01  # in ln hazard: a sixth of what populations show at 100
_LOG_HAZARD_LIMITS = (-25, 2)  # far beyond any human table, and safe to compute with


def basis(ages: Ints) -> Floats:
    """Ages x knots: ln hazard is this times the values at the knots."""
    gaps, unit = np.diff(KNOTS)[:, None], np.eye(len(KNOTS))
    bends = _bends()
    piece = np.clip(np.searchsorted(KNOTS, ages) - 1, 0, len(gaps) - 1)
    after = np.clip((ages - KNOTS[piece])[:, None] / gaps[piece], 0, 1)
    inside = sum(
        share * unit[knot] + (share**3 - share) * bends[knot] * gaps[piece] ** 2 / 6
        for share, knot in ((1 - after, piece), (after, piece + 1))
    )
    first_slope = (unit[1] - unit[0]) / gaps[0] - bends[1] * gaps[0] / 6
    last_slope = (unit[-1] - unit[-2]) / gaps[-1] + bends[-2] * gaps[-1] / 6
    before = np.minimum(ages - KNOTS[0], 0)[:, None]
    beyond = np.maximum(ages - KNOTS[-1], 0)[:, None]
    level = inside * level_left(ages)[:, None]
    return level + before * first_slope + beyond * FADE**beyond * last_slope


def _bends() -> Floats:
    """The second derivative at each knot, per unit of each knot's value."""
    gaps = np.diff(KNOTS)
    slopes = np.diff(np.eye(len(KNOTS)), axis=0) / gaps[:, None]
    band = np.diag(2 * (gaps[:-1] + gaps[1:])) + np.diag(gaps[1:-1], 1) + np.diag(gaps[1:-1], -1)
    return np.pad(np.linalg.solve(band, 6 * np.diff(slopes, axis=0)), ((1, 1), (0, 0)))


def level_left(ages: Ints) -> Floats:
    """The share of ln hazard at the last knot that is still felt; it starts with no slope."""
    beyond = np.maximum(ages - KNOTS[-1], 0)
    return (1 - beyond * np.log(FADE)) * FADE**beyond


@cache
def fitted_basis() -> Floats:
    return basis(AGES)


def each_times(rows: Floats, matrix: Floats) -> Floats:
    """rows @ matrix, a table at a time, so that the batch cannot move the last digit."""
    return (rows[..., None, :] @ matrix)[..., 0, :]


def hazard_of(values: Floats) -> Floats:
    """Tables x AGES."""
    return np.exp(each_times(values, fitted_basis().T).clip(*_LOG_HAZARD_LIMITS))


def years_lived(hazard: Floats) -> Floats:
    """L(x) per life at the first age, at a constant force within each year."""
    return np.exp(hazard - hazard.cumsum(axis=1)) * -np.expm1(-hazard) / hazard


def rising(log_hazard: Floats, ages: Ints, start: Ints) -> Floats:
    """The same curves, except that from `start` on no year's step is less than the least."""
    least = LEAST_SLOPE * FADE ** np.maximum(ages - KNOTS[-1], 0)
    step = np.diff(log_hazard, axis=1, prepend=-np.inf)
    lacking = np.where(ages > start[:, None], np.maximum(least - step, 0), 0.0)
    return log_hazard + lacking.cumsum(axis=1)
