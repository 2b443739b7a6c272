"""--cohorts: the life tables of generations, along the diagonals of the closed years."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from closetable.closing.annuity import annuity_until
from closetable.closing.join.assembly import RateSource
from closetable.closing.result import Closed
from closetable.closing.tabulate import DEFAULT_RADIX
from closetable.fit.observations import Observations
from closetable.methods.method import Plan
from closetable.tables import lifetable
from closetable.tables.arrays import Floats, Ints, Mask, first_where, last_where, pick
from closetable.tables.batch import Origin, Tables, shared_key
from closetable.tables.notices import Notice
from closetable.tables.periods import time_key
from closetable.tables.series import YearSeries, find_series

COHORT = "cohort"
_HOW_IT_WAS_READ = ("listed_from", "listed_to", "end_age", "ends_open")


class Diagonals(NamedTuple):
    """Where each cohort meets the years. Arrays are cohorts x ages, of rows of the closed years."""

    earlier: Ints
    later: Ints
    share: Floats  # of the way from the earlier table to the later
    covered: Mask  # the first year has come
    assumed: Mask  # the last year is past

    @property
    def nearest(self) -> Ints:
        return np.where(self.share > 0.5, self.later, self.earlier)


class Cohorts(NamedTuple):
    closed: Closed
    home: Ints  # for each cohort, the year in which it reaches the join
    spans: list[tuple[int, int] | None]  # the years of its series; None for a year that failed


def cohorts(years: Closed) -> Cohorts:
    """A series with a year that failed gives that year's error, and no cohorts."""
    origins, notices = years.tables.origins, years.notices
    chosen = int(years.tables.chosen.sum())
    dated = [(time_key(each.key) or COHORT).lower() != COHORT for each in origins]
    message = "--cohorts needs a key that gives each table's calendar year; see `inspect`."
    notices.fail(~np.array(dated), "no-period", message)
    parts: list[Diagonals] = []
    born: list[Origin] = []
    spans: list[tuple[int, int] | None] = []
    for series in find_series(origins[:chosen]):
        if notices.ok[series.members].all() and len(births := _births(years, series)):
            first, last = series.periods[0].first, series.periods[-1].last
            parts.append(_diagonals(series, births, years.grid))
            born += _origins(years, series, births)
            spans += [(first, last)] * len(births)
    for row in np.flatnonzero(~notices.ok[:chosen]).tolist():
        nowhere = np.zeros((1, len(years.grid)), dtype=int)
        parts.append(
            Diagonals(nowhere + row, nowhere + row, nowhere * 0.0, nowhere > 0, nowhere > 0)
        )
        born.append(origins[row]._replace(notices=tuple(notices.lists[row])))
        spans.append(None)
    closed, home = _along(years, Diagonals(*map(np.vstack, zip(*parts, strict=True))), born)
    assumed = first_where(closed.rows & (closed.source == RateSource.assumed), closed.grid, -1)
    closed.notices.note(
        assumed >= 0,
        "years-assumed",
        lambda row: (
            f"After {(spans[row] or (0, 0))[1]} the rates are held at that year's, with no further "
            "improvement. Those rows have the source `assumed`."
        ),
    )
    return Cohorts(closed, home, spans)


def _births(years: Closed, series: YearSeries) -> Ints:
    """The generations that live in those years, and that the user wants."""
    wanted, notices = years.tables.births, years.notices
    ages = years.grid[years.rows[series.members[0]]]
    every = np.arange(series.periods[0].first - ages[-1] + 1, series.periods[-1].last - ages[0] + 1)
    births = every[[birth in wanted for birth in every.tolist()]]
    is_first = np.arange(len(years.tables)) == series.members[0]
    span = f"the generations of {every[0]} to {every[-1]}"
    notices.fail(
        is_first & (len(births) == 0),
        "no-such-cohort",
        f"no cohort is left to write: its series has {span}. Select one of them.",
    )
    notices.warn(
        is_first & (not wanted.omitted <= set(every.tolist())),
        "no-such-cohort",
        f"--omit names a cohort that is not among {span}.",
    )
    notices.warn(
        is_first & (len(series.members) == 1),
        "one-year-of-rates",
        "There is no other year, so every cohort has this one's rates. Give a series of years, or "
        "drop --cohorts.",
    )
    return births


def _diagonals(series: YearSeries, births: Ints, grid: Ints) -> Diagonals:
    """Between the middles of two periods, a year takes from both."""
    year, middles = births[:, None] + grid, [period.middle for period in series.periods]
    position = np.interp(year, middles, np.arange(len(middles)))
    earlier, later = np.floor(position).astype(int), np.ceil(position).astype(int)
    covered, assumed = year >= series.periods[0].first, year > series.periods[-1].last
    members = series.members
    return Diagonals(members[earlier], members[later], position - earlier, covered, assumed)


def _origins(years: Closed, series: YearSeries, births: Ints) -> list[Origin]:
    """Each cohort inherits the first notice of each kind, from the years up to its death."""
    own = [years.tables.origins[row] for row in series.members.tolist()]
    first, dating = own[0], time_key(own[0].key)
    # A year's rates are drawn on once the middle of the one before is past.
    used_after = [-np.inf, *(period.middle for period in series.periods[:-1])]
    inherited: dict[str, tuple[float, Notice]] = {}
    for row, origin, after in zip(series.members.tolist(), own, used_after, strict=True):
        for notice in years.notices.lists[row]:
            is_of_reading = notice in origin.notices
            when = "" if is_of_reading else f"In {origin.key.get(dating or '')}: "
            dated = notice._replace(message=when + notice.message)
            inherited.setdefault(notice.code, (-np.inf if is_of_reading else after, dated))
    oldest = int(years.assembly.span.last[series.members].max())
    same = shared_key([each.key for each in own])
    return [
        first._replace(
            key={
                COHORT if name == dating else name: str(birth) if name == dating else value
                for name, value in first.key.items()
                if name == dating or name in same
            },
            notices=tuple(each for after, each in inherited.values() if after < birth + oldest),
        )
        for birth in births.tolist()
    ]


def _along(years: Closed, at: Diagonals, origins: list[Origin]) -> tuple[Closed, Ints]:
    grid, options, last = years.grid, years.options, years.assembly.span.last[at.nearest]

    def nearest(values: NDArray[Any]) -> NDArray[Any]:
        return values[at.nearest, np.arange(len(grid))]

    # A year whose table ends sooner than the year before's leaves nobody alive beyond its end.
    outlived, ended = grid > last, first_where(at.covered & (grid >= last), grid, -1)
    lacking = ~(at.covered & nearest(years.rows)) & (grid < ended[:, None])
    rows = (grid > last_where(lacking, grid)[:, None]) & (grid <= ended[:, None])
    q = np.where(outlived, 1.0, _between_years(years.life.qx, at))
    ax = np.where(outlived, 0.5, nearest(years.life.ax))
    life = lifetable.life_table(q, ax, rows, np.full(len(q), options.radix or DEFAULT_RADIX))
    annuity = None
    if years.annuity is not None:
        final = np.where(grid == last, nearest(years.annuity), np.nan)
        annuity = annuity_until(q, rows, options, final)

    is_own = (at.share == 0) & ~at.assumed
    source = np.where(outlived, RateSource.graded, nearest(years.source))
    source = np.where(is_own, source, np.maximum(source, RateSource.interpolated))
    source = np.where(at.assumed, RateSource.assumed, source)
    given = np.where(is_own & rows, nearest(years.input_q), np.nan)

    home = pick(at.nearest, years.join[at.nearest[:, 0]] - grid[0])
    as_read = {name: getattr(years.tables, name)[home] for name in _HOW_IT_WAS_READ}
    tables = replace(Tables.of_rates(grid, given, central=False), origins=origins, **as_read)
    assembly = years.assembly.take(home)
    return Closed(
        data=Observations(tables, years.data.assumption),
        plan=Plan(np.zeros_like(rows), years.plan.top[home], assembly.join, years.plan.loss),
        tail=None,
        hazard=None,
        assembly=replace(assembly, span=assembly.span._replace(last=ended), carry=None),
        law_q=nearest(years.law_q),
        rows=rows,
        life=life,
        source=source,
        notices=tables.notices(),
        annuity=annuity,
    ), home


def _between_years(q: Floats, at: Diagonals) -> Floats:
    """Geometrically in the hazard; the nearer year's rate where either is 0 or 1."""
    earlier, later = (q[each, np.arange(q.shape[1])] for each in (at.earlier, at.later))
    ordinary = (np.minimum(earlier, later) > 0) & (np.maximum(earlier, later) < 1)
    low, high = lifetable.hazard_of_q(earlier), lifetable.hazard_of_q(later)
    mixed = lifetable.q_of_hazard(low * (high / low) ** at.share)
    return np.where(ordinary & (at.share > 0), mixed, np.where(at.share > 0.5, later, earlier))
