"""Where a table's one-year rates stop: open groups, a forced q = 1, padding, coarse l(x)."""

from typing import NamedTuple

import numpy as np

from closetable.reading.labels.ages import NO_END, OPEN
from closetable.reading.meaning.arithmetic import rounding_unit
from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.role import Role
from closetable.tables.ages import LAST_OPEN_AGE, NO_AGE
from closetable.tables.arrays import (
    Floats,
    Ints,
    Mask,
    first_where,
    last_where,
    pick,
    row_median,
    shifted,
)
from closetable.tables.notices import Notices

_CLOSES_SMOOTHLY = 0.6  # a q = 1 that follows a lower rate than this stands for an open group
_PRECISE_UNITS = 25  # deaths, in units of the rounding of l(x), for a rate good to a few per cent
_PRECISE_SHARE = 0.25  # of the most deaths at any age, for a table with a small radix
_TREND_YEARS = 10
# By age, how far the log of an open group's rate lies above the trend: nearly all of the Human
# Mortality Database's leap by more, where the leap stands out from the noise.
_LEAP_AGES, _LEAST_LEAPS = (70, 80, 85, 90, 95), (0.35, 0.22, 0.17, 0.12, 0.08)
_SURE_MARGIN = 0.07  # beyond the least leap; about a year's worth of ageing
_LEAP_OVER_NOISE = 3
_SWELLING = 2  # times the trend; the births lost in the First World War made less of a step
_ROUND_AGE, _OPENS_ANYWHERE = 5, 95  # below that age, groups open at multiples of five
_SHORTEST_OPEN_LIFE = 0.5  # years


class LastRows(NamedTuple):
    rates: Floats
    end_age: Ints
    ends_open: Mask
    open_ex: Floats
    precise_to: Ints


def last_rows(
    raw: RawTables,
    rates: Floats,
    widths: Ints,
    measure: np.ndarray,
    central: Mask,
    notices: Notices,
) -> LastRows:
    ages, columns = raw.ages, np.arange(len(raw.ages))
    last = last_where(raw.listed, columns)
    counted = raw.has_exposure
    marked = (pick(raw.ends, last) == OPEN) | (pick(raw.role(Role.WIDTH), last) <= 0)
    unmarked = central & ~marked
    if unmarked.any():
        unmarked = _unmarked_open(raw, rates, widths, last, unmarked, notices)
    survivors_only = (
        (measure == "l") & (pick(raw.role(Role.SURVIVORS), last) > 0) & np.isnan(pick(rates, last))
    )
    end = np.where(marked | unmarked | survivors_only, last, NO_AGE)

    # Nothing but padding may follow a q = 1 that ends the table.
    last_real = last_where((rates > 0) & (rates != 1), columns)
    beyond = columns > last_real[:, None]
    certain = first_where(beyond & (rates == 1) & (~central & ~counted)[:, None], columns)
    is_open = end <= certain
    end = np.minimum(end, certain)
    abrupt = (pick(rates, end - 1) < _CLOSES_SMOOTHLY) | (widths.max(axis=1) > 1)
    abrupt &= measure != "deaths"
    ends_open = (end < NO_AGE) & (is_open | abrupt)

    padding = (columns > end[:, None]) | (
        beyond & (rates == 0) & (~counted & (measure != "deaths"))[:, None]
    )
    rates = np.where(padding, np.nan, rates)
    midway = (rates == 1) & (columns < end[:, None]) & (~central & ~counted)[:, None]
    notices.warn(
        midway.any(axis=1),
        "certain-death",
        lambda row: (
            f"q = 1 at age {ages[midway[row]][0]} is not used, since later ages have rates."
        ),
    )
    own_ex = pick(raw.role(Role.EX), end)
    open_ex = np.where(central, 1 / pick(rates, end), own_ex)
    open_ex = np.where(
        ends_open & np.isfinite(open_ex) & (open_ex > _SHORTEST_OPEN_LIFE), open_ex, np.nan
    )
    end_age = np.where(end < NO_AGE, ages[end.clip(max=len(ages) - 1)], NO_AGE)
    return LastRows(rates, end_age, ends_open, open_ex, _precise_to(raw, rates, measure))


def _unmarked_open(
    raw: RawTables, rates: Floats, widths: Ints, last: Ints, among: Mask, notices: Notices
) -> Mask:
    """A last central rate that is an open group, though its label does not say so."""
    unlabelled, is_group = pick(raw.ends, last) == NO_END, pick(widths, last) > 1
    all_die = pick(raw.role(Role.DEATHS), last) == pick(raw.role(Role.SURVIVORS), last)
    ends_groups = unlabelled & is_group & ~(pick(raw.role(Role.WIDTH), last) >= 1)
    leap = np.where(unlabelled & ~is_group, _leap_beyond_noise(raw, rates, last), 0)
    age = raw.ages[last]
    excess = leap - np.interp(age, _LEAP_AGES, _LEAST_LEAPS)
    may_open = (age % _ROUND_AGE == 0) | (age >= _OPENS_ANYWHERE)
    swells = may_open & (age < LAST_OPEN_AGE) & unlabelled & ~is_group & _exposure_swells(raw, last)
    sure = among & (all_die | ends_groups | swells | (may_open & (excess > _SURE_MARGIN)))
    doubtful = among & ~sure & (excess > 0)
    likely = doubtful & may_open

    def message(row: int) -> str:
        return f"The last row, {age[row]}, behaves like an open group and is not fitted."

    notices.note(sure, "open-group-guessed", message)
    notices.warn(
        likely,
        "open-group-guessed",
        lambda row: f"{message(row)} If it is one, add a + to its age.",
    )
    notices.warn(
        doubtful & ~may_open,
        "last-rate-leaps",
        lambda row: (
            f"The last rate leaps, but is read as that of age {age[row]} alone. "
            "If it is an open group, add a + to its age."
        ),
    )
    return sure | likely


def _exposure_swells(raw: RawTables, last: Ints) -> Mask:
    """It has been falling, and the last row holds far more than one more year would."""
    third, second, final = (pick(raw.role(Role.EXPOSURE), last - back) for back in (2, 1, 0))
    trend = second**2 / third
    swollen = final > _SWELLING * trend + _LEAP_OVER_NOISE * np.sqrt(_SWELLING * trend)
    return np.asarray(swollen & (second < third) & (final > second))


def _leap_beyond_noise(raw: RawTables, rates: Floats, last: Ints) -> Floats:
    """How far the last rate lies above the trend; 0 if earlier ones stray nearly as far."""
    steps = np.log(rates / shifted(rates, -1))
    recent = raw.ages >= raw.ages[last, None] - _TREND_YEARS
    before = recent & (np.arange(len(raw.ages)) < last[:, None])
    usual = row_median(steps, before)
    noise = np.where(before, np.nan_to_num(np.abs(steps - usual[:, None])), 0).max(axis=1)
    leap = pick(steps, last) - usual
    return np.where(leap > _LEAP_OVER_NOISE * noise, leap, 0)


def _precise_to(raw: RawTables, rates: Floats, measure: np.ndarray) -> Ints:
    if not (measure == "l").any():
        return np.full(len(rates), NO_AGE)
    lx = raw.role(Role.SURVIVORS)
    units = np.nan_to_num(np.where(rates < 1, lx * rates, 0) / rounding_unit(lx)[:, None])
    enough = np.minimum(_PRECISE_UNITS, units.max(axis=1, keepdims=True) * _PRECISE_SHARE)
    return np.where(measure == "l", last_where(units >= enough, raw.ages), NO_AGE)
