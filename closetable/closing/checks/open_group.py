"""Checks of the file's open age group, and of ours."""

import numpy as np

from closetable.closing.checks.tail import NOISE_MULTIPLE
from closetable.closing.limits.linear import doubt_of_tail, effects_on_expectancy
from closetable.closing.result import Closed
from closetable.tables.arrays import Floats

OPEN_GROUP_GAP = 0.15
LAST_TELLING_OPEN_AGE = 100  # too few live longer for a later group to move e(65)
_LEVEL = 0.9  # at which a method is asked for its doubt


def check_against_file(closed: Closed) -> None:
    tables = closed.tables
    ours = closed.at_age(closed.life.ex, tables.end_age)
    differs = np.abs(ours / tables.open_ex - 1) > OPEN_GROUP_GAP
    differs &= (tables.end_age <= LAST_TELLING_OPEN_AGE) & (closed.match is None)
    differs &= not closed.options.overstated_ages  # then it is meant to
    if tables.counts and differs.any():
        differs &= ~(np.abs(np.log(ours / tables.open_ex)) < NOISE_MULTIPLE * _chance(closed))
    closed.notices.warn(
        differs,
        "open-group-differs",
        lambda row: (
            f"The file's open group has e({tables.end_age[row]}) = {tables.open_ex[row]:.2f}, "
            f"and the new tail gives {ours[row]:.2f}. --match-open-group keeps the file's."
        ),
    )


def _chance(closed: Closed) -> Floats:
    """The standard error of the gap in ln e: that of the group's deaths, and that of the fit."""
    variance = 1 / closed.tables.deaths_from_open_age
    if closed.tail:
        errors = doubt_of_tail(closed, _LEVEL).shared
        effects = effects_on_expectancy(closed, closed.tables.end_age, errors)
        variance = variance + np.nan_to_num((effects**2).sum(axis=1))
    return np.sqrt(variance)


def check_last_row(closed: Closed) -> None:
    """With no tail, an open last row that is not the file's own holds one year's rate for ever."""
    assembly, tables = closed.assembly, closed.tables
    if closed.hazard is not None or not assembly.ending.inside_group:
        return
    last, borrowed = assembly.span.last, np.isnan(assembly.last_row_ex)

    def message(row: int) -> str:
        cause, remedy = "", "Give the rest of life a tail with --law learned"
        if tables.ends_open[row] and tables.end_age[row] == last[row] + 1:
            cause = f"The open group {tables.end_age[row]}+ has no death rate or e(x) of its own. "
            remedy += ", or add its e(x) in a column `ex`"
        elif tables.open_age[row] == last[row]:
            remedy += ", or keep the file's e(x) there with --match-open-group"
        return (
            f"{cause}The rate at {last[row]} is held for the rest of life, which makes every e(x) "
            f"too high. {remedy}."
        )

    matters = last < LAST_TELLING_OPEN_AGE
    closed.notices.warn(borrowed & matters, "open-row-without-rate", message)
    closed.notices.note(borrowed & ~matters, "open-row-without-rate", message)
