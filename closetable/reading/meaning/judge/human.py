"""Whatever led to a table, could human beings have had it?"""

from enum import IntEnum

import numpy as np

from closetable.reading.meaning.arithmetic import (
    ADULT_AGES,
    HUMAN_SHARE,
    MOST_AGES,
    OLD_AGE,
    VERY_OLD,
    plausible_share,
)
from closetable.tables.arrays import Floats, Ints, Mask, first_where, last_where, pick, row_sum
from closetable.tables.notices import Notices
from closetable.tables.plausible import highest_hazard, is_plausible

# From years of famine and plague to tables projected for two centuries.
_HUMAN_EXPECTANCY = {0: (5.0, 102.0), 65: (4.0, 38.0)}
_SLACK = 3.0
_LEAST_SHARE = 0.25  # of the adult rates in the human range; the rest may be noise
_PAST_INFANCY, _HIGHEST_IN_YOUTH = 10, 0.1  # a yearly hazard; only the worst wars came near it
_REACHES = 75  # rates of retirement, lapse and disablement end before this age
_RISE_FROM_TO, _LEAST_RISE = ((55, 70), (75, 90)), 3  # it was about 4 in the 1800s, and is 7 today
_TAIL_SLOPE = 0.1  # of the log of mortality beyond the last age
_AGES_FOR_A_TREND = 15
_MOST_MISSING = 0.2  # of the years of age


class Likeness(IntEnum):
    """A table that was named is closed whatever its likeness; one that was guessed, if human."""

    HUMAN = 0
    UNPROVEN = 1  # it ends young, or climbs as slowly as rates of disease do
    ODD = 2
    INHUMAN = 3
    NO_COHORT = 4  # deaths alone, of people who were not followed to the end


def human_likeness(
    ages: Ints, hazard: Floats, widths: Ints, open_ex: Floats, notices: Notices
) -> Ints:
    """`hazard` is yearly, and NaN where a table has none."""
    cells = np.isfinite(hazard)
    middle = ages + (widths - 1) / 2 if (widths > 1).any() else ages.astype(float)
    share = plausible_share(hazard, middle, cells, _SLACK)
    inhuman = share < _LEAST_SHARE
    if inhuman.any():
        inhuman &= ~_human_when_oldest(ages, hazard)
    last = last_where(cells, np.arange(len(ages)))
    reach = np.where(last < 0, VERY_OLD, ages[last] + pick(widths, last))
    notices.warn(
        inhuman,
        "implausible-input",
        "Most adult rates lie outside the range of human mortality. Check --measure and --per.",
    )
    if (short := (reach < _REACHES) & ~inhuman).any():
        short &= _like_other_exits(middle, hazard)
        message = (
            "The rates end before old age, and are too high for deaths or do not rise. Check that "
            "they are not those of retirement or withdrawal."
        )
        notices.warn(short, "implausible-input", message)
        inhuman |= short
    if (young := reach <= ADULT_AGES[0]).any():
        # Age groups numbered 1 to 19 give children the rates of the old.
        coded = young & (((ages >= _PAST_INFANCY) & (hazard > _HIGHEST_IN_YOUTH)).sum(axis=1) > 1)
        notices.warn(
            coded,
            "implausible-input",
            "The rates are too high for such young ages. If the ages are codes of groups, or years "
            "since entry, write the ages themselves.",
        )
        notices.warn(
            young & ~coded,
            "too-young",
            lambda row: (
                f"The rates end at age {reach[row] - 1}, and say nothing about old age. Add older "
                "ages; failing that, --law ratio --reference FILE follows a standard table."
            ),
        )
        inhuman |= young
    for age in (each for each in _HUMAN_EXPECTANCY if each in ages):
        own = np.s_[..., np.searchsorted(ages, age) :]
        years = _rough_expectancy(ages[own], hazard[own], widths[own], cells[own], open_ex)
        inhuman |= _warn_of_expectancy(age, np.where(inhuman, np.nan, years), notices)
    faults = {Likeness.INHUMAN: inhuman, Likeness.ODD: share < HUMAN_SHARE}
    spans = (np.s_[:, slice(*np.searchsorted(ages, each))] for each in _RISE_FROM_TO)
    early, late = (np.nansum(hazard[each], axis=1) / cells[each].sum(axis=1) for each in spans)
    faults[Likeness.UNPROVEN] = (reach < _REACHES) | (late < _LEAST_RISE * early)
    return np.select(list(faults.values()), list(faults))


def _like_other_exits(middle: Floats, hazard: Floats) -> Mask:
    adult = np.isfinite(hazard) & (middle >= ADULT_AGES[0])
    count = adult.sum(axis=1)
    too_high = (adult & (hazard > highest_hazard(middle))).sum(axis=1) * 2 > count
    later = adult & (np.cumsum(adult, axis=1) * 2 > count[:, None])
    falls = row_sum(hazard, later) < row_sum(hazard, adult & ~later) * MOST_AGES
    return np.asarray(too_high | (falls & (count >= _AGES_FOR_A_TREND)))


def _human_when_oldest(ages: Ints, hazard: Floats) -> Mask:
    """A far projection is light, but climbs steeply towards the rates of today's oldest.

    A wrong unit leaves the human range at every age.
    """
    old = (hazard > 0) & (ages >= OLD_AGE) & (ages <= ADULT_AGES[1])
    last = last_where(old, np.arange(len(ages)))
    before = first_where(old & (ages >= ages[last, None] - 10), np.arange(len(ages)))
    rate, age = pick(hazard, last), ages[last]
    slope = np.log(rate / pick(hazard, before)) / (age - ages[before.clip(max=len(ages) - 1)])
    at_100 = rate * np.exp(slope * (ADULT_AGES[1] - age))
    arrives = is_plausible(np.minimum(at_100, 1), np.array(ADULT_AGES[1]), _SLACK)
    too_light = rate < _HIGHEST_IN_YOUTH
    at_oldest = is_plausible(hazard, ages.astype(float)) & (ages >= VERY_OLD)
    return np.asarray((arrives & too_light & (slope > _TAIL_SLOPE)) | at_oldest.any(axis=1))


def _warn_of_expectancy(age: int, years: Floats, notices: Notices) -> Mask:
    least, most = _HUMAN_EXPECTANCY[age]
    odd = (years < least) | (years > most)
    notices.warn(
        odd,
        "implausible-expectancy",
        lambda row: (
            f"The rates give e({age}) of about {years[row]:.0f}, which no human population has "
            "had. `closetable inspect` shows what each column was taken for."
        ),
    )
    return odd


def _rough_expectancy(
    ages: Ints, hazard: Floats, widths: Ints, cells: Mask, open_ex: Floats
) -> Floats:
    """At the first age, with the open group's e(x) or a Gompertz tail; NaN if short or sparse."""
    years = np.where(cells, widths, 0)
    alive = np.exp(-np.cumsum(np.where(cells, hazard, 0) * years, axis=1))
    lived = np.einsum("ij,ij->i", alive, years) + (1 - alive[:, -1]) * years.max(axis=1) / 2
    last = last_where(cells & (hazard > 0), np.arange(len(ages)))
    tail = np.log1p(_TAIL_SLOPE / pick(hazard, last) / 2) / _TAIL_SLOPE
    reach = ages[last] + pick(widths, last)
    complete = years.sum(axis=1) >= (1 - _MOST_MISSING) * (reach - ages[0])
    known = cells[:, 0] & complete & (reach >= _REACHES + 5)
    return np.where(
        known, lived + alive[:, -1] * np.where(np.isnan(open_ex), tail, open_ex), np.nan
    )
