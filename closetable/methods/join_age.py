"""The age at which the tail takes over from the data."""

import numpy as np

from closetable.fit.observations import Observations
from closetable.options.closing import Options
from closetable.tables.arrays import Ints, first_where, last_where
from closetable.tables.notices import Notices

THIN_JOIN_AGES = (80, 95)  # the HMD's


def last_kept_age(data: Observations, notices: Notices) -> Ints:
    notices.fail(
        ~data.keepable.any(axis=1), "no-rates", "it has no usable rate; check it with `inspect`."
    )
    return last_where(data.keepable, data.tables.last_ages)


def join_age(
    data: Observations, options: Options, default: Ints, top: Ints, notices: Notices
) -> Ints:
    join = default
    if options.from_age is not None:
        join = np.full(len(top), options.from_age)
    elif options.from_deaths is not None:
        join = _where_deaths_thin_out(data, options, top, notices)
    if options.from_age is not None or options.blend:
        _check_inside_data(data, options, join, notices)
    return join


def needs_counts(options: Options, name: str, written: str) -> str:
    asker = f"--preset {options.preset}" if name in options.from_preset else written
    return f"{asker} needs deaths and exposures, and this table has none. Add --exposures FILE."


def _where_deaths_thin_out(
    data: Observations, options: Options, top: Ints, notices: Notices
) -> Ints:
    tables = data.tables
    if not tables.counts:
        notices.fail(True, "needs-counts", needs_counts(options, "from_deaths", "--from-deaths"))
        return top + 1
    earliest, latest = THIN_JOIN_AGES
    thin = ~(tables.counts.deaths > (options.from_deaths or 0)) & (tables.ages >= earliest)
    join = np.minimum(first_where(thin, tables.ages), np.minimum(latest, top + 1))
    return np.where(tables.partner >= 0, np.minimum(join, join[tables.partner]), join)


def _check_inside_data(data: Observations, options: Options, join: Ints, notices: Notices) -> None:
    first = first_where(data.keepable, data.tables.ages)
    last_kept = last_where(data.keepable, data.tables.last_ages)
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
