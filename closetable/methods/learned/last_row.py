"""Find what each table says of its oldest ages as a whole: an open group's rate, or an e(x)."""

from typing import NamedTuple

import numpy as np

from closetable.methods.learned.curve import AGES, hazard_of
from closetable.methods.learned.generations import unevenness
from closetable.methods.learned.noise import ScaledEvidence
from closetable.methods.learned.rows import Rows
from closetable.methods.learned.steady_growth import population
from closetable.tables.arrays import (
    Floats,
    Ints,
    Mask,
    first_where,
    last_where,
    pick,
    row_sum,
    shifted,
)
from closetable.tables.batch import Tables

YOUNGEST_OPEN_AGE = 50  # a wider group's rate tells more of the births than of the deaths
OLDEST_OPEN_AGE = 110
OLDEST_STATED_AGE = 100  # a later e(x) is only its publisher's formula
YEARS_BELOW = 5  # whose exposure the open group's is held against


class OpenGroups(NamedTuple):
    """One value a table. The rest means nothing where `used` is false."""

    used: Mask
    age: Ints
    rate: Floats
    stated: Mask  # the rate is 1/e(x) of a life table
    exposure: Floats  # effective: times the rate, it gives the deaths that set the sampling error
    below_from: Ints
    size: Floats  # ln of its exposure over that from `below_from` up to it; NaN if unknown
    size_noise: Floats  # the sampling variance of that
    unevenness: Floats  # of the generations below
    growth: Floats  # the steady growth that its earlier years amount to; NaN if unknown
    growth_noise: Floats  # the variance of that
    miscount: Floats  # the variance of ln rate that is allowed for a wrong exposure


def open_groups(rows: Rows, weighed: ScaledEvidence, allowed: Mask) -> OpenGroups:
    tables = rows.data.tables
    age, rate, exposure = _own_group(tables)
    is_life_table = np.isfinite(tables.stated_ex).any(axis=1) & (tables.counts is None)
    stated = ~np.isfinite(rate) | is_life_table
    stated_age, stated_ex = _stated_expectancy(rows)
    age, rate = np.where(stated, stated_age, age), np.where(stated, 1 / stated_ex, rate)
    oldest = np.where(stated, OLDEST_STATED_AGE, OLDEST_OPEN_AGE)
    used = allowed & np.isfinite(rate) & (age >= YOUNGEST_OPEN_AGE) & (age <= oldest)

    below = tables.observed & (tables.last_ages >= age[:, None] - YEARS_BELOW)
    below_from = first_where(below, tables.ages)
    size = size_noise = uneven = np.full(len(tables), np.nan)
    if tables.counts is None:
        hazard = hazard_of(weighed.evidence.at)
        exposure = (population(hazard) * (age[:, None] <= AGES)).sum(axis=1)
    else:
        exposure_below = row_sum(central_exposure(tables), below)
        unbroken = row_sum(tables.widths * 1.0, below) == age - below_from
        size = np.where(~stated & unbroken, np.log(exposure / exposure_below), np.nan)
        size_noise = (1 / exposure + 1 / exposure_below) / weighed.factor
        if used.any():
            uneven = unevenness(rows, hazard_of(weighed.evidence.at), age)
        # A stated e(x) rests on about as many lives as reach its age.
        exposure = np.where(stated, exposure_below / YEARS_BELOW / rate, exposure)
    used &= exposure > 0
    effective = exposure * weighed.factor
    of_one_year = used, age, rate, stated, effective, below_from, size, size_noise, uneven
    unknown = np.full(len(tables), np.nan)
    return OpenGroups(*of_one_year, unknown, unknown, np.zeros(len(tables)))


def central_exposure(tables: Tables) -> Floats:
    assert tables.counts is not None
    deaths, exposure, kind = tables.counts
    return exposure if kind == "central" else exposure - deaths / 2


def _own_group(tables: Tables) -> tuple[Ints, Floats, Floats]:
    """Its first age, central rate and exposure. The rate is NaN where there is none."""
    column = np.searchsorted(tables.ages, tables.end_age)
    if tables.counts is None:
        rate = np.where(tables.central, 1 / tables.open_ex, np.nan)
        return tables.end_age, rate, np.full(len(tables), np.nan)
    deaths, exposure = pick(tables.counts.deaths, column), pick(central_exposure(tables), column)
    # Where all of the group's lives are followed to their deaths, their number gives no rate.
    in_one_year = tables.counts.kind == "central" or (
        (tables.counts.kind == "initial") & (not tables.grouped) & (deaths < exposure)
    )
    rate = np.where(tables.ends_open & in_one_year & (exposure > 0), deaths / exposure, np.nan)
    return tables.end_age, rate, exposure


def _stated_expectancy(rows: Rows) -> tuple[Ints, Floats]:
    """That of the open group; without one, that at the last age, if the table just stops."""
    tables = rows.data.tables
    last = last_where(tables.observed, np.arange(len(tables.ages)))
    stops = tables.listed_to == tables.ages[last]
    ex = np.where(stops, pick(tables.stated_ex, last), tables.open_ex)
    # A curtate e(x) counts whole years only: e(x) = p (1 + e(x + 1)), which is q/2 short.
    q = rows.data.q
    excess = tables.stated_ex - (1 - q) * (1 + shifted(tables.stated_ex, 1)) - q / 4
    curtate = row_sum(excess, rows.window & np.isfinite(excess) & (tables.widths == 1)) < 0
    ex = np.where(ex > 1, ex + curtate / 2, np.nan)
    return np.where(stops, tables.listed_to, tables.end_age), ex
