"""Deaths by age and consecutive calendar year, turned into deaths by cohort."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from closetable.reading.meaning.raw_tables import RawTables
from closetable.reading.meaning.roles.role import Role
from closetable.tables.arrays import Floats, Ints
from closetable.tables.batch import Key
from closetable.tables.notices import Notice

# A cohort this old, with no death in so many years, has died out.
_QUIET_FROM_AGE, _QUIET_YEARS = 105, 3


class Cohort(NamedTuple):
    key: Key
    first_row: int  # the table of the first year in which it appears
    deaths: Floats
    listed: np.ndarray
    notices: tuple[Notice, ...]


def along_diagonals(raw: RawTables) -> RawTables:
    """Unchanged, unless it holds nothing but such deaths."""
    others = [
        role for role in raw.values if role not in (Role.DEATHS, Role.AX, Role.EX, Role.WIDTH)
    ]
    if not raw.has(Role.DEATHS).all() or raw.has_any(others).any():
        return raw
    populations: dict[tuple[tuple[str, str], ...], dict[int, int]] = defaultdict(dict)
    for row, key in enumerate(raw.keys):
        if not key.get("year", "").isdecimal():
            return raw
        populations[tuple(item for item in key.items() if item[0] != "year")][int(key["year"])] = (
            row
        )
    consecutive = all(1 < len(own) == max(own) - min(own) + 1 for own in populations.values())
    if not consecutive or (np.diff(raw.ages) != 1).any():
        return raw

    cohorts = [
        cohort
        for key, years in populations.items()
        for cohort in _cohorts(
            raw, dict(key), min(years), np.array([years[y] for y in sorted(years)])
        )
    ]
    if not cohorts:
        return raw
    return replace(
        raw.take(np.array([cohort.first_row for cohort in cohorts])),
        keys=[cohort.key for cohort in cohorts],
        notices=[cohort.notices for cohort in cohorts],
        listed=np.array([cohort.listed for cohort in cohorts]),
        ends=np.tile(raw.ends.max(axis=0), (len(cohorts), 1)),
        values={Role.DEATHS: np.array([cohort.deaths for cohort in cohorts])},
    )


def _cohorts(raw: RawTables, key: Key, first_year: int, rows: Ints) -> Iterator[Cohort]:
    ages, last_year = raw.ages, first_year + len(rows) - 1
    by_year = raw.role(Role.DEATHS)[rows]
    # An age with no row had no deaths, and nor had the blanks above a year's oldest number.
    beyond = ~np.logical_or.accumulate(~np.isnan(by_year[:, ::-1]), axis=1)[:, ::-1]
    by_year = np.where(beyond | ~raw.listed[rows], 0, by_year)
    oldest = ages[(by_year > 0).any(axis=0)].max(initial=0)
    inherited = tuple(dict.fromkeys(each for row in rows for each in raw.notices[row]))
    for cohort in range(first_year - ages[-1], last_year - ages[0] + 1):
        year = cohort + ages - first_year
        seen = (year >= 0) & (year < len(rows))
        deaths = np.where(seen, by_year[year.clip(0, len(rows) - 1), np.arange(len(ages))], np.nan)
        if np.count_nonzero(deaths[seen]) < 2:
            continue  # a corner of the file, with no rate in it
        notices, reached = inherited, last_year - cohort
        quiet = reached >= _QUIET_FROM_AGE and not deaths[seen][-_QUIET_YEARS:].any()
        if (unusable := np.flatnonzero(seen & ~(np.isfinite(deaths) & (deaths >= 0)))).size:
            place, text = raw.cell(rows[year[unusable[0]]], Role.DEATHS, ages[unusable[0]])
            message = (
                f"{place}: '{text}' at age {ages[unusable[0]]} is no count of deaths, and every "
                "younger rate depends on it. Fill it in, with 0 if there were none."
            )
            notices += (Notice("error", "missing-deaths", message),)
        elif reached < oldest and not quiet:
            message = (
                f"the cohort has not died out: it is {reached} in {last_year}, and others live to "
                f"{oldest}. Use an earlier cohort, or add --exposures FILE."
            )
            notices += (Notice("error", "not-extinct", message),)
        yield Cohort(key | {"cohort": str(cohort)}, rows[year[seen][0]], deaths, seen, notices)
