"""Tables whose rates climb to q = 1 by themselves, as those of heavily rated lives do.

A forced last q = 1 is a leap, and a conventional one is led up to from ordinary rates. Both stand
for a tail that is missing. Here none is missing, and a fitted one would only lower the rates.
"""

import numpy as np

from closetable.closing.endings.ending import DEFAULT_MAX_AGE
from closetable.fit.observations import Observations
from closetable.methods.reliable import last_reliable_age
from closetable.options.closing import Options
from closetable.tables.arrays import Floats, Ints, Mask, first_where, pick
from closetable.tables.lifetable import hazard_of_q
from closetable.tables.notices import Notices

ABOVE_PLATEAUS = 0.6  # a trusted q this high has passed the level at which human tails flatten
LAST_YEARS, EARLIER_YEARS = 5, 20  # before the end; a convention bends the last few
LEAP = 1.3  # times the yearly rise of ln q so far


def ends_by_itself(data: Observations, options: Options) -> Mask:
    tables = data.tables
    if tables.counts or tables.grouped or _asks_for_a_tail(options):
        return np.zeros(len(tables), dtype=bool)

    def q_at(age: Ints) -> Floats:
        return pick(data.q, tables.cell_of(age))

    def pace(start: Ints, stop: Ints) -> Floats:
        return np.log(q_at(stop) / q_at(start)) / (stop - start)

    end = tables.end_age
    closes = ~tables.ends_open & (end <= DEFAULT_MAX_AGE) & (end == (options.max_age or end))
    closes &= (data.keepable == tables.observed).all(axis=1)
    earliest = np.maximum(end - EARLIER_YEARS, first_where(data.keepable, tables.ages))
    lately = pace(end - LAST_YEARS, end - 1)
    climbs = pace(end - 1, end) <= LEAP * lately
    climbs &= lately <= LEAP * pace(earliest, end - LAST_YEARS)
    return closes & climbs & (q_at(last_reliable_age(data)) >= ABOVE_PLATEAUS)


def _asks_for_a_tail(options: Options) -> bool:
    """These say where the tail begins or what it looks like; a law's name alone does not."""
    given = (
        *(options.from_age, options.fit_ages, options.fix, options.cap),
        *(options.grade, options.grade_from, options.converge),
    )
    return options.overstated_ages or any(each is not None for each in given)


def own_hazard(hazard: Floats, data_q: Floats, grid: Ints, end: Ints, own_end: Mask) -> Floats:
    """For those tables, their own rates stand in for the tail."""
    own = np.where(grid < end[:, None], hazard_of_q(data_q), np.inf)
    return np.where(own_end[:, None], own, hazard)


def tell_of_own_end(own_end: Mask, end: Ints, notices: Notices) -> None:
    notices.note(
        own_end,
        "ends-by-itself",
        lambda row: (
            f"The input's rates reach q = 1 by themselves at {end[row]}, so they are all kept and "
            "the law is not used. --from AGE replaces the last of them by its tail."
        ),
    )
