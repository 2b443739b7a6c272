"""Sort a panel's rows into data, words, sums and the like, and data without an age."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

import numpy as np

from closetable.reading.formats.grid import BLANK, Grid
from closetable.reading.labels.ages import PART_OF_YEAR, is_all_ages, is_unknown_age
from closetable.reading.labels.meanings import (
    is_footnote,
    is_period,
    is_total,
    names_age,
    sex_of_value,
)
from closetable.reading.layout.panels import Panel
from closetable.tables.ages import OLDEST_AGE
from closetable.tables.arrays import Ints, Mask

WORDS, STRAY, ELSEWHERE = "words", "stray", "elsewhere"
TOTAL, UNKNOWN_AGE, INFANCY = "a total", "of unknown age", "part of the first year"
CAPTIONED_TOTAL = "a total, whose label names the table below"
_MOST_FOOTNOTES = 50  # numbered notes count upwards like ages, but no further
_SUM_TOLERANCE = 0.005  # for rounding, and for a few people of unknown age
_COLUMNS_SEARCHED = 30
_OPENINGS_SEARCHED = 200
_RARE_SHARE = 0.5  # of the rows; subtotals are fewer


class RowKinds(NamedTuple):
    data: Ints
    words: Ints
    strays: Ints  # numbers without an age, among or next to the data
    explained: dict[str, Ints]  # by what they are


def sort_rows(grid: Grid, panel: Panel) -> RowKinds:
    sorter = _Sorter(grid, panel)
    rows: dict[str, list[int]] = defaultdict(list)
    others = sorter.has_text & ~sorter.is_data[:-1] & (panel.ages.start != PART_OF_YEAR)
    follows_words = False
    for row in np.flatnonzero(others).tolist():
        kind = sorter.kind_of(row, follows_words)
        rows[kind].append(row)
        follows_words = follows_words or (kind == WORDS and sorter.heads_values(row))

    if captioned := rows[CAPTIONED_TOTAL]:  # among "Males" and "Females", "Total" names one too
        opening = [row for row in rows[TOTAL] if sorter.is_data[row + 1]]
        captioned += [row for row in opening if is_total(grid.text(row, panel.ages.index))]
    data = np.arange(len(sorter.is_data), dtype=np.int32)[sorter.is_data]
    subtotals = _subtotals(grid, panel, data)
    explained = {
        TOTAL: np.sort(np.append(subtotals, rows[TOTAL])).astype(int),
        UNKNOWN_AGE: np.array(rows[UNKNOWN_AGE], dtype=int),
        CAPTIONED_TOTAL: np.array(sorted(captioned), dtype=int),
        INFANCY: np.flatnonzero(panel.ages.start == PART_OF_YEAR),
    }
    return RowKinds(
        np.setdiff1d(data, subtotals) if len(subtotals) else data,
        np.array(sorted(rows[WORDS] + captioned), dtype=int),
        np.array(rows[STRAY], dtype=int),
        {kind: own for kind, own in explained.items() if len(own)},
    )


class _Sorter:
    def __init__(self, grid: Grid, panel: Panel) -> None:
        self.grid, self.ages, self.columns = grid, panel.ages, panel.columns
        self.has_number = np.zeros(len(grid.codes), dtype=bool)
        self.has_text = grid.codes[:, self.ages.index] != BLANK
        for index in self.columns:
            self.has_number |= np.isfinite(grid.numbers[:, index])
            self.has_text |= grid.codes[:, index] != BLANK
        self.is_data = np.append(self._data_rows(), False)  # the spare is row -1, and one past
        self._sums: dict[int, bool] = {}

    def _data_rows(self) -> Mask:
        start = self.ages.start
        has_age = start >= 0
        if self.grid.declared:
            has_age[0] = False
        bare = has_age & ~self.has_number
        if not (has_age & self.has_number).any():
            return has_age & self.has_number
        if bare.any():  # leave out runs of numbered footnotes
            rows = np.flatnonzero(has_age)
            run = np.cumsum(np.diff(start[rows], prepend=OLDEST_AGE + 1) < 0)
            is_table = np.bincount(run, ~bare[rows] | (start[rows] >= _MOST_FOOTNOTES)) > 0
            has_age[rows] = is_table[run] | bool(self.grid.declared)
        openings = np.flatnonzero(has_age[1:-1] & ~has_age[:-2])[:_OPENINGS_SEARCHED] + 1
        for row in openings.tolist():
            has_age[row] = start[row + 1] == start[row] + 1 or not self._numbers_columns(row)
        return has_age

    def _numbers_columns(self, row: int) -> bool:
        """As printed tables do, under their headings."""
        numbers = self.grid.numbers[row, sorted([self.ages.index, *self.columns])]
        steps = np.diff(np.abs(numbers[np.isfinite(numbers)]))  # a spreadsheet reads (1) as -1
        return len(steps) > 1 and bool((steps == 1).all())

    def kind_of(self, row: int, follows_words: bool) -> str:
        grid, label = self.grid, self.grid.text(row, self.ages.index)
        if grid.declared and row == 0:
            return WORDS
        if self.has_number[row] or grid.declared or self._has_missing_mark(row):
            if is_unknown_age(label):
                return UNKNOWN_AGE
            if (is_all_ages(label) or self._is_marked_total(row)) and not self._lists_years(row):
                return TOTAL
        if grid.declared:
            return TOTAL if self._is_sum(row) else STRAY
        numbers = grid.numbers[row, self.columns]
        has_decimals = (numbers > np.floor(numbers)).any()
        if is_footnote(grid.text(row, 0) or label) and not has_decimals:
            return ELSEWHERE
        if not self.has_number[row] or names_age(label):
            return WORDS
        numbered = np.isfinite(grid.numbers[row, self.ages.index])
        if self._numbers_columns(row) and (numbered or self.ages.start[row] >= 0):
            return ELSEWHERE
        if self.is_data[row + 1] and sex_of_value(label, {}) and not self._lists_years(row):
            return CAPTIONED_TOTAL
        if self._is_sum(row) and not self._lists_years(row):
            return TOTAL
        if not (has_decimals or numbered) and self._could_head(row, label, follows_words):
            return WORDS
        return STRAY if self._adjoins_data[row] else ELSEWHERE

    def heads_values(self, row: int) -> bool:
        return bool(np.count_nonzero(self.grid.codes[row, self.columns]) * 2 > len(self.columns))

    def _could_head(self, row: int, label: str, follows_words: bool) -> bool:
        """Whole numbers are headings if they are years or durations, or come before all words."""
        start, is_data = self.ages.start, self.is_data
        if is_data[row - 1]:
            restarts = not is_data[row + 1] or start[row + 1] <= start[row - 1]
            return restarts and (self._lists_years(row) or self._lists_durations(row))
        is_first = not (label and follows_words and is_data[row + 1])
        return is_first or self.grid.turned or self._lists_years(row) or self._lists_durations(row)

    def _numeric_cells(self, row: int) -> list[int]:
        return [index for index in self.columns if np.isfinite(self.grid.numbers[row, index])]

    def _lists_years(self, row: int) -> bool:
        cells = self._numeric_cells(row)
        among_values = cells and (len(cells) == 1 or cells[0] > self.ages.index)
        return bool(among_values) and all(is_period(self.grid.text(row, each)) for each in cells)

    def _lists_durations(self, row: int) -> bool:
        numbers = self.grid.numbers[row, self._numeric_cells(row)]
        return len(numbers) > 1 and numbers[0] <= 1 and bool((np.diff(numbers) == 1).all())

    def _has_missing_mark(self, row: int) -> bool:
        codes = self.grid.codes[row, self.columns]
        return bool((self.grid.missing[codes] & (codes != BLANK)).any())

    def _is_marked_total(self, row: int) -> bool:
        """A row whose age is blank, or a sum of ages, with "Total" further left."""
        age = self.grid.numbers[row, self.ages.index]
        ageless = self.grid.codes[row, self.ages.index] == BLANK or age > OLDEST_AGE
        labels = (self.grid.text(row, index) for index in range(self.ages.index))
        return bool(ageless and self.has_number[row]) and any(map(is_total, labels))

    def _is_sum(self, row: int) -> bool:
        """Whether the rows with this label add up to the data, whatever the label means."""
        grid, cells = self.grid, self.grid.codes[:, self.ages.index]
        code = int(cells[row])
        if code not in self._sums:
            own = np.flatnonzero((cells == code) & self.has_number)
            if self._lists_years(int(own[0]) if len(own) else row):  # headings, as blank as a sum
                own = own[1:]
            sums = np.nansum(grid.numbers[own[:, None], self.columns[:_COLUMNS_SEARCHED]], axis=0)
            close = np.abs(sums - self._data_sums) < _SUM_TOLERANCE * self._data_sums
            self._sums[code] = bool(close.sum() * 2 >= max(np.count_nonzero(sums), 1))
        return self._sums[code]

    @cached_property
    def _data_sums(self) -> np.ndarray:
        columns = (self.grid.numbers[:, index] for index in self.columns[:_COLUMNS_SEARCHED])
        return np.array([np.nansum(column[self.is_data[:-1]]) for column in columns])

    @cached_property
    def _adjoins_data(self) -> Mask:
        """Joined to the data by rows that all hold numbers."""
        is_data = self.is_data[:-1]
        run = np.cumsum(~(self.has_number | is_data))
        return np.asarray(np.bincount(run, is_data)[run] > 0)


def _subtotals(grid: Grid, panel: Panel, data: Ints) -> Ints:
    """Rows that an otherwise empty column calls totals, and that leave a key blank."""
    searched = panel.columns[:_COLUMNS_SEARCHED]
    for index in (each for each in searched if each < panel.ages.index):
        marked = data[grid.codes[:, index][data] != BLANK]
        if not 0 < len(marked) <= _RARE_SHARE * len(data):
            continue
        if all(is_total(grid.texts[code]) for code in np.unique(grid.codes[marked, index])):
            rest = np.setdiff1d(data, marked)
            for other in searched:
                if grid.codes[rest, other].all() and not grid.codes[marked, other].all():
                    return marked
    return data[:0]
