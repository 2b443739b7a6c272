"""The last check: whatever led to a table, could human beings have had it?"""

import numpy as np

from closetable.reading.meaning.arithmetic import ADULT_AGES, plausible_share
from closetable.reading.meaning.last_rows import LastRows
from closetable.tables.arrays import Floats, Ints, Mask, last_where, pick
from closetable.tables.lifetable import hazard_of_q
from closetable.tables.notices import Notices
from closetable.tables.plausible import is_plausible

# From years of famine and plague to tables projected for two centuries.
HUMAN_EXPECTANCY = {0: (5.0, 102.0), 65: (4.0, 38.0)}
_SLACK = 3.0
_HUMAN_SHARE = 0.25  # of the adult rates; the rest may be noise
_OLDEST = 95
_PAST_INFANCY, _HIGHEST_IN_YOUTH = 10, 0.1  # a yearly hazard; only the worst wars came near it
_REACHES = 80  # a table that ends before this leaves too much of e(x) to the guess below
_TAIL_SLOPE = 0.1  # of the log of mortality beyond the last age
_MOST_MISSING = 0.2  # of the years of age


def check_plausibility(
    ages: Ints, ending: LastRows, widths: Ints, central: Mask, notices: Notices
) -> None:
    rates, grouped = ending.rates, bool((widths > 1).any())
    hazard = hazard_of_q(rates) / widths if grouped else hazard_of_q(rates)
    np.copyto(hazard, rates, where=central[:, None])
    cells = np.isfinite(hazard) & (ages < ending.end_age[:, None])
    middle = ages + (widths - 1) / 2 if grouped else ages.astype(float)
    inhuman = plausible_share(hazard, middle, cells, _SLACK) < _HUMAN_SHARE
    # A far projection leaves the human range at every age but the oldest; a wrong unit at all.
    inhuman &= ~(is_plausible(hazard, middle) & cells & (ages >= _OLDEST)).any(axis=1)
    notices.warn(
        inhuman,
        "implausible-input",
        "Most adult rates lie outside the range of human mortality. Check --measure and --per.",
    )
    if ages[-1] < ADULT_AGES[0]:
        _warn_of_codes(ages, hazard, cells, notices)
    judged = inhuman
    for age in (each for each in HUMAN_EXPECTANCY if each in ages):
        own = np.s_[..., np.searchsorted(ages, age) :]
        years = _rough_expectancy(ages[own], hazard[own], widths[own], cells[own], ending.open_ex)
        judged = judged | _warn_of_expectancy(age, np.where(judged, np.nan, years), notices)


def _warn_of_codes(ages: Ints, hazard: Floats, cells: Mask, notices: Notices) -> None:
    """Age groups numbered 1 to 19 give children the rates of the old."""
    notices.warn(
        (cells & (ages >= _PAST_INFANCY) & (hazard > _HIGHEST_IN_YOUTH)).sum(axis=1) > 1,
        "implausible-input",
        "The rates are too high for such young ages. If the ages are codes of groups, or years "
        "since entry, write the ages themselves.",
    )


def _warn_of_expectancy(age: int, years: Floats, notices: Notices) -> Mask:
    least, most = HUMAN_EXPECTANCY[age]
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
    known = cells[:, 0] & complete & (reach >= _REACHES)
    return np.where(
        known, lived + alive[:, -1] * np.where(np.isnan(open_ex), tail, open_ex), np.nan
    )
