"""The other years that each table may draw on, and how much of each is new evidence."""

from typing import NamedTuple

import numpy as np

from closetable.methods.joint.alone import Alone
from closetable.methods.joint.change import REACH
from closetable.methods.joint.kin import Kin
from closetable.methods.learned.curve import KNOTS
from closetable.tables.arrays import Floats, Ints, Mask

# In ln hazard, from the line between the years on either side. Even the largest nations' curves
# stray five times as far, as a rule; those of a projection or an interpolation do not.
FORMULA_STRAYS = 0.002
_TELLING_KNOTS = (KNOTS > 60) & (KNOTS < 100)
_STEPS = np.delete(np.arange(-REACH, REACH + 1), REACH)


class Neighbours(NamedTuple):
    """Tables x the tables before and after each."""

    rows: Ints
    lag: Floats  # in years
    share: Floats  # 0 for one that is not drawn on


def neighbours(kin: Kin, alone: Alone) -> Neighbours:
    """`kin` must hold each series together, in the order of its years."""
    own = np.arange(len(kin.number))[:, None]
    rows = (own + _STEPS).clip(0, own.max())
    recorded = alone.ok & ~is_projected(kin, alone)
    related = (rows == own + _STEPS) & (kin.series[rows] == kin.series[own]) & recorded[rows]
    lag = np.where(related, kin.middle[rows] - kin.middle[own], 0.0)

    # Periods that overlap have deaths in common, which must count once.
    first, last = kin.first_year, kin.last_year
    common = np.minimum(last[rows], last[own]) - np.maximum(first[rows], first[own]) + 1
    common = np.where(related, common.clip(0), 0)
    share = 1 / (1 + common.sum(axis=1) / (last - first + 1))
    drawn_on = related & recorded[own] & (common == 0) & (np.abs(lag) <= REACH)
    return Neighbours(np.where(drawn_on, rows, own), lag, np.where(drawn_on, share[rows], 0.0))


def is_projected(kin: Kin, alone: Alone) -> Mask:
    """The years of a projection: those on the line between their neighbours, and its ends."""
    series, year = kin.series, kin.middle
    curve = alone.at[:, _TELLING_KNOTS]
    along = ((year[1:-1] - year[:-2]) / (year[2:] - year[:-2]))[:, None]
    strays = curve[1:-1] - curve[:-2] - along * (curve[2:] - curve[:-2])
    inside = series[:-2] == series[2:]
    in_line = np.zeros(len(series) + 2, dtype=bool)
    in_line[2:-2] = inside & (np.abs(strays).mean(axis=1) < FORMULA_STRAYS)
    is_first, is_last = np.diff(series, prepend=-1) != 0, np.diff(series, append=-1) != 0
    return in_line[1:-1] | (is_first & in_line[2:]) | (is_last & in_line[:-2])
