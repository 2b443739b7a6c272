"""Which ages are fitted, and where the law takes over from the data."""

from typing import NamedTuple

import numpy as np

from closetable.arrays import Ints, Mask, first_where, last_few, last_where, shifted
from closetable.close.options import AgeWindow, Options
from closetable.fit.observations import Observations
from closetable.laws.law import Law
from closetable.notices import Notices, age_list

DEFAULT_LENGTH = 15
RELIABLE_DEATHS = 100
LAST_TRUSTED_RATE = 100
ERRATIC_FROM = 85
USUAL_STEP, ERRATIC_STEP = 0.08, 0.35  # in ln hazard, from one age to the next
THIN_JOIN_AGES = (80, 95)


class Plan(NamedTuple):
    window: Mask
    top: Ints  # the window's last age, not counting thin ages that only enter a likelihood
    join: Ints  # the first age that takes the law's value
    loss: str


def last_reliable_age(data: Observations) -> Ints:
    tables = data.tables
    last_years = tables.last_ages
    if tables.counts:
        deaths = np.where(data.keepable, np.nan_to_num(tables.counts.deaths), 0.0)
        adult = np.where(tables.ages > 0, deaths, 0.0)
        enough = np.minimum(RELIABLE_DEATHS, adult.max(axis=1, keepdims=True) / 4)
        return last_where(data.keepable & (deaths >= enough), last_years)
    log_rate = np.log(np.where(tables.observed, data.hazard, np.nan) / tables.widths)
    surprise = np.abs(log_rate - shifted(log_rate, -1) - USUAL_STEP * tables.widths)
    erratic = tables.observed & (
        np.isinf(log_rate) | (surprise > ERRATIC_STEP * tables.widths**0.5)
    )
    # A few ages come first, so that a table that only starts at 90 has some to fit.
    erratic &= (tables.ages >= ERRATIC_FROM) & (np.cumsum(tables.observed, axis=1) > 5)
    limit = np.minimum(first_where(erratic, tables.ages) - 1, tables.precise_to)
    latest = np.maximum(LAST_TRUSTED_RATE, first_where(data.keepable, tables.ages) + 5)
    trusted = (tables.ages <= limit[:, None]) & (last_years <= latest[:, None])
    return last_where(data.keepable & trusted, last_years)


def trailing_window(data: Observations, usable: Mask, top: Ints, length: int, least: int) -> Mask:
    """The `length` years up to `top`, or `least` rows if those years hold fewer."""
    tables = data.tables
    up_to_top = usable & (tables.ages <= top[:, None])
    return up_to_top & (tables.ages > top[:, None] - length) | last_few(up_to_top, least)


def make_plan(data: Observations, options: Options, law: Law | None, notices: Notices) -> Plan:
    tables = data.tables
    loss = options.loss or data.default_loss()
    notices.fail(
        ~data.keepable.any(axis=1), "no-rates", "it has no usable rate; check it with `inspect`."
    )
    last_kept = last_where(data.keepable, tables.last_ages)
    if options.law == "none":
        broken = first_where(tables.observed & ~data.keepable, tables.ages)
        top = np.minimum(np.minimum(last_kept, broken - 1), tables.precise_to)
        window = np.zeros_like(data.keepable)
    else:
        in_reach = tables.ages < (tables.end_age + options.fit_open_group)[:, None]
        usable = data.usable(loss) & in_reach
        if options.fit_ages:
            window = _given_window(data, options.fit_ages, in_reach, usable, notices)
            top = np.minimum(last_where(window, tables.last_ages), last_kept)
        else:
            window, top = _default_window(data, options, law, usable, loss)
    join = _join_age(data, options, law, top, notices)
    _check_join(data, options, join, last_kept, notices)
    if law and law.anchored and not options.fit_ages:
        top = join - 1
        window = trailing_window(data, usable, top, 0, 2)
    if loss == "log" and options.law != "none":
        _report_zeros(data, window, notices)
    return Plan(window & notices.ok[:, None], top, join, loss)


def _default_window(
    data: Observations, options: Options, law: Law | None, usable: Mask, loss: str
) -> tuple[Mask, Ints]:
    tables, top = data.tables, last_reliable_age(data)
    unknowns = sum(each.kind != "setting" for each in law.coordinates) if law else 3
    length = law.window if law else DEFAULT_LENGTH
    if tables.counts:  # a portfolio is too small for the short windows that suit a nation
        length = max(length, DEFAULT_LENGTH)
    window = trailing_window(data, usable, top, length, unknowns + 2)
    if loss in ("poisson", "binomial", "moments") and not (law and law.own_procedure):
        thin = usable & (tables.ages > top[:, None])
        if law and law.end_age and options.max_age:
            thin &= tables.ages < options.max_age
        window |= thin
    if law and law.own_ages and not tables.grouped:
        own = usable & np.isin(tables.ages, law.own_ages)
        window = np.where((own.sum(axis=1) == len(law.own_ages))[:, None], own, window)
    return window, top


def _given_window(
    data: Observations, given: AgeWindow, in_reach: Mask, usable: Mask, notices: Notices
) -> Mask:
    tables = data.tables
    text = age_list(given.ages) + "+" * given.to_the_end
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
    notices.note(
        ~given.to_the_end & (asked & ~in_reach & (tables.ages == tables.end_age[:, None])).any(1),
        "last-row-not-fitted",
        lambda row: f"Age {tables.end_age[row]} ends the input and is not a rate to be fitted.",
    )
    lacking = wanted & ~usable & (data.q != 0)
    if not given.to_the_end:
        notices.warn(
            lacking.any(axis=1),
            "window-incomplete",
            lambda row: f"No usable rate to fit at age {age_list(tables.ages[lacking[row]])}.",
        )
    return wanted & usable


def _join_age(
    data: Observations, options: Options, law: Law | None, top: Ints, notices: Notices
) -> Ints:
    tables = data.tables
    if options.from_age is not None:
        return np.full(len(tables), options.from_age)
    if options.from_deaths is None:
        own = law.own_join if law and not options.fit_ages else None
        return top + 1 if own is None else np.minimum(top + 1, own)
    if not tables.counts:
        notices.fail(True, "needs-counts", needs_counts(options, "from_deaths", "--from-deaths"))
        return top + 1
    earliest, latest = THIN_JOIN_AGES
    thin = ~(tables.counts.deaths > options.from_deaths) & (tables.ages >= earliest)
    join = np.minimum(first_where(thin, tables.ages), np.minimum(latest, top + 1))
    return np.where(tables.partner >= 0, np.minimum(join, join[tables.partner]), join)


def needs_counts(options: Options, name: str, written: str) -> str:
    asker = f"--preset {options.preset}" if name in options.from_preset else written
    return f"{asker} needs deaths and exposures, and this table has none. Add --exposures FILE."


def _check_join(
    data: Observations, options: Options, join: Ints, last_kept: Ints, notices: Notices
) -> None:
    first = first_where(data.keepable, data.tables.ages)
    if options.from_age is None and not options.blend:
        return
    notices.fail(
        (join > last_kept + 1) | ((join < first) & (options.from_age is not None)),
        "join-outside-data",
        lambda row: (
            f"--from {join[row]} lies outside the usable rates. "
            f"Give an age from {first[row]} to {last_kept[row] + 1}."
        ),
    )
    notices.fail(
        (join - options.blend < first) & (join > 0),
        "join-outside-data",
        lambda row: (
            f"--blend {options.blend} starts before the first age, {first[row]}. "
            f"Give at most {max(join[row] - first[row], 0)}."
        ),
    )


def _report_zeros(data: Observations, window: Mask, notices: Notices) -> None:
    ages = data.tables.ages
    span = (ages >= first_where(window, ages)[:, None] - 1) & (
        ages <= last_where(window, ages)[:, None] + 1
    )
    zeros = span & data.tables.observed & (data.q == 0)
    notices.warn(
        zeros.any(axis=1),
        "zero-rates",
        lambda row: (
            f"The log loss leaves out the zero rate at age {age_list(ages[zeros[row]])}. "
            "With deaths and exposures a likelihood can use it."
        ),
    )
