"""Parts so unlike the rest that they are no parts: one misprinted exposure would move them all."""

import numpy as np

from closetable.fit.counts import USUAL_SLOPE
from closetable.methods.learned.plan import USUAL_FIRST_AGE
from closetable.methods.pooling.cells import AXIS, OPEN, AgeRows
from closetable.tables.arrays import Mask

STRAY_FACTOR = 3  # the areas of a country differ by a factor of two at most
BEYOND_CHANCE = 3  # standard errors
TELLING_DEATHS = 20  # parts with so many set the usual level
FEWEST_PARTS = 3  # of two, neither is the odd one
_OPEN_GROUP_YEARS, _YOUNGEST_OPEN_MIDDLE = (
    5,
    78,
)  # the age at which a curve has an open group's rate


def find_strays(parts: AgeRows) -> Mask:
    """Those whose deaths are, beyond chance, that factor off the middle part's, age for age."""
    of_open_group = np.maximum(AXIS + _OPEN_GROUP_YEARS, _YOUNGEST_OPEN_MIDDLE)
    middle = np.where(parts.stop == OPEN, of_open_group, (AXIS + parts.stop) / 2)
    old = parts.stop > USUAL_FIRST_AGE
    deaths = (parts.deaths * old).sum(axis=1)
    at_risk = (parts.exposure * old * np.exp(USUAL_SLOPE * middle)).sum(axis=1)
    telling = deaths >= TELLING_DEATHS
    if telling.sum() < FEWEST_PARTS:
        return np.zeros(len(deaths), dtype=bool)
    usual = np.median((deaths / at_risk)[telling])
    low, high = (np.sqrt(at_risk * usual * by) for by in (1 / STRAY_FACTOR, STRAY_FACTOR))
    return 2 * np.maximum(low - np.sqrt(deaths), np.sqrt(deaths) - high) > BEYOND_CHANCE
