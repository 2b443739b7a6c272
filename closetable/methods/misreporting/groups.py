"""A table's old ages in groups of five or more years, which heaping hardly disturbs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from closetable.fit.counts import USUAL_SLOPE
from closetable.fit.observations import Observations
from closetable.methods.misreporting.records import GROUPS, SEX_VALUES
from closetable.tables import lifetable
from closetable.tables.ages import NO_AGE
from closetable.tables.arrays import Floats, Ints, Mask, first_where, last_where, rows_alike

FEWEST_GROUPS = 3
FEWEST_DEATHS = 10  # in the oldest group: ln of a smaller count is far from normal
OLDEST_RATE = 100  # without counts: later rates are mostly noise, or their publisher's formula
_TABLES_AT_ONCE = 100  # so that the arrays for all kinds of record stay in the cache


class Grouping(NamedTuple):
    """What is known of a table."""

    spans: tuple[tuple[int, int], ...]  # each group's first age, and the age after it or NO_AGE
    has_counts: bool
    has_sex: bool


class Grouped(NamedTuple):
    """Tables with one grouping."""

    grouping: Grouping
    rows: Ints
    rates: Floats  # tables x groups
    figures: Floats  # ln rates; with counts, ln exposures less their mean; the sex, if known
    deaths: Floats | None


def in_groups(data: Observations, among: Mask, sound_to: Ints | int = NO_AGE) -> Iterator[Grouped]:
    """Ages past `sound_to` count only within an open group. A table with too few groups is left
    out.
    """
    tables = data.tables
    starts = GROUPS[np.isin(GROUPS, tables.ages)]
    if len(starts) < FEWEST_GROUPS or not among.any():
        return
    counted = has_population(data)
    sound = tables.observed & (tables.last_ages <= np.reshape(sound_to, (-1, 1)))
    deaths, exposure, whole, open_from = (_of_counts if counted else _of_rates)(data, starts, sound)
    is_open = starts == open_from[:, None]
    used = whole & (starts < open_from[:, None]) | is_open
    ends = np.append(starts[1:], tables.last_ages[-1] + 1)
    sex = np.select([tables.sexes == each for each in SEX_VALUES], [*SEX_VALUES.values()], np.nan)
    known = np.column_stack([used, is_open.any(axis=1), np.isnan(sex)])
    labels = known @ 2 ** np.arange(known.shape[1])
    for alike in rows_alike(labels, among & (used.sum(axis=1) >= FEWEST_GROUPS)):
        first, own = alike[0], used[alike[0]]
        spans = np.column_stack([starts, np.where(is_open[first], NO_AGE, ends)])[own].tolist()
        grouping = Grouping(tuple(map(tuple, spans)), counted, bool(np.isfinite(sex[first])))
        for rows in np.split(alike, range(_TABLES_AT_ONCE, len(alike), _TABLES_AT_ONCE)):
            died, lived = deaths[rows][:, own], exposure[rows][:, own]
            figures = _figures(grouping, died, lived, sex[rows])
            yield Grouped(
                grouping, rows, died / lived, figures, died.sum(axis=1) if counted else None
            )


def _figures(grouping: Grouping, deaths: Floats, exposure: Floats, sex: Floats) -> Floats:
    if grouping.has_counts:
        sizes = np.log(exposure)
        rates = np.log(deaths + 0.5) - sizes  # half a death unbiases the logarithm
        figures = [rates, sizes - sizes.mean(axis=1, keepdims=True)]
    else:
        figures = [np.log(deaths / exposure)]
    return np.column_stack([*figures, sex] if grouping.has_sex else figures)


def has_population(data: Observations) -> bool:
    """Whether the exposures are the numbers living at each age in one period."""
    counts = data.tables.counts
    if counts is None:
        return False
    return counts.kind == "central" or (counts.kind == "initial" and not data.tables.grouped)


class _Sums(NamedTuple):
    """Tables x groups. At `open_from` the sums are those of all later ages."""

    deaths: Floats
    exposure: Floats
    whole: Mask
    open_from: Ints


def _of_counts(data: Observations, starts: Ints, sound: Mask) -> _Sums:
    tables = data.tables
    lives = np.where(tables.by_amounts, 1.0, data.units)[:, None]
    deaths, exposure = (each * lives for each in data.cells("poisson"))
    known = np.isfinite(deaths) & (exposure > 0)
    # All who enter an open group die in it, so its initial exposure gives no rate.
    has_no_rate = tables.ends_open & (not tables.central)
    known &= ~(has_no_rate[:, None] & (tables.ages >= tables.end_age[:, None]))
    deaths, exposure = (
        _summed(data, np.where(known, each, 0.0), starts) for each in (deaths, exposure)
    )
    whole = _whole(data, known & sound, starts)
    later_deaths, later_exposure = (
        each[:, ::-1].cumsum(axis=1)[:, ::-1] for each in (deaths, exposure)
    )
    enough = later_deaths >= FEWEST_DEATHS
    last_known = last_where(known, tables.ages)
    to_the_end = tables.ends_open & (last_known >= tables.end_age) | (last_known >= GROUPS[-1])
    may_open = enough & to_the_end[:, None] & (starts <= last_known[:, None])
    # Rows may be empty among the last few lives, but not among the many.
    may_open &= starts <= first_where(~whole & (whole.cumsum(axis=1) > 0), starts)[:, None]
    open_from = last_where(may_open, starts, default=NO_AGE)
    is_open = starts == open_from[:, None]
    return _Sums(
        np.where(is_open, later_deaths, deaths),
        np.where(is_open, later_exposure, exposure),
        whole & enough,
        open_from,
    )


def _of_rates(data: Observations, starts: Ints, sound: Mask) -> _Sums:
    """The life table's own deaths and years lived stand in for the counts."""
    tables = data.tables
    known = data.keepable & (tables.ages >= starts[0]) & (tables.last_ages < OLDEST_RATE)
    known &= sound & (tables.ages <= tables.precise_to[:, None])
    old = slice(*np.searchsorted(tables.ages, (starts[0], OLDEST_RATE)))
    hazard, widths = np.where(known[:, old], data.hazard[:, old], 0.0), tables.widths[old]
    alive = np.exp(hazard - hazard.cumsum(axis=1))
    dying, lived = np.zeros((2, *known.shape))
    dying[:, old] = alive * lifetable.q_of_hazard(hazard)
    rate = hazard / widths
    if tables.grouped and not data.pooled_m:
        # Within a group the rate rises as the survivors thin out, so m is under the mean hazard.
        rate *= np.exp(-USUAL_SLOPE * rate * (widths**2 - 1) / 12)
    lived[:, old] = np.where(hazard > 0, dying[:, old] / rate, alive * widths)
    deaths, exposure = (_summed(data, each, starts) for each in (dying, lived))
    whole = _whole(data, known, starts) & (deaths > 0)
    # An e(x) is its publisher's formula, and so says nothing; an open group's own rate does.
    has_rate = tables.central & ~np.isfinite(tables.stated_ex).any(axis=1) & (tables.open_ex > 0)
    is_open = has_rate[:, None] & (starts == tables.end_age[:, None]) & (starts <= OLDEST_RATE)
    return _Sums(
        np.where(is_open, 1.0, deaths),
        np.where(is_open, tables.open_ex[:, None], exposure),
        whole,
        first_where(is_open, starts),
    )


def _summed(data: Observations, values: Floats, starts: Ints) -> Floats:
    return np.add.reduceat(values, np.searchsorted(data.tables.ages, starts), axis=1)


def _whole(data: Observations, known: Mask, starts: Ints) -> Mask:
    """The groups that have a row for each of their years, and end where one of GROUPS does."""
    tables = data.tables
    ends = np.append(starts[1:], tables.last_ages[-1] + 1)
    years = _summed(data, known * tables.widths * 1.0, starts)
    return (years == ends - starts) & np.isin(ends, GROUPS)
