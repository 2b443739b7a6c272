"""What deaths and exposures say before any law is fitted: the local rate, and the dispersion."""

from typing import NamedTuple

import numpy as np

from closetable.tables.arrays import Floats, row_median, row_sum
from closetable.tables.batch import Tables

USUAL_SLOPE = 0.1  # of ln m with age; a wrong slope cancels between the two sides
NEIGHBOURS = 2  # on each side
ADULT_AGE = 40
FEWEST_AGES = 8
# Nations reach about 50 through cohort effects. Beyond this, the units cannot be lives.
NOT_LIVES = 100
MEDIAN_OF_CHI_SQUARE = 0.455


class LocalRate(NamedTuple):
    """Deaths over exposure at each age, as the nearby ages suggest."""

    around: Floats  # the age itself included
    beside: Floats  # from its neighbours alone
    exposure_beside: Floats  # theirs, as exposure at this age that would give as many deaths


def local_rate(tables: Tables) -> LocalRate:
    assert tables.counts
    usable = tables.observed & (tables.counts.exposure > 0) & (tables.ages > 0)
    deaths, exposure = (np.where(usable, np.nan_to_num(each), 0.0) for each in tables.counts[:2])
    trend = np.exp(USUAL_SLOPE * (tables.ages + tables.widths / 2))
    reach = 1 if tables.grouped else NEIGHBOURS

    def of_neighbours(values: Floats) -> Floats:
        total = np.zeros_like(values)
        for step in range(1, reach + 1):
            total[:, step:] += values[:, :-step]
            total[:, :-step] += values[:, step:]
        return total

    near_deaths, near_exposure = of_neighbours(deaths), of_neighbours(exposure * trend) / trend
    around = (near_deaths + deaths) / (near_exposure + exposure)
    return LocalRate(around, near_deaths / near_exposure, near_exposure)


def count_unit(tables: Tables) -> Floats:
    """How much of a table's "deaths" varies as one death does: 1 for lives, more for amounts.

    It is measured between neighbouring ages, so that a law's misfit does not pass for dispersion.
    """
    if not tables.counts or tables.counts.kind == "cohort":
        return np.ones(len(tables))
    deaths, exposure, _ = tables.counts
    local = local_rate(tables)
    variance = exposure * local.around * (1 + exposure / local.exposure_beside)
    squares = (deaths - exposure * local.beside) ** 2 / variance
    used = tables.observed & np.isfinite(squares) & (tables.ages >= ADULT_AGE)
    # The median, so that one faulty cell does not condemn a table of lives.
    scattered = row_median(squares, used) / MEDIAN_OF_CHI_SQUARE > NOT_LIVES
    scattered &= (used.sum(axis=1) >= FEWEST_AGES) & (not tables.grouped)
    unit = row_sum(squares, used) / used.sum(axis=1)
    return np.where((tables.by_amounts | scattered) & (unit > 0), unit, 1.0)
