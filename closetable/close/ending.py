"""Where a table ends, and how q gets there."""

from typing import NamedTuple

import numpy as np

from closetable.arrays import Floats, Ints, first_where, pick
from closetable.close.options import Options
from closetable.lifetable import hazard_of_q, q_of_hazard
from closetable.notices import Notices
from closetable.plausible import OLDEST_AGE
from closetable.table import NO_AGE, Tables

DEFAULT_MAX_AGE = 120
MAX_AGE_OF_LIMIT_LAWS = 130
GRADING_YEARS = 10
CMI_RUN_IN_AGE = 100
NEARLY_CERTAIN = 1 - 1e-6


class Ending(NamedTuple):
    last: Ints
    grade_from: Ints  # NO_AGE where nothing is graded


def oldest_age_needed(tables: Tables, options: Options) -> int:
    if options.ending == "natural":
        return OLDEST_AGE
    beyond_data = int(tables.ages[-1] + tables.widths[-1])
    return max(options.max_age or MAX_AGE_OF_LIMIT_LAWS, beyond_data) + 2


def plan_ending(
    tables: Tables, law_q: Floats, grid: Ints, join: Ints, options: Options, notices: Notices
) -> Ending:
    if options.law == "none" and options.ending != "grade":
        return Ending(_end_of_data(tables, join, options, notices), np.full(len(join), NO_AGE))
    ahead = grid >= join[:, None]
    if options.ending == "natural":
        last = first_where(ahead & (law_q >= NEARLY_CERTAIN), grid)
        notices.fail(
            last == NO_AGE,
            "no-natural-end",
            f"under this law q does not reach 1 by age {OLDEST_AGE}, so --ending natural cannot "
            "end the table. Use --ending grade, force or open.",
        )
        message = "--ending natural chooses the last age itself; --max-age was not used."
        notices.warn(options.max_age is not None, "max-age-unused", message)
        return Ending(last, np.full(len(join), NO_AGE))

    has_limit = bool(options.named_law and options.named_law.end_age) and options.ending == "grade"
    default = np.maximum(MAX_AGE_OF_LIMIT_LAWS if has_limit else DEFAULT_MAX_AGE, join)
    wanted = np.full(len(join), options.max_age) if options.max_age else default
    _check_max_age(wanted, join, notices)
    certain = first_where(ahead & (law_q >= 1), grid)
    last = np.minimum(wanted, certain)
    if options.max_age:
        notices.warn(
            last < wanted,
            "ends-early",
            lambda row: f"The law reaches q = 1 at {last[row]}, so the table ends there.",
        )
    if options.ending != "grade":
        return Ending(last, np.full(len(join), NO_AGE))
    asked = options.grade is not None or options.grade_from is not None
    start = _grading_start(join, last, first_where(tables.observed, tables.ages), options, notices)
    return Ending(last, np.where(asked | (certain > last), start, NO_AGE))


def _check_max_age(last: Ints, earliest: Ints, notices: Notices) -> None:
    notices.fail(
        last < earliest,
        "max-age-inside-data",
        lambda row: (
            f"--max-age {last[row]} lies inside the data that are kept. Give {earliest[row]} or "
            "more, or replace the last rates with --from."
        ),
    )


def _end_of_data(tables: Tables, join: Ints, options: Options, notices: Notices) -> Ints:
    has_last_row = tables.end_age == join
    if options.ending == "natural":
        message = "--ending natural needs a law to follow; choose one with --law."
        notices.fail(~has_last_row | tables.ends_open, "no-natural-end", message)
    own_open_group = has_last_row & np.isfinite(tables.open_ex) & (options.ending == "open")
    last = join - 1 + (own_open_group | (options.ending in ("force", "natural")))
    if options.max_age is None:
        return last
    wanted = np.full(len(join), options.max_age)
    _check_max_age(wanted, join - 1, notices)
    notices.fail(
        wanted > last,
        "no-rates-to-max-age",
        lambda row: (
            f"with --law none and --ending {options.ending} the table ends at {last[row]}. "
            f"To reach --max-age {options.max_age}, choose a law or --ending grade."
        ),
    )
    return wanted


def _grading_start(join: Ints, last: Ints, first: Ints, options: Options, notices: Notices) -> Ints:
    # The CMI rule replaces the rate at its starting age; the others keep it.
    end_of_data = join if options.grade == "cmi" else join - 1
    latest = np.minimum(last - 1, end_of_data if options.law == "none" else NO_AGE)
    if options.grade_from is None:
        usual = CMI_RUN_IN_AGE if options.grade == "cmi" else last - GRADING_YEARS
        start = np.minimum(np.maximum(usual, join), latest)
        return np.where(start >= end_of_data, start, NO_AGE)
    notices.fail(
        (options.grade_from > latest) | (options.grade_from < first),
        "grade-from-outside-table",
        lambda row: (
            f"--grade-from {options.grade_from} has no rate to start from. "
            f"Give an age from {first[row]} to {latest[row]}."
        ),
    )
    return np.full(len(join), options.grade_from)


def grade(
    q: Floats, law_q: Floats, grid: Ints, join: Ints, ending: Ending, options: Options
) -> Floats:
    """Lead q from its value at `grade_from` towards 1 at the last age."""
    first_column = int(np.clip(ending.grade_from.min() - grid[0], 0, len(grid)))
    ages, start = grid[first_column:], ending.grade_from[:, None]
    span = (ending.last - ending.grade_from)[:, None]
    on_law = ((ending.grade_from >= join) & (options.law != "none"))[:, None]

    def near_start(curve: Floats, offset: int) -> Floats:
        return pick(curve, ending.grade_from - grid[0] + offset)[:, None]

    level, t = near_start(q, 0), np.clip((ages - start) / span, 0, 1)
    if options.grade == "cmi":
        law = [hazard_of_q(near_start(law_q, offset)) for offset in (-2, -1, 0, 1)]
        past = [hazard_of_q(near_start(q, offset)) for offset in (-1, -2, -3)]
        # The force at an exact age, from the yearly hazards around it or before it.
        centred = (7 * (law[1] + law[2]) - law[0] - law[3]) / 12
        force = np.where(on_law, centred, (11 * past[0] - 7 * past[1] + 2 * past[2]) / 6)
        force = np.where(np.isfinite(force) & (force > 0), force, hazard_of_q(level))
        power = options.curvature + 1
        weight = span / power * ((1 - t) ** power - np.maximum(1 - t - 1 / span, 0) ** power)
        graded = q_of_hazard(weight * force + 1 - weight)
    elif options.grade == "linear":
        graded = level + (1 - level) * t
    elif options.grade == "geometric":
        graded = level ** (1 - t)
    else:
        central = (near_start(law_q, 1) - near_start(law_q, -1)) / 2
        slope = np.where(on_law, central, level - near_start(q, -1))
        graded = level + (1 - level) * _monotone_cubic(t, slope * span / (1 - level))
    replaced = ages >= start + (options.grade != "cmi")
    return np.hstack([q[:, :first_column], np.where(replaced, graded, q[:, first_column:])])


def _monotone_cubic(t: Floats, slope: Floats) -> Floats:
    """From 0 to 1 with that starting slope, or the nearest that keeps it monotone.

    Gentle slopes start with no curvature; steeper ones arrive level.
    """
    first = np.clip(np.nan_to_num(slope), 0, 3)
    final = np.maximum(3 - 2 * first, 0)
    return t * (first + t * (3 - 2 * first - final + t * (first + final - 2)))
