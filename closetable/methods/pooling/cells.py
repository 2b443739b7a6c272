"""Every table's counts on one axis of ages, whatever its groups and its kind of exposure."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from closetable.fit.counts import count_unit
from closetable.fit.observations import Observations
from closetable.methods.learned.curve import AGES
from closetable.tables.arrays import Floats, Ints
from closetable.tables.batch import Tables

AXIS = np.arange(AGES[-1] + 1)
OPEN = len(AXIS)


class AgeRows(NamedTuple):
    """Tables x AXIS. Each row of the input stands at its first age."""

    deaths: Floats  # for amounts, in units that vary as deaths do
    exposure: Floats  # central; 0 where no row starts
    stop: Ints  # the age after the row's last, or OPEN for an open group

    def take(self, rows: Ints) -> "AgeRows":
        return AgeRows(self.deaths[rows], self.exposure[rows], self.stop[rows])


def age_rows(batches: Sequence[Tables]) -> AgeRows:
    return AgeRows(*map(np.concatenate, zip(*map(_of_batch, batches), strict=True)))


def _of_batch(tables: Tables) -> AgeRows:
    shape = len(tables), len(AXIS)
    cells = AgeRows(np.zeros(shape), np.zeros(shape), np.tile(AXIS + 1, (len(tables), 1)))
    if not (counts := tables.counts):
        return cells
    deaths, exposure = Observations(tables, "uniform").cells("poisson")
    is_open = tables.ends_open[:, None] & (tables.ages == tables.end_age[:, None])
    # Where all of an open group's lives are followed to their deaths, their number gives no rate.
    has_rate = counts.kind == "central" or (not tables.grouped and deaths < counts.exposure)
    used = (tables.observed | (is_open & has_rate)) & (exposure > 0) & np.isfinite(deaths)
    used &= is_open | (tables.last_ages < AXIS[-1])

    inside, unit = tables.ages < OPEN, count_unit(tables)[:, None]
    columns = tables.ages[inside]
    cells.deaths[:, columns] = np.where(used, deaths / unit, 0.0)[:, inside]
    cells.exposure[:, columns] = np.where(used, exposure / unit, 0.0)[:, inside]
    stop = np.where(is_open, OPEN, tables.last_ages + 1)
    cells.stop[:, columns] = np.where(used, stop, tables.ages + 1)[:, inside]
    return cells
