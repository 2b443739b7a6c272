"""The ages that --law learned looks at, and where it takes over."""

from dataclasses import replace

import numpy as np

from closetable.fit.observations import Observations
from closetable.methods.join_age import THIN_JOIN_AGES, join_age
from closetable.methods.learned.curve import AGES
from closetable.methods.learned.rows import fittable
from closetable.methods.method import Plan
from closetable.methods.reliable import RELIABLE_DEATHS
from closetable.methods.window import WindowRule
from closetable.options.closing import Options
from closetable.tables.ages import age_list
from closetable.tables.arrays import Ints, Mask, first_where, last_where
from closetable.tables.batch import Counts
from closetable.tables.notices import Notices

USUAL_FIRST_AGE = 50  # younger people die of other things, which say little of the old
FEWEST_YEARS = 20  # so a table that stops early is read from an earlier age
_WHOLE_TABLE = WindowRule(years=len(AGES), years_with_counts=len(AGES))


def plan(data: Observations, options: Options, notices: Notices) -> Plan:
    tables = data.tables
    # Like a likelihood, and unlike the log loss, chi-square takes in a rate of zero. An open
    # group is never a row of the window: it has a model of its own.
    as_rows = replace(options, loss=None if tables.counts else "chi2", fit_open_group=False)
    allowed = True if options.fit_ages else fittable(data) & _old_enough(data, options)
    found = _WHOLE_TABLE.plan(data, as_rows, notices, allowed)
    window, join = found.window & fittable(data), found.join
    if tables.counts and not chooses_join(options) and not options.match_open_group:
        earlier = np.minimum(join, _first_thin_age(tables.counts, tables.ages, window))
        # Where most of a few deaths are children's, the last reliable age may be very young.
        earlier = np.maximum(earlier, first_where(window, tables.ages, default=0))
        join = join_age(data, options, earlier, found.top, notices)

    span = f"{AGES[0]} to {AGES[-1]}"
    notices.fail(
        ~window.any(axis=1),
        "no-fit",
        f"{options.law} needs a row within the ages {span}, and has none. Check --fit-ages.",
    )
    notices.fail(
        join - options.blend < AGES[0],
        "join-outside-data",
        f"{options.law} has no rates below {AGES[0]}. "
        f"Give --from {AGES[0] + options.blend} or later.",
    )
    outside = found.window & ~window
    notices.note(
        outside.any(axis=1),
        "outside-learned-ages",
        lambda row: (
            f"{options.law} fits ages {span} only, so not {age_list(tables.ages[outside[row]])}."
        ),
    )
    return Plan(window & notices.ok[:, None], found.top, join, found.loss)


def chooses_join(options: Options) -> bool:
    return bool(options.fit_ages) or options.from_age is not None or options.from_deaths is not None


def _old_enough(data: Observations, options: Options) -> Mask:
    last_ages = data.tables.last_ages
    first = np.minimum(USUAL_FIRST_AGE, last_where(data.keepable, last_ages) + 1 - FEWEST_YEARS)
    return last_ages >= np.minimum(first, options.from_age or first)[:, None]


def _first_thin_age(counts: Counts, ages: Ints, window: Mask) -> Ints:
    """Where a rate has so few deaths that the curve is the better estimate of it."""
    thin = window & (counts.deaths < RELIABLE_DEATHS) & (ages >= THIN_JOIN_AGES[0])
    # A table that starts among the old may open with a few thin ages before its bulk.
    thin &= ages > first_where(window & ~thin, ages, default=-1)[:, None]
    return first_where(thin, ages)


def reaches_open_group(data: Observations, found: Plan, options: Options) -> Mask:
    """Whether the fit may use what the table says of the ages beyond its last closed row."""
    tables = data.tables
    if options.fit_ages:
        return np.full(len(tables), options.fit_ages.to_the_end or options.fit_open_group)
    # After rates that were too erratic to fit, an open group's rate is no better.
    return (found.top == last_where(tables.observed, tables.last_ages)) | bool(tables.counts)
