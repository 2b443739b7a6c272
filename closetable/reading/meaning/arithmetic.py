"""Measures of rows of numbers that tell their unit and their precision."""

import numpy as np

from closetable.tables.arrays import Floats, Mask, row_median
from closetable.tables.plausible import is_plausible

USUAL_SCALES = (1.0, 100.0, 1000.0, 100_000.0)
RARE_SCALES = (10_000.0, 1_000_000.0)
ADULT_AGES = (40, 100)  # where mortality is steady enough to be recognised
OLD_AGE = 60  # from here on the rates have digits enough to compare
VERY_OLD = 95  # counts have long been falling at this age, and only mortality is tabulated
# Below this range rounding swamps a q, and above it lie the last few survivors.
TELLING_Q = (0.005, 0.6)
FEWEST_COMPARED = 3
MOST_AGES = 0.8  # the share at which a pattern must hold; the rest may be slips
HUMAN_SHARE = 0.7  # of the adult rates lie in the human range, if they are read rightly
SAME_TABLE = 0.25  # raw and graduated rates differ by less than this, and the sexes by more
SAME_Q = 0.004  # relative; what rounding leaves between q and the q of its own l(x)
_MOST_PLACES = 9
_FLOAT_NOISE = 1e-13


def is_telling(q: Floats) -> Mask:
    return (q > TELLING_Q[0]) & (q < TELLING_Q[1])


def scale_against(values: Floats, q: Floats, tolerance: float) -> Floats:
    """The power of ten by which each row of values exceeds q; NaN if there is none."""
    both = (values > 0) & is_telling(q)
    ratio = values / q
    power = 10 ** np.rint(np.log10(row_median(ratio, both)))
    off = row_median(np.abs(ratio / power[:, None] - 1), both)
    return np.where((off < tolerance) & (both.sum(axis=1) >= FEWEST_COMPARED), power, np.nan)


def rounding_unit(values: Floats) -> Floats:
    """The last decimal place that each row uses."""
    unit, open_rows = np.full(len(values), 10 * _FLOAT_NOISE), np.arange(len(values))
    for places in range(_MOST_PLACES + 1):
        shifted = values[open_rows] * 10.0**places
        inexact = (np.abs(shifted - np.rint(shifted)) > _FLOAT_NOISE * np.abs(shifted)).any(axis=1)
        unit[open_rows[~inexact]] = 10.0**-places
        open_rows = open_rows[inexact]
    return unit


def plausible_share(yearly_hazard: Floats, ages: Floats, cells: Mask, slack: float = 1.0) -> Floats:
    """The share of each table's adult rates that lie in the human range; NaN if it has none."""
    adult = cells & (ages >= ADULT_AGES[0]) & (ages <= ADULT_AGES[1]) & (yearly_hazard != 0)
    return (adult & is_plausible(yearly_hazard, ages, slack)).sum(axis=1) / adult.sum(axis=1)
