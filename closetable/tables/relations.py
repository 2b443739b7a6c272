"""Relations between tables, resolved by key over the whole input, before it is cut into chunks.

Tables are numbered through all the batches. A chunk is a `Tables` that has, after its own
tables, those that they are related to.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from closetable.tables.arrays import Floats, Ints, Mask, last_few
from closetable.tables.batch import RELATIONS, Origin, Tables
from closetable.tables.merging import kind_of, merged
from closetable.tables.notices import Notice
from closetable.tables.periods import CALENDAR_KEYS, time_key
from closetable.tables.series import YearSeries, find_series, is_steady, start_of_projection

_OLD_AGES, _LAST_TELLING_AGE = 5, 100  # where a series' steadiness is judged
_UNLIKE = "differs from this one in its measure, counts or age groups"


class Related:
    def __init__(
        self,
        batches: Sequence[Tables],
        base_year: int | None = None,
        needs_partner: bool = False,
        follows_years: bool = False,
        chains_years: bool = False,  # a year of a projection depends on all those before it
    ) -> None:
        self.batches, self.chains_years = batches, chains_years
        self.origins = [origin for tables in batches for origin in tables.origins]
        sizes = [len(tables) for tables in batches]
        self.batch = np.repeat(np.arange(len(batches)), sizes)
        self.starts = np.cumsum([0, *sizes])
        self.selected = np.concatenate([tables.chosen for tables in batches])
        kinds: dict[object, int] = {}
        self.kind = np.repeat(
            [kinds.setdefault(kind_of(each), len(kinds)) for each in batches], sizes
        )
        self.links = {name: np.full(len(self.origins), -1) for name in RELATIONS}
        self.steady = np.zeros(len(self.origins), dtype=bool)
        self._link_sexes(needs_partner)
        if base_year is not None:
            self._link_base_year(base_year)
        if base_year is not None or ((follows_years or chains_years) and self._has_calendar_key()):
            self._link_years()

    @cached_property
    def series(self) -> list[YearSeries]:
        return find_series(self.origins)

    def chunks(self, size: int) -> Iterator[Tables]:
        """The selected tables in their order, at most `size` at a time."""
        for start, stop in zip(self.starts, self.starts[1:], strict=False):
            own = start + np.flatnonzero(self.selected[start:stop])
            for first in range(0, len(own), size):
                yield self._chunk(own[first : first + size])

    def chunks_of_whole_series(self, size: int) -> Iterator[Tables]:
        """About `size` at a time. A table with no year is a series of its own."""
        leader = np.arange(len(self.origins))
        for series in self.series:
            members = series.members[self.selected[series.members]]
            if len(members):
                leader[members] = members.min()
            if len(set(self.kind[members].tolist())) > 1:
                message = f"another year of its series {_UNLIKE}. Leave that year out with --omit."
                self._tell(members, Notice("error", "series-unlike", message))
        own = np.flatnonzero(self.selected)
        own = own[np.argsort(leader[own], kind="stable")]
        part = np.searchsorted(leader[own], leader[own]) // size
        for numbers in np.split(own, np.flatnonzero(np.diff(part)) + 1):
            for kind in dict.fromkeys(self.kind[numbers].tolist()):
                yield self._chunk(np.sort(numbers[self.kind[numbers] == kind]))

    def _chunk(self, own: Ints) -> Tables:
        needed = np.append(own, self.links["previous"][own])
        for name in ("base", "partner"):
            needed = np.append(needed, self.links[name][needed[needed >= 0]])
        found = set(needed.tolist()) - {-1}
        latest = found if self.chains_years else set()
        while latest:
            further = (self.links[name][list(latest)] for name in ("previous", "partner"))
            latest = set(np.concatenate(list(further)).tolist()) - found - {-1}
            found |= latest
        guests = sorted(found - set(own.tolist()))
        numbers = np.append(own, np.array(guests, dtype=own.dtype))
        runs = np.split(numbers, np.flatnonzero(np.diff(self.batch[numbers])) + 1)
        parts = [(self.batch[run[0]], run) for run in runs]
        tables = merged([self.batches[at].take(run - self.starts[at]) for at, run in parts])
        row_of = {number: row for row, number in enumerate(numbers.tolist())}
        links = {
            name: np.array([row_of.get(number, -1) for number in link[numbers].tolist()])
            for name, link in self.links.items()
        }
        return replace(
            tables,
            origins=[self.origins[number] for number in numbers.tolist()],
            chosen=np.arange(len(numbers)) < len(own),
            selected=self.selected[numbers],
            steady=self.steady[numbers],
            partner=links["partner"],
            base=links["base"],
            previous=links["previous"],
        )

    def _link(self, name: str, target: Ints) -> Mask:
        """Returns the tables whose target cannot share their arrays, and so is not linked."""
        unlike = (target >= 0) & (self.kind != self.kind[target])
        self.links[name] = np.where(unlike, -1, target)
        return unlike

    def _tell(self, numbers: Ints, notice: Notice) -> None:
        for number in numbers.tolist():
            origin = self.origins[number]
            self.origins[number] = origin._replace(notices=(*origin.notices, notice))

    def _link_sexes(self, needed: bool) -> None:
        unlike = self._link("partner", other_sex(self.origins))
        if needed:
            message = f"The other sex's table {_UNLIKE}, so each is closed on its own."
            self._tell(np.flatnonzero(unlike), Notice("warning", "other-sex-unlike", message))

    def _link_base_year(self, year: int) -> None:
        base, dated = np.full(len(self.origins), -1), np.zeros(len(self.origins), dtype=bool)
        for series in self.series:
            dated[series.members] = True
            if (position := series.position_of(year)) is not None:
                base[series.members] = series.members[position]
                continue
            nearest = min(series.periods, key=lambda period: abs(period.middle - year))
            message = (
                f"its series, from {series.periods[0].first} to {series.periods[-1].last}, has no "
                f"table for {year}. The nearest is --base-year {int(nearest.middle)}."
            )
            self._tell(series.members, Notice("error", "no-base-year", message))
        message = "--base-year needs a key that gives each table's year; `inspect` shows the keys."
        self._tell(np.flatnonzero(~dated), Notice("error", "no-period", message))
        message = f"the table of {year} {_UNLIKE}. Leave this year out with --omit."
        unlike = np.flatnonzero(self._link("base", base))
        self._tell(unlike, Notice("error", "series-unlike", message))

    def _has_calendar_key(self) -> bool:
        firsts = [tables.origins[0].key for tables in self.batches]
        return any((time_key(key) or "").lower() in CALENDAR_KEYS for key in firsts)

    def _link_years(self) -> None:
        previous = np.full(len(self.origins), -1)
        for members, _ in self.series:
            if len(members) < 2:
                continue
            rates = self._old_age_rates(members)
            self.steady[members] = steady = is_steady(rates)
            if self.chains_years:
                linked = members if steady else members[start_of_projection(rates) :]
            else:
                linked = members[self.selected[members] & steady]
            previous[linked[1:]] = linked[:-1]
        self._link("previous", previous)

    def _old_age_rates(self, members: Ints) -> Floats:
        rates = np.full((len(members), _LAST_TELLING_AGE + 1), np.nan)
        for at in set(self.batch[members].tolist()):
            tables, among = self.batches[at], np.flatnonzero(self.batch[members] == at)
            rows, young = members[among] - self.starts[at], tables.ages <= _LAST_TELLING_AGE
            own = np.where(tables.observed[rows], tables.rates[rows], np.nan)
            rates[np.ix_(among, tables.ages[young])] = own[:, young]
        return rates[:, last_few(np.isfinite(rates).any(axis=0)[None], _OLD_AGES)[0]]


def other_sex(origins: Sequence[Origin]) -> Ints:
    """Match each female table with the male one whose other keys agree, and the reverse."""
    partner = np.full(len(origins), -1)
    # The sexes often come in two files, so a second pass overlooks the file's name.
    for overlooked in (("sex",), ("sex", "file")):
        populations = defaultdict(list)
        for row, origin in enumerate(origins):
            if origin.sex in ("female", "male") and partner[row] < 0:
                rest = frozenset(item for item in origin.key.items() if item[0] not in overlooked)
                populations[rest].append(row)
        for rows in populations.values():
            if len(rows) == 2 and origins[rows[0]].sex != origins[rows[1]].sex:
                partner[rows] = rows[::-1]
    return partner
