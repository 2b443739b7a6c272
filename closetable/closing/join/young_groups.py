"""Split the groups of children and young adults along a learned shape, each at its own rate."""

import numpy as np

from closetable.closing.join.shapes import AGES, log_hazard_inside
from closetable.fit.observations import Observations
from closetable.tables import lifetable
from closetable.tables.arrays import Floats, Ints, Mask

_NEWTON_STEPS = 5  # m, unlike the hazard, is not proportional to the scale
_NUDGE = 1e-6
_LEAST_ELASTICITY = 0.05  # of m to the scale: it bounds a step towards an m that no scale gives
_HIGHEST_HAZARD = 20  # so that no q rounds to 1


def reshaped(data: Observations, hazard: Floats, ages: Ints, young: Mask) -> Floats:
    """The hazard at the `ages` of the `young` groups, from a first split of all the groups."""
    tables = data.tables
    summed = np.add.reduceat(hazard, np.searchsorted(ages, tables.ages), axis=1)
    group = np.repeat(np.flatnonzero(young), tables.widths[young])
    ages = ages[: len(group)]
    starts = np.searchsorted(ages, tables.ages[young])

    shape = np.exp(log_hazard_inside(tables, summed)[:, ages.clip(max=AGES[-1])])
    shape *= (summed[:, young] / np.add.reduceat(shape, starts, axis=1))[:, group]
    if not data.pooled_m:
        return shape
    for _ in range(_NEWTON_STEPS):
        m, nudged = (_central_rates(data, shape * by, ages, starts) for by in (1, 1 + _NUDGE))
        elasticity = np.maximum((nudged / m - 1) / _NUDGE, _LEAST_ELASTICITY)
        scale = np.where(m > 0, (tables.rates[:, young] / m) ** (1 / elasticity), 1.0)
        shape = np.minimum(shape * scale[:, group], _HIGHEST_HAZARD)
    return shape


def _central_rates(data: Observations, hazard: Floats, ages: Ints, starts: Ints) -> Floats:
    """d/L of each group, as the finished table will have it."""
    q = lifetable.q_of_hazard(hazard)
    ax = lifetable.years_lived_by_the_dying(q, data.assumption)
    if ages[0] == 0:
        ax[:, 0] = lifetable.infant_ax(q[:, 0], data.tables.sexes)
    alive = lifetable.survivors(np.nan_to_num(q))
    died, lived = (np.add.reduceat(alive * each, starts, axis=1) for each in (q, 1 - q + ax * q))
    return died / lived
