"""A section: rows of data with their headings and captions."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from closetable.reading.formats.grid import Grid
from closetable.reading.labels.ages import group_of_date
from closetable.reading.labels.meanings import is_period, key_kind, meaning_of
from closetable.reading.layout.account import Area
from closetable.reading.layout.age_columns import AgeColumn
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import Ints
from closetable.tables.notices import Notice

_NEVER_TEXT = ("q", "m", "l")  # so a column of these that holds no number is worth an error
_FEWEST_IN_STAIRCASE = 3  # columns
_GROUPS_IN_CHILDHOOD = 4


@dataclass(frozen=True, eq=False)
class Section:
    """Rows of data under one set of headings, beside one column of ages."""

    grid: Grid
    ages: AgeColumn
    rows: Ints
    columns: list[int]  # the others that hold anything in these rows
    headings: list[dict[int, str]]  # one a row, top to bottom
    captions: list[str]
    strays: Ints  # rows with numbers but no age, among or next to the data
    unknown_ages: Ints  # rows of people whose age was not stated
    read_elsewhere: tuple[int, ...] = ()  # columns that another section reads, at other ages

    @property
    def context(self) -> list[str]:
        """The captions, nearest first, and then the name of the sheet."""
        return [*reversed(self.captions), self.grid.sheet or ""]

    @cached_property
    def notices(self) -> list[Notice]:
        """Those that hold for all of its tables."""
        grid, notices = self.grid, list(self.grid.notices)
        if grid.hidden:
            message = (
                f"Sheet '{grid.sheet}' is hidden in its workbook. --sheet NAME reads one alone."
            )
            notices.append(Notice("warning", "hidden-sheet", message))
        first_groups = self.rows[self.ages.end[self.span] > self.row_ages][:_GROUPS_IN_CHILDHOOD]
        labels = (grid.text(row, self.ages.index) for row in first_groups.tolist())
        if dates := [label for label in labels if group_of_date(label)]:
            start, end = group_of_date(dates[0]) or (0, 0)
            message = (
                f"Ages such as '{dates[0]}' are read as groups, {start}-{end}, that became dates."
            )
            notices.append(Notice("note", "ages-as-dates", message))
        return notices

    @cached_property
    def row_ages(self) -> Ints:
        return self.ages.start[self.span]

    @cached_property
    def span(self) -> Ints | slice:
        """The rows; as a slice where they are unbroken, so that a long column is not copied."""
        first, last = int(self.rows[0]), int(self.rows[-1])
        return slice(first, last + 1) if last - first + 1 == len(self.rows) else self.rows

    @cached_property
    def heading_names(self) -> Counter[str]:
        """As --column takes them."""
        return Counter(text.casefold() for row in self.headings for text in row.values())

    def own_headings(self, index: int) -> list[str]:
        """Nearest first."""
        return [row[index] for row in reversed(self.headings) if index in row]

    def heading(self, index: int) -> str:
        return next(iter(self.own_headings(index)), "")

    def has_values(self, index: int) -> bool:
        numbers, first = self.grid.numbers[:, index], self.rows[0]
        if np.isfinite(numbers[first]) or np.isfinite(numbers[self.span]).any():
            return True
        garbled = any(map(str.isdigit, self.grid.text(first, index)))
        return garbled and meaning_of(self.heading(index)).role in _NEVER_TEXT

    @cached_property
    def has_year_column(self) -> bool:
        grid, first = self.grid, self.rows[0]
        dated = (index for index in self.columns if is_period(grid.text(first, index)))
        return any(key_kind(self.heading(index)) == "year" for index in dated)

    @cached_property
    def heads_cohorts(self) -> bool:
        """Whether the years over its columns are of birth: then each starts an age younger."""
        first_age = {}
        for index in self.columns:
            year, known = meaning_of(self.heading(index)).year, self.grid.numbers[self.span, index]
            if year and year.isdecimal() and (known >= 0).any():
                first_age[int(year)] = int(self.row_ages[known >= 0].min())
        late = [year + age for year, age in first_age.items() if age > self.row_ages.min()]
        return len(late) >= _FEWEST_IN_STAIRCASE and len(set(late)) == 1

    def area(self, index: int) -> Area:
        return Area(self.grid, int(self.rows[0]), int(self.rows[-1]), index, index)

    def told_role(self, index: int, overrides: Overrides) -> str | None:
        """From --column, by heading, or by number unless a heading is that number."""
        names = [name.casefold() for name in self.own_headings(index)]
        names += [] if str(index + 1) in self.heading_names else [str(index + 1)]
        return next(filter(None, map(overrides.columns.get, names)), None)

    def declared_role(self, index: int) -> str | None:
        return self.grid.declared.roles.get(index) if self.grid.declared else None
