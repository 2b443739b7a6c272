"""How even the sizes of a population's generations are, judged by its exposures.

Where wars and booms have left no mark, an open group's exposure is a good guide to its growth.
"""

import numpy as np

from closetable.methods.learned.curve import AGES
from closetable.methods.learned.rows import Rows
from closetable.methods.learned.steady_growth import population
from closetable.tables.arrays import Floats, Ints, row_sum

YEARS, BLOCKS = 5, 7  # generations are compared in so many blocks of so many years
USUAL_BEND = 0.1  # between three blocks, in ln size, in the training populations
UNEVENNESS_LIMITS = (0.15, 1.25)
_POWER_PER_BEND = 0.1  # each bend that can be seen adds to the evidence


def unevenness(rows: Rows, hazard: Floats, open_age: Ints) -> Floats:
    """The factor on the usual error of steady growth: 1 if nothing is known."""
    assert rows.exposure is not None
    block = (open_age[:, None] - 1 - AGES) // YEARS

    def by_block(values: Floats | Ints) -> Floats:
        return np.column_stack([(values * (block == each)).sum(axis=1) for each in range(BLOCKS)])

    whole = by_block(rows.used * rows.widths) == YEARS
    sizes = np.log(by_block(rows.exposure) / by_block(population(hazard)))
    bends = np.diff(np.where(whole, sizes, np.nan), 2, axis=1)
    seen = np.isfinite(bends)
    typical = np.sqrt(row_sum(bends**2, seen) / seen.sum(axis=1))
    return ((typical / USUAL_BEND) ** (_POWER_PER_BEND * seen.sum(axis=1))).clip(*UNEVENNESS_LIMITS)
