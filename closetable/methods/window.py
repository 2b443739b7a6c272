"""The usual plan of a fit: which ages are fitted, and where the tail takes over."""

from typing import NamedTuple

import numpy as np

from closetable.fit.losses import LOSSES
from closetable.fit.observations import Observations
from closetable.laws.law import Law
from closetable.methods.join_age import join_age, last_kept_age
from closetable.methods.method import Plan
from closetable.methods.reliable import last_reliable_age
from closetable.options.closing import Options
from closetable.options.parsing import AgeWindow
from closetable.tables.ages import NO_AGE, age_list
from closetable.tables.arrays import Ints, Mask, first_where, last_few, last_where
from closetable.tables.notices import Notices

DEFAULT_LENGTH = 15
SPARE_AGES = 2  # in a window, beyond the number of unknowns
ONE_YEAR_ERROR_SMALL_FROM = 110  # where few outlive the first year of an open group


class WindowRule(NamedTuple):
    """A method's default window."""

    years: int = DEFAULT_LENGTH
    years_with_counts: int = DEFAULT_LENGTH  # a portfolio is too small for a nation's windows
    unknowns: int = 3
    law: Law | None = None

    @classmethod
    def of(cls, law: Law) -> "WindowRule":
        unknowns = sum(each.kind != "setting" for each in law.coordinates)
        return cls(law.window, max(law.window, DEFAULT_LENGTH), unknowns, law)

    def plan(
        self, data: Observations, options: Options, notices: Notices, allowed: Mask | bool = True
    ) -> Plan:
        tables, law = data.tables, self.law
        loss, last_kept = options.loss or data.default_loss(), last_kept_age(data, notices)
        in_reach = tables.ages < (tables.end_age + options.fit_open_group)[:, None]
        usable = data.usable(loss) & in_reach & allowed
        if options.fit_ages:
            window = _given_window(data, options.fit_ages, in_reach, usable, notices)
            top = np.minimum(last_where(window, tables.last_ages), last_kept)
        else:
            top = last_reliable_age(data)
        published = published_to(data, options)
        join = np.maximum(top, published) + 1
        if law and law.own_join and not options.fit_ages:
            join = np.minimum(join, np.maximum(law.own_join, published + 1))
        join = join_age(data, options, join, top, notices)
        if law and law.anchored and not options.fit_ages:
            top = join - 1
            window = trailing_window(data, usable, top, 0, 2)
        elif not options.fit_ages:
            top = np.maximum(top, published)
            window = self._default_window(data, options, usable, top, join, loss)
        _check_window(data, options, window, join, loss, notices)
        return Plan(window & notices.ok[:, None], top, join, loss)

    def _default_window(
        self, data: Observations, options: Options, usable: Mask, top: Ints, join: Ints, loss: str
    ) -> Mask:
        tables, law = data.tables, self.law
        years = self.years_with_counts if tables.counts else self.years
        window = trailing_window(data, usable, top, years, self.unknowns + SPARE_AGES)
        window |= replaced_cells(data, usable, join, top)
        takes_thin_ages = loss == "moments" or LOSSES[loss].is_likelihood
        if takes_thin_ages and not (law and law.own_procedure):
            thin = usable & (tables.ages > top[:, None])
            if law and law.end_age and options.max_age:
                thin &= tables.ages < options.max_age
            window |= thin
        if law and law.own_ages and not tables.grouped:
            own = usable & np.isin(tables.ages, law.own_ages)
            window = np.where((own.sum(axis=1) == len(law.own_ages))[:, None], own, window)
        return window


def trailing_window(data: Observations, usable: Mask, top: Ints, length: int, least: int) -> Mask:
    """The `length` years up to `top`, or `least` rows if those years hold fewer."""
    tables = data.tables
    up_to_top = usable & (tables.ages <= top[:, None])
    return up_to_top & (tables.ages > top[:, None] - length) | last_few(up_to_top, least)


def replaced_cells(data: Observations, usable: Mask, join: Ints, top: Ints) -> Mask:
    """The reliable rows that the tail replaces. A law must not be run backwards over them."""
    tables = data.tables
    return usable & (tables.last_ages >= join[:, None]) & (tables.ages <= top[:, None])


def published_to(data: Observations, options: Options) -> Ints:
    """The last age that must be kept for the file's own life expectancies to stand; else -1."""
    tables = data.tables
    if not options.match_open_group or options.from_age is not None:
        return np.full(len(tables), -1)
    is_life_table = tables.grouped | np.isfinite(tables.stated_ex).any(axis=1)
    whole = (data.keepable == tables.observed).all(axis=1) & (tables.open_age != NO_AGE)
    last = last_where(data.keepable, tables.last_ages)
    return np.where(is_life_table & whole & (last >= tables.open_age - 1), last, -1)


def _given_window(
    data: Observations, given: AgeWindow, in_reach: Mask, usable: Mask, notices: Notices
) -> Mask:
    tables = data.tables
    text = age_list(given.ages) + ("+" if given.to_the_end else "")
    listed_to = tables.listed_to + (tables.widths.max() - 1)
    notices.fail(
        (given.ages[0] < tables.listed_from) | (given.ages[-1] > listed_to),
        "window-outside-data",
        lambda row: (
            f"--fit-ages {text} reaches outside the data, which cover ages "
            f"{tables.listed_from[row]}-{tables.listed_to[row]}. Choose a window inside them."
        ),
    )
    asked = np.isin(tables.ages, given.ages) | (given.to_the_end & (tables.ages > given.ages[-1]))
    wanted = asked & in_reach & (tables.ages <= tables.listed_to[:, None])
    if not given.to_the_end:
        notices.note(
            (asked & ~in_reach & (tables.ages == tables.end_age[:, None])).any(axis=1),
            "last-row-not-fitted",
            lambda row: f"Age {tables.end_age[row]} ends the input and is not a rate to be fitted.",
        )
        lacking = wanted & ~usable & (data.q != 0)
        notices.warn(
            lacking.any(axis=1),
            "window-incomplete",
            lambda row: f"No usable rate to fit at age {age_list(tables.ages[lacking[row]])}.",
        )
    return wanted & usable


def _check_window(
    data: Observations, options: Options, window: Mask, join: Ints, loss: str, notices: Notices
) -> None:
    tables, ages = data.tables, data.tables.ages
    first, last = first_where(window, ages), last_where(window, ages)
    skipped = replaced_cells(data, data.usable(loss) & tables.observed, join, first - 1)
    notices.warn(
        window.any(axis=1) & skipped.any(axis=1),
        "law-run-backwards",
        lambda row: (
            f"The law replaces the data from age {join[row]}, but is fitted only from "
            f"{first[row]}. Give --fit-ages {join[row]}-{last[row]}, or --from {first[row]}."
        ),
    )
    as_one_year = (last == tables.end_age) & tables.ends_open & ~data.whole_open_group.any(axis=1)
    notices.warn(
        as_one_year & (last < ONE_YEAR_ERROR_SMALL_FROM),
        "open-group-as-one-year",
        lambda row: (
            f"The open group {last[row]}+ is fitted as the rate of its first age, which makes the "
            f"tail too steep. --one-year-from {ONE_YEAR_ERROR_SMALL_FROM} fits it as a group."
        ),
    )
    if loss in LOSSES and LOSSES[loss].on_log_scale:
        span = (ages >= first[:, None] - 1) & (ages <= last[:, None] + 1)
        zeros = span & tables.observed & (data.q == 0)
        notices.warn(
            zeros.any(axis=1),
            "zero-rates",
            lambda row: (
                f"The {loss} loss leaves out the zero rate at age {age_list(ages[zeros[row]])}. "
                "With deaths and exposures a likelihood can use it."
            ),
        )
