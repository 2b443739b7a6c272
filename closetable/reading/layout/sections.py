"""Part a panel into sections of data, each with its headings and captions."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from closetable.reading.formats.grid import Grid
from closetable.reading.formats.limits import MAX_SECTIONS, require_within
from closetable.reading.labels.ages import group_of_date
from closetable.reading.labels.meanings import is_period, key_kind, meaning_of, names_age
from closetable.reading.labels.vocabulary import NOTE_WORDS
from closetable.reading.labels.words import is_one_of, spaced
from closetable.reading.layout.account import Area
from closetable.reading.layout.age_columns import AgeColumn
from closetable.reading.layout.panels import Panel
from closetable.reading.layout.row_kinds import CAPTIONED_TOTAL, UNKNOWN_AGE, RowKinds
from closetable.reading.overrides import Overrides
from closetable.tables.arrays import Ints
from closetable.tables.notices import Notice

_HEADING_ROWS = 15  # the most that are read above a section
_TITLE_WORDS = 3
_NEVER_TEXT = ("q", "m", "l")  # so a column of these that holds no number is worth an error
_FEWEST_IN_STAIRCASE = 3  # columns
_GROUPS_IN_CHILDHOOD = 4
_LONGEST_AGE_HEADING = 20  # characters; a longer cell alone in its row is a title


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


def find_sections(grid: Grid, panel: Panel, kinds: RowKinds, title: list[str]) -> Iterator[Section]:
    rows, ages = kinds.data, panel.ages
    if not len(rows):
        return
    breaks = _breaks(ages.start, rows, kinds.words)
    require_within(grid.file, len(breaks), MAX_SECTIONS, "blocks with their own headings")
    parts = np.split(rows, breaks)
    # A row between two sections goes with the one above, if it touches it.
    edges = [0, *(part[-1] + 2 for part in parts[:-1]), len(grid.codes)]
    unknown = kinds.explained.get(UNKNOWN_AGE, rows[:0])
    captioned = set(kinds.explained.get(CAPTIONED_TOTAL, rows[:0]).tolist())
    headings: list[dict[int, str]] = []
    captions, previous = title, -1
    for number, part in enumerate(parts):
        filled = [i for i in panel.columns if grid.codes[part[0], i] or grid.codes[part, i].any()]
        above = _between(kinds.words, previous, part[0])[-_HEADING_ROWS:]
        above = above[_notes_below(grid, above, previous) if number else 0 :]
        totals = [row for row in above.tolist() if row in captioned]
        above = above[: len(above) - len(totals)]
        new_headings, new_captions = _read_heading_rows(grid, above, panel, filled)
        new_captions += [grid.text(row, ages.index) for row in totals]
        # What a later block does not repeat, it takes over from the one before.
        headings = headings[: -len(new_headings) or None] + new_headings
        captions = captions[: -len(new_captions) or None] + new_captions
        strays, ageless = (
            _between(each, *edges[number : number + 2]) for each in (kinds.strays, unknown)
        )
        own_captions = [*captions, ages.prefix] if ages.prefix else captions
        yield Section(grid, ages, part, filled, headings, own_captions, strays, ageless)
        previous = part[-1]


def _notes_below(grid: Grid, rows: Ints, last: int) -> int:
    """How many of the rows are notes on the table that ends there, and no captions of the next."""
    attached = int((rows - np.arange(len(rows)) == last + 1).sum())
    if not 0 < attached < len(rows):
        return 0
    opening = spaced(grid.text(rows[0], 0).partition(":")[0])
    return attached if is_one_of(opening, NOTE_WORDS) else 0


def _between(rows: Ints, first: int, stop: int) -> Ints:
    return rows[slice(*np.searchsorted(rows, (first, stop)))]


def _breaks(start: Ints, rows: Ints, words: Ints) -> Ints:
    """The positions among the rows at which words intervene and the ages begin again."""
    after_words = np.searchsorted(rows, words.astype(rows.dtype))
    after_words = after_words[(np.diff(after_words, prepend=0) > 0) & (after_words < len(rows))]
    if not len(after_words):
        return after_words
    steps = np.diff(start[rows])
    rising = (steps >= 0).sum() * 2 >= len(steps)
    own = steps[after_words - 1]
    return after_words[own <= 0 if rising else own >= 0]


def _read_heading_rows(
    grid: Grid, rows: Ints, panel: Panel, filled: list[int]
) -> tuple[list[dict[int, str]], list[str]]:
    """A row that says one thing for the whole table is a caption."""
    age_index = panel.ages.index
    right = [index for index in filled if index > age_index]
    is_right = set(right)
    indices = sorted([age_index, *panel.columns])
    written = [
        {index: text for index in indices if (text := grid.text(row, index))}
        for row in rows.tolist()
    ]
    if grid.declared and not grid.turned:
        return written, []
    headings, captions = [], []
    for cells in written:
        corner = cells.get(age_index, "")
        above_values = [index for index in cells if index in is_right]
        lone = len(cells) == 1 and len(right) > 1 and above_values in ([], right[:1])
        heads_ages = names_age(corner) and not (lone and len(corner) > _LONGEST_AGE_HEADING)
        is_title = cells is not written[-1] and _runs_on(corner, [cells[i] for i in above_values])
        heads_left = cells is written[-1] and not right and len(cells) > 1
        if heads_ages or heads_left or (above_values and not lone and not is_title):
            headings.append(cells)
            at_left = {index: text for index, text in cells.items() if index < age_index}
            captions += [
                text for index, text in at_left.items() if not corner or index not in filled
            ]
            captions += [corner] if corner and not heads_ages else []
        else:
            captions.append(", ".join(cells.values()))
    return headings, captions


def _runs_on(corner: str, further: list[str]) -> bool:
    """A title may run on into further cells, at its commas."""
    is_sentence = len(corner.split()) >= _TITLE_WORDS and not names_age(corner)
    return is_sentence and not any(meaning_of(text).sex for text in further[1:])
