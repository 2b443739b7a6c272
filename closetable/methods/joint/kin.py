"""Which tables are of one population: its two sexes, and its calendar years."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from closetable.tables.arrays import Floats, Ints, Mask, relinked
from closetable.tables.batch import Origin
from closetable.tables.periods import time_key
from closetable.tables.relations import other_sex
from closetable.tables.series import find_series


class Kin(NamedTuple):
    """One value a table."""

    number: Ints  # its place in the whole input
    partner: Ints  # the row of the other sex, or -1
    series: Ints  # shared by the years of one sex
    first_year: Ints
    last_year: Ints

    @property
    def middle(self) -> Floats:
        return (self.first_year + self.last_year) / 2

    def take(self, rows: Ints) -> "Kin":
        return Kin(*(each[rows] for each in self))._replace(partner=relinked(self.partner, rows))


def kin_of(origins: Sequence[Origin]) -> Kin:
    number = np.arange(len(origins))
    series, years = number.copy(), np.zeros((len(origins), 2), dtype=int)
    for members, periods in find_series(origins):
        # A cohort's ages lie in different years, which is not how the change was learned.
        if (time_key(origins[members[0]].key) or "").lower() != "cohort":
            series[members], years[members] = members.min(), periods
    return Kin(number, other_sex(origins), series, *years.T)


def populations(kin: Kin, wanted: Mask, size: int) -> Iterator[Kin]:
    """Whole populations, about `size` tables at a time, each series in the order of its years.

    Those with one table alone, or with none that is wanted, are left out.
    """
    population, paired = kin.series.copy(), kin.partner >= 0
    while (population != population[kin.partner])[paired].any():
        np.minimum.at(population, kin.series[paired], population[kin.partner[paired]])
        population = population[kin.series]
    needed = (np.bincount(population) > 1) & (np.bincount(population, wanted) > 0)
    rows = np.lexsort((kin.last_year, kin.first_year, kin.series, population))
    rows = rows[needed[population[rows]]]
    part = np.searchsorted(population[rows], population[rows]) // size
    for own in np.split(rows, np.flatnonzero(np.diff(part)) + 1):
        if len(own):
            yield kin.take(own)
