"""Ways to misreport ages, each a pair of matrices [reported age, true age]: deaths, exposures.

All are simulated. The first six are of the family that the correction is trained on. The others
are not: they are our own sketches of what linkage studies describe, and no published matrix.
"""

from collections.abc import Mapping

import numpy as np

from closetable.tables.arrays import Floats
from training.hmd import AGES, OPEN_AGE

TRUE = np.eye(len(AGES))


def shifted(shares: Mapping[int, Floats]) -> Floats:
    """From the share at each true age who move by so many years."""
    matrix = np.diag(1 - sum(shares.values(), np.zeros(len(AGES))))
    for years, share in shares.items():
        np.add.at(matrix, (np.clip(AGES + years, 0, OPEN_AGE), AGES), share)
    return matrix


def rising(at_80: float, start: int = 50) -> Floats:
    return np.clip(at_80 * (AGES - start) / (80 - start), 0, 0.9)


def overstating(at_80: float, start: int = 50) -> Floats:
    """By five years on average."""
    weights = 0.8 ** np.arange(25)
    return shifted(dict(enumerate(np.outer(weights / weights.sum(), rising(at_80, start)), 1)))


def rounding(share: float, to: int = 5) -> Floats:
    matrix = TRUE * (1 - share)
    np.add.at(matrix, ((AGES + to // 2) // to * to, AGES), share)
    return matrix


def both_ways() -> Floats:
    """Many are out by a year or two, a few by up to ten; the old more often upwards."""
    weights = np.arange(1, 11) ** -1.5
    weights /= weights.sum()
    up, down = 0.6 / (1 + np.exp((75 - AGES) / 18)), np.interp(AGES, (45, 100), (0.2, 0.1))
    return shifted(
        {
            side * years: weight * share
            for years, weight in enumerate(weights, 1)
            for side, share in ((1, up), (-1, down))
        }
    )


def whole_groups(up: float, down: float) -> Floats:
    """Into the next five-year group or the one after, in either direction."""
    older, younger = rising(up, 35), down * np.interp(AGES, (30, 60), (0, 1))
    return shifted({5: 0.75 * older, 10: 0.25 * older, -5: 0.8 * younger, -10: 0.2 * younger})


def exaggerated(stretch: float, share: float) -> Floats:
    """That share count each year after 60 as more than one."""
    stated = np.rint(AGES + stretch * np.maximum(AGES - 60, 0)).astype(int)
    return shifted({years: share * (stated - AGES == years) for years in range(1, 30)})


def guessed(drift: float, spread: float) -> Floats:
    """Everybody's age is a guess, with this mean error and deviation at 80."""
    scale = np.maximum(AGES - 30, 1) / 50
    matrix = np.exp(-(((AGES[:, None] - AGES - drift * scale**2) / (spread * scale)) ** 2) / 2)
    return matrix / matrix.sum(axis=0)


OWN_FAMILY = {
    "true ages": (TRUE, TRUE),
    "15% overstate": (overstating(0.15),) * 2,
    "30% overstate": (overstating(0.3),) * 2,
    "only from 75": (overstating(0.05, 75),) * 2,
    "mostly in the census": (overstating(0.05), overstating(0.15)),
    "heaped": (rounding(0.2), rounding(0.35)),
}
OTHER_FAMILIES = {
    "small errors both ways": (both_ways(),) * 2,
    "ten-year jumps": (shifted({10: rising(0.12, 55)}),) * 2,
    "whole groups, both ways": (whole_groups(0.35, 0.12),) * 2,
    "deaths younger, census older": (whole_groups(0.08, 0.12), whole_groups(0.15, 0.08)),
    "every age a guess": (guessed(2, 4),) * 2,
    "guessed, and rounded to tens": (
        rounding(0.2, 10) @ guessed(2.5, 5),
        rounding(0.3, 10) @ guessed(3, 6),
    ),
}
# The others were seen while the settings were chosen; these were written afterwards.
UNSEEN_FAMILIES = {
    "years after 60 stretched": (exaggerated(0.3, 0.4),) * 2,
    "a few add twenty years": (shifted({20: rising(0.04, 40)}),) * 2,
    "census jumps, deaths blur": (guessed(0, 2), shifted({10: rising(0.06), 5: rising(0.1)})),
    "deaths overstated more": (overstating(0.3, 60), overstating(0.2, 60)),
}
PATTERNS = OWN_FAMILY | OTHER_FAMILIES | UNSEEN_FAMILIES
