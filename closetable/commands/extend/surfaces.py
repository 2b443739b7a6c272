"""The report's surfaces: closed q by year and age, for every year of a few series."""

from typing import NamedTuple, cast

import numpy as np

from closetable.commands.extend.schema import ClosingFields, SurfaceEntry, SurfaceFields
from closetable.report.batch_result import BatchResult
from closetable.tables.arrays import Floats, Ints
from closetable.tables.batch import Origin, shared_key
from closetable.tables.periods import place_in_series, time_key
from closetable.tables.series import YearSeries, find_series

ENOUGH_SERIES = 3  # no further population is taken after these; each comes with all its sexes
MOST_SERIES = 6
FEWEST_YEARS = 3  # with two there is one change, and nothing to hold it against
FIRST_AGE, AGES_BEFORE_JOIN = 60, 20  # it starts at the lower, to show data beside the tail
REVERSED = "tail-against-trend"
Population = frozenset[tuple[str, str]]


class Year(NamedTuple):
    origin: Origin
    ages: Ints
    q: Floats
    join: int
    assumed_from: int | None


class Surfaces:
    """Populations are taken as they come, but within a chunk those with a reversal come first."""

    def __init__(self) -> None:
        self.sexes: dict[Population, set[str | None]] = {}
        self.years: list[Year] = []
        self.left_out: set[Population] = set()

    def add(self, result: BatchResult) -> None:
        origins, lists = result.tables.origins, result.notices.lists
        rows_of: dict[Population, list[int]] = {}
        for row in np.flatnonzero(result.tables.chosen & result.notices.ok).tolist():
            others, period = place_in_series(origins[row].key)
            if period:
                population = frozenset(item for item in others if item[0] not in ("sex", "file"))
                rows_of.setdefault(population, []).append(row)

        def interest(population: Population) -> tuple[bool, bool]:
            rows = rows_of[population]
            reverses = any(each.code == REVERSED for row in rows for each in lists[row])
            return reverses, len(rows) >= FEWEST_YEARS

        for population in sorted(rows_of, key=interest, reverse=True):
            is_full = sum(map(len, self.sexes.values())) >= ENOUGH_SERIES
            if is_full and population not in self.sexes:
                self.left_out.add(population)
                continue
            rows = rows_of[population]
            self.sexes.setdefault(population, set()).update(origins[row].sex for row in rows)
            self.years += [_year(result, row) for row in rows]

    def build(self) -> SurfaceFields:
        found = find_series([year.origin for year in self.years])
        long = [
            series
            for series in found
            if len({period.middle for period in series.periods}) >= FEWEST_YEARS
        ]
        return {
            "surfaces": [self._surface(series) for series in long[:MOST_SERIES]],
            "more_series": bool(long) and (bool(self.left_out) or len(long) > MOST_SERIES),
        }

    def _surface(self, series: YearSeries) -> SurfaceEntry:
        years = [self.years[member] for member in series.members]
        wanted = min(FIRST_AGE, min(year.join for year in years) - AGES_BEFORE_JOIN)
        first = max(wanted, min(year.ages[0] for year in years))
        ages = np.arange(first, max(year.ages[-1] for year in years) + 1)
        q = np.full((len(years), len(ages)), np.nan)
        for own, year in zip(q, years, strict=True):
            own[year.ages[year.ages >= first] - first] = year.q[year.ages >= first]
        keys = [year.origin.key for year in years]
        return {
            "key": shared_key(keys),
            "time_key": time_key(keys[0]) or "",
            "periods": [key[time_key(key) or ""] for key in keys],
            "years": [period.middle for period in series.periods],
            "join": [year.join for year in years],
            "assumed_from_age": [year.assumed_from for year in years],
            "age": ages.tolist(),
            "qx": q.tolist(),
        }


def _year(result: BatchResult, row: int) -> Year:
    entry = cast(ClosingFields, result.describe(row, True))
    assert entry["table"]
    ages, q = np.array(entry["table"]["age"]), np.array(entry["table"]["qx"])
    assumed_from = entry["cohort"]["assumed_from_age"] if "cohort" in entry else None
    return Year(result.tables.origins[row], ages, q, entry["join"]["from"], assumed_from)
